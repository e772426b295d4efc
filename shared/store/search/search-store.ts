import { MoodwireError } from '../../errors.ts';
import { postKey, type ScoredPost } from '../../post.ts';
import type { Group, Groups, Page, PageRequest, SearchStore, Selection, Summary } from '../store.ts';
import { type Bookmark, type Excerpt, type Facet, PAGE_ORDERS, type Ranking, type SearchEngine } from './engine.ts';
import { SharedAnswers } from './shared-answers.ts';
import { addPosts, emptyGroup, largest, scaledUp } from './tally.ts';
import { countTerms, type TermField } from './terms.ts';

/** Up to this many posts are counted exactly, and of more a sample of about this size. */
export const SAMPLE_SIZES = { terms: 4000, ranking: 50_000 };
const CANDIDATES_PER_PLACE = 5;

type Order = Ranking['order'];

function sum(facets: readonly Facet[], measure: Order): number {
  return facets.reduce((total, facet) => total + facet[measure], 0);
}

function allows(wanted: readonly string[] | undefined, ...values: string[]): boolean {
  return !wanted?.length || values.some((value) => wanted.includes(value));
}

function groupFacets(facets: readonly Facet[], field: 'lang' | 'network' | 'watch'): Group[] {
  const groups = new Map<string, Group>();
  for (const facet of facets) {
    for (const value of field === 'watch' ? new Set(facet.watches) : [facet[field]]) {
      const group = groups.get(value) ?? emptyGroup(value);
      addPosts(group, facet.sentiment, facet.count, facet.interactions);
      groups.set(value, group);
    }
  }
  return [...groups.values()];
}

function summarize(facets: readonly Facet[]): Summary {
  function countsBy(field: 'lang' | 'network'): Record<string, number> {
    const groups = largest(groupFacets(facets, field), 'count', Infinity);
    return Object.fromEntries(groups.map((group) => [group.value, group.count]));
  }
  const bySentiment = { negative: 0, neutral: 0, positive: 0 };
  let [first, last] = [Infinity, -Infinity];
  for (const facet of facets) {
    bySentiment[facet.sentiment] += facet.count;
    first = Math.min(first, facet.first);
    last = Math.max(last, facet.last);
  }
  return {
    total: sum(facets, 'count'),
    bySentiment,
    byLang: countsBy('lang'),
    byNetwork: countsBy('network'),
    first: facets.length > 0 ? new Date(first).toISOString() : null,
    last: facets.length > 0 ? new Date(last).toISOString() : null,
  };
}

function writeBookmark(post: ScoredPost, order: PageRequest['order']): string {
  const { field } = PAGE_ORDERS[order];
  const value = field === 'createdAt' ? Date.parse(post.createdAt) : post[field];
  return Buffer.from(JSON.stringify([order, value, postKey(post)])).toString('base64url');
}

function readBookmark(text: string, order: PageRequest['order']): Bookmark {
  try {
    const [madeFor, value, key] = JSON.parse(Buffer.from(text, 'base64url').toString());
    const isValue = order === 'uncertain' ? Number.isFinite(value) : Number.isSafeInteger(value);
    if (madeFor === order && isValue && key.isWellFormed()) return [value, key];
  } catch {
    // Refused below, like any other text that is no bookmark.
  }
  throw new MoodwireError('usage', '"after" must be the "next" of an earlier page in the same order');
}

export function createSearchStore(engine: SearchEngine, sampleSizes = SAMPLE_SIZES): SearchStore {
  const sharedFacets = new SharedAnswers<Facet[]>(
    () => engine.revision(),
    (facets) => sum(facets, 'count') > sampleSizes.ranking,
  );
  const sharedSamples = new SharedAnswers<{ share: number; excerpts: Excerpt[] }>(
    () => engine.revision(),
    (sample) => sample.share < 1,
  );

  async function facetsOf({ query, from, to, ...wanted }: Selection): Promise<Facet[]> {
    const facets = await sharedFacets.get([query, from, to], () => engine.facets({ query, from, to }));
    return facets.filter(
      (facet) =>
        allows(wanted.lang, facet.lang) &&
        allows(wanted.network, facet.network) &&
        allows(wanted.sentiment, facet.sentiment) &&
        allows(wanted.watch, ...facet.watches),
    );
  }

  async function topTerms(selection: Selection, field: TermField, limit: number, order: Order): Promise<Groups> {
    const { share, excerpts } = await sharedSamples.get(selection, async () => {
      const share = Math.min(1, sampleSizes.terms / sum(await facetsOf(selection), 'count'));
      return { share, excerpts: await engine.excerpts(selection, share) };
    });
    const counted = countTerms(excerpts, field);
    // One post in a sample may stand for thousands, and says nothing about them.
    const groups = share < 1 ? counted.filter((group) => group.count > 1) : counted;
    return {
      groups: largest(groups, order, limit).map((group) => scaledUp(group, share)),
      estimated: share < 1,
    };
  }

  async function rank(selection: Selection, ranking: Ranking): Promise<Groups> {
    const facets = await facetsOf(selection);
    const total = sum(facets, 'count');
    if (total <= sampleSizes.ranking) return { groups: await engine.rank(selection, ranking), estimated: false };
    if (ranking.order === 'count') {
      const share = sampleSizes.ranking / total;
      const groups = await engine.rank(selection, { ...ranking, drawBelow: share });
      return { groups: groups.map((group) => scaledUp(group, share)), estimated: true };
    }
    // A few posts hold most interactions, and an even sample would miss them. So this one favours them, and only names
    // the candidates, which are then counted in full.
    const candidates = await engine.rank(selection, {
      ...ranking,
      limit: ranking.limit * CANDIDATES_PER_PLACE,
      skipsSentiments: true,
      weightedDrawBelow: sampleSizes.ranking / (total + sum(facets, 'interactions')),
    });
    const among = candidates.map((group) => group.value);
    return { groups: among.length > 0 ? await engine.rank(selection, { ...ranking, among }) : [], estimated: true };
  }

  return {
    ping: () => engine.ping(),
    get: (post) => engine.get(post),
    scan: (selection) => engine.scan(selection),
    timeline: (selection, intervalMs) => engine.timeline(selection, intervalMs),
    summary: async (selection) => summarize(await facetsOf(selection)),

    async groups(selection, field, limit, order = 'count'): Promise<Groups> {
      if (field === 'term' || field === 'phrase') return topTerms(selection, field, limit, order);
      if (field === 'author' || field === 'hashtag') return rank(selection, { field, order, limit });
      return { groups: largest(groupFacets(await facetsOf(selection), field), order, limit), estimated: false };
    },

    async posts(selection, { order, limit, after }): Promise<Page> {
      const found = await engine.page(selection, order, limit + 1, after ? readBookmark(after, order) : undefined);
      const posts = found.slice(0, limit);
      return { posts, next: found.length > limit ? writeBookmark(posts[limit - 1], order) : null };
    },
  };
}
