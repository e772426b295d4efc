import type { DuckDBConnection } from '@duckdb/node-api';
import type { Topic } from '../../bus/topics.ts';
import type { DeadLetter, PipelineRecord } from '../../records.ts';
import { ARCHIVE_KINDS, type Batch, type RecordOf, settleBatch, timeOf, versionOf } from '../batch.ts';
import { keyHash } from '../key-hash.ts';
import type { ArchiveKind, Writer } from '../store.ts';
import { type Database, select } from './database.ts';
import { SeenKeys } from './seen-keys.ts';
import { TABLES } from './tables.ts';

/** The tables in which a key, once there, keeps a record out of this one. */
const OVERRULED_BY: Record<ArchiveKind, ArchiveKind[]> = {
  deleted: [],
  scored: ['deleted'],
  unmatched: ['deleted', 'scored'],
  raw: ['deleted'],
  dead: [],
};

/** The tables that a record in this one takes its key out of. */
const OVERRULES: Record<ArchiveKind, ArchiveKind[]> = {
  deleted: ['scored', 'unmatched', 'raw'],
  scored: ['unmatched'],
  unmatched: [],
  raw: [],
  dead: [],
};

interface Entry<Kind extends ArchiveKind = ArchiveKind> {
  key: string;
  hash: number;
  record: RecordOf<Kind>;
  /** Of the row that it replaces. */
  seq?: number;
}

type Stored = Map<string, { seq: number; version: string }>;

export class DuckDbWriter implements Writer {
  readonly name = 'duckdb';
  readonly topics: readonly Topic[];
  readonly #database: Database;
  #seen?: SeenKeys;
  #lastNumber = 0;

  constructor(database: Database, topics: readonly Topic[]) {
    this.#database = database;
    this.topics = topics;
  }

  ping(): Promise<void> {
    return this.#database.ping();
  }

  async write(records: readonly PipelineRecord[]): Promise<DeadLetter[]> {
    const { batch, rejected } = settleBatch(records, this.name);
    await this.#database.write(async (connection) => {
      this.#seen ??= await this.#learnKeys(connection);
      for (const kind of ARCHIVE_KINDS) if (batch[kind].size > 0) await this.#writeKind(connection, kind, batch);
    });
    return rejected;
  }

  async #learnKeys(connection: DuckDBConnection): Promise<SeenKeys> {
    const seen = new SeenKeys();
    for (const kind of ARCHIVE_KINDS) {
      for await (const chunk of await connection.stream(`select hash::double from ${kind}`)) {
        chunk.visitColumnValues(0, (hash) => seen.add(kind, hash as number));
      }
      const [{ last }] = await select(
        connection,
        `select max(${kind === 'scored' ? 'stamp' : 'seq'}) as last from ${kind}`,
      );
      this.#lastNumber = Math.max(this.#lastNumber, last ?? 0);
    }
    return seen;
  }

  async #writeKind<Kind extends ArchiveKind>(connection: DuckDBConnection, kind: Kind, batch: Batch): Promise<void> {
    if (kind === 'dead') await this.#dropLettersOfDeleted(connection, batch);
    const records = batch[kind] as Map<string, RecordOf<Kind>>;
    let entries = Array.from(records, ([key, record]): Entry<Kind> => ({ key, hash: keyHash(key), record }));
    for (const other of OVERRULED_BY[kind]) {
      const stored = await this.#find(connection, other, entries);
      if (stored.size > 0) entries = entries.filter(({ key }) => !stored.has(key));
    }
    const rivals = await this.#find(connection, kind, entries);
    if (rivals.size > 0) {
      for (const entry of entries) entry.seq = rivals.get(entry.key)?.seq;
      entries = entries.filter(
        ({ key, record }) => !rivals.has(key) || versionOf(record) > (rivals.get(key)?.version ?? ''),
      );
      await remove(
        connection,
        kind,
        entries.flatMap((entry) => entry.seq ?? []),
      );
    }
    for (const other of OVERRULES[kind]) {
      const stored = await this.#find(connection, other, entries);
      await remove(
        connection,
        other,
        Array.from(stored.values(), (row) => row.seq),
      );
    }
    if (kind === 'deleted') {
      const keys = JSON.stringify(entries.map((entry) => entry.key));
      await connection.run(`delete from dead where post_key in (select unnest($1::json::varchar[]))`, [keys]);
    }
    await this.#append(connection, kind, entries);
  }

  async #dropLettersOfDeleted(connection: DuckDBConnection, batch: Batch): Promise<void> {
    const keys = [...batch.dead.values()].flatMap((letter) => letter.postKey ?? []);
    const deleted = await this.#find(
      connection,
      'deleted',
      keys.map((key) => ({ key, hash: keyHash(key) })),
    );
    for (const [id, { postKey }] of batch.dead) if (postKey && deleted.has(postKey)) batch.dead.delete(id);
  }

  async #find(connection: DuckDBConnection, kind: ArchiveKind, wanted: Pick<Entry, 'key' | 'hash'>[]): Promise<Stored> {
    const likely = wanted.filter(({ hash }) => this.#seen?.mayHold(kind, hash));
    if (likely.length === 0) return new Map();
    const rows = await select(
      connection,
      `select key, seq, version from ${kind} where hash in (select unnest($1::bigint[]))`,
      [JSON.stringify(likely.map(({ hash }) => hash))],
    );
    const keys = new Set(likely.map(({ key }) => key));
    return new Map(rows.filter(({ key }) => keys.has(key)).map(({ key, seq, version }) => [key, { seq, version }]));
  }

  async #append<Kind extends ArchiveKind>(
    connection: DuckDBConnection,
    kind: Kind,
    entries: Entry<Kind>[],
  ): Promise<void> {
    const row = await connection.createAppender(kind, 'main', 'store');
    try {
      for (const { key, hash, record, seq } of entries) {
        const number = ++this.#lastNumber;
        this.#seen?.add(kind, hash);
        row.appendDouble(seq ?? number);
        row.appendDouble(hash);
        row.appendVarchar(key);
        row.appendDouble(Date.parse(timeOf(record)));
        row.appendVarchar(versionOf(record));
        TABLES[kind].append(row, record, hash, number);
        row.endRow();
      }
      row.flushSync();
    } finally {
      row.clear();
      row.closeSync();
    }
  }
}

async function remove(connection: DuckDBConnection, kind: ArchiveKind, seqs: number[]): Promise<void> {
  if (seqs.length === 0) return;
  await connection.run(`delete from ${kind} where seq in (select unnest($1::bigint[]))`, [JSON.stringify(seqs)]);
}
