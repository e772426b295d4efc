import type { estypes } from '@elastic/elasticsearch';
import { postKey, type ScoredPost, type Sentiment } from '../../post.ts';
import { storedScoredPost } from '../batch.ts';
import { EXCERPT_LENGTH, type Excerpt, PAGE_ORDERS, type Ranking, type SearchEngine } from '../search/engine.ts';
import type { Selection, SentimentCounts } from '../store.ts';
import { IS_POST } from './mapping.ts';
import { everyHit, type Filter, filterOf, search } from './requests.ts';
import type { Server } from './server.ts';

/** Other processes write too, so only time tells that an answer may be out of date. */
const REVISION_MS = 100;
/** Elasticsearch's own limits. */
const MAX_BUCKETS = 65_536;
const MAX_HITS = 10_000;

interface Bucket {
  key: string;
  doc_count: number;
  sentiments?: { buckets: { key: Sentiment; doc_count: number }[] };
  interactions: { value: number };
  times: { min: number; max: number };
}

const SENTIMENTS = { sentiments: { terms: { field: 'sentiment' } } };
const INTERACTIONS = { interactions: { sum: { field: 'interactions' } } };

function sentimentCounts(bucket: Bucket): SentimentCounts {
  const counts = { negative: 0, neutral: 0, positive: 0 };
  for (const { key, doc_count } of bucket.sentiments?.buckets ?? []) counts[key] = doc_count;
  return counts;
}

function rankingFilters(field: string, { drawBelow, weightedDrawBelow, among }: Ranking): Filter[] {
  return [
    ...(drawBelow ? [{ range: { draw: { lt: drawBelow } } }] : []),
    ...(weightedDrawBelow ? [{ range: { weightedDraw: { lt: weightedDrawBelow } } }] : []),
    ...(among ? [{ terms: { [field]: among } }] : []),
  ];
}

function postsOf(hits: estypes.SearchHit<ScoredPost>[]): ScoredPost[] {
  return hits.map((hit) => storedScoredPost(hit._source as ScoredPost));
}

export function createEngine(server: Server): SearchEngine {
  /** A deleted post has no field to be counted by, so it needs no filter here. */
  async function buckets(
    selection: Selection,
    all: estypes.AggregationsAggregationContainer,
    ...filters: Filter[]
  ): Promise<Bucket[]> {
    const request = { query: filterOf(selection, ...filters), size: 0, aggs: { all } };
    return (await search<never, { all: { buckets: Bucket[] } }>(server, request)).aggregations?.all.buckets ?? [];
  }

  /**
   * The time of the `place`-th newest post. Posts lie oldest first, so each displaces another from a page of the newest,
   * which costs five times as much when ties are broken too. This bounds the posts that need it.
   */
  async function timeOfNewest(selection: Selection, place: number, before?: number): Promise<number | undefined> {
    const { hits } = await search(server, {
      query: filterOf(selection, IS_POST),
      size: place,
      sort: [{ createdAt: 'desc' }],
      search_after: before === undefined ? undefined : [before],
      _source: false,
    });
    return hits.hits[place - 1]?.sort?.[0] as number | undefined;
  }

  return {
    ping: () => server.ping(),
    revision: () => Math.floor(performance.now() / REVISION_MS),

    async facets(selection) {
      const aggs = { ...INTERACTIONS, times: { stats: { field: 'createdAt' } } };
      const found = await buckets(selection, { terms: { field: 'facet', size: MAX_BUCKETS + 1 }, aggs });
      return found.map(({ key, doc_count, interactions, times }) => {
        const [lang, network, sentiment, ...watches] = JSON.parse(key);
        const totals = { count: doc_count, interactions: interactions.value, first: times.min, last: times.max };
        return { lang, network, sentiment, watches, ...totals };
      });
    },

    async timeline(selection, intervalMs) {
      const date_histogram = { field: 'createdAt', fixed_interval: `${intervalMs}ms`, min_doc_count: 1 };
      const found = await buckets(selection, { date_histogram, aggs: SENTIMENTS });
      return found.map((bucket) => ({ start: new Date(bucket.key).toISOString(), ...sentimentCounts(bucket) }));
    },

    async rank(selection, ranking) {
      const field = ranking.field === 'author' ? 'author' : 'tags';
      const terms: estypes.AggregationsTermsAggregation = {
        field,
        size: ranking.limit,
        include: ranking.among,
        order: [{ [ranking.order === 'count' ? '_count' : 'interactions']: 'desc' }, { _key: 'asc' }],
        // The default numbers every value in the index first, and again after each refresh.
        execution_hint: 'map',
      };
      const found = await buckets(
        selection,
        { terms, aggs: { ...(!ranking.skipsSentiments && SENTIMENTS), ...INTERACTIONS } },
        ...rankingFilters(field, ranking),
      );
      return found.map((bucket) => ({
        value: bucket.key,
        count: bucket.doc_count,
        ...sentimentCounts(bucket),
        interactions: bucket.interactions.value,
      }));
    },

    async excerpts(selection, drawBelow) {
      const { hits } = await search<Excerpt>(server, {
        query: filterOf(selection, { range: { draw: { lt: drawBelow } } }),
        size: MAX_HITS,
        sort: '_doc',
        _source: ['text', 'lang', 'sentiment', 'interactions'],
        filter_path: 'hits.hits._source',
      });
      return (hits?.hits ?? []).map((hit) => {
        const excerpt = hit._source as Excerpt;
        if (excerpt.text.length > EXCERPT_LENGTH) excerpt.text = [...excerpt.text].slice(0, EXCERPT_LENGTH).join('');
        return excerpt;
      });
    },

    async page(selection, order, limit, after) {
      const { field, direction } = PAGE_ORDERS[order];
      const size = Math.min(limit, MAX_HITS);
      async function read(...filters: Filter[]): Promise<ScoredPost[]> {
        const query = filterOf(selection, IS_POST, ...filters);
        const sort: estypes.Sort = [{ [field]: direction }, { key: 'asc' }];
        return postsOf((await search<ScoredPost>(server, { query, size, sort, search_after: after })).hits.hits);
      }
      const since = order === 'newest' ? await timeOfNewest(selection, size, after?.[0]) : undefined;
      const recent =
        since === undefined ? [] : await read({ range: { createdAt: { gte: since, format: 'epoch_millis' } } });
      // A post may have been deleted between the two requests.
      return recent.length === size ? recent : read();
    },

    async get(post) {
      // The id travels in the body, where a path could be too long or be rewritten by a proxy.
      const request = { index: server.names.write, ids: [postKey(post)] };
      const [found] = (await server.ask((client) => client.mget<ScoredPost>(request))).docs;
      if ('error' in found) throw server.refused({ status: 503, ...found.error });
      return found._source?.sentiment && storedScoredPost(found._source);
    },

    async *scan(selection) {
      for await (const hits of everyHit<ScoredPost>(server, { query: filterOf(selection, IS_POST) }))
        yield postsOf(hits);
    },
  };
}
