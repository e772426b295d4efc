import type { Item, PostItem } from '../../../../shared/formats/item.ts';
import type { Post, PostIdentity } from '../../../../shared/post.ts';
import type { DeletionRecord } from '../../../../shared/records.ts';
import { clock, isoTime } from './clock.ts';

export function isPost(item: Item): item is PostItem {
  return item.kind === 'post';
}

/** Names the watches of posts that the network matched itself, which takes them past the local filter. */
export function withWatches(items: readonly Item[], namesFor: (post: Post) => readonly string[]): Item[] {
  return items.map((item) =>
    isPost(item) ? { ...item, post: { ...item.post, watches: [...new Set(namesFor(item.post))] } } : item,
  );
}

export function deletionOf({ id, network }: PostIdentity): DeletionRecord {
  return { kind: 'deletion', id, network, deletedAt: isoTime(clock.now()) };
}
