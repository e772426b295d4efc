import { asList, at, type Fields, isFields, sumOfCounts } from '../fields.ts';
import type { Item } from '../item.ts';
import { type Context, type Draft, deletionItem, notice, partOf, postItem } from './decoder.ts';
import { xDraft } from './x-post.ts';

/** X spells its fields with "tweet" or with "post", depending on the endpoint and the year. */
const FIELDS_ONLY_X_HAS = [
  'edit_history_tweet_ids',
  'edit_history_post_ids',
  'public_metrics',
  'referenced_tweets',
  'referenced_posts',
  'note_tweet',
  'note_post',
  'reply_settings',
  '__twarc',
];

const REPOST_TYPES: unknown[] = ['retweeted', 'reposted'];

interface Includes {
  posts: Map<unknown, Fields>;
  users: Map<unknown, Fields>;
}

/** X API v2: a stream event, a page of results, a compliance event, or one post as twarc2 flattens it. */
export function decodeXV2(payload: Fields, context: Context): Item[] | undefined {
  const { data } = payload;
  if (data === undefined) {
    if (isXPost(payload)) return [postItem(draftOf(payload, includesOf(payload)), payload, context)];
    if (isComplianceResult(payload)) return [deletionItem('x', payload.id, payload.redacted_at, payload, context)];
    if (at(payload.meta, 'result_count') === 0) return notice('empty_page');
    const isDisconnect = at(asList(payload.errors)[0], 'disconnect_type') ?? payload.connection_issue;
    return isDisconnect ? notice('disconnect') : undefined;
  }
  const deletedId = at(data, 'delete', 'tweet', 'id');
  if (deletedId) return [deletionItem('x', deletedId, at(data, 'delete', 'event_at'), payload, context)];
  if (at(payload.meta, 'total_tweet_count') !== undefined || at(payload.meta, 'total_post_count') !== undefined) {
    return notice('counts');
  }

  const posts = Array.isArray(data) ? data : [data];
  const hasEnvelope = payload.includes ?? payload.matching_rules ?? at(payload.meta, 'result_count');
  const isPost = (post: unknown): post is Fields =>
    isXPost(post) || (at(post, 'text') !== undefined && (hasEnvelope ?? at(post, 'author_id')) !== undefined);
  if (!posts.some(isPost)) return undefined;
  const includes = includesOf(payload);
  return posts.flatMap((post, index) => {
    if (!isPost(post)) return context.decodePart(post, index);
    return postItem(draftOf(post, includes), post, post === data ? context : partOf(context, index));
  });
}

/** A line from a batch compliance job, which lists the posts that may no longer be kept. */
function isComplianceResult({ action, reason, created_at: createdAt, text }: Fields): boolean {
  return action === 'delete' && typeof reason === 'string' && createdAt !== undefined && text === undefined;
}

function isXPost(post: unknown): boolean {
  if (!isFields(post) || post.text === undefined) return false;
  const isThreaded = post.author_id !== undefined && post.conversation_id !== undefined;
  return isThreaded || FIELDS_ONLY_X_HAS.some((field) => post[field] !== undefined);
}

function includesOf({ includes }: Fields): Includes {
  return { posts: byId(at(includes, 'tweets') ?? at(includes, 'posts')), users: byId(at(includes, 'users')) };
}

function byId(list: unknown): Map<unknown, Fields> {
  const entries = asList(list).filter(isFields);
  return new Map(entries.map((entry) => [entry.id, entry]));
}

function draftOf(post: Fields, includes: Includes): Draft {
  const references = asList(post.referenced_tweets ?? post.referenced_posts);
  const reposted = references.find((reference) => REPOST_TYPES.includes(at(reference, 'type')));
  const original = includes.posts.get(at(reposted, 'id')) ?? reposted;
  const metrics = isFields(post.public_metrics) ? post.public_metrics : {};
  return xDraft(
    {
      id: post.id,
      text: wholeText(original) ?? wholeText(post),
      createdAt: post.created_at,
      lang: post.lang,
      author: at(includes.users.get(post.author_id) ?? post.author, 'username') ?? post.username ?? post.author_id,
      isRepost: reposted !== undefined,
      interactions: sumOfCounts(
        metrics.reply_count,
        metrics.quote_count,
        metrics.retweet_count ?? metrics.repost_count,
        metrics.like_count,
      ),
    },
    post.edit_history_tweet_ids ?? post.edit_history_post_ids,
  );
}

function wholeText(post: unknown): unknown {
  return at(post, 'note_tweet', 'text') ?? at(post, 'note_post', 'text') ?? at(post, 'text');
}
