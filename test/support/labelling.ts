import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Example } from '../../services/trainer/examples.ts';
import { defaultTrainingOptions, trainModel } from '../../services/trainer/train-model.ts';
import { decodeModel, encodeModel } from '../../shared/model/model-file.ts';
import type { Sentiment } from '../../shared/post.ts';
import { scratchFolder } from './cli.ts';

const THINGS = 'tram ferry bridge market harbour museum station garden bakery library tunnel square'.split(' ');

/** A text about each thing with each word, the words taking turns. */
function examplesWith(words: Record<string, Sentiment>): Example[] {
  return THINGS.flatMap((thing) =>
    Object.entries(words).map(([word, label]) => ({ text: `the ${thing} is ${word}`, label })),
  );
}

/** Invented words that no model knows. */
export const SLANG = examplesWith({ zorbly: 'positive', grunk: 'negative', fipped: 'neutral' });
export const PLAIN = examplesWith({ lovely: 'positive', awful: 'negative', open: 'neutral', there: 'neutral' });

/** A small English model that knows the plain words, so that tests do not depend on the shipped ones. */
export function plainModel(name = 'plain') {
  const bytes = encodeModel(trainModel(PLAIN, { ...defaultTrainingOptions('en'), name, cost: 10 }));
  const path = join(scratchFolder(), `${name}.model`);
  writeFileSync(path, bytes);
  return { bytes, path, model: decodeModel(bytes) };
}

export async function callApi(url: string, method: string, route: string, body?: unknown) {
  const content = body ? { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } } : {};
  const response = await fetch(`${url}/api/v1/${route}`, { method, ...content });
  return { status: response.status, ...JSON.parse((await response.text()) || '{}') };
}
