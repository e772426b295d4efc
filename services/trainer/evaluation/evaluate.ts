import { MoodwireError } from '../../../shared/errors.ts';
import type { Model, ModelSet } from '../../../shared/model/model.ts';
import { predictByLanguage } from '../../../shared/model/predict-by-language.ts';
import { SENTIMENTS } from '../../../shared/post.ts';
import { createProgress } from '../../../shared/progress.ts';
import { mainLanguage } from '../dataset/main-language.ts';
import { withoutNeutral } from '../dataset/prepare.ts';
import { type Example, likeliest } from '../examples.ts';
import { percent, textTable } from '../text-table.ts';
import { type ClassScores, confidenceIntervals, type Metrics, measure, type Verdict } from './metrics.ts';

export interface Evaluation extends Metrics {
  /** The id of each model that scored a post. */
  models: string[];
  /** Posts left out because no model serves their language. */
  unserved: number;
  intervals: ReturnType<typeof confidenceIntervals>;
}

export interface EvaluationOptions {
  /** Overrides the posts' own tags. With neither, the main language of the untagged posts is detected. */
  lang?: string;
  /** Makes the model choose between negative and positive. */
  dropNeutral: boolean;
  seed: number;
}

const BATCH_SIZE = 512;

export async function measureModel(model: Model, examples: readonly Example[]): Promise<Metrics> {
  const labels = examples.map(({ label }) => label);
  return measure(labels, await model.predict(examples.map(({ text }) => text)));
}

export function chooseSide(verdict: Verdict): Verdict {
  const probabilities = withoutNeutral(verdict.probabilities);
  return { sentiment: likeliest(probabilities), probabilities };
}

export async function evaluate(
  models: ModelSet,
  examples: readonly Example[],
  options: EvaluationOptions,
): Promise<Evaluation> {
  if (examples.length === 0) throw new MoodwireError('bad_input', 'The data set is empty: it has no labelled posts.');
  const usualLanguage = options.lang ?? (await mainLanguage(examples.filter(({ lang }) => !lang)));
  const posts = examples.map(({ text, label, lang }) => ({ text, label, lang: options.lang ?? lang ?? usualLanguage }));
  const progress = createProgress('Scoring', posts.length);
  const scored = [];
  for (let start = 0; start < posts.length; start += BATCH_SIZE) {
    const batch = posts.slice(start, start + BATCH_SIZE);
    const predictions = await predictByLanguage(models, batch);
    scored.push(
      ...predictions.flatMap((prediction, index) => (prediction ? [{ prediction, label: batch[index].label }] : [])),
    );
    progress.advance(batch.length);
  }
  progress.finish();
  if (scored.length === 0) {
    throw new MoodwireError('bad_input', `No model serves the language "${posts[0].lang}". Give --lang or --model.`);
  }
  const verdicts = scored.map(({ prediction }) => (options.dropNeutral ? chooseSide(prediction) : prediction));
  const metrics = measure(
    scored.map(({ label }) => label),
    verdicts,
  );
  return {
    models: [...new Set(scored.map(({ prediction }) => prediction.model))],
    unserved: posts.length - scored.length,
    ...metrics,
    intervals: confidenceIntervals(metrics, options.seed),
  };
}

export function formatEvaluation(evaluation: Evaluation): string {
  const { models, posts, unserved, accuracy, macro, classes, confusion, intervals } = evaluation;
  const scoreCells = ({ precision, recall, f1, auc }: ClassScores & { auc: number | null }) => [
    ...[precision, recall, f1].map(percent),
    auc?.toFixed(3) ?? '-',
  ];
  const leftOut = unserved > 0 ? ` (${unserved} more are in languages with no model)` : '';
  return [
    `${models.join(', ')} on ${posts.toLocaleString('en')} posts${leftOut}\n`,
    textTable([
      ['', '', '95% interval'],
      ['accuracy', percent(accuracy), intervals.accuracy.map(percent).join(' - ')],
      ['macro recall', percent(macro.recall), intervals.macroRecall.map(percent).join(' - ')],
      ['macro F1', percent(macro.f1), intervals.macroF1.map(percent).join(' - ')],
      ['calibration error', evaluation.calibrationError.toFixed(3)],
    ]),
    textTable([
      ['', 'precision', 'recall', 'F1', 'ROC AUC', 'posts'],
      ...Object.entries(classes).map(([label, scores]) => [label, ...scoreCells(scores), scores.posts]),
      ['macro', ...scoreCells(macro), posts],
    ]),
    textTable([
      ['confusion: label \\ predicted', ...SENTIMENTS],
      ...SENTIMENTS.filter((label) => classes[label]).map((label) => [label, ...Object.values(confusion[label])]),
    ]),
  ].join('\n');
}
