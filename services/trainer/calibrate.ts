import { LinearModel } from '../../shared/model/linear-model.ts';
import type { ModelData } from '../../shared/model/weights.ts';
import { SENTIMENTS, type Sentiment } from '../../shared/post.ts';
import { type Example, targetOf } from './examples.ts';

/** The weighted sum of −log P(label), given three scores for each example. */
export function logLoss(
  examples: readonly Example[],
  scores: readonly ArrayLike<number>[],
  classes: readonly Sentiment[],
): number {
  return examples.reduce((sum, example, index) => {
    const target = targetOf(example);
    const own = classes.map((label) => scores[index][SENTIMENTS.indexOf(label)]);
    const highest = Math.max(...own);
    const logTotal = highest + Math.log(own.reduce((total, score) => total + Math.exp(score - highest), 0));
    const loss = classes.reduce((total, label, place) => total + target[label] * (logTotal - own[place]), 0);
    return sum + (example.weight ?? 1) * loss;
  }, 0);
}

/** From 1/64 to 8. */
const FACTORS = Array.from({ length: 73 }, (_, step) => 2 ** (step / 8 - 6));

/** The factor on the log-odds that makes the model's confidence match its accuracy on posts that it has not seen. */
export function findSharpness(data: ModelData, unseen: readonly Example[]): number {
  const heldOut = unseen.filter(({ label }) => data.classes.includes(label));
  if (heldOut.length === 0) return 1;
  const model = new LinearModel(data.name, data);
  const logOdds = heldOut.map(({ text }) => model.logOdds(text));
  const losses = FACTORS.map((factor) =>
    logLoss(
      heldOut,
      logOdds.map(([negative, positive]) => [factor * negative, 0, factor * positive]),
      data.classes,
    ),
  );
  return FACTORS[losses.indexOf(Math.min(...losses))];
}

/** Changes every confidence, and no label. */
export function sharpen(data: ModelData, factor: number): ModelData {
  return { ...data, step: data.step * factor, bias: [data.bias[0] * factor, data.bias[1] * factor] };
}
