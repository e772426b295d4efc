import { asId, asList, asText, at, type Fields, isFields, sumOfCounts } from '../fields.ts';
import type { Item } from '../item.ts';
import { htmlToText } from '../markup.ts';
import { type Context, decodeParts, notice, partOf, postItem } from './decoder.ts';

/** Pages, comment threads and comments of the YouTube Data API. */
export function decodeYouTube(payload: Fields, context: Context): Item[] | undefined {
  const thread = isFields(payload.snippet) ? payload.snippet : undefined;
  if (thread?.topLevelComment !== undefined) {
    const replies = asList(at(payload.replies, 'comments'));
    // A reply is a post of its own, and a deletion of it must not leave a copy in the thread's payload.
    const { replies: _, ...ownPart } = payload;
    return [
      commentItem(thread.topLevelComment, thread, ownPart, replies.length > 0 ? partOf(context, 0) : context),
      ...replies.map((reply, index) =>
        commentItem(reply, { videoId: thread.videoId }, reply, partOf(context, index + 1)),
      ),
    ];
  }
  if ((thread?.textOriginal ?? thread?.textDisplay) !== undefined) return [commentItem(payload, {}, payload, context)];
  const kind = asText(payload.kind);
  if (!kind?.startsWith('youtube#')) return undefined;
  if (kind.endsWith('ListResponse')) return decodeParts(asList(payload.items), context);
  return notice(kind === 'youtube#searchResult' ? 'search_result' : 'other_event');
}

function commentItem(comment: unknown, thread: Fields, payload: unknown, context: Context): Item {
  const found = at(comment, 'snippet');
  const snippet = isFields(found) ? found : {};
  const id = asId(at(comment, 'id'));
  const video = asText(snippet.videoId ?? thread.videoId);
  const html = asText(snippet.textDisplay);
  return postItem(
    {
      network: 'youtube',
      id,
      text: snippet.textOriginal ?? (html && htmlToText(html)),
      createdAt: snippet.publishedAt,
      editedAt: snippet.updatedAt === snippet.publishedAt ? undefined : snippet.updatedAt,
      author: snippet.authorDisplayName,
      url: video && id && `https://www.youtube.com/watch?v=${video}&lc=${id}`,
      interactions: sumOfCounts(snippet.likeCount, thread.totalReplyCount),
    },
    payload,
    context,
  );
}

/** The output of youtube-comment-downloader, whose `time` is relative and localised. */
export function decodeYouTubeDownloader(payload: Fields, context: Context): Item[] | undefined {
  if (payload.cid === undefined || payload.text === undefined || payload.votes === undefined) return undefined;
  const { cid: id, text, time_parsed: createdAt, author } = payload;
  const interactions = sumOfCounts(payload.votes, payload.replies);
  return [postItem({ network: 'youtube', id, text, createdAt, author, interactions }, payload, context)];
}
