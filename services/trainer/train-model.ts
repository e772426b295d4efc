import { defaultFeatureSettings } from '../../shared/model/features.ts';
import { type LogOdds, type ModelData, packWeights } from '../../shared/model/weights.ts';
import type { createProgress } from '../../shared/progress.ts';
import { type Example, requireClasses } from './examples.ts';
import { learnLogistic } from './learners/logistic.ts';
import type { LinearLearner, Problem } from './learners/problem.ts';
import { seededRandom } from './random.ts';
import { Vectorizer, type VectorizerOptions } from './vectorizer.ts';

export interface TrainingOptions extends VectorizerOptions, Pick<Problem, 'cost' | 'epochs'> {
  name: string;
  lang: string;
  seed: number;
  /** Only this many of the strongest features are saved. */
  maxFeatures: number;
  createProgress?: typeof createProgress;
}

export function defaultTrainingOptions(lang: string): TrainingOptions {
  return {
    name: lang,
    lang,
    features: defaultFeatureSettings(lang),
    useIdf: true,
    minCount: 1,
    lexicons: [],
    cost: 1,
    epochs: 8,
    seed: 1,
    maxFeatures: 300_000,
  };
}

/** The examples as a matrix, with the vectorizer that made it. */
export function poseProblem(examples: readonly Example[], options: TrainingOptions): [Problem, Vectorizer] {
  const classes = requireClasses(examples);
  const progress = options.createProgress?.('Extracting features', examples.length);
  const texts = examples.map(({ text }) => text);
  const vectorizer = new Vectorizer(texts, options, () => progress?.advance(1));
  progress?.finish();
  const { cost, epochs, seed } = options;
  return [{ ...vectorizer.matrix, examples, classes, cost, epochs, random: seededRandom(seed) }, vectorizer];
}

export function trainModel(
  examples: readonly Example[],
  options: TrainingOptions,
  learn: LinearLearner = learnLogistic,
): ModelData {
  const [problem, vectorizer] = poseProblem(examples, options);
  const progress = options.createProgress?.('Learning', options.epochs);
  const weights = learn({ ...problem, onEpoch: () => progress?.advance(1) });
  progress?.finish();
  const { bias, entries } = vectorizer.toFeatureWeights(weights);
  const { name, lang, features, maxFeatures } = options;
  return {
    name,
    lang,
    classes: [...problem.classes],
    features,
    bias,
    ...packWeights(keepStrongest(entries, maxFeatures)),
  };
}

function keepStrongest(entries: Map<number, LogOdds>, most: number): Map<number, LogOdds> {
  if (entries.size <= most) return entries;
  const strength = ([negative, positive]: LogOdds) =>
    Math.max(Math.abs(negative), Math.abs(positive), Math.abs(positive - negative));
  const strongestDropped = Float64Array.from(entries.values(), strength).sort()[entries.size - most - 1];
  for (const [key, weights] of entries) if (strength(weights) <= strongestDropped) entries.delete(key);
  return entries;
}
