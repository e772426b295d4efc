import { describeError } from '../../errors.ts';
import { pause } from '../../retry.ts';
import type { Logger } from '../../service/log.ts';
import { type Cluster, EARLIEST, LATEST, type Partition, type Position, partitionKey } from './cluster.ts';
import { explain, isPassing, persist, refusal } from './failures.ts';
import type { FetchedPartition } from './kafkajs.ts';
import { type Batch, splitBatches } from './record-batch.ts';

const FETCH_BYTES = 2 << 20;
const PARTITION_FETCH_BYTES = 1 << 20;
/** The broker answers as soon as it has a record, so a long wait adds no delay. */
const FETCH_WAIT_MS = 2000;
const RECONNECT_WAIT_MS = 500;

/** How far one partition has been fetched. */
export interface Cursor extends Partition {
  next: number;
  /** Where the partition ended when the broker last said. */
  end: number;
}

/** The offsets from `from` up to `to`. It has no batch where they hold nothing to deliver. */
export interface Span extends Partition {
  from: number;
  to: number;
  batch?: Batch;
}

export interface SpanBuffer {
  push(span: Span): void;
  /** Resolves to true once more can be pushed, or to false after `timeoutMs`. */
  waitForRoom(timeoutMs: number): Promise<boolean>;
}

/** Keeps a buffer filled from a fixed set of partitions, through outages and changes of leader. */
export class Fetcher {
  readonly cursors: Cursor[];
  isConnected = true;
  /** Records that retention removed before they were fetched. */
  expired = 0;
  readonly #cluster: Cluster;
  readonly #buffer: SpanBuffer;
  readonly #log: Logger;

  constructor(cluster: Cluster, start: readonly Position[], buffer: SpanBuffer, log: Logger) {
    this.cursors = start.map(({ topic, partition, offset }) => ({ topic, partition, next: offset, end: offset }));
    this.#cluster = cluster;
    this.#buffer = buffer;
    this.#log = log;
  }

  /** Runs until `signal` aborts, and rejects on a failure that will not pass. */
  async run(signal: AbortSignal): Promise<void> {
    signal.addEventListener('abort', () => this.#cluster.close(), { once: true });
    try {
      while (this.cursors.length > 0) {
        const leaders = await persist('a read from Kafka', () => this.#findLeaders(), { log: this.#log, signal });
        await this.#follow(leaders, signal);
      }
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      this.#cluster.close();
    }
  }

  /** Asking for the ends proves that each leader answers. */
  async #findLeaders(): Promise<Map<string, Cursor[]>> {
    await this.#refreshEnds(this.cursors);
    this.isConnected = true;
    return await this.#cluster.byLeader(this.cursors);
  }

  /** Returns after the first passing failure at any leader, once every fetch has ended. */
  async #follow(leaders: Map<string, Cursor[]>, signal: AbortSignal): Promise<void> {
    const failures: unknown[] = [];
    const fetches = [...leaders].map(async ([address, cursors]) => {
      try {
        while (failures.length === 0 && !signal.aborted) {
          if (!(await this.#buffer.waitForRoom(FETCH_WAIT_MS))) await this.#refreshEnds(cursors);
          else if (failures.length === 0) await this.#fetch(address, cursors);
        }
      } catch (error) {
        failures.push(error);
        this.isConnected = false;
        this.#cluster.disconnect();
      }
    });
    await Promise.all(fetches);
    signal.throwIfAborted();
    if (!isPassing(failures[0])) throw failures[0];
    this.#log.warn(`Reading from Kafka was interrupted: ${describeError(failures[0])}`);
    await pause(RECONNECT_WAIT_MS, signal);
  }

  async #refreshEnds(cursors: Cursor[]): Promise<void> {
    const ends = await this.#cluster.offsetsAt(cursors, LATEST);
    for (const [index, cursor] of cursors.entries()) cursor.end = ends[index];
  }

  async #fetch(address: string, cursors: Cursor[]): Promise<void> {
    // The broker fills its answer in the order asked, so the partitions take turns at the front.
    cursors.push(...cursors.splice(0, 1));
    const topics = cursors.map(({ topic, partition, next }) => ({
      topic,
      partitions: [{ partition, fetchOffset: next, maxBytes: PARTITION_FETCH_BYTES }],
    }));
    const answers = await this.#cluster.request(address, (broker) =>
      broker.fetchBatches({ maxWaitTime: FETCH_WAIT_MS, maxBytes: FETCH_BYTES, topics }),
    );
    const byPartition = new Map(answers.map((answer) => [partitionKey(answer), answer]));
    for (const cursor of cursors) {
      const answer = byPartition.get(partitionKey(cursor));
      if (refusal(answer?.error) === 'OFFSET_OUT_OF_RANGE') await this.#restartAtEarliest(cursor);
      else if (answer?.error) throw explain(answer.error);
      else if (answer) this.#accept(cursor, answer);
    }
  }

  #accept(cursor: Cursor, { end, batches, abortedTransactions }: FetchedPartition): void {
    cursor.end = end;
    const toAbort = abortedTransactions.toSorted((first, second) => second.firstOffset - first.firstOffset);
    const aborting = new Set<bigint | undefined>();
    for (const batch of splitBatches(batches)) {
      while ((toAbort.at(-1)?.firstOffset ?? Infinity) < batch.nextOffset) aborting.add(toAbort.pop()?.producerId);
      if (batch.isControl) aborting.delete(batch.producerId);
      const isDelivered = !batch.isControl && !aborting.has(batch.producerId);
      if (batch.nextOffset > cursor.next) this.#advance(cursor, batch.nextOffset, isDelivered ? batch : undefined);
    }
  }

  #advance(cursor: Cursor, to: number, batch?: Batch): void {
    this.#buffer.push({ topic: cursor.topic, partition: cursor.partition, from: cursor.next, to, batch });
    cursor.next = to;
  }

  /** Never to the end, which would skip the backlog that is still there. */
  async #restartAtEarliest(cursor: Cursor): Promise<void> {
    const [earliest] = await this.#cluster.offsetsAt([cursor], EARLIEST);
    const { topic, partition, next } = cursor;
    if (earliest > next) {
      const lost = earliest - next;
      this.expired += lost;
      this.#log.error(
        { topic, partition, lost },
        `Kafka's retention removed ${lost} records of ${topic} before they were read`,
      );
    } else {
      this.#log.warn(
        { topic, partition },
        `${topic} now ends before offset ${next}, so it is read again from its start`,
      );
    }
    this.#advance(cursor, earliest);
  }
}
