import type { Item } from '../../../../shared/formats/item.ts';
import { matches } from '../../../../shared/query/match.ts';
import { alternatives, type Term } from './alternatives.ts';
import type { PastPage, Search } from './connector.ts';
import { isPost } from './items.ts';

export interface AlternativeCursor {
  alternative: number;
  page?: string;
}

/**
 * Reads one page of a query on a network whose search knows only AND. The alternatives are searched one after another,
 * and the whole query is then applied here.
 */
export async function readAlternative(
  search: Search,
  { alternative, page }: AlternativeCursor = { alternative: 0 },
  readPage: (terms: Term[], page?: string) => Promise<PastPage<string>>,
): Promise<PastPage<AlternativeCursor>> {
  const lists = alternatives(search);
  const { items, next } = await readPage(lists[alternative], page);
  function isNewMatch(item: Item): boolean {
    if (!isPost(item)) return true;
    const wasFound = lists.slice(0, alternative).some((parts) => matches({ type: 'and', parts }, item.post));
    return !wasFound && matches(search.query, item.post);
  }
  const following = alternative + 1 < lists.length ? { alternative: alternative + 1 } : undefined;
  return { items: items.filter(isNewMatch), next: next ? { alternative, page: next } : following };
}
