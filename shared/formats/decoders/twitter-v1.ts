import { asText, at, type Fields, isFields, sumOfCounts } from '../fields.ts';
import type { Item } from '../item.ts';
import { type Context, deletionItem, notice, postItem } from './decoder.ts';
import { xDraft } from './x-post.ts';

const OTHER_EVENTS = ['scrub_geo', 'status_withheld', 'user_withheld', 'warning'];

/** Twitter's v1.1 stream and REST payloads, and the rows of an X account archive. */
export function decodeTwitterV1(payload: Fields, context: Context): Item[] | undefined {
  const deleted = at(payload.delete, 'status');
  if (isFields(deleted)) {
    return [deletionItem('x', deleted.id_str ?? deleted.id, at(payload.delete, 'timestamp_ms'), payload, context)];
  }
  if (at(payload.limit, 'track') !== undefined) return notice('limit');
  if (isFields(payload.disconnect)) return notice('disconnect');

  const tweet = isFields(payload.tweet) ? payload.tweet : payload;
  if (tweet.id_str === undefined && at(tweet.user, 'screen_name') === undefined) {
    const isEvent = payload.text === undefined && OTHER_EVENTS.some((event) => isFields(payload[event]));
    return isEvent ? notice('other_event') : undefined;
  }
  // An archive keeps the posts that its owner has deleted.
  if (tweet.deleted_at) return [deletionItem('x', tweet.id_str, tweet.deleted_at, payload, context)];
  // A retweet's own text is clipped, whatever its `truncated` says.
  const original = isFields(tweet.retweeted_status) ? tweet.retweeted_status : tweet;
  const text = at(original.extended_tweet, 'full_text') ?? original.full_text ?? original.text;
  if (text === undefined && tweet.created_at === undefined) return undefined;
  const draft = xDraft(
    {
      id: tweet.id_str ?? tweet.id,
      text,
      createdAt: tweet.created_at ?? tweet.timestamp_ms,
      lang: tweet.lang ?? original.lang,
      author: at(tweet.user, 'screen_name'),
      // An archive keeps no original, only the prefix.
      isRepost: original !== tweet || asText(text)?.startsWith('RT @'),
      interactions: sumOfCounts(tweet.reply_count, tweet.quote_count, tweet.retweet_count, tweet.favorite_count),
    },
    at(tweet.edit_history, 'edit_tweet_ids') ?? at(tweet.edit_info, 'edit', 'editControlInitial', 'editTweetIds'),
  );
  return [postItem(draft, payload, context)];
}
