import { basename, extname } from 'node:path';
import { integer, languageCode, text } from '../../../shared/config/parsers.ts';
import { listSetting, type Settings, setting, toggle } from '../../../shared/config/setting.ts';
import { MoodwireError } from '../../../shared/errors.ts';
import { decodeModel, encodeModel, writeModelFile } from '../../../shared/model/model-file.ts';
import { createProgress } from '../../../shared/progress.ts';
import { compareLearners, formatComparisons } from '../../trainer/compare.ts';
import { mainLanguage } from '../../trainer/dataset/main-language.ts';
import { dropNeutral, removeOverlap } from '../../trainer/dataset/prepare.ts';
import { type Example, requireClasses } from '../../trainer/examples.ts';
import { isComparisonOnly, type TrainingContext } from '../../trainer/fit.ts';
import { formatTrials, parseAxis, searchGrid } from '../../trainer/grid-search.ts';
import { builtInLexicons, readLexicon } from '../../trainer/lexicons.ts';
import { percent } from '../../trainer/text-table.ts';
import { holdOut, trainAndCheck } from '../../trainer/train-and-check.ts';
import { tunableSettings } from '../../trainer/training-settings.ts';
import { defineCommand } from '../command.ts';
import { labelledInputSettings, note, readLabelledFiles } from '../labelled-input.ts';
import { resultFile } from '../result-file.ts';

const DEFAULT_FOLDS = 5;

const trainSettings = {
  out: setting(text, { placeholder: 'file', description: 'The model file to write, such as mine.model' }),
  lang: setting(languageCode, { description: 'The language, for negation, stop words and stems (default: detected)' }),
  test: listSetting(text, {
    placeholder: 'file',
    description: 'Labelled posts to measure on (default: a fifth of the training posts, held out)',
  }),
  compare: toggle({ description: 'Train every learner, and print their quality, speed and size' }),
  grid: listSetting(parseAxis, {
    placeholder: 'name=values',
    separator: ';',
    description: 'Values of a setting to cross-validate, such as cost=0.3,1,3; the best combination is trained',
  }),
  folds: setting(integer(2, 100), {
    description: `Cross-validate in this many folds (default with --grid: ${DEFAULT_FOLDS})`,
  }),
  json: toggle({ description: 'Write the figures as JSON' }),
  ...tunableSettings,
  lexicon: listSetting(text, {
    placeholder: 'file',
    description: 'Words and their valences, for the model to start from',
  }),
  withoutPriors: toggle({ description: 'Leave out the built-in lexicons: emoji, and AFINN for English' }),
  ...labelledInputSettings,
};

type TrainSettings = Settings<typeof trainSettings>;

interface Job {
  examples: Example[];
  test?: Example[];
  context: TrainingContext;
}

export const command = defineCommand({
  arguments: { '<files...>': 'Labelled files, folders or -; rows with "probabilities" are soft labels' },
  settings: trainSettings,
  examples: [
    'moodwire train set.train.jsonl --test set.test.jsonl --out mine.model',
    'moodwire train set.jsonl --compare',
    'moodwire train set.jsonl --grid cost=0.3,1,3 --grid word-ngrams=1,2 --out mine.model',
  ],
  async run(settings, files) {
    checkUsage(settings, files);
    const job = await prepare(settings, files);
    await (settings.compare ? compare(settings, job) : train(settings, job));
  },
});

function checkUsage({ out, compare, grid, folds, learner, test, lexicon }: TrainSettings, files: string[]): void {
  if (compare && (out !== undefined || grid.length > 0 || folds)) {
    throw new MoodwireError('usage', '--compare only prints a table, and does not go with --out, --grid or --folds.');
  }
  if (out === undefined) return;
  if (out === '-' || out === '') throw new MoodwireError('usage', 'A model is binary, so --out must name a file.');
  const learners = grid.flat().flatMap(({ change }) => change.learner ?? []);
  const unsaveable = (learners.length > 0 ? learners : [learner]).find(isComparisonOnly);
  if (unsaveable) {
    throw new MoodwireError(
      'usage',
      `${unsaveable} is for comparison and cannot be saved. Leave out --out to measure it.`,
    );
  }
  resultFile(out, [...files, ...test, ...lexicon]);
}

async function prepare(settings: TrainSettings, files: string[]): Promise<Job> {
  async function read(paths: string[]): Promise<Example[]> {
    const examples = await readLabelledFiles(paths, settings);
    return settings.dropNeutral ? dropNeutral(examples) : examples;
  }
  const ownLexicons = await Promise.all(settings.lexicon.map(readLexicon));
  const examples = await read(files);
  const classes = requireClasses(examples);
  const test = settings.test.length > 0 ? await read(settings.test) : undefined;
  if (test?.length === 0) throw new MoodwireError('bad_input', '--test has no labelled post to measure on.');
  const overlap = test
    ? test.length -
      removeOverlap(
        test,
        examples.map(({ text }) => text),
      ).length
    : 0;
  if (overlap > 0)
    note(`${overlap} test posts are also training posts, which flatters the figures. See dataset --exclude.`);

  const lang = settings.lang ?? (await mainLanguage(examples));
  note(`Training on ${examples.length.toLocaleString('en')} posts in "${lang}": ${classes.join(', ')}`);
  const name = settings.out ? basename(settings.out, extname(settings.out)) : lang;
  const lexicons = [...(settings.withoutPriors ? [] : builtInLexicons(lang)), ...ownLexicons];
  return { examples, test, context: { name, lang, lexicons, seed: settings.seed, createProgress } };
}

async function compare(settings: TrainSettings, { examples, test, context }: Job): Promise<void> {
  const parts = test ? [examples, test] : holdOut(examples, settings.seed);
  if (!parts)
    throw new MoodwireError('bad_input', 'There are too few posts to hold some of each class out. Give --test.');
  const comparisons = await compareLearners(parts[0], parts[1], settings, context);
  process.stdout.write(settings.json ? `${JSON.stringify({ comparisons })}\n` : formatComparisons(comparisons));
}

async function train(settings: TrainSettings, { examples, test, context }: Job): Promise<void> {
  const { out, grid, json } = settings;
  const folds = settings.folds ?? (grid.length > 0 ? DEFAULT_FOLDS : undefined);
  const trials = folds ? await searchGrid(examples, { base: settings, axes: grid, folds }, context) : undefined;
  if (trials && !json) process.stdout.write(formatTrials(trials));

  const { data, metrics } = await trainAndCheck(examples, test, trials?.[0].tuning ?? settings, context);
  let model: string | undefined;
  if (out && data) {
    const bytes = encodeModel(data);
    await writeModelFile(out, bytes);
    model = decodeModel(bytes).id;
  }
  if (json) {
    const search = trials?.map(({ tuning: _, ...trial }) => trial);
    process.stdout.write(`${JSON.stringify({ model, metrics, trials: search })}\n`);
  } else if (metrics) {
    const figures = `accuracy ${percent(metrics.accuracy)}, macro recall ${percent(metrics.macro.recall)}, macro F1 ${percent(metrics.macro.f1)}`;
    process.stdout.write(`On ${metrics.posts.toLocaleString('en')} ${test ? 'test' : 'held-out'} posts: ${figures}\n`);
  }
  if (!metrics) note('There are too few posts to hold some out, so the model is neither measured nor calibrated.');
  note(model ? `Wrote ${model} to ${out}` : 'No model was saved. --out names a file for it.');
}
