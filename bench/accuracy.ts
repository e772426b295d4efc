/**
 * The benchmark score of the shipped models, or of another model, through the code that serves them.
 * Usage: node --import tsx bench/accuracy.ts CORPORA dev|test [[LANG=]MODEL...]
 */
import { modelSettings } from '../shared/config/models.ts';
import { readSettings } from '../shared/config/setting.ts';
import { openModels } from '../shared/model/model-set.ts';
import { benchmarkScore, predictOnce, readLabelledSet } from './accuracy/score-corpus.ts';

const [corpora, split, ...model] = process.argv.slice(2);
if (!split) throw new Error('Usage: bench/accuracy.ts CORPORA dev|test [[LANG=]MODEL...]');

const models = await openModels(readSettings(modelSettings, { model }, process.env));
for (const lang of models.languages) {
  const scorer = await models.modelFor(lang);
  if (!scorer) continue;
  const set = readLabelledSet(corpora, lang, split);
  const score = benchmarkScore(set, await predictOnce(scorer, set.texts));
  console.log(`${lang} ${split}: ${score.toFixed(1)} on ${set.texts.length} posts, by ${scorer.id}`);
}
