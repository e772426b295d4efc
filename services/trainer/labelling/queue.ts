import type { ScoredPost } from '../../../shared/post.ts';
import type { Page, SearchStore, Selection } from '../../../shared/store/store.ts';
import { fingerprintOf, type Labels } from './labels.ts';

const SEARCH_PAGE_SIZE = 500;
/** Bounds one request, where a text was reposted very many times. */
const MOST_SEARCH_PAGES = 10;

/**
 * The next posts to label, least certain first. A text that has a label is left out, and so are copies within a page.
 * A page may be short or empty and still have a `next`.
 */
export async function unlabelledPosts(
  search: SearchStore,
  labels: Labels,
  selection: Selection,
  { limit, after }: { limit: number; after?: string },
): Promise<Page> {
  const taken = await labels.fingerprints();
  const posts: ScoredPost[] = [];
  let next = after ?? null;
  for (let pages = 0; pages < MOST_SEARCH_PAGES; pages++) {
    const request = { order: 'uncertain', after: next ?? undefined } as const;
    const page = await search.posts(selection, { ...request, limit: SEARCH_PAGE_SIZE });
    for (const [place, post] of page.posts.entries()) {
      const fingerprint = fingerprintOf(post.text);
      if (taken.has(fingerprint)) continue;
      taken.add(fingerprint);
      // Only the store can make a bookmark, and only at the end of a page.
      if (posts.push(post) === limit)
        return { posts, next: (await search.posts(selection, { ...request, limit: place + 1 })).next };
    }
    next = page.next;
    if (!next) break;
  }
  return { posts, next };
}
