import { MoodwireError } from '../../errors.ts';
import { Connection, type Security } from './connection.ts';
import { refusal } from './failures.ts';
import type { Broker, Node } from './kafkajs.ts';

const LEADERS_MAX_AGE_MS = 30_000;
const READ_COMMITTED = 1;

/** In place of a time, when asking for an offset. */
export const EARLIEST = -2;
export const LATEST = -1;

export interface Partition {
  topic: string;
  partition: number;
}

export interface Position extends Partition {
  offset: number;
}

export function partitionKey({ topic, partition }: Partition): string {
  return `${topic}:${partition}`;
}

export function nodeAddress({ host, port }: Node): string {
  return `${host}:${port}`;
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The nesting that Kafka's requests use. */
export function byTopic<Item extends Partition>(items: Iterable<Item>): { topic: string; partitions: Item[] }[] {
  return [...groupBy(items, (item) => item.topic)].map(([topic, partitions]) => ({ topic, partitions }));
}

export function toPositions(
  responses: { topic: string; partitions: { partition: number; offset: string }[] }[],
): Position[] {
  return responses.flatMap(({ topic, partitions }) =>
    partitions.map(({ partition, offset }) => ({ topic, partition, offset: Number(offset) })),
  );
}

/** Finds the right broker for a request. A waiting request blocks its connection, so each role has a Cluster of its own. */
export class Cluster {
  readonly #security: Security;
  readonly #addresses: Set<string>;
  readonly #connections = new Map<string, Connection>();
  readonly #leaders = new Map<string, { addresses: string[]; expiresAt: number }>();
  #isClosed = false;

  constructor(addresses: Iterable<string>, security: Security) {
    this.#addresses = new Set(addresses);
    this.#security = security;
  }

  /** The same brokers, over new connections. */
  fork(): Cluster {
    return new Cluster(this.#addresses, this.#security);
  }

  async request<Result>(
    address: string,
    send: (broker: Broker) => Promise<Result>,
    timeoutMs?: number,
  ): Promise<Result> {
    if (this.#isClosed) throw new Error('The connection to Kafka has been closed.');
    let connection = this.#connections.get(address);
    if (!connection || connection.isBroken) {
      connection = new Connection(address, this.#security);
      this.#connections.set(address, connection);
    }
    try {
      return await connection.request(send, timeoutMs);
    } catch (error) {
      this.forgetLeaders();
      throw error;
    }
  }

  /** Asks the first broker that can be reached, and moves those that cannot to the back. */
  async requestAny<Result>(send: (broker: Broker) => Promise<Result>): Promise<Result> {
    const failures: unknown[] = [];
    for (const address of [...this.#addresses]) {
      try {
        return await this.request(address, send);
      } catch (error) {
        if (!(error instanceof MoodwireError && error.code === 'unavailable')) throw error;
        failures.push(error);
        this.#addresses.delete(address);
        this.#addresses.add(address);
      }
    }
    throw failures[0];
  }

  /** An empty list means every topic. */
  async metadata(topics: string[]): ReturnType<Broker['metadata']> {
    const metadata = await this.requestAny((broker) => broker.metadata(topics)).catch((error) => {
      if (refusal(error) !== 'UNKNOWN_TOPIC_OR_PARTITION') throw error;
      throw new MoodwireError(
        'not_found',
        `Kafka has no topic ${topics.join(' or ')}. Run \`moodwire setup\`, or check MOODWIRE_PREFIX.`,
      );
    });
    for (const node of metadata.brokers) this.#addresses.add(nodeAddress(node));
    return metadata;
  }

  /** The address of each partition's leader, by partition number. */
  async leaders(topic: string): Promise<string[]> {
    const known = this.#leaders.get(topic);
    if (known && known.expiresAt > Date.now()) return known.addresses;

    const { brokers, topicMetadata } = await this.metadata([topic]);
    const addresses: string[] = [];
    for (const { partitionId, leader } of topicMetadata[0].partitionMetadata) {
      const node = brokers.find(({ nodeId }) => nodeId === leader);
      if (!node)
        throw new MoodwireError('unavailable', `Kafka has no leader for partition ${partitionId} of ${topic}.`);
      addresses[partitionId] = nodeAddress(node);
    }
    this.#leaders.set(topic, { addresses, expiresAt: Date.now() + LEADERS_MAX_AGE_MS });
    return addresses;
  }

  forgetLeaders(): void {
    this.#leaders.clear();
  }

  async partitions(topics: readonly string[]): Promise<Partition[]> {
    const leaders = await Promise.all(topics.map((topic) => this.leaders(topic)));
    return topics.flatMap((topic, index) => leaders[index].map((_, partition) => ({ topic, partition })));
  }

  async byLeader<Item extends Partition>(items: readonly Item[]): Promise<Map<string, Item[]>> {
    const leaders = new Map<string, string[]>();
    for (const { topic } of items) if (!leaders.has(topic)) leaders.set(topic, await this.leaders(topic));
    return groupBy(items, ({ topic, partition }) => {
      const address = leaders.get(topic)?.[partition];
      if (address) return address;
      throw new MoodwireError('not_found', `The Kafka topic ${topic} has no partition ${partition}.`);
    });
  }

  /** The first offset at or after a time in each partition, in the order given; -1 where there is none. */
  async offsetsAt(partitions: readonly Partition[], timestamp: number): Promise<number[]> {
    const answers = await Promise.all(
      [...(await this.byLeader(partitions))].map(([address, led]) => {
        const topics = byTopic(led.map(({ topic, partition }) => ({ topic, partition, timestamp })));
        return this.request(address, (broker) => broker.listOffsets({ isolationLevel: READ_COMMITTED, topics }));
      }),
    );
    const positions = answers.flatMap(({ responses }) => toPositions(responses));
    const offsets = new Map(positions.map((position) => [partitionKey(position), position.offset]));
    return partitions.map((partition) => offsets.get(partitionKey(partition)) ?? -1);
  }

  /** Fails the requests in flight. Later ones connect again. */
  disconnect(): void {
    for (const connection of this.#connections.values()) connection.close();
    this.forgetLeaders();
  }

  close(): void {
    this.#isClosed = true;
    this.disconnect();
  }
}
