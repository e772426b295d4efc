import type { Network, PostIdentity, ScoredPost, Sentiment } from '../../post.ts';
import type { Connection, Group, PageRequest, Selection, TimeBucket } from '../store.ts';

/** The totals of the posts that share a language, network, sentiment and set of watches. */
export interface Facet {
  lang: string;
  network: Network;
  sentiment: Sentiment;
  watches: string[];
  count: number;
  interactions: number;
  /** In milliseconds. */
  first: number;
  last: number;
}

export interface Ranking {
  field: 'author' | 'hashtag';
  order: 'count' | 'interactions';
  limit: number;
  /** Counts only posts whose draw is below this. */
  drawBelow?: number;
  /** Counts only posts whose draw, divided by 1 + their interactions, is below this. */
  weightedDrawBelow?: number;
  /** The counts by sentiment are not wanted, and may be left at 0. */
  skipsSentiments?: boolean;
  /** Counts only these values. */
  among?: string[];
}

/** Terms are counted in this many characters of each post, which bounds a sample's size. */
export const EXCERPT_LENGTH = 1000;

export type Excerpt = Pick<ScoredPost, 'text' | 'lang' | 'sentiment' | 'interactions'>;

/** The last post of a page: the value that it was ordered by, then its key, which breaks ties upwards. */
export type Bookmark = [value: number, key: string];

export const PAGE_ORDERS = {
  newest: { field: 'createdAt', direction: 'desc' },
  oldest: { field: 'createdAt', direction: 'asc' },
  interactions: { field: 'interactions', direction: 'desc' },
  uncertain: { field: 'confidence', direction: 'asc' },
} as const;

/** What a database must answer. `createSearchStore` builds the rest on it, so that all give the same answers. */
export interface SearchEngine extends Connection {
  /** Answers given under the same revision are still current. */
  revision(): number;
  facets(selection: Selection): Promise<Facet[]>;
  timeline(selection: Selection, intervalMs: number): Promise<TimeBucket[]>;
  /** Largest first, and ties by value. */
  rank(selection: Selection, ranking: Ranking): Promise<Group[]>;
  excerpts(selection: Selection, drawBelow: number): Promise<Excerpt[]>;
  page(selection: Selection, order: PageRequest['order'], limit: number, after?: Bookmark): Promise<ScoredPost[]>;
  get(post: PostIdentity): Promise<ScoredPost | undefined>;
  scan(selection: Selection): AsyncIterable<ScoredPost[]>;
}
