/** The bus with no scoring, beside kafkajs's own consumer and producer making the same copy. */
import kafkajs from 'kafkajs';
import { SCORED_TOPIC } from '../../shared/bus/topics.ts';
import { batchSettings } from '../../shared/config/common.ts';
import { readSettings } from '../../shared/config/setting.ts';
import { type Bench, compareRates, type Figure } from './figures.ts';
import { INPUT_TOPICS, type Topics, untilWritten, withTopics } from './topics.ts';
import { costOf } from './usage.ts';

async function copyWithBus(topics: Topics, count: number): Promise<void> {
  const { batchSize, batchWait } = readSettings(batchSettings);
  await topics.bus.subscribe({
    group: 'copy',
    topics: INPUT_TOPICS,
    batchSize,
    batchWaitMs: batchWait,
    handle: (records) => topics.bus.publish(SCORED_TOPIC, records),
  });
  await untilWritten(topics, count);
}

async function copyWithKafkajs(topics: Topics, count: number): Promise<void> {
  const { prefix, env } = topics;
  const kafka = new kafkajs.Kafka({ brokers: [env.KAFKA_BROKERS], logLevel: kafkajs.logLevel.NOTHING });
  const producer = kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
  const consumer = kafka.consumer({ groupId: `${prefix}.copy`, maxWaitTimeInMs: 50 });
  await producer.connect();
  await consumer.subscribe({ topics: INPUT_TOPICS.map((topic) => `${prefix}.${topic}`), fromBeginning: true });
  await consumer.run({
    async eachBatch({ batch }) {
      const messages = batch.messages.map(({ key, value }) => ({ key, value: JSON.stringify(JSON.parse(`${value}`)) }));
      await producer.send({ topic: `${prefix}.${SCORED_TOPIC}`, messages });
    },
  });
  await untilWritten(topics, count);
  await Promise.all([producer.disconnect(), consumer.disconnect()]);
}

export async function bus(bench: Bench): Promise<Figure[]> {
  const measure = (copy: typeof copyWithBus) =>
    withTopics(bench, bench.count, (topics) => costOf(() => copy(topics, bench.count)));
  const [ours, theirs] = [await measure(copyWithBus), await measure(copyWithKafkajs)];
  return [compareRates('copying a topic with no scoring, against kafkajs alone', bench.count, ours, theirs)];
}
