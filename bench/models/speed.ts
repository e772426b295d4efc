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
const WARM_UP_BATCHES = 20;

const sentiment = new Sentiment();
for (const lang of ['en', 'es']) {
  const texts = readRows(join(CORPORA, lang, 'unlabelled.jsonl.gz')).map(({ text }) => text);
  const model = await readModelFile(shippedModelPath(lang));
  let ours = 0;
  let theirs = 0;
  let posts = 0;
  // Each post is scored once, so the word cache helps no more than it would on a stream.
  for (let start = 0; start < texts.length; start += BATCH_SIZE) {
    const batch = texts.slice(start, start + BATCH_SIZE);
    const ourSeconds = cpuSeconds(() => model.predict(batch));
    const theirSeconds = cpuSeconds(() => batch.map((text) => Math.sign(sentiment.analyze(text).score)));
    if (start < WARM_UP_BATCHES * BATCH_SIZE) continue;
    ours += ourSeconds;
    theirs += theirSeconds;
    posts += batch.length;
  }
  const rate = (seconds: number) => Math.round(posts / seconds).toLocaleString('en');
  console.log(
    `${lang}, ${posts} posts: moodwire ${rate(ours)}/s, sentiment ${rate(theirs)}/s, ratio ${(theirs / ours).toFixed(1)}`,
  );
}
