/**
 * How often the language of an untagged post is detected rightly. `und` counts as wrong.
 * Usage: node --import tsx bench/models/detection.ts [CORPORA] [dev|test]
 */

import { eld } from 'eld/medium';
import { mean } from '../../services/trainer/evaluation/metrics.ts';
import { percent } from '../../services/trainer/text-table.ts';
import { UNDETERMINED_LANGUAGE } from '../../shared/post.ts';
import { detectLanguage } from '../../shared/text/detect-language.ts';
import { cpuSeconds, readCorpus } from './corpus.ts';

const split = process.argv[3] ?? 'dev';
const byLanguage: number[][] = [];
let seconds = 0;
for (const lang of ['en', 'es', 'pt', 'it', 'de', 'fr', 'ar']) {
  const examples = await readCorpus(`${lang}/${split}.jsonl`);
  let detected: string[] = [];
  seconds += cpuSeconds(() => {
    detected = examples.map(({ text }) => detectLanguage(text, eld));
  });
  const hits = (wanted: string) => detected.map((found) => Number(found === wanted));
  byLanguage.push(hits(lang));
  console.log(`${lang}: ${percent(mean(hits(lang)))} right, ${percent(mean(hits(UNDETERMINED_LANGUAGE)))} und`);
}
const all = byLanguage.flat();
console.log(`Mean of the languages: ${percent(mean(byLanguage.map(mean)))}. Of all posts: ${percent(mean(all))}`);
console.log(`${Math.round(all.length / seconds)} posts a second of CPU time`);
