import type { Model, ModelSet, Prediction } from './model.ts';

export type PredictGroup<Given> = (model: Model, posts: Given[]) => ReturnType<Model['predict']>;

export function predictTexts(model: Model, posts: readonly { text: string }[]): ReturnType<Model['predict']> {
  return model.predict(posts.map(({ text }) => text));
}

/** Scores mixed languages with one call to each model. The result is in input order, `undefined` where no model serves. */
export async function predictByLanguage<Given extends { text: string; lang: string }>(
  models: ModelSet,
  posts: readonly Given[],
  predictGroup: PredictGroup<Given> = predictTexts,
): Promise<(Prediction | undefined)[]> {
  const placesByLanguage = new Map<string, number[]>();
  posts.forEach(({ lang }, place) => {
    const places = placesByLanguage.get(lang);
    if (places) places.push(place);
    else placesByLanguage.set(lang, [place]);
  });

  const predictions = new Array<Prediction | undefined>(posts.length).fill(undefined);
  for (const [lang, places] of placesByLanguage) {
    const model = await models.modelFor(lang);
    if (!model) continue;
    const results = await predictGroup(
      model,
      places.map((place) => posts[place]),
    );
    places.forEach((place, index) => {
      predictions[place] = results[index];
    });
  }
  return predictions;
}
