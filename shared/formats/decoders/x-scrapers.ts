import { asText, at, type Fields, isFields, sumOfCounts } from '../fields.ts';
import type { Item } from '../item.ts';
import { type Context, postItem } from './decoder.ts';
import { xDraft } from './x-post.ts';

export function decodeSnscrape(payload: Fields, context: Context): Item[] | undefined {
  if (payload.renderedContent === undefined && payload._type !== 'snscrape.modules.twitter.Tweet') return undefined;
  const original = isFields(payload.retweetedTweet) ? payload.retweetedTweet : payload;
  const draft = xDraft({
    // The bare number in `id` is rounded by any tool that has passed it through a float.
    id: /\/status\/(\d+)/.exec(asText(payload.url) ?? '')?.[1] ?? payload.id,
    text: original.rawContent ?? original.content,
    createdAt: payload.date,
    lang: payload.lang,
    author: at(payload.user, 'username'),
    isRepost: original !== payload,
    interactions: sumOfCounts(payload.replyCount, payload.quoteCount, payload.retweetCount, payload.likeCount),
  });
  return [postItem(draft, payload, context)];
}

/** The shape that X's web client receives, bare or as Zeeschuimer saves it under `data`. */
export function decodeXWebClient(payload: Fields, context: Context): Item[] | undefined {
  const post = unwrap(isFields(payload.data) ? payload.data : payload);
  if (!isFields(post) || post.rest_id === undefined || !isFields(post.legacy)) return undefined;
  const { legacy } = post;
  const reposted = unwrap(at(legacy.retweeted_status_result, 'result'));
  const user = at(post.core, 'user_results', 'result');
  const draft = xDraft(
    {
      id: post.rest_id,
      text: wholeText(reposted) ?? wholeText(post),
      createdAt: legacy.created_at,
      lang: legacy.lang,
      author: at(user, 'legacy', 'screen_name') ?? at(user, 'core', 'screen_name'),
      isRepost: reposted !== undefined,
      interactions: sumOfCounts(legacy.reply_count, legacy.quote_count, legacy.retweet_count, legacy.favorite_count),
    },
    at(post.edit_control, 'edit_control_initial', 'edit_tweet_ids') ?? at(post.edit_control, 'edit_tweet_ids'),
  );
  return [postItem(draft, payload, context)];
}

/** A post with limited visibility comes inside a wrapper. */
function unwrap(result: unknown): unknown {
  return at(result, 'tweet') ?? result;
}

function wholeText(post: unknown): unknown {
  return at(post, 'note_tweet', 'note_tweet_results', 'result', 'text') ?? at(post, 'legacy', 'full_text');
}
