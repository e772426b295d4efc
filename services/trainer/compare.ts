import { measureModel } from './evaluation/evaluate.ts';
import type { Example } from './examples.ts';
import { fit, type TrainingContext } from './fit.ts';
import { percent, textTable } from './text-table.ts';
import { LEARNERS, type Tuning } from './training-settings.ts';

export interface Comparison {
  learner: Tuning['learner'];
  accuracy: number;
  macroRecall: number;
  macroF1: number;
  trainingSeconds: number;
  postsPerSecond: number;
  bytes: number;
}

/** Scoring is repeated for this long, so that a small test set does not measure only the warm-up. */
const TIMING_MS = 100;

/** Trains every learner on the same posts, and measures it on the same others. */
export async function compareLearners(
  training: readonly Example[],
  test: readonly Example[],
  tuning: Tuning,
  context: TrainingContext,
): Promise<Comparison[]> {
  const texts = test.slice(0, 500).map(({ text }) => text);
  const progress = context.createProgress?.('Comparing', LEARNERS.length);
  const comparisons: Comparison[] = [];
  for (const learner of LEARNERS) {
    const trainingStart = performance.now();
    const { model, sizeInBytes } = fit(training, { ...tuning, learner }, { ...context, createProgress: undefined });
    const trainingSeconds = (performance.now() - trainingStart) / 1000;
    const { accuracy, macro } = await measureModel(model, test);

    const scoringStart = performance.now();
    let scored = 0;
    while (performance.now() - scoringStart < TIMING_MS) scored += (await model.predict(texts)).length;
    const postsPerSecond = Math.round((1000 * scored) / (performance.now() - scoringStart));
    comparisons.push({
      learner,
      accuracy,
      macroRecall: macro.recall,
      macroF1: macro.f1,
      trainingSeconds,
      postsPerSecond,
      bytes: sizeInBytes(),
    });
    progress?.advance(1);
  }
  progress?.finish();
  return comparisons.sort((a, b) => b.macroF1 - a.macroF1);
}

export function formatComparisons(comparisons: readonly Comparison[]): string {
  return textTable([
    ['learner', 'accuracy', 'macro recall', 'macro F1', 'training', 'posts/s', 'size'],
    ...comparisons.map((row) => [
      row.learner,
      ...[row.accuracy, row.macroRecall, row.macroF1].map(percent),
      `${row.trainingSeconds.toFixed(1)} s`,
      row.postsPerSecond,
      `${Math.ceil(row.bytes / 1000).toLocaleString('en')} kB`,
    ]),
  ]);
}
