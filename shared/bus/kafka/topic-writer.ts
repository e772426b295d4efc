import { MoodwireError } from '../../errors.ts';
import { unlessAborted } from '../../retry.ts';
import type { Logger } from '../../service/log.ts';
import { type Cluster, groupBy, type Partition } from './cluster.ts';
import { explain, persist, refusal } from './failures.ts';
import { partitionFor } from './partitioner.ts';
import { encodeBatch, type OutgoingMessage } from './record-batch.ts';

/** A broker's size limit, 1 MB by default, applies to a partition's whole batch. */
const BATCH_BYTES = 512 << 10;
const PARTITIONS_PER_REQUEST = 16;
/** A broker hangs up on a huge request instead of refusing it, which would look like an outage. */
const MAX_MESSAGE_LENGTH = 8 << 20;
const REFUSALS_OF_CONTENT = ['MESSAGE_TOO_LARGE', 'RECORD_LIST_TOO_LARGE', 'INVALID_RECORD'];

/** The messages that the broker will never take, with its reasons. */
export type Refused = Map<OutgoingMessage, Error>;

interface Write {
  messages: readonly OutgoingMessage[];
  signal: AbortSignal | undefined;
  resolve(refused: Refused): void;
  reject(error: unknown): void;
}

interface Queue extends Partition {
  messages: OutgoingMessage[];
  sent: number;
  batchBytes: number;
}

/** Writes to one topic, one round at a time so that a retry cannot reorder. Writes that arrive meanwhile share the next round. */
export class TopicWriter {
  readonly #topic: string;
  readonly #cluster: Cluster;
  readonly #context: { log: Logger; signal: AbortSignal };
  readonly #waiting: Write[] = [];
  #isWriting = false;

  constructor(topic: string, cluster: Cluster, context: { log: Logger; signal: AbortSignal }) {
    this.#topic = topic;
    this.#cluster = cluster;
    this.#context = context;
  }

  write(messages: readonly OutgoingMessage[], signal?: AbortSignal): Promise<Refused> {
    const written = new Promise<Refused>((resolve, reject) =>
      this.#waiting.push({ messages, signal, resolve, reject }),
    );
    if (!this.#isWriting) void this.#drain();
    return unlessAborted(written, signal);
  }

  async #drain(): Promise<void> {
    this.#isWriting = true;
    while (this.#waiting.length > 0) {
      const writes = this.#waiting.splice(0).filter(({ signal }) => !signal?.aborted);
      try {
        const refused = await this.#writeRound(writes);
        for (const { resolve } of writes) resolve(refused);
      } catch (error) {
        for (const { reject } of writes) reject(error);
      }
    }
    this.#isWriting = false;
  }

  async #writeRound(writes: Write[]): Promise<Refused> {
    const refused: Refused = new Map();
    let queues: Queue[] | undefined;
    const attempt = async (): Promise<void> => {
      if (writes.every(({ signal }) => signal?.aborted)) return;
      queues ??= this.#divide(writes, (await this.#cluster.leaders(this.#topic)).length, refused);
      const brokers = [...(await this.#cluster.byLeader(queues))];
      // Every broker must have finished before a retry, or two attempts would send the same queue.
      const results = await Promise.allSettled(brokers.map(([address, led]) => this.#send(address, led, refused)));
      for (const result of results) if (result.status === 'rejected') throw result.reason;
    };
    await persist(`a write to ${this.#topic}`, attempt, this.#context);
    return refused;
  }

  #divide(writes: Write[], partitions: number, refused: Refused): Queue[] {
    const messages: OutgoingMessage[] = [];
    for (const write of writes) {
      for (const message of write.messages) {
        if (message.value.length <= MAX_MESSAGE_LENGTH) messages.push(message);
        else refused.set(message, new Error(`it is longer than ${MAX_MESSAGE_LENGTH} characters`));
      }
    }
    return [...groupBy(messages, ({ key }) => partitionFor(key, partitions))].map(([partition, messages]) => ({
      topic: this.#topic,
      partition,
      messages,
      sent: 0,
      batchBytes: BATCH_BYTES,
    }));
  }

  async #send(address: string, queues: Queue[], refused: Refused): Promise<void> {
    for (;;) {
      const batches = queues
        .filter(({ sent, messages }) => sent < messages.length)
        .slice(0, PARTITIONS_PER_REQUEST)
        .map((queue) => ({
          queue,
          partition: queue.partition,
          ...encodeBatch(queue.messages, queue.sent, queue.batchBytes),
        }));
      if (batches.length === 0) return;

      const answers = await this.#cluster.request(address, (broker) => broker.produceBatches(this.#topic, batches));
      const errors = new Map(answers.map(({ partition, error }) => [partition, error]));
      let failure: Error | undefined;
      for (const { queue, batch, count } of batches) {
        const error = errors.has(queue.partition)
          ? errors.get(queue.partition)
          : new MoodwireError('unavailable', 'Kafka did not answer for every partition.');
        if (!error) queue.sent += count;
        else if (!REFUSALS_OF_CONTENT.includes(refusal(error) ?? '')) failure = error;
        else if (count > 1) queue.batchBytes = batch.length >> 1;
        else refused.set(queue.messages[queue.sent++], error);
      }
      if (failure) {
        this.#cluster.forgetLeaders();
        throw explain(failure);
      }
    }
  }
}
