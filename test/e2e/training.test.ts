import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { LEARNERS } from '../../services/trainer/training-settings.ts';
import { SENTIMENTS } from '../../shared/post.ts';
import { runCli } from '../support/cli.ts';
import { EXAMPLES } from '../support/examples.ts';
import { folderOf, jsonLinesOf } from '../support/input-files.ts';

const numbered = EXAMPLES.slice(0, 70).map(({ text, label }) => `${text},${SENTIMENTS.indexOf(label)}\n`);
const cwd = folderOf({
  'first.csv': `tweet,target\n${numbered.join('')}`,
  'second.jsonl': jsonLinesOf(EXAMPLES.slice(60)),
  'happy.jsonl': jsonLinesOf(EXAMPLES.filter(({ label }) => label === 'positive')),
  'binary.csv': 'text,label\nlovely day,1\nawful day,0\n',
  'empty.csv': '',
  'damaged.model': 'MOODWIRE',
});

async function moodwire(line: string) {
  const result = await runCli(line.split(' '), { cwd });
  assert.equal(result.code, 0, result.stderr);
  return result;
}

test('files become a data set, a model, figures and explanations', async () => {
  const merged = await moodwire('dataset first.csv second.jsonl --split 60/20/20 --out set.jsonl');
  assert.match(merged.stderr, /Left out 10 duplicates/);
  assert.match(merged.stderr, /set\.test\.jsonl +24 +8 \(33\.3%\)/);

  const training = 'train set.train.jsonl --dev set.dev.jsonl --test set.test.jsonl --lang en --out own.model --json';
  const trained = JSON.parse((await moodwire(`${training} --grid min-count=500,1 --folds 3`)).stdout);
  assert.equal(trained.trials[0].settings, 'min-count=1');
  assert.ok(trained.metrics.accuracy > 0.9);

  const evaluated = JSON.parse((await moodwire('evaluate set.test.jsonl --lang en --model own.model --json')).stdout);
  assert.deepEqual(evaluated.models, [trained.model]);
  assert.deepEqual(evaluated.macro, trained.metrics.macro);

  const scored = await moodwire('score happy.jsonl --lang en --model own.model --explain');
  assert.match(scored.stdout.split('\n')[0], /"sentiment":"positive".*"word":"lovely"/);
});

test('--compare has a row for every learner', async () => {
  const { stdout } = await moodwire('train second.jsonl --lang en --compare');
  for (const learner of LEARNERS) assert.match(stdout, new RegExp(`^${learner} +[\\d.]+% .* kB$`, 'm'));
});

test('what cannot be used gets a clear error, and no model is written', async () => {
  const refusals: [string, number, RegExp][] = [
    ['train happy.jsonl --out never.model', 1, /only one class: every post is positive/],
    ['train empty.csv --out never.model', 1, /empty\.csv is empty/],
    ['train second.jsonl --learner knn --out never.model', 2, /knn .* cannot be saved/],
    ['dataset binary.csv', 2, /ambiguous labels "0", "1".*--map/],
    ['evaluate second.jsonl --model damaged.model', 1, /damaged\.model is damaged/],
  ];
  for (const [line, code, message] of refusals) {
    const result = await runCli(line.split(' '), { cwd });
    assert.match(result.stderr, message);
    assert.equal(result.code, code, line);
  }
  assert.ok(!existsSync(join(cwd, 'never.model')));
});
