/**
 * The cascade's accuracy against its speed, at several thresholds. Accuracy is of the whole set, from one pass of the
 * transformer. Speed is of the real cascade on an even sample, in CPU time of both processes, so this needs Linux.
 * Usage: node --import tsx bench/cascade.ts CORPORA dev|test LANG TRANSFORMER [SAMPLE]   (a SAMPLE of 0 times nothing)
 */
import { readFileSync } from 'node:fs';
import { cascade } from '../shared/model/cascade.ts';
import type { Model, Prediction } from '../shared/model/model.ts';
import { readModelFile } from '../shared/model/model-file.ts';
import { shippedModelPath } from '../shared/model/model-set.ts';
import { loadOnnxModel } from '../shared/model/onnx/onnx-model.ts';
import { benchmarkScore, predictOnce, readLabelledSet } from './accuracy/score-corpus.ts';

const THRESHOLDS = [0.45, 0.5, 0.55, 0.6, 0.7];
const CLOCK_TICKS_PER_SECOND = 100;

const [corpora, split, lang, location, sampleSize = '870'] = process.argv.slice(2);
if (!location) throw new Error('Usage: bench/cascade.ts CORPORA dev|test LANG TRANSFORMER [SAMPLE]');

const set = readLabelledSet(corpora, lang, split);
const fast = await readModelFile(shippedModelPath(lang));
const slow = await loadOnnxModel(location, { onnxThreads: 1 });
const slowPredictions = await predictOnce(slow, set.texts);
const predictionByText = new Map(set.texts.map((text, row) => [text, slowPredictions[row]]));
const replayed: Model = {
  id: slow.id,
  predict: (texts) => texts.map((text) => predictionByText.get(text) as Prediction),
};

const stride = Math.max(1, Math.round(set.texts.length / Number(sampleSize)));
const sample = sampleSize === '0' ? [] : set.texts.filter((_, row) => row % stride === 0);

function cpuSeconds(): number {
  const children = readFileSync(`/proc/self/task/${process.pid}/children`, 'utf8').trim().split(' ');
  const ticks = ['self', ...children].map((pid) => {
    const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11);
    return Number(user) + Number(system);
  });
  return ticks.reduce((sum, each) => sum + each) / CLOCK_TICKS_PER_SECOND;
}

async function postsPerCpuSecond(model: Model): Promise<number> {
  const start = cpuSeconds();
  await model.predict(sample);
  return sample.length / (cpuSeconds() - start);
}

function printRow(name: string, predictions: Prediction[], speed: number): void {
  const sent = predictions.filter(({ model }) => model !== fast.id).length / predictions.length;
  const timing = speed > 0 ? `${speed.toFixed(0)} | ${(speed / slowSpeed).toFixed(1)}` : '- | -';
  console.log(`| ${name} | ${benchmarkScore(set, predictions).toFixed(1)} | ${(100 * sent).toFixed(0)}% | ${timing} |`);
}

const slowSpeed = await postsPerCpuSecond(slow);
console.log(`${lang} ${split}, ${fast.id} then ${slow.id}, timed on ${sample.length} posts`);
console.log('| threshold | score | sent on | posts a CPU second | times the transformer |\n|---|---|---|---|---|');
printRow('fast model alone', fast.predict(set.texts), 0);
for (const threshold of THRESHOLDS) {
  const predictions = await cascade(fast, replayed, threshold).predict(set.texts);
  printRow(String(threshold), predictions, await postsPerCpuSecond(cascade(fast, slow, threshold)));
}
printRow('transformer alone', slowPredictions, slowSpeed);
