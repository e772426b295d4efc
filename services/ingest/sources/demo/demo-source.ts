import { randomInt, randomUUID } from 'node:crypto';
import { decodePayload } from '../../../../shared/formats/decode.ts';
import type { Item } from '../../../../shared/formats/item.ts';
import { matchingWatches } from '../../../../shared/query/match.ts';
import { parseWatch } from '../../../../shared/query/parse.ts';
import type { Watch } from '../../../../shared/query/query.ts';
import { pause } from '../../../../shared/retry.ts';
import type { Source } from '../source.ts';
import { ENGLISH_POSTS } from './posts-en.ts';
import { SPANISH_POSTS } from './posts-es.ts';

const TICK_MS = 250;
const AUTHOR_COUNT = 80;
const WAVE_MS = 7 * 60_000;

const POSTS = [
  ...ENGLISH_POSTS.map((text) => ({ text, lang: 'en' })),
  ...SPANISH_POSTS.map((text) => ({ text, lang: 'es' })),
];
const NETWORKS = ['bluesky', 'bluesky', 'bluesky', 'x', 'x', 'x', 'mastodon', 'youtube', 'instagram', 'facebook'];
const BRANDS = ['Brumora', 'Quillix', 'Zarnavia', 'Korrabank', 'Lumbrefest'];

/** Replays invented posts with fresh ids and times. They carry no labels: the models score them like any others. */
export function createDemoSource(postsPerSecond: number): Source {
  return {
    name: 'demo',
    async run({ emit, setState, watches, signal }) {
      // With no watches of the user's own, the invented brands show what watches look like.
      const brandWatches = watches.length > 0 ? [] : BRANDS.map((brand) => parseWatch(`${brand}=${brand}`));
      setState('running', 'synthetic posts');
      for (let owed = 1; !signal.aborted; owed = (owed % 1) + (postsPerSecond * swell(Date.now()) * TICK_MS) / 1000) {
        const items = Array.from({ length: Math.floor(owed) }, () => inventPost(brandWatches)).flat();
        await Promise.all([emit(items), pause(TICK_MS, signal)]);
      }
    },
  };
}

/** Around 1, rising and falling, so that the timeline has a shape. */
function swell(time: number): number {
  return 1 + 0.4 * Math.sin((2 * Math.PI * time) / WAVE_MS) + 0.25 * Math.sin((10 * Math.PI * time) / WAVE_MS);
}

function inventPost(brandWatches: readonly Watch[]): Item[] {
  const payload = {
    id: `demo-${randomUUID()}`,
    network: NETWORKS[randomInt(NETWORKS.length)],
    createdAt: new Date().toISOString(),
    ...POSTS[randomInt(POSTS.length)],
    author: `demo_account_${1 + Math.floor(AUTHOR_COUNT * Math.random() ** 2)}`,
    // Most posts get little attention, and a few get a lot.
    interactions: Math.floor(Math.exp(7 * Math.random() ** 4)) - 1,
    synthetic: true,
  };
  const items = decodePayload(payload, 'demo');
  for (const item of items) {
    if (item.kind !== 'post') continue;
    item.post.synthetic = true;
    item.post.watches = matchingWatches(brandWatches, item.post);
  }
  return items;
}
