/**
 * The peak memory of each service under a huge backlog, on private servers. Linux only.
 * Usage: node --import tsx bench/backlog.ts [POSTS] [SECONDS_FOR_EACH_STORE]
 */
import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { startPrivateServers, stopPrivateServers } from '../test/faults/private-servers.ts';
import { Random } from '../test/faults/random.ts';
import { Service } from '../test/faults/service.ts';
import { inventText, postLine } from '../test/faults/workload.ts';
import { productEnvironment } from '../test/stack/stack.ts';
import { openTestBus } from '../test/support/bus.ts';

const POSTS = Number(process.argv[2] ?? 5_000_000);
const STORE_MS = Number(process.argv[3] ?? 120) * 1000;
const FROZEN_MS = 20_000;
const LIMIT_MEGABYTES = 400;

function* chunksOfLines(): Generator<string> {
  const random = new Random('backlog');
  for (let first = 0; first < POSTS; first += 1000) {
    const lines = Array.from({ length: Math.min(1000, POSTS - first) }, (_, index) => {
      const lang = index % 3 === 0 ? 'es' : 'en';
      const text = `${inventText(lang, random)} ${inventText(lang, random)}`;
      return `${postLine({ id: String(first + index), lang, text }, { author: `user${index}` })}\n`;
    });
    yield lines.join('');
  }
}

for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
const folder = mkdtempSync(join(tmpdir(), 'moodwire-backlog-'));
const file = join(folder, 'posts.jsonl');
process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
const servers = await startPrivateServers(folder);
const { kafka, mongodb, elasticsearch } = servers;
const bus = await openTestBus({ kafkaBrokers: kafka.address });
const env = productEnvironment({
  kafkaBrokers: kafka.address,
  mongodbUri: mongodb.address,
  elasticsearchUrl: elasticsearch.address,
});

function start(name: string, ...args: string[]): Promise<Service> {
  return new Service({ name, args, folder, env }).start();
}

async function lagOf(group: string): Promise<number | undefined> {
  return (await bus.lag()).find((entry) => entry.group === group)?.lag;
}

function report(name: string, megabytes: number, work: string): void {
  console.log(`${name.padEnd(20)} ${String(megabytes).padStart(4)} MB   ${work}`);
  if (!(megabytes < LIMIT_MEGABYTES)) process.exitCode = 1;
}

async function measureIngest(): Promise<void> {
  const ingest = await start('ingest', 'ingest', file);
  let megabytes = 0;
  for (; ingest.process.isRunning; await sleep(200)) megabytes = ingest.peakMegabytes() || megabytes;
  if ((await ingest.process.exited) !== 0) throw new Error(ingest.process.log());
  report('ingest', megabytes, `wrote ${POSTS} posts from a file`);
}

async function measureScorer(): Promise<void> {
  const scorer = await start('scorer', 'scorer');
  for (; (await lagOf('scorer')) !== 0; await sleep(1000)) scorer.checkAlive();
  const scored = (await bus.range('posts.scored')).reduce((sum, { start, end }) => sum + end - start, 0);
  report('scorer', scorer.peakMegabytes(), `scored ${scored} posts`);
  await scorer.stop();
}

/** The stores are too slow here to take the whole backlog, so a sink runs for a fixed time, and then meets a frozen store. */
async function measureSink(store: 'mongodb' | 'elasticsearch'): Promise<void> {
  const sink = await start(store, 'sink', '--store', store);
  await sleep(STORE_MS);
  servers[store].server.signal('SIGSTOP');
  await sleep(FROZEN_MS);
  sink.checkAlive();
  report(
    `${store} sink`,
    sink.peakMegabytes(),
    `ran ${STORE_MS / 1000} s, then with its store frozen; ${await lagOf(`sink-${store}`)} records were left`,
  );
  await sink.kill();
  servers[store].server.signal('SIGCONT');
}

async function summaryTotal({ url }: Service): Promise<number> {
  return ((await (await fetch(`${url}/api/v1/summary`)).json()) as { total: number }).total;
}

async function measureApi(): Promise<void> {
  const api = await start('api', 'api');
  const total = await summaryTotal(api);
  report('api', api.peakMegabytes(), `counted the ${total} posts that were indexed`);
  await api.stop();
}

/** It has no queue to fill, so its backlog is the file. */
async function measureEmbedded(): Promise<void> {
  const up = await new Service({ name: 'up', args: ['up', '--source', file, '--data', 'embedded'], folder }).start();
  const deadline = Date.now() + 3 * STORE_MS;
  for (; Date.now() < deadline && !up.process.log().includes('files finished'); await sleep(1000)) up.checkAlive();
  const total = await summaryTotal(up);
  report('up', up.peakMegabytes(), `stored ${total} posts of the file`);
  await up.kill();
}

try {
  await pipeline(chunksOfLines(), createWriteStream(file));
  await measureIngest();
  await measureScorer();
  await measureSink('elasticsearch');
  await measureApi();
  await measureSink('mongodb');
} finally {
  await bus.close();
  await stopPrivateServers(servers);
}
await measureEmbedded();
