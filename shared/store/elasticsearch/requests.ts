import type { estypes } from '@elastic/elasticsearch';
import { toElasticsearch } from '../../query/to-elasticsearch.ts';
import type { Selection } from '../store.ts';
import type { Server } from './server.ts';

export type Filter = estypes.QueryDslQueryContainer;

const HITS_PER_BATCH = 2000;
/** The longest that a reader of `everyHit` may spend on one batch. */
const KEEP_ALIVE = '10m';

export function filterOf({ query, lang, network, sentiment, watch, from, to }: Selection, ...more: Filter[]): Filter {
  const filter = [...more];
  for (const [field, wanted] of Object.entries({ lang, network, sentiment, watches: watch })) {
    if (wanted?.length) filter.push({ terms: { [field]: wanted } });
  }
  if (from || to) filter.push({ range: { createdAt: { gte: from, lt: to } } });
  if (query) filter.push(toElasticsearch(query));
  return filter.length > 0 ? { bool: { filter } } : { match_all: {} };
}

/** Fails where a shard is missing, instead of giving smaller counts. */
export function search<Document, Aggregations = never>(
  server: Server,
  request: estypes.SearchRequest,
): Promise<estypes.SearchResponse<Document, Aggregations>> {
  const target = request.pit ? {} : { index: server.names.write };
  return server.ask((client) =>
    client.search<Document, Aggregations>({
      ...target,
      track_total_hits: false,
      allow_partial_search_results: false,
      ...request,
    }),
  );
}

/** Every hit as the index was at the start, in batches. */
export async function* everyHit<Document>(
  server: Server,
  request: estypes.SearchRequest,
): AsyncGenerator<estypes.SearchHit<Document>[]> {
  let { id } = await server.ask((client) =>
    client.openPointInTime({ index: server.names.write, keep_alive: KEEP_ALIVE }),
  );
  try {
    for (let after: estypes.SortResults | undefined; ; ) {
      const pit = { id, keep_alive: KEEP_ALIVE };
      const page = await search<Document>(server, {
        ...request,
        pit,
        size: HITS_PER_BATCH,
        sort: '_shard_doc',
        search_after: after,
      });
      const { hits } = page.hits;
      id = page.pit_id ?? id;
      if (hits.length > 0) yield hits;
      if (hits.length < HITS_PER_BATCH) return;
      after = hits[hits.length - 1].sort;
    }
  } finally {
    // It expires by itself if this fails.
    await server.ask((client) => client.closePointInTime({ id })).catch(() => undefined);
  }
}
