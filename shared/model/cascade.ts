import type { Model } from './model.ts';

/** Chosen on the English and Spanish dev sets with bench/cascade.ts. */
export const DEFAULT_CASCADE_THRESHOLD = 0.55;

/**
 * Scores with `fast`, and asks `slow` only about the texts where its confidence is under `threshold`.
 * Each prediction names the model that made it.
 */
export function cascade(fast: Model, slow: Model, threshold: number = DEFAULT_CASCADE_THRESHOLD): Model {
  return {
    id: `${fast.id}+${slow.id}`,
    async predict(texts) {
      const predictions = [...(await fast.predict(texts))];
      const unsure = predictions.flatMap(({ confidence }, place) => (confidence < threshold ? [place] : []));
      if (unsure.length === 0) return predictions;

      const secondOpinions = await slow.predict(unsure.map((place) => texts[place]));
      unsure.forEach((place, index) => {
        predictions[place] = secondOpinions[index];
      });
      return predictions;
    },
  };
}
