import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Model, Prediction } from '../../shared/model/model.ts';
import { SENTIMENTS, type Sentiment } from '../../shared/post.ts';

export interface LabelledSet {
  lang: string;
  texts: string[];
  labels: Sentiment[];
}

const CACHE = join(tmpdir(), 'moodwire-bench-predictions');

export function readLabelledSet(corpora: string, lang: string, split: string): LabelledSet {
  const lines = readFileSync(join(corpora, lang, `${split}.jsonl`), 'utf8')
    .trim()
    .split('\n');
  const rows = lines.map((line) => JSON.parse(line));
  return { lang, texts: rows.map((row) => row.text), labels: rows.map((row) => row.label) };
}

/** A transformer needs minutes for a set, so its predictions are kept under the hash of the model and the texts. */
export async function predictOnce(model: Model, texts: string[]): Promise<Prediction[]> {
  const path = join(
    CACHE,
    `${createHash('sha256')
      .update(JSON.stringify([model.id, texts]))
      .digest('hex')}.json`,
  );
  if (existsSync(path)) return JSON.parse(readFileSync(path, 'utf8'));
  const predictions = await model.predict(texts);
  mkdirSync(CACHE, { recursive: true });
  writeFileSync(path, JSON.stringify(predictions));
  return predictions;
}

/** The published metric, in percent: macro recall for TweetEval (English), macro F1 for UMSAB (the others). */
export function benchmarkScore({ lang, labels }: LabelledSet, predictions: readonly Prediction[]): number {
  const byClass = SENTIMENTS.map((sentiment) => {
    const actual = labels.filter((label) => label === sentiment).length;
    const predicted = predictions.filter((prediction) => prediction.sentiment === sentiment).length;
    const hits = labels.filter((label, row) => label === sentiment && predictions[row].sentiment === sentiment).length;
    return lang === 'en' ? hits / actual : (2 * hits) / (actual + predicted);
  });
  return (100 * byClass.reduce((sum, score) => sum + score)) / byClass.length;
}
