/** Kafka topic to scored topic. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { KafkaBus } from '../../shared/bus/kafka/kafka-bus.ts';
import { Outbox } from '../../shared/bus/outbox.ts';
import { languageTopic, SCORED_TOPIC } from '../../shared/bus/topics.ts';
import type { ScoredRecord } from '../../shared/records.ts';
import { freshPrefix } from '../../test/stack/servers.ts';
import { openTestBus } from '../../test/support/bus.ts';
import { eventually, scratchFolder, startService } from '../../test/support/cli.ts';
import { type Bench, compare, compareRates, type Figure } from './figures.ts';
import { WARM_UP_POSTS } from './files.ts';
import { batchesOfNumbers, LANGUAGES, numberOf, RollCall } from './posts.ts';
import { runSpark, sparkModel, startSpark } from './spark.ts';
import { type Cost, percentile, watchUsage } from './usage.ts';

export const PATIENCE_MS = 3_600_000;
export const INPUT_TOPICS = LANGUAGES.map(languageTopic);
const POSTS_PER_SECOND = 1000;
const POSTS_PER_SEND = 10;
/** The delay is measured for a twentieth of the posts, up to this many, after as many again have warmed the side up. */
const MAX_TIMED_POSTS = 30_000;

/** One side's topics, under a prefix of their own. */
export interface Topics {
  bus: KafkaBus;
  prefix: string;
  env: { KAFKA_BROKERS: string; MOODWIRE_PREFIX: string };
}

/** Gives `use` new topics that hold the first `count` posts. */
export async function withTopics<Result>(
  bench: Bench,
  count: number,
  use: (topics: Topics) => Promise<Result>,
): Promise<Result> {
  const [address, prefix] = [await bench.kafka(), freshPrefix()];
  const bus = await openTestBus({ kafkaBrokers: [address], prefix, kafkaPartitions: '6' });
  try {
    await bus.setup([...INPUT_TOPICS, SCORED_TOPIC]);
    for (const numbers of batchesOfNumbers(count)) await publish(bench, bus, numbers);
    return await use({ bus, prefix, env: { KAFKA_BROKERS: address, MOODWIRE_PREFIX: prefix } });
  } finally {
    await bus.close();
  }
}

function publish({ posts }: Bench, bus: KafkaBus, numbers: number[]): Promise<void> {
  const outbox = new Outbox();
  for (const record of numbers.map((number) => posts.record(number)))
    outbox.add(languageTopic(record.post.lang), record);
  return outbox.send(bus);
}

export async function untilWritten({ bus }: Topics, count: number): Promise<void> {
  const written = async () => (await bus.range(SCORED_TOPIC)).reduce((sum, { end }) => sum + end, 0);
  await eventually(async () => (await written()) >= count, PATIENCE_MS);
}

async function checkOutput(side: string, { bus }: Topics, count: number): Promise<void> {
  const rollCall = new RollCall(count);
  await bus.read(SCORED_TOPIC, await bus.range(SCORED_TOPIC), async (records) => {
    for (const record of records) rollCall.add(record.kind === 'scored' ? record.post : { id: JSON.stringify(record) });
  });
  rollCall.check(side);
}

/** One `moodwire scorer` with its default settings. The time includes its start. */
async function withScorer(topics: Topics, work: () => Promise<unknown>): Promise<Cost> {
  const start = performance.now();
  const scorer = await startService(['scorer'], topics);
  const stopWatching = watchUsage(scorer.child);
  await work();
  const cost = { ...stopWatching(), seconds: (performance.now() - start) / 1000 };
  await scorer.stop();
  return cost;
}

/** Gives `use` the arguments of a Spark streaming job that warms up on a backlog of its own. */
async function withSparkArguments<Result>(
  bench: Bench,
  { prefix }: Topics,
  use: (args: string[]) => Promise<Result>,
): Promise<Result> {
  const shared = [await sparkModel(bench.posts), await bench.kafka(), scratchFolder()];
  return withTopics(bench, Math.min(bench.count, WARM_UP_POSTS), (warmUp) => use([...shared, warmUp.prefix, prefix]));
}

export async function backlog(bench: Bench): Promise<Figure[]> {
  const { count } = bench;
  const ours = await withTopics(bench, count, async (topics) => {
    const cost = await withScorer(topics, () => untilWritten(topics, count));
    await checkOutput('Moodwire', topics, count);
    return cost;
  });
  const spark = await withTopics(bench, count, async (topics) => {
    const cost = await withSparkArguments(bench, topics, (args) => runSpark('backlog', ...args));
    await checkOutput('Spark', topics, count);
    return cost;
  });
  return [
    compareRates('topic to topic, against Spark', count, ours, spark),
    compare('its peak memory', ' MB', ours.peakMb, spark.peakMb),
  ];
}

/** Milliseconds from when each post was due to be sent until a consumer has its score. */
async function measureDelays(side: string, bench: Bench, topics: Topics): Promise<number[]> {
  const timed = Math.min(Math.ceil(bench.count / 20), MAX_TIMED_POSTS);
  const arrivals = new Map<number, number>();
  await topics.bus.subscribe({
    group: 'clock',
    topics: [SCORED_TOPIC],
    batchSize: 5000,
    batchWaitMs: 0,
    async handle(records) {
      for (const { post } of records as ScoredRecord[]) arrivals.set(numberOf(post.id), performance.now());
    },
  });

  const start = performance.now();
  const dueAt = (number: number) => start + ((number - (number % POSTS_PER_SEND)) * 1000) / POSTS_PER_SECOND;
  const sends: Promise<void>[] = [];
  for (const numbers of batchesOfNumbers(2 * timed, POSTS_PER_SEND)) {
    await sleep(Math.max(0, dueAt(numbers[0]) - performance.now()));
    sends.push(publish(bench, topics.bus, numbers));
  }
  await Promise.all(sends);
  await eventually(() => arrivals.size === 2 * timed, PATIENCE_MS);
  await checkOutput(side, topics, 2 * timed);
  return [...arrivals].filter(([number]) => number >= timed).map(([number, arrival]) => arrival - dueAt(number));
}

export async function delay(bench: Bench): Promise<Figure[]> {
  const ours = await withTopics(bench, 0, async (topics) => {
    let delays: number[] = [];
    const { peakMb } = await withScorer(topics, async () => {
      delays = await measureDelays('Moodwire', bench, topics);
    });
    return { delays, peakMb };
  });
  const spark = await withTopics(bench, 0, (topics) =>
    withSparkArguments(bench, topics, async (args) => {
      const job = await startSpark('follow', ...args);
      await job.report;
      return { delays: await measureDelays('Spark', bench, topics), peakMb: await job.finish() };
    }),
  );
  const at = (measure: string, share: number) =>
    compare(measure, ' ms', percentile(ours.delays, share), percentile(spark.delays, share));
  return [
    at('delay at 1,000 posts/s, 99th percentile, against Spark', 0.99),
    at('its median', 0.5),
    compare('its peak memory', ' MB', ours.peakMb, spark.peakMb),
  ];
}
