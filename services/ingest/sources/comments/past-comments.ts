import type { PastPage, Search } from '../common/connector.ts';
import type { CommentReader, Thread } from './thread.ts';

export interface CommentCursor {
  /** Threads that are listed and not yet finished. */
  threads: Pick<Thread, 'id' | 'isUnordered'>[];
  /** The next page of the list of threads. */
  moreThreads?: string;
  /** The next page of the first thread. */
  page?: string;
}

export interface ThreadList {
  threads: CommentCursor['threads'];
  next?: string;
}

/** One step through the comments of a search: either a page of its threads, or a page of one thread's comments. */
export async function readPastComments(
  reader: CommentReader,
  search: Search,
  cursor: CommentCursor | undefined,
  listThreads: (page?: string) => Promise<ThreadList>,
): Promise<PastPage<CommentCursor>> {
  if (!cursor?.threads.length) {
    const { threads, next } = await listThreads(cursor?.moreThreads);
    return { items: [], next: unlessDone({ threads, moreThreads: next }) };
  }
  const [thread, ...others] = cursor.threads;
  const page = await reader.readPage(thread.id, cursor.page);
  const isPastRange = !thread.isUnordered && (page?.times.at(-1) ?? search.to) < (search.from ?? '');
  const next =
    page?.next && !isPastRange ? { ...cursor, page: page.next } : { ...cursor, threads: others, page: undefined };
  return { items: page?.items ?? [], next: unlessDone(next) };
}

function unlessDone(cursor: CommentCursor): CommentCursor | undefined {
  return cursor.threads.length > 0 || cursor.moreThreads ? cursor : undefined;
}
