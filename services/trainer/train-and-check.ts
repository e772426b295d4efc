import { LinearModel } from '../../shared/model/linear-model.ts';
import type { ModelData } from '../../shared/model/weights.ts';
import { findSharpness, sharpen } from './calibrate.ts';
import { splitByClass } from './dataset/prepare.ts';
import { measureModel } from './evaluation/evaluate.ts';
import type { Metrics } from './evaluation/metrics.ts';
import { classesOf, type Example } from './examples.ts';
import { fit, type TrainingContext } from './fit.ts';
import { seededRandom } from './random.ts';
import type { Tuning } from './training-settings.ts';

/** Fewer held-out posts say too little about accuracy or confidence. */
const FEWEST_HELD_OUT = 20;

/** Four fifths to train on and one fifth to measure on, or nothing if the posts are too few to part. */
export function holdOut(
  examples: readonly Example[],
  seed: number,
): [training: Example[], heldOut: Example[]] | undefined {
  const [training, heldOut] = splitByClass(examples, [4, 1], seededRandom(seed));
  return classesOf(heldOut).length === classesOf(examples).length ? [training, heldOut] : undefined;
}

/**
 * Trains twice: without a fifth of the posts, to measure quality and calibrate confidence on them, and then on all.
 * `test` takes no part in either; if given, the final model is measured on it.
 */
export async function trainAndCheck(
  examples: readonly Example[],
  test: readonly Example[] | undefined,
  tuning: Tuning,
  context: TrainingContext,
): Promise<{ data?: ModelData; metrics?: Metrics }> {
  const [training = [], heldOut = []] = holdOut(examples, context.seed) ?? [];
  let sharpness = 1;
  let metrics: Metrics | undefined;
  if (heldOut.length >= FEWEST_HELD_OUT) {
    const trial = fit(training, tuning, context);
    if (trial.data) sharpness = findSharpness(trial.data, heldOut);
    metrics = await measureModel(trial.data ? toModel(trial.data, sharpness) : trial.model, heldOut);
  }
  const { data, model } = fit(examples, tuning, context);
  if (test) metrics = await measureModel(data ? toModel(data, sharpness) : model, test);
  return { data: data && sharpen(data, sharpness), metrics };
}

function toModel(data: ModelData, sharpness: number): LinearModel {
  return new LinearModel(data.name, sharpen(data, sharpness));
}
