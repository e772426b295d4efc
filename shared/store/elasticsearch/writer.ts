import { setTimeout as sleep } from 'node:timers/promises';
import { SCORED_TOPIC } from '../../bus/topics.ts';
import type { DeadLetter, DeletionRecord, PipelineRecord, ScoredRecord } from '../../records.ts';
import { postVersion, rejection, settleBatch, versionOf } from '../batch.ts';
import type { Writer } from '../store.ts';
import { bulk, isPermanent } from './bulk.ts';
import { toDocument } from './mapping.ts';
import { addLanguageAlias } from './schema.ts';
import type { Refusal, Server } from './server.ts';

const CONFLICT = 409;
/** After this many rounds in a row in which no item got through, the failure goes to the caller. */
const FRUITLESS_ROUNDS = 4;
const BACK_OFF_MS = 50;

interface Change {
  key: string;
  record: ScoredRecord | DeletionRecord;
  /** The stored document that this replaces, provided that it is still there. */
  replaces?: { if_seq_no?: number; if_primary_term?: number };
}

/** A deletion overwrites whatever is there, and its document then turns every later copy away. */
function operationOf({ key, record, replaces }: Change): string {
  const id = JSON.stringify(key);
  if (record.kind === 'deletion') return `{"index":{"_id":${id}}}\n${JSON.stringify({ deletedAt: record.deletedAt })}`;
  const action = replaces ? JSON.stringify({ index: { _id: key, ...replaces } }) : `{"create":{"_id":${id}}}`;
  return `${action}\n${JSON.stringify(toDocument(record.post))}`;
}

export class ElasticsearchWriter implements Writer {
  readonly name = 'elasticsearch';
  readonly topics = [SCORED_TOPIC];
  readonly #server: Server;
  readonly #aliases: Set<string>;

  constructor(server: Server, aliases: readonly string[]) {
    this.#server = server;
    this.#aliases = new Set(aliases);
  }

  ping(): Promise<void> {
    return this.#server.ping();
  }

  async write(records: readonly PipelineRecord[]): Promise<DeadLetter[]> {
    const searchable = records.filter(({ kind }) => kind === 'scored' || kind === 'deletion');
    const { batch, rejected } = settleBatch(searchable, this.name);
    let changes: Change[] = [...batch.deleted, ...batch.scored].map(([key, record]) => ({ key, record }));
    for (let fruitless = 0; changes.length > 0; ) {
      const outcomes = await bulk(this.#server, changes, operationOf);
      const [taken, failed]: Change[][] = [[], []];
      let failure: Refusal | undefined;
      for (const [index, outcome] of outcomes.entries()) {
        const change = changes[index];
        if (outcome.status < 300) continue;
        if (outcome.status === CONFLICT) taken.push(change);
        else if (isPermanent(outcome) && change.record.kind === 'scored') {
          rejected.push(rejection(change.record, this.name, `${outcome.type ?? outcome.status}: ${outcome.reason}`));
        } else {
          failure = outcome;
          failed.push(change);
        }
      }
      fruitless = failed.length === changes.length ? fruitless + 1 : 0;
      if (failure && fruitless === FRUITLESS_ROUNDS) this.#fail(failure);
      if (failure) await sleep(BACK_OFF_MS * 2 ** fruitless * (0.5 + Math.random()));
      changes = [...failed, ...(await this.#stillNeeded(taken))];
    }
    await this.#addAliases(new Set(Array.from(batch.scored.values(), ({ post }) => post.lang)));
    return rejected;
  }

  #fail(failure: Refusal): never {
    // The index that replaces a lost one has only its first aliases.
    if (failure.type === 'index_not_found_exception') this.#aliases.clear();
    throw this.#server.refused(failure);
  }

  /** Of changes whose key is taken, those that are newer than what is stored. */
  async #stillNeeded(changes: Change[]): Promise<Change[]> {
    if (changes.length === 0) return [];
    const { docs } = await this.#server.ask((client) =>
      client.mget<{ editedAt?: string; scoredAt?: string; deletedAt?: string }>({
        index: this.#server.names.write,
        ids: changes.map(({ key }) => key),
        _source_includes: ['editedAt', 'scoredAt', 'deletedAt'],
      }),
    );
    return changes.flatMap(({ key, record }, index): Change[] => {
      const stored = docs[index];
      if ('error' in stored) return this.#fail({ status: 503, ...stored.error });
      if (!stored._source || record.kind === 'deletion') return [{ key, record }];
      if (stored._source.deletedAt || versionOf(record) <= postVersion(stored._source)) return [];
      return [{ key, record, replaces: { if_seq_no: stored._seq_no, if_primary_term: stored._primary_term } }];
    });
  }

  async #addAliases(languages: Set<string>): Promise<void> {
    for (const lang of languages) {
      const alias = this.#server.names.language(lang);
      if (this.#aliases.has(alias) || !/^[a-z]{2,3}$/.test(lang)) continue;
      await addLanguageAlias(this.#server, lang);
      this.#aliases.add(alias);
    }
  }
}
