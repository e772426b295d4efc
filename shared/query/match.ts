import type { Post } from '../post.ts';
import type { Query, Watch } from './query.ts';
import { requiredRuns, type Searchable, searchText } from './search-text.ts';

type Matchable = Searchable & Pick<Post, 'lang'>;

function holds(query: Query, text: string, lang: string): boolean {
  switch (query.type) {
    case 'and':
      return query.parts.every((part) => holds(part, text, lang));
    case 'or':
      return query.parts.some((part) => holds(part, text, lang));
    case 'not':
      return !holds(query.part, text, lang);
    case 'lang':
      return query.lang === lang;
    default:
      return requiredRuns(query).every((run) => text.includes(` ${run} `));
  }
}

export function matches(query: Query, post: Matchable): boolean {
  return holds(query, searchText(post), post.lang);
}

/** The names of the watches that a post matches, each once. */
export function matchingWatches(watches: readonly Watch[], post: Matchable): string[] {
  if (watches.length === 0) return [];
  const text = searchText(post);
  const names: string[] = [];
  for (const { name, query } of watches) if (!names.includes(name) && holds(query, text, post.lang)) names.push(name);
  return names;
}
