import type { Topic } from '../bus/topics.ts';
import type { Network, Post, PostIdentity, ScoredPost, Sentiment } from '../post.ts';
import type { Query } from '../query/query.ts';
import type { DeadLetter, DeadReason, PipelineRecord } from '../records.ts';

export interface Connection {
  /** Rejects, naming the server and its setting, when the store cannot be reached. */
  ping(): Promise<void>;
}

export interface Writer extends Connection {
  /** Names its consumer group and its metrics. */
  readonly name: 'duckdb' | 'mongodb' | 'elasticsearch' | 'console';
  readonly topics: readonly Topic[];
  /**
   * Keyed and safe to repeat. Under one key a deletion always wins, then the later `editedAt`, then the later `scoredAt`;
   * a scored post replaces its unmatched copy. Resolves with a letter for each record that can never be written, and
   * rejects on any passing failure, after which the caller sends the batch again.
   */
  write(records: readonly PipelineRecord[]): Promise<DeadLetter[]>;
}

/** Every part must hold; a list matches any of its values. `from` is inclusive and `to` exclusive, on `createdAt`. */
export interface Selection {
  query?: Query;
  lang?: string[];
  network?: Network[];
  sentiment?: Sentiment[];
  watch?: string[];
  from?: string;
  to?: string;
}

export type SentimentCounts = Record<Sentiment, number>;

export interface Summary {
  total: number;
  bySentiment: SentimentCounts;
  byLang: Record<string, number>;
  byNetwork: Record<string, number>;
  /** `createdAt` of the oldest and newest post, or null when there are none. */
  first: string | null;
  last: string | null;
}

export interface TimeBucket extends SentimentCounts {
  start: string;
}

/** A `term` is a word that is no stop word; a `phrase` is two words in a row, neither of them a stop word. */
export type GroupField = 'lang' | 'network' | 'watch' | 'author' | 'hashtag' | 'term' | 'phrase';

export interface Group extends SentimentCounts {
  value: string;
  count: number;
  interactions: number;
}

export interface Groups {
  groups: Group[];
  /** True when a large selection was sampled, and the counts scaled up. */
  estimated: boolean;
}

export interface PageRequest {
  order: 'newest' | 'oldest' | 'interactions' | 'uncertain';
  limit: number;
  /** The `next` of the page before. */
  after?: string;
}

export interface Page {
  posts: ScoredPost[];
  next: string | null;
}

/** Answers questions about scored posts. */
export interface SearchStore extends Connection {
  summary(selection: Selection): Promise<Summary>;
  /** Buckets that hold posts, oldest first, aligned to the Unix epoch. */
  timeline(selection: Selection, intervalMs: number): Promise<TimeBucket[]>;
  /** The largest groups, by count unless told otherwise. */
  groups(selection: Selection, field: GroupField, limit: number, order?: 'count' | 'interactions'): Promise<Groups>;
  posts(selection: Selection, page: PageRequest): Promise<Page>;
  get(post: PostIdentity): Promise<ScoredPost | undefined>;
  /** The whole selection in batches, in no promised order and in bounded memory. */
  scan(selection: Selection): AsyncIterable<ScoredPost[]>;
}

export type ArchiveKind = 'raw' | 'scored' | 'unmatched' | 'dead' | 'deleted';

export interface ArchiveRange {
  kind: ArchiveKind;
  /** For scored and unmatched posts. */
  lang?: string[];
  /** On `createdAt`, `failedAt` or `deletedAt`, as the kind has it. */
  from?: string;
  to?: string;
  /** The `position` of the last batch that was finished. */
  after?: string;
}

/** Keeps every record, so that anything else can be rebuilt from it. */
export interface Archive extends Connection {
  counts(): Promise<Record<ArchiveKind, number>>;
  /** In an order that rewriting a record does not change, so that a reader can resume. */
  read(range: ArchiveRange): AsyncIterable<{ records: PipelineRecord[]; position: string }>;
  /** Newest first. */
  deadLetters(limit: number, reason?: DeadReason): Promise<DeadLetter[]>;
  removeDeadLetters(ids: readonly string[]): Promise<void>;
  /** The key of every post by this author, scored or not, in batches. */
  postsBy(author: NonNullable<Post['author']>, network?: Network): AsyncIterable<PostIdentity[]>;
}

/**
 * Small JSON documents: cursors, budgets, labels, alert state. Each value carries its own format version. Start the key of
 * a large one with `large/`: it is then kept apart, and only a prefix that starts so is sure to list it.
 */
export interface StateStore {
  get<Value>(key: string): Promise<Value | undefined>;
  put(key: string, value: unknown): Promise<void>;
  /** Writes only if the key is free, and says whether it did. Of several processes, exactly one succeeds. */
  claim(key: string, value: unknown): Promise<boolean>;
  /** In key order. */
  list<Value>(prefix: string): Promise<{ key: string; value: Value }[]>;
  remove(key: string): Promise<void>;
}

/** The stores of one deployment: DuckDB in every role, or MongoDB and Elasticsearch in theirs. */
export interface Stores {
  readonly writers: readonly Writer[];
  readonly search: SearchStore;
  readonly archive: Archive;
  readonly state: StateStore;
  /** Removes every older record from every store, and says how many scored posts went. Deletions stay, to stay true. */
  purgeBefore(time: string): Promise<number>;
  close(): Promise<void>;
}

/** One database, whatever roles it has. */
export interface Backend extends Pick<Stores, 'purgeBefore' | 'close'> {
  readonly writer: Writer;
}
