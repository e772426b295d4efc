// Compares the whole pipeline, from a file of tweets to a store, with bare loaders of the same documents. See docs/stores.md.
// node --import tsx bench/loading.ts [--store duckdb|elasticsearch] [--posts N]
import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { postKey, type ScoredPost } from '../shared/post.ts';
import { createArchive } from '../shared/store/duckdb/archive.ts';
import { Database } from '../shared/store/duckdb/database.ts';
import { indexNames, toDocument } from '../shared/store/elasticsearch/mapping.ts';
import { openStores, openWriters } from '../shared/store/open-stores.ts';
import { eventually, scratchFolder, startService } from '../test/support/cli.ts';
import { toJsonLines } from '../test/support/posts.ts';
import { settingsFor } from '../test/support/stores.ts';
import { appendToDuckDb, bulkToElasticsearch, importToDuckDb, LOADED_TABLES } from './stores/bare-loaders.ts';
import { startOwnElasticsearch } from './stores/elasticsearch.ts';
import { inventedBatches } from './stores/invented-posts.ts';

const { values: options } = parseArgs({
  options: {
    store: { type: 'string', multiple: true, default: ['duckdb', 'elasticsearch'] },
    posts: { type: 'string', default: '1000000' },
  },
});
const posts = Number(options.posts);
const folder = scratchFolder();
const HOUR_MS = 3_600_000;
const WARM_UP_POSTS = 100_000;

interface Cost {
  seconds: number;
  cpuSeconds: number;
}

function toTweet({ id, createdAt, text, lang, author, hashtags, interactions }: ScoredPost): object {
  const [day, date, month, year, time] = new Date(createdAt).toUTCString().replace(',', '').split(' ');
  const entities = { hashtags: hashtags.map((hashtag) => ({ text: hashtag })) };
  const created_at = `${day} ${month} ${date} ${time} +0000 ${year}`;
  return { created_at, id_str: id, text, lang, user: { screen_name: author }, entities, favorite_count: interactions };
}

async function costOf(work: () => Promise<void>): Promise<Cost> {
  const [start, cpu] = [performance.now(), process.cpuUsage()];
  await work();
  const { user, system } = process.cpuUsage(cpu);
  return { seconds: (performance.now() - start) / 1000, cpuSeconds: (user + system) / 1e6 };
}

