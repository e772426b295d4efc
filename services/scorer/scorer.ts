import { setImmediate } from 'node:timers/promises';
import type { Bus, Subscription } from '../../shared/bus/bus.ts';
import { Outbox } from '../../shared/bus/outbox.ts';
import { DEAD_TOPIC, languageTopic, SCORED_TOPIC, UNMATCHED_TOPIC } from '../../shared/bus/topics.ts';
import type { ModelSet } from '../../shared/model/model.ts';
import { scorerBatchSize } from '../../shared/model/onnx/micro-batch.ts';
import { predictByLanguage } from '../../shared/model/predict-by-language.ts';
import type { Post, ScoredPost } from '../../shared/post.ts';
import { type DeadLetter, deadLetter, type PipelineRecord, type RawRecord, recordKey } from '../../shared/records.ts';
import { type StageOptions, startStage } from '../../shared/service/stage.ts';

/** The broker writes one slice of a batch while the next is scored, and a slice's garbage dies young. */
const SLICE_SIZE = 1000;
/** Unlike a store, a scorer gains little from a fuller batch, and its wait is most of a post's delay. */
const MAX_WAIT_MS = 5;

type Counts = Record<'scored' | 'unmatched' | 'deletion' | 'dead', number>;

export interface ScorerOptions extends StageOptions {
  models: ModelSet;
  /** Serves this language alone, in a consumer group of its own, since a group's members must share one subscription. */
  lang?: string;
}

export function startScorer(options: ScorerOptions): Promise<Subscription> {
  const { bus, models, lang, telemetry, settings } = options;
  const group = lang ? `scorer-${lang}` : 'scorer';
  return startStage(
    {
      group,
      topics: (lang ? [lang] : models.languages).map(languageTopic),
      async handle(records, signal, readyForMore) {
        const counts = await scoreBatch(records, models, bus, signal, readyForMore);
        for (const [outcome, count] of Object.entries(counts)) {
          telemetry.metrics.records.inc({ stage: group, outcome, reason: '' }, count);
        }
      },
    },
    {
      ...options,
      settings: { batchSize: scorerBatchSize(settings), batchWait: Math.min(settings.batchWait, MAX_WAIT_MS) },
    },
  );
}

function misplaced(record: RawRecord): DeadLetter {
  const detail = 'a raw payload where a post was expected';
  return deadLetter({
    reason: 'unrecognised',
    detail,
    origin: 'scorer',
    payload: record.payload,
    postKey: recordKey(record),
  });
}

/** Scores a batch and publishes the results. It keeps nothing, so any scorer can take any batch. */
export async function scoreBatch(
  records: readonly PipelineRecord[],
  models: ModelSet,
  bus: Pick<Bus, 'publish'>,
  signal?: AbortSignal,
  onPublished?: () => void,
): Promise<Counts> {
  const counts = { scored: 0, unmatched: 0, deletion: 0, dead: 0 };
  const sends: Promise<void>[] = [];
  for (let start = 0; start < records.length; start += SLICE_SIZE) {
    // Lets the slices before this one travel.
    if (start > 0) await setImmediate();
    const sending = (await scoreSlice(records.slice(start, start + SLICE_SIZE), models, counts)).send(bus, signal);
    // A failure is raised below, and must not count as unhandled before then.
    sending.catch(() => undefined);
    sends.push(sending);
  }
  onPublished?.();
  await Promise.all(sends);
  return counts;
}

async function scoreSlice(records: readonly PipelineRecord[], models: ModelSet, counts: Counts): Promise<Outbox> {
  const outbox = new Outbox();
  const posts: Post[] = [];
  for (const record of records) {
    if ('post' in record) posts.push(record.post);
    else {
      const passed = record.kind === 'raw' ? misplaced(record) : record;
      outbox.add(passed.kind === 'dead' ? DEAD_TOPIC : SCORED_TOPIC, passed);
      counts[passed.kind]++;
    }
  }

  const predictions = await predictByLanguage(models, posts);
  const scoredAt = new Date().toISOString();
  for (const [index, post] of posts.entries()) {
    const prediction = predictions[index];
    counts[prediction ? 'scored' : 'unmatched']++;
    if (!prediction) {
      outbox.add(UNMATCHED_TOPIC, { kind: 'post', post });
      continue;
    }
    const { sentiment, confidence, polarity, model } = prediction;
    // Spreading into a literal with further fields is several times slower on Node.js 20.
    const scored: ScoredPost = Object.assign({}, post, { sentiment, confidence, polarity, model, scoredAt });
    outbox.add(SCORED_TOPIC, { kind: 'scored', post: scored });
  }
  return outbox;
}
