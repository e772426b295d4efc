export const NETWORKS = ['x', 'bluesky', 'mastodon', 'youtube', 'facebook', 'instagram', 'other'] as const;
export type Network = (typeof NETWORKS)[number];

export const SENTIMENTS = ['negative', 'neutral', 'positive'] as const;
export type Sentiment = (typeof SENTIMENTS)[number];

export const UNDETERMINED_LANGUAGE = 'und';

export interface PostIdentity {
  /** The network's own id. With `network`, it is the key in every store. */
  id: string;
  network: Network;
}

/** Field names are public: add to them, never rename. Times are `Date.toISOString()` text, so they sort as text. */
export interface Post extends PostIdentity {
  createdAt: string;
  /** Set on an edit, which replaces any earlier text under the same key. */
  editedAt?: string;
  /** When ingest took it in, from which the end-to-end delay is measured. Stores need not keep it. */
  receivedAt?: string;
  /** The whole text: untruncated, unescaped, well-formed, without NUL, and the original's for a repost. */
  text: string;
  /** ISO 639-1, or `und`. */
  lang: string;
  author?: string;
  url?: string;
  /** Without the `#`. */
  hashtags: string[];
  isRepost: boolean;
  /** Replies + quotes + reposts + likes. */
  interactions: number;
  /** Names of the watch queries that it matched. */
  watches: string[];
  /** Set on the invented posts of the demo source. */
  synthetic?: true;
}

export interface Score {
  sentiment: Sentiment;
  /** Probability of that class. */
  confidence: number;
  /** P(positive) − P(negative). */
  polarity: number;
  /** Name and content hash of the model. */
  model: string;
}

export interface ScoredPost extends Post, Score {
  scoredAt: string;
}

export function postKey(post: PostIdentity): string {
  return `${post.network}:${post.id}`;
}
