// Times the dashboard's first screen through the HTTP API. See docs/stores.md.
// node --import tsx bench/queries.ts [--store duckdb|elasticsearch] [--posts N] [--rounds N] [--folder DIR]
// The posts stay in the folder for the next run, and --rounds 0 only loads them.
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { readSettings } from '../shared/config/setting.ts';
import { storeSettings } from '../shared/config/stores.ts';
import { openStores } from '../shared/store/open-stores.ts';
import { eventually, startService } from '../test/support/cli.ts';
import { startOwnElasticsearch } from './stores/elasticsearch.ts';
import { FIRST_POST_TIME, inventedBatches, inventedWord } from './stores/invented-posts.ts';

const { values: options } = parseArgs({
  options: {
    store: { type: 'string', multiple: true, default: ['duckdb', 'elasticsearch'] },
    posts: { type: 'string', default: '2000000' },
    rounds: { type: 'string', default: '20' },
    'elasticsearch-url': { type: 'string' },
    folder: { type: 'string', default: join(tmpdir(), 'moodwire-bench-queries') },
  },
});
const [posts, rounds] = [Number(options.posts), Number(options.rounds)];

const MOODWIRE_PREFIX = 'bench-queries';
const WARM_UP_ROUNDS = 5;
/** As many as a browser opens to one host. */
const CONNECTIONS = 6;
/** What the overview asks about its selection, above the fold and below, in its order. */
const FIRST_SCREEN = [
  'summary?',
  'timeline?buckets=121',
  'posts?limit=20',
  'terms?kind=term&limit=300',
  ...['lang', 'network', 'watch'].map((by) => `groups?by=${by}&limit=12`),
  'posts?order=interactions&limit=4',
  'groups?by=author&order=interactions&limit=12',
];

/** Every round asks something new, so no cache of ours or of the server's answers it. */
const CASES: Record<string, (round: number) => string> = {
  'no keyword': () => '',
  // From a word in half of the posts down to one in a thousand.
  keyword: (round) => `&q=${inventedWord(round + Math.floor(1.33 ** (round % 25)))}`,
};

async function load(environment: Record<string, string>): Promise<void> {
  const stores = await openStores(readSettings(storeSettings, { storeTimeout: '10m' }, environment));
  const { total } = await stores.search.summary({});
  if (total > posts) throw new Error(`${options.folder} holds ${total} posts already; name another --folder`);
  // Writes are keyed, so starting a little early mends a load that was cut off.
  let writing: Promise<unknown> | undefined;
  for (const batch of inventedBatches(total === posts ? posts : Math.max(0, total - 50_000), posts)) {
    const before = writing;
    writing = stores.writers.at(-1)?.write(batch.map((post) => ({ kind: 'scored', post })));
    await before;
  }
  await writing;
  await eventually(async () => (await stores.search.summary({})).total === posts);
  await stores.close();
}

async function timeScreen(url: string, selection: string): Promise<{ screenMs: number; requestMs: number[] }> {
  const waiting = [...FIRST_SCREEN];
  const requestMs: number[] = [];
  const start = performance.now();
  async function work(): Promise<void> {
    for (let path = waiting.shift(); path; path = waiting.shift()) {
      const sent = performance.now();
      const response = await fetch(`${url}/api/v1/${path}${selection}`);
      const body = await response.text();
      if (!response.ok || /^\{"\w+":(\[\]|0,)/.test(body)) throw new Error(`${path}${selection} answered ${body}`);
      requestMs.push(performance.now() - sent);
    }
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, work));
  return { screenMs: performance.now() - start, requestMs };
}

async function metric(url: string, name: string): Promise<number> {
  const metrics = await (await fetch(`${url}/metrics`)).text();
  return Number(new RegExp(`^\\w*${name}\\S* (\\S+)`, 'm').exec(metrics)?.[1]);
}

function percentile(values: number[], share: number): number {
  return Math.round(values.toSorted((one, other) => one - other)[Math.ceil(values.length * share) - 1]);
}

async function measure(store: string, env: Record<string, string>): Promise<object[]> {
  await load(env);
  if (rounds === 0) return [];
  const api = await startService(['api'], { env });
  const results = [];
  for (const [name, keyword] of Object.entries(CASES)) {
    const screens = [];
    const cpuSeconds = await metric(api.url, 'process_cpu_seconds_total');
    for (let round = 0; round < WARM_UP_ROUNDS + rounds; round++) {
      const from = new Date(FIRST_POST_TIME + 1000 * (1 + round + (Date.now() % 1000))).toISOString();
      screens.push(await timeScreen(api.url, `&from=${from}${keyword((round + rounds) % (WARM_UP_ROUNDS + rounds))}`));
    }
    const measured = screens.slice(WARM_UP_ROUNDS);
    const [requestMs, screenMs] = [
      measured.flatMap((screen) => screen.requestMs),
      measured.map((screen) => screen.screenMs),
    ];
    const usedSeconds = (await metric(api.url, 'process_cpu_seconds_total')) - cpuSeconds;
    results.push({
      store,
      case: name,
      'request p50 ms': percentile(requestMs, 0.5),
      'request p95 ms': percentile(requestMs, 0.95),
      'screen p50 ms': percentile(screenMs, 0.5),
      'screen p95 ms': percentile(screenMs, 0.95),
      'api CPU ms a screen': Math.round((1000 * usedSeconds) / screens.length),
      'api MB': Math.round((await metric(api.url, 'process_resident_memory_bytes')) / 2 ** 20),
    });
  }
  await api.stop();
  return results;
}

const results = [];
for (const store of options.store) {
  const MOODWIRE_DATA = join(options.folder, `${store}-data`);
  const given = store === 'elasticsearch' ? options['elasticsearch-url'] : undefined;
  const own = store === 'elasticsearch' && !given ? await startOwnElasticsearch(options.folder) : undefined;
  const ELASTICSEARCH_URL = given ?? own?.address;
  try {
    results.push(
      ...(await measure(store, { MOODWIRE_DATA, MOODWIRE_PREFIX, ...(ELASTICSEARCH_URL && { ELASTICSEARCH_URL }) })),
    );
  } finally {
    await own?.server.stop();
  }
}
console.log(`${posts} posts, ${rounds} screens of ${FIRST_SCREEN.length} requests for each case`);
console.table(results);
