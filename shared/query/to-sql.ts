import type { Query } from './query.ts';
import { requiredRuns } from './search-text.ts';

/** A condition on the columns `words` and `lang`. `bind` takes a value and gives its placeholder. */
export function toSql(query: Query, bind: (value: string) => string): string {
  switch (query.type) {
    case 'and':
    case 'or':
      return `(${query.parts.map((part) => toSql(part, bind)).join(` ${query.type} `)})`;
    case 'not':
      return `(not ${toSql(query.part, bind)})`;
    case 'lang':
      return `(lang = ${bind(query.lang)})`;
    default: {
      const conditions = requiredRuns(query).map((run) => `contains(words, ${bind(` ${run} `)})`);
      return `(${conditions.join(' and ')})`;
    }
  }
}
