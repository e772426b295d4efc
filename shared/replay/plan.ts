import type { KafkaBus, PartitionRange } from '../bus/kafka/kafka-bus.ts';
import { DEAD_TOPIC, languageTopic, RAW_TOPIC, SCORED_TOPIC, type Topic, UNMATCHED_TOPIC } from '../bus/topics.ts';
import { MoodwireError } from '../errors.ts';
import type { Archive, ArchiveKind, ArchiveRange } from '../store/store.ts';

export const REPLAY_ACTIONS = ['rebuild', 'rescore', 'unmatched', 'dead'] as const;
export type ReplayAction = (typeof REPLAY_ACTIONS)[number];

export interface ReplayRequest {
  action: ReplayAction;
  /** Empty for every language. */
  lang: string[];
  from?: string;
  to?: string;
  fromOffset?: number;
  readFrom: 'auto' | 'kafka' | 'archive';
  /** For `rebuild`: the topics that the stores being rebuilt take. */
  rebuildTopics: readonly Topic[];
}

export interface KafkaStep {
  topic: Topic;
  ranges: PartitionRange[];
  deletionsOnly?: true;
}

export interface ArchiveStep {
  range: ArchiveRange;
}

/** A stretch of records to read. Its start moves as they are finished, so a saved plan is also the place to resume. */
export type Step = KafkaStep | ArchiveStep;

const ARCHIVED_AS = new Map<Topic, ArchiveKind>([
  [SCORED_TOPIC, 'scored'],
  [UNMATCHED_TOPIC, 'unmatched'],
  [RAW_TOPIC, 'raw'],
  [DEAD_TOPIC, 'dead'],
]);

/** Decides what to read and fixes its end. `languages` are those with a topic. */
export async function planReplay(
  request: ReplayRequest,
  languages: readonly string[],
  archive: Archive,
  kafka?: KafkaBus,
): Promise<Step[]> {
  const needsKafka = request.readFrom === 'kafka' || request.fromOffset !== undefined;
  if (needsKafka && (!kafka || request.readFrom === 'archive')) {
    throw new MoodwireError(
      'usage',
      '--from-offset and --read-from kafka read Kafka, so they need KAFKA_BROKERS and not the archive.',
    );
  }
  // Retried letters are removed from the archive, so only it knows which are still open.
  const prefersArchive = request.readFrom === 'archive' || (request.action === 'dead' && !needsKafka);
  if (!kafka || prefersArchive) return archiveSteps(request);

  const topics = topicsFor(request, languages);
  const bounds = { fromTime: request.from, toTime: request.to, fromOffset: request.fromOffset };
  const steps = await Promise.all(topics.map(async (topic) => ({ topic, ranges: await kafka.range(topic, bounds) })));
  if (!needsKafka && ((await reachesPastRetention(steps, kafka)) || (await isOlderThanTopics(archive, kafka))))
    return archiveSteps(request);
  if (request.action !== 'rebuild') return steps;

  // A post within the range may have its deletion outside it, so every known deletion goes first.
  const isBounded = Object.values(bounds).some((bound) => bound !== undefined);
  const deletions: Step[] = isBounded
    ? [{ topic: SCORED_TOPIC, ranges: await kafka.range(SCORED_TOPIC), deletionsOnly: true }]
    : [];
  return [{ range: { kind: 'deleted' } }, ...deletions, ...steps];
}

function topicsFor({ action, lang, rebuildTopics }: ReplayRequest, languages: readonly string[]): readonly Topic[] {
  if (action === 'rebuild') return rebuildTopics;
  if (action === 'dead') return [DEAD_TOPIC];
  const scoredLanguages =
    action === 'rescore' ? languages.filter((code) => lang.length === 0 || lang.includes(code)) : [];
  return [...scoredLanguages.map(languageTopic), UNMATCHED_TOPIC];
}

function archiveSteps({ action, lang, from, to, rebuildTopics }: ReplayRequest): ArchiveStep[] {
  const kinds: Record<ReplayAction, ArchiveKind[]> = {
    rebuild: rebuildTopics.flatMap((topic) => ARCHIVED_AS.get(topic) ?? []),
    rescore: ['scored', 'unmatched'],
    unmatched: ['unmatched'],
    dead: ['dead'],
  };
  const steps = kinds[action].map((kind) => ({ range: { kind, from, to, lang: lang.length > 0 ? lang : undefined } }));
  return action === 'rebuild' ? [{ range: { kind: 'deleted' } }, ...steps] : steps;
}

/** True when a range begins at the oldest record of a partition from which older ones have expired. */
async function reachesPastRetention(steps: readonly KafkaStep[], kafka: KafkaBus): Promise<boolean> {
  for (const { topic, ranges } of steps) {
    const kept = await kafka.range(topic);
    const isCutOff = ({ partition, start }: PartitionRange): boolean =>
      start > 0 && kept.some((whole) => whole.partition === partition && start <= whole.start);
    if (ranges.some(isCutOff)) return true;
  }
  return false;
}

/** True when the archive holds more posts than the topics were ever given, as after a move to new brokers. */
async function isOlderThanTopics(archive: Archive, kafka: KafkaBus): Promise<boolean> {
  const { scored, unmatched } = await archive.counts();
  async function everWritten(topic: Topic): Promise<number> {
    return (await kafka.range(topic)).reduce((sum, { end }) => sum + end, 0);
  }
  return scored > (await everWritten(SCORED_TOPIC)) || unmatched > (await everWritten(UNMATCHED_TOPIC));
}

export function describeStep(step: Step): string {
  if ('range' in step) return `${step.range.kind} records of the archive`;
  return `${step.deletionsOnly ? 'the deletions among ' : ''}${stepSize(step)} records of ${step.topic}`;
}

export function stepSize({ ranges }: KafkaStep): number {
  return ranges.reduce((sum, { start, end }) => sum + Math.max(0, end - start), 0);
}
