/**
 * What the Kafka bus costs with no scoring, beside kafkajs's own producer and consumer doing the same copy.
 * Usage: node --import tsx bench/kafka-bus.ts [POSTS], with `make stack` running.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import kafkajs from 'kafkajs';
import type { PostRecord } from '../shared/records.ts';
import { cleanUpKafka, freshPrefix, servers } from '../test/stack/servers.ts';
import { openTestBus, postRecord } from '../test/support/bus.ts';
import { eventually } from '../test/support/cli.ts';

const POSTS = Number(process.argv[2] ?? 300_000);
const TEXT =
  'Took the Quillon ferry again this morning and the new timetable is honestly a big improvement 🎉 #commute';
const BATCHING = { batchSize: 5000, batchWaitMs: 20 };
const DELAY_SECONDS = 10;

const prefix = freshPrefix();
const bus = await openTestBus({ prefix, kafkaPartitions: '6' });

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

async function measure(name: string, copy: () => Promise<void>): Promise<void> {
  const [cpu, start] = [cpuSeconds(), performance.now()];
  await copy();
  const rate = Math.round(POSTS / ((performance.now() - start) / 1000));
  console.log(`${name}: ${(((cpuSeconds() - cpu) / POSTS) * 1e6).toFixed(1)} µs of CPU a post, ${rate} posts/s`);
}

async function copyWithBus(): Promise<void> {
  let copied = 0;
  const subscription = await bus.subscribe({
    group: 'copy',
    topics: ['posts.en'],
    ...BATCHING,
    async handle(records) {
      await bus.publish('posts.copy', records);
      copied += records.length;
    },
  });
  await eventually(() => copied >= POSTS, 600_000);
  await subscription.stop(0);
}

async function copyWithKafkajs(): Promise<void> {
  const kafka = new kafkajs.Kafka({ brokers: servers.kafkaBrokers.split(','), logLevel: kafkajs.logLevel.NOTHING });
  const producer = kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
  const consumer = kafka.consumer({ groupId: `${prefix}.kafkajs`, maxWaitTimeInMs: 50 });
  await producer.connect();
  await consumer.subscribe({ topic: `${prefix}.posts.en`, fromBeginning: true });
  let copied = 0;
  await consumer.run({
    async eachBatch({ batch }) {
      const messages = batch.messages.map(({ key, value }) => ({
        key,
        value: JSON.stringify(JSON.parse(String(value))),
      }));
      await producer.send({ topic: `${prefix}.posts.copy`, messages });
      copied += messages.length;
    },
  });
  await eventually(() => copied >= POSTS, 600_000);
  await Promise.all([producer.disconnect(), consumer.disconnect()]);
}

/** From publishing on one topic, through a copying consumer, to reading from the next. Then the same consumers idle. */
async function measureDelayAndIdle(): Promise<void> {
  const delays: number[] = [];
  await bus.subscribe({
    group: 'relay',
    topics: ['posts.in'],
    ...BATCHING,
    handle: (records) => bus.publish('posts.out', records),
  });
  await bus.subscribe({
    group: 'clock',
    topics: ['posts.out'],
    ...BATCHING,
    batchWaitMs: 0,
    async handle(records) {
      for (const { post } of records as PostRecord[]) delays.push(Date.now() - Date.parse(post.createdAt));
    },
  });
  const start = performance.now();
  const writes: Promise<void>[] = [];
  for (let tick = 0; tick < DELAY_SECONDS * 100; tick++) {
    await sleep(Math.max(0, start + tick * 10 - performance.now()));
    const createdAt = new Date().toISOString();
    writes.push(
      bus.publish(
        'posts.in',
        Array.from({ length: 10 }, (_, index) => postRecord(tick * 10 + index, { text: TEXT, createdAt })),
      ),
    );
  }
  await Promise.all(writes);
  await eventually(() => delays.length >= DELAY_SECONDS * 1000);
  delays.sort((first, second) => first - second);
  const [median, p99] = [0.5, 0.99].map((share) => delays[Math.floor(delays.length * share)]);
  console.log(`delay at 1,000 posts/s: median ${median} ms, 99th percentile ${p99} ms`);

  await sleep(2000);
  const cpu = cpuSeconds();
  await sleep(10_000);
  console.log(`idle with two consumers: ${((cpuSeconds() - cpu) * 10).toFixed(2)}% of a core`);
}

try {
  await bus.setup(['posts.en', 'posts.copy', 'posts.in', 'posts.out']);
  for (let first = 0; first < POSTS; first += 5000) {
    const length = Math.min(5000, POSTS - first);
    await bus.publish(
      'posts.en',
      Array.from({ length }, (_, index) => postRecord(first + index, { text: TEXT })),
    );
  }
  await measure('Moodwire bus', copyWithBus);
  console.log(`peak memory so far: ${Math.round(process.resourceUsage().maxRSS / 1024)} MB`);
  await measureDelayAndIdle();
  await measure('kafkajs alone', copyWithKafkajs);
} finally {
  await bus.close();
  await cleanUpKafka(prefix);
}
