import { asId, asList, asText, at, type Fields, isFields, sumOfCounts } from '../fields.ts';
import type { Item } from '../item.ts';
import { type Context, type Draft, notice, partOf, postItem } from './decoder.ts';

const FIELDS_ONLY_PAGE_POSTS_HAVE = ['type', 'status_type', 'story', 'to', 'updated_time', 'shares'];

/** Facebook posts and comments, and Instagram media and comments, as the Graph API gives them. */
export function decodeMetaGraph(payload: Fields, context: Context): Item[] | undefined {
  const draft = facebookDraft(payload) ?? instagramDraft(payload);
  if (!draft) return undefined;
  if (!isFields(payload.comments) && !isFields(payload.replies)) return [postItem(draft, payload, context)];

  // Nested lists come with paging links that hold the access token, so they stay out of the stored payload.
  const { comments, replies, ...ownPart } = payload;
  const answers = asList(at(comments, 'data') ?? at(replies, 'data'));
  const isParent = answers.length > 0 && FIELDS_ONLY_PAGE_POSTS_HAVE.some((field) => field in payload);
  return [
    ...(isParent ? notice('parent_post') : [postItem(draft, ownPart, partOf(context, 0))]),
    ...answers.flatMap((answer, index) => context.decodePart(answer, index + 1)),
  ];
}

function facebookDraft(node: Fields): Draft | undefined {
  if (node.created_time === undefined) return undefined;
  // A sticker or a photo comes with no message.
  const text = node.message ?? (isGraphTime(node.created_time) && node.text === undefined ? '' : undefined);
  if (text === undefined) return undefined;
  const url = asText(node.permalink_url);
  return {
    network: 'facebook',
    id: node.id ?? [...(url ?? '').matchAll(/comment_id=(\d+)/g)].at(-1)?.[1],
    text,
    createdAt: node.created_time,
    author: at(node.from, 'name'),
    url,
    interactions: sumOfCounts(
      node.like_count ?? at(node.reactions, 'summary', 'total_count'),
      node.comment_count ?? at(node.comments, 'summary', 'total_count'),
      at(node.shares, 'count'),
    ),
  };
}

function instagramDraft(node: Fields): Draft | undefined {
  const isMedia = node.media_type !== undefined || asText(node.permalink)?.includes('instagram.com/');
  const isComment = isGraphTime(node.timestamp) && asId(node.id) !== undefined;
  if (!isComment && !(isMedia && (node.caption ?? node.comments_count) !== undefined)) return undefined;
  return {
    network: 'instagram',
    id: node.id,
    text: node.text ?? node.caption ?? '',
    createdAt: node.timestamp,
    author: node.username ?? at(node.from, 'username'),
    url: node.permalink,
    interactions: sumOfCounts(node.like_count, node.comments_count),
  };
}

/** The Graph API alone writes its offset with no colon. */
function isGraphTime(value: unknown): boolean {
  return typeof value === 'string' && /^[\d-]{10}T[\d:]{8}\+0000$/.test(value);
}
