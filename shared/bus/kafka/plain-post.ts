/**
 * A short cut for posts that are already in the form that we write, which is nearly all of them: checking one against its
 * schema costs twice as much as parsing it. Anything else is left to the schemas, and a test holds the two to one result.
 */
import { NETWORKS, type Post, type ScoredPost, SENTIMENTS } from '../../post.ts';
import type { PostRecord, ScoredRecord } from '../../records.ts';

/** `toISOString()` text. The last days of February take the long way. */
const UTC_TIME =
  /^\d{4}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d\.\d{3}Z$/;
const LANGUAGE = /^[a-z]{2,3}$/;

function isText(value: unknown): value is string {
  return typeof value === 'string' && value.isWellFormed() && !value.includes('\0');
}

function isTime(value: unknown): boolean {
  return typeof value === 'string' && UTC_TIME.test(value);
}

function isTextList(value: unknown): boolean {
  return Array.isArray(value) && value.every(isText);
}

function isPlainPost(post: Post): boolean {
  return (
    isText(post.id) &&
    post.id !== '' &&
    NETWORKS.includes(post.network) &&
    isTime(post.createdAt) &&
    (post.editedAt === undefined || isTime(post.editedAt)) &&
    (post.receivedAt === undefined || isTime(post.receivedAt)) &&
    isText(post.text) &&
    typeof post.lang === 'string' &&
    LANGUAGE.test(post.lang) &&
    (post.author === undefined || isText(post.author)) &&
    (post.url === undefined || isText(post.url)) &&
    isTextList(post.hashtags) &&
    typeof post.isRepost === 'boolean' &&
    Number.isSafeInteger(post.interactions) &&
    post.interactions >= 0 &&
    isTextList(post.watches) &&
    (post.synthetic === undefined || post.synthetic === true)
  );
}

function isPlainScore({ sentiment, confidence, polarity, model, scoredAt }: ScoredPost): boolean {
  return (
    SENTIMENTS.includes(sentiment) &&
    Number.isFinite(confidence) &&
    Number.isFinite(polarity) &&
    isText(model) &&
    isTime(scoredAt)
  );
}

function copyPost(fields: Post): Post {
  const {
    id,
    network,
    createdAt,
    text,
    lang,
    hashtags,
    isRepost,
    interactions,
    watches,
    editedAt,
    receivedAt,
    author,
    url,
    synthetic,
  } = fields;
  const post: Post = { id, network, createdAt, text, lang, hashtags, isRepost, interactions, watches };
  if (editedAt !== undefined) post.editedAt = editedAt;
  if (receivedAt !== undefined) post.receivedAt = receivedAt;
  if (author !== undefined) post.author = author;
  if (url !== undefined) post.url = url;
  if (synthetic !== undefined) post.synthetic = synthetic;
  return post;
}

export function readPlainPost(fields: ScoredPost & { kind?: unknown }): PostRecord | ScoredRecord | undefined {
  if (!isPlainPost(fields)) return undefined;
  if (fields.kind === 'post') return { kind: 'post', post: copyPost(fields) };
  if (fields.kind !== 'scored' || !isPlainScore(fields)) return undefined;

  const post = copyPost(fields) as ScoredPost;
  post.sentiment = fields.sentiment;
  post.confidence = fields.confidence;
  post.polarity = fields.polarity;
  post.model = fields.model;
  post.scoredAt = fields.scoredAt;
  return { kind: 'scored', post };
}
