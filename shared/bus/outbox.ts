import type { PipelineRecord } from '../records.ts';
import type { Bus } from './bus.ts';
import type { Topic } from './topics.ts';

/** Gathers one batch's records by topic, so that each topic gets a single send. */
export class Outbox {
  readonly #byTopic = new Map<Topic, PipelineRecord[]>();

  add(topic: Topic, record: PipelineRecord): void {
    const records = this.#byTopic.get(topic);
    if (records) records.push(record);
    else this.#byTopic.set(topic, [record]);
  }

  async send(bus: Pick<Bus, 'publish'>, signal?: AbortSignal): Promise<void> {
    await Promise.all([...this.#byTopic].map(([topic, records]) => bus.publish(topic, records, signal)));
  }
}
