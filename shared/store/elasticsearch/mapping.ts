import type { estypes } from '@elastic/elasticsearch';
import { postKey, type ScoredPost } from '../../post.ts';
import { searchText } from '../../query/search-text.ts';
import { countedHashtags, storedScoredPost } from '../batch.ts';
import { STORE_FORMAT } from '../format.ts';
import { drawOf, keyHash } from '../key-hash.ts';

/** Elasticsearch refuses a whole document for one keyword over 32 KB. */
const KEYWORD = { type: 'keyword', ignore_above: 1024 } as const;

/** No keyword has a normalizer, which Elasticsearch SQL, and so Canvas, cannot read. */
export const POSTS_MAPPING = {
  dynamic: 'strict',
  _meta: { moodwireFormat: STORE_FORMAT },
  properties: {
    id: { type: 'keyword' },
    network: { type: 'keyword' },
    createdAt: { type: 'date' },
    editedAt: { type: 'date' },
    text: { type: 'text', norms: false },
    lang: { type: 'keyword' },
    author: KEYWORD,
    url: { type: 'keyword', index: false, doc_values: false },
    hashtags: KEYWORD,
    isRepost: { type: 'boolean' },
    interactions: { type: 'long' },
    watches: { type: 'keyword' },
    synthetic: { type: 'boolean' },
    sentiment: { type: 'keyword' },
    confidence: { type: 'double' },
    polarity: { type: 'double' },
    model: { type: 'keyword' },
    scoredAt: { type: 'date' },

    /** Hashtags in lower case: the field to chart. */
    tags: KEYWORD,
    /** The search text, which Moodwire's own queries match. */
    words: { type: 'text', analyzer: 'whitespace', norms: false },
    key: { type: 'keyword', index: false },
    /** Language, network, sentiment and watches in one value, so that one pass counts them all. */
    facet: { type: 'keyword', index: false },
    draw: { type: 'float' },
    weightedDraw: { type: 'float' },
    /** The only field of a deleted post. */
    deletedAt: { type: 'date' },
  },
} as const satisfies estypes.MappingTypeMapping;

/** Leaves out what remains of deleted posts. */
export const IS_POST = { exists: { field: 'sentiment' } } as const;

/** Kibana's objects name the aliases of these languages, so they exist before any post. Others come with their first. */
export const FIRST_LANGUAGES = ['en', 'es'];

export interface IndexNames {
  /** The one real index. */
  index: string;
  /** Writes must name an alias, which makes Elasticsearch refuse them when the index is gone instead of guessing one. */
  write: string;
  /** Every scored post: the name for Kibana and for people. */
  posts: string;
  language(lang: string): string;
}

export function indexNames(prefix = 'moodwire'): IndexNames {
  return {
    index: `${prefix}-store`,
    write: `${prefix}-write`,
    posts: `${prefix}-posts`,
    language: (lang) => `${prefix}-posts-${lang}`,
  };
}

export function toDocument(post: ScoredPost): object {
  const key = postKey(post);
  const draw = drawOf(keyHash(key));
  return Object.assign(storedScoredPost(post), {
    tags: countedHashtags(post),
    words: searchText(post),
    key,
    facet: JSON.stringify([post.lang, post.network, post.sentiment, ...post.watches]),
    draw,
    weightedDraw: draw / (1 + post.interactions),
  });
}
