import type { ModelSet, Prediction } from './model.ts';

/** Scores mixed languages with one call to each model. The result is in input order, `undefined` where no model serves. */
export async function predictByLanguage(
  models: ModelSet,
  posts: readonly { text: string; lang: string }[],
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
    const results = await model.predict(places.map((place) => posts[place].text));
    places.forEach((place, index) => {
      predictions[place] = results[index];
    });
  }
  return predictions;
}
