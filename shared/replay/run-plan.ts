import { createHash } from 'node:crypto';
import type { KafkaBus } from '../bus/kafka/kafka-bus.ts';
import { MoodwireError } from '../errors.ts';
import type { PipelineRecord } from '../records.ts';
import { pause } from '../retry.ts';
import type { Archive, StateStore } from '../store/store.ts';
import type { Step } from './plan.ts';

const BOOKMARK_VERSION = 1;
const SAVE_INTERVAL_MS = 1000;
/** A limited replay sends this many small batches a second, not one burst. */
const BATCHES_PER_SECOND = 10;

/** Keeps what is left of a replay under a key made from its arguments, so that the same command resumes it. */
export class Bookmark {
  readonly #state: StateStore;
  readonly #key: string;

  constructor(state: StateStore, identity: unknown) {
    this.#state = state;
    this.#key = `replay/${createHash('sha256').update(JSON.stringify(identity)).digest('hex').slice(0, 16)}`;
  }

  async load(): Promise<Step[] | undefined> {
    const saved = await this.#state.get<{ version: number; steps: Step[] }>(this.#key);
    if (saved && saved.version > BOOKMARK_VERSION) {
      throw new MoodwireError(
        'newer_format',
        'A later release began this replay. Finish it with that one, or pass --restart.',
      );
    }
    return saved?.steps;
  }

  save(steps: readonly Step[]): Promise<void> {
    return steps.length > 0
      ? this.#state.put(this.#key, { version: BOOKMARK_VERSION, steps })
      : this.#state.remove(this.#key);
  }
}

export interface PlanOptions {
  archive: Archive;
  kafka?: KafkaBus;
  /** Empty for every language. Records that have no language always pass. */
  lang: readonly string[];
  recordsPerSecond?: number;
  /** Absent in a dry run. */
  bookmark?: Bookmark;
  handle(records: PipelineRecord[]): Promise<void>;
  onRead(count: number): void;
  signal: AbortSignal;
}

/** Works through `steps`, removing each as it ends. Whatever remains after `signal` is left in the bookmark. */
export async function runPlan(steps: Step[], options: PlanOptions): Promise<void> {
  const { bookmark, lang, signal } = options;
  const handle = options.recordsPerSecond ? paced(options.handle, options.recordsPerSecond, signal) : options.handle;
  let savedAt = 0;

  async function finishBatch(step: Step, records: PipelineRecord[], advance: () => void): Promise<void> {
    const wanted = records.filter((record) => {
      if ('deletionsOnly' in step) return record.kind === 'deletion';
      return lang.length === 0 || !('post' in record) || lang.includes(record.post.lang);
    });
    if (wanted.length > 0) await handle(wanted);
    advance();
    options.onRead(records.length);
    if (Date.now() - savedAt < SAVE_INTERVAL_MS) return;
    await bookmark?.save(steps);
    savedAt = Date.now();
  }

  try {
    while (steps.length > 0) {
      await readStep(steps[0], options, (records, advance) => finishBatch(steps[0], records, advance));
      signal.throwIfAborted();
      steps.shift();
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  }
  await bookmark?.save(steps);
}

async function readStep(
  step: Step,
  { archive, kafka, signal }: PlanOptions,
  finishBatch: (records: PipelineRecord[], advance: () => void) => Promise<void>,
): Promise<void> {
  if ('range' in step) {
    for await (const { records, position } of archive.read({ ...step.range })) {
      signal.throwIfAborted();
      await finishBatch(records, () => Object.assign(step.range, { after: position }));
    }
    return;
  }
  if (!kafka) throw new MoodwireError('usage', 'This replay was reading Kafka. Set KAFKA_BROKERS, or pass --restart.');
  await kafka.read(
    step.topic,
    structuredClone(step.ranges),
    (records, { partition, next }) =>
      finishBatch(records, () => {
        for (const range of step.ranges) if (range.partition === partition) range.start = next;
      }),
    signal,
  );
}

function paced(handle: PlanOptions['handle'], recordsPerSecond: number, signal: AbortSignal): PlanOptions['handle'] {
  const size = Math.ceil(recordsPerSecond / BATCHES_PER_SECOND);
  return async (records) => {
    for (let start = 0; start < records.length; start += size) {
      signal.throwIfAborted();
      const part = records.slice(start, start + size);
      await Promise.all([handle(part), pause((1000 * part.length) / recordsPerSecond, signal)]);
    }
  };
}
