import type { estypes } from '@elastic/elasticsearch';
import type { Query } from './query.ts';
import { requiredRuns } from './search-text.ts';

/** A filter on the fields `words` and `lang`. */
export function toElasticsearch(query: Query): estypes.QueryDslQueryContainer {
  switch (query.type) {
    case 'and':
      return { bool: { filter: query.parts.map(toElasticsearch) } };
    case 'or':
      return { bool: { should: query.parts.map(toElasticsearch), minimum_should_match: 1 } };
    case 'not':
      return { bool: { must_not: toElasticsearch(query.part) } };
    case 'lang':
      return { term: { lang: query.lang } };
    default:
      return { bool: { filter: requiredRuns(query).map((run) => ({ match_phrase: { words: run } })) } };
  }
}