/** From when `moodwire up` listens until every store has acknowledged every record. */
async function runPipeline(env: Record<string, string>, writes: number): Promise<Cost & { peakMb: number }> {
  const up = await startService(['up', '--source', join(folder, 'tweets.jsonl')], { env });
  async function sample(...patterns: RegExp[]): Promise<number[]> {
    const lines = (await (await fetch(`${up.url}/metrics`)).text()).split('\n');
    return patterns.map((pattern) =>
      lines.reduce((sum, line) => sum + (pattern.test(line) ? Number(line.split(' ').at(-1)) : 0), 0),
    );
  }
  const start = performance.now();
  let peakMb = 0;
  const cpuSeconds = await eventually(async () => {
    const [stored, cpu, bytes] = await sample(
      /^\w+\{.*outcome="stored"/,
      /^\w*process_cpu_seconds_total/,
      /^\w*process_resident_memory/,
    );
    peakMb = Math.max(peakMb, Math.round(bytes / 2 ** 20));
    return stored >= writes && cpu;
  }, HOUR_MS);
  const seconds = (performance.now() - start) / 1000;
  await up.stop();
  return { seconds, cpuSeconds, peakMb };
}

function compare(loader: string, bare: Cost, pipeline: Cost & { peakMb: number }): object {
  return {
    'bare loader': loader,
    'its posts/s': Math.round(posts / bare.seconds),
    'pipeline posts/s': Math.round(posts / pipeline.seconds),
    ratio: `${Math.round((100 * bare.seconds) / pipeline.seconds)}%`,
    'by CPU time': `${Math.round((100 * bare.cpuSeconds) / pipeline.cpuSeconds)}%`,
    'pipeline MB': pipeline.peakMb,
  };
}

async function withFullDatabase<Result>(data: string, use: (database: Database) => Promise<Result>): Promise<Result> {
  const database = await Database.open(data, 1024);
  const result = await use(database);
  const { raw, scored } = await createArchive(database).counts();
  assert.deepEqual([raw, scored], [posts, posts]);
  await database.close();
  return result;
}

async function measureDuckDb(): Promise<object[]> {
  const MOODWIRE_DATA = scratchFolder();
  const pipeline = await runPipeline({ MOODWIRE_DATA }, 2 * posts);
  await withFullDatabase(MOODWIRE_DATA, async (database) => {
    for (const table of LOADED_TABLES)
      await database.select(`copy ${table} to '${join(folder, `${table}.jsonl`)}' (format json)`);
  });
  const results = [];
  for (const [name, load] of Object.entries({ 'DuckDB appender': appendToDuckDb, 'DuckDB COPY': importToDuckDb })) {
    results.push(
      compare(
        name,
        await withFullDatabase(scratchFolder(), (database) => costOf(() => load(database, folder))),
        pipeline,
      ),
    );
  }
  return results;
}

async function measureElasticsearch(elasticsearchUrl: string): Promise<object> {
  const ask = async (path: string, method = 'GET') => (await fetch(`${elasticsearchUrl}/${path}`, { method })).json();
  async function serverSeconds(): Promise<number> {
    const [node] = Object.values<{ process: { cpu: { total_in_millis: number } } }>(
      (await ask('_nodes/stats/process')).nodes,
    );
    return node.process.cpu.total_in_millis / 1000;
  }
  async function withServerCost<Measured extends Cost>(
    prefix: string,
    run: () => Promise<Measured>,
  ): Promise<Measured> {
    const before = await serverSeconds();
    const cost = await run();
    cost.cpuSeconds += (await serverSeconds()) - before;
    await ask(`${indexNames(prefix).index}/_refresh`, 'POST');
    assert.equal((await ask(`${indexNames(prefix).posts}/_count`)).count, posts);
    return cost;
  }

  const warmUp = await openWriters(settingsFor({ elasticsearchUrl, prefix: 'warm' }));
  for (const batch of inventedBatches(0, WARM_UP_POSTS))
    await warmUp.writers[0].write(batch.map((post) => ({ kind: 'scored', post })));
  await warmUp.close();
  await ask(indexNames('warm').index, 'DELETE');

  // With no MongoDB, the pipeline also archives each payload and post in DuckDB, which the bare loader does not.
  const env = { ELASTICSEARCH_URL: elasticsearchUrl, MOODWIRE_PREFIX: 'pipeline' };
  const pipeline = await withServerCost('pipeline', () => runPipeline(env, 3 * posts));
  const path = join(folder, 'bulk.jsonl');
  const stores = await openStores(settingsFor({ elasticsearchUrl, prefix: 'pipeline' }));
  for await (const batch of stores.search.scan({})) {
    appendFileSync(path, toJsonLines(batch.flatMap((post) => [{ create: { _id: postKey(post) } }, toDocument(post)])));
  }
  await stores.close();
  await ask(indexNames('pipeline').index, 'DELETE');

  await (await openWriters(settingsFor({ elasticsearchUrl, prefix: 'bare' }))).close();
  const bare = await withServerCost('bare', () =>
    costOf(() => bulkToElasticsearch(elasticsearchUrl, indexNames('bare').write, path)),
  );
  return compare('Elasticsearch bulk', bare, pipeline);
}

for (const batch of inventedBatches(0, posts))
  appendFileSync(join(folder, 'tweets.jsonl'), toJsonLines(batch.map(toTweet)));
const results = options.store.includes('duckdb') ? await measureDuckDb() : [];
if (options.store.includes('elasticsearch')) {
  const { address, server } = await startOwnElasticsearch(scratchFolder());
  results.push(await measureElasticsearch(address).finally(() => server.stop()));
}
console.log(`${posts} posts`);
console.table(results);
