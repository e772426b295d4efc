import type { DuckDBAppender } from '@duckdb/node-api';
import type { PostIdentity, ScoredPost } from '../../post.ts';
import { searchText } from '../../query/search-text.ts';
import { countedHashtags, type RecordOf, storedPost, storedScoredPost } from '../batch.ts';
import { drawOf } from '../key-hash.ts';
import type { ArchiveKind } from '../store.ts';

/** Lists are kept as text parted by this control character, which is several times cheaper to write than a LIST. */
export const SEPARATOR = '\x1f';

/**
 * `seq` is a key's place in the table, and stays when its record is replaced. `hash` finds a key without an index, which
 * would have to fit in memory. `time` is in milliseconds.
 */
export const COMMON_COLUMNS = 'seq bigint, hash bigint, key varchar, time bigint, version varchar';

// biome-ignore lint/suspicious/noExplicitAny: the shape of a row is given by the SQL beside its use
export type Row = Record<string, any>;

interface Table<Kind extends ArchiveKind> {
  columns: string;
  append(row: DuckDBAppender, record: RecordOf<Kind>, hash: number, stamp: number): void;
  /** The columns that `read` needs. */
  selected: string;
  read(row: Row): RecordOf<Kind>;
}

function appendOptional(row: DuckDBAppender, text: string | undefined): void {
  if (text) row.appendVarchar(text);
  else row.appendNull();
}

function appendList(row: DuckDBAppender, values: readonly string[]): void {
  appendOptional(row, values.map((value) => value.replaceAll(SEPARATOR, ' ')).join(SEPARATOR));
}

export function readList(text: string | null): string[] {
  return text ? text.split(SEPARATOR) : [];
}

export function identityOf(key: string): PostIdentity {
  const colon = key.indexOf(':');
  return { id: key.slice(colon + 1), network: key.slice(0, colon) } as PostIdentity;
}

function isoTime(row: Row): string {
  return new Date(row.time).toISOString();
}

export const TABLES: { [Kind in ArchiveKind]: Table<Kind> } = {
  scored: {
    // `stamp` is new with every row written, so a remembered search can tell which rows it has yet to see.
    columns: `stamp bigint, draw float, network varchar, lang varchar, sentiment varchar, confidence double,
      polarity double, model varchar, interactions bigint, is_repost boolean, synthetic boolean, author varchar,
      url varchar, watches varchar, hashtags varchar, tags varchar, text varchar, words varchar`,
    append(row, { post }, hash, stamp) {
      row.appendDouble(stamp);
      row.appendFloat(drawOf(hash));
      row.appendVarchar(post.network);
      row.appendVarchar(post.lang);
      row.appendVarchar(post.sentiment);
      row.appendDouble(post.confidence);
      row.appendDouble(post.polarity);
      row.appendVarchar(post.model);
      row.appendDouble(post.interactions);
      row.appendBoolean(post.isRepost);
      row.appendBoolean(post.synthetic === true);
      appendOptional(row, post.author);
      appendOptional(row, post.url);
      appendList(row, post.watches);
      appendList(row, post.hashtags);
      appendList(row, countedHashtags(post));
      row.appendVarchar(post.text);
      row.appendVarchar(searchText(post));
    },
    selected: `key, time, version, lang, sentiment, confidence, polarity, model, interactions, is_repost, synthetic,
      author, url, watches, hashtags, text`,
    read(row) {
      const [editedAt, scoredAt] = row.version.split(' ');
      const post = Object.assign(row, identityOf(row.key), {
        createdAt: isoTime(row),
        editedAt,
        scoredAt,
        isRepost: row.is_repost,
        hashtags: readList(row.hashtags),
        watches: readList(row.watches),
      });
      return { kind: 'scored', post: storedScoredPost(post as Row as ScoredPost) };
    },
  },
  unmatched: {
    columns: 'lang varchar, author varchar, post varchar',
    append(row, { post }) {
      row.appendVarchar(post.lang);
      appendOptional(row, post.author);
      row.appendVarchar(JSON.stringify(storedPost(post)));
    },
    selected: 'post',
    read: (row) => ({ kind: 'post', post: JSON.parse(row.post) }),
  },
  raw: {
    columns: 'author varchar, payload varchar',
    append(row, record) {
      appendOptional(row, record.author);
      row.appendVarchar(record.payload);
    },
    selected: 'key, time, version, author, payload',
    read(row) {
      const [editedAt] = row.version.split(' ');
      const known = { ...(editedAt && { editedAt }), ...(row.author && { author: row.author }) };
      return { kind: 'raw', ...identityOf(row.key), createdAt: isoTime(row), ...known, payload: row.payload };
    },
  },
  dead: {
    columns: 'reason varchar, post_key varchar, letter varchar',
    append(row, letter) {
      row.appendVarchar(letter.reason);
      appendOptional(row, letter.postKey);
      row.appendVarchar(JSON.stringify(letter));
    },
    selected: 'letter',
    read: (row) => JSON.parse(row.letter),
  },
  deleted: {
    columns: '',
    append() {},
    selected: 'key, time',
    read: (row) => ({ kind: 'deletion', ...identityOf(row.key), deletedAt: isoTime(row) }),
  },
};
