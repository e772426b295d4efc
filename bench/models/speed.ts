/**
 * Posts a second of CPU time from text to label, beside npm `sentiment` in the same run.
 * Usage: node --import tsx bench/models/speed.ts [CORPORA]
 */
import { join } from 'node:path';
import Sentiment from 'sentiment';
import { readModelFile } from '../../shared/model/model-file.ts';
import { shippedModelPath } from '../../shared/model/model-set.ts';
import { readRows } from '../topics/events.ts';
import { CORPORA, cpuSeconds } from './corpus.ts';

const BATCH_SIZE = 1000;
const WARM_UP_POSTS = 20_000;

/** Each post is scored once, so the word cache helps no more than it would on a stream. */
function postsPerSecond(texts: readonly string[], score: (batch: string[]) => unknown): number {
  function scoreRange(from: number, to: number): void {
    for (let start = from; start < to; start += BATCH_SIZE) score(texts.slice(start, start + BATCH_SIZE));
  }
  scoreRange(0, WARM_UP_POSTS);
  return Math.round((texts.length - WARM_UP_POSTS) / cpuSeconds(() => scoreRange(WARM_UP_POSTS, texts.length)));
}

const sentiment = new Sentiment();
for (const lang of ['en', 'es']) {
  const texts = readRows(join(CORPORA, lang, 'unlabelled.jsonl.gz')).map(({ text }) => text);
  const model = await readModelFile(shippedModelPath(lang));
  const ours = postsPerSecond(texts, (batch) => model.predict(batch));
  const theirs = postsPerSecond(texts, (batch) => batch.map((text) => Math.sign(sentiment.analyze(text).score)));
  console.log(`${lang}: moodwire ${ours} posts/s, sentiment ${theirs} posts/s, ratio ${(ours / theirs).toFixed(1)}`);
}
