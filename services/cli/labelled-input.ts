import { createInterface } from 'node:readline/promises';
import { integer } from '../../shared/config/parsers.ts';
import { setting, toggle } from '../../shared/config/setting.ts';
import { MoodwireError } from '../../shared/errors.ts';
import { type Meaning, meaningOfWord } from '../trainer/dataset/label-schemes.ts';
import { type LabelledFileSettings, labelledFileSettings, readExamples } from '../trainer/dataset/read-examples.ts';
import type { Example } from '../trainer/examples.ts';

/** What `dataset`, `train` and `evaluate` share. */
export const labelledInputSettings = {
  dropNeutral: toggle({ description: 'Leave out neutral posts, for two classes' }),
  seed: setting(integer(0, 2 ** 32 - 1), { default: '1', description: 'The same seed gives the same result' }),
  ...labelledFileSettings,
};

export function note(message: string): void {
  process.stderr.write(`${message}\n`);
}

/** At a terminal, the user is asked about labels with no sure meaning. Elsewhere they are an error. */
export function readLabelledFiles(paths: readonly string[], settings: LabelledFileSettings): Promise<Example[]> {
  const canAsk = process.stdin.isTTY && process.stderr.isTTY && !paths.includes('-');
  return readExamples(paths, settings, { note, ask: canAsk ? askMeaning : undefined });
}

async function askMeaning(file: string, label: string, sampleText: string): Promise<Meaning> {
  note(`${file} has the label ${JSON.stringify(label)}, as on ${JSON.stringify(sampleText.slice(0, 120))}`);
  const terminal = createInterface({
    input: process.stdin,
    output: process.stderr,
    prompt: 'Is that negative, neutral, positive or drop? ',
  });
  try {
    terminal.prompt();
    for await (const answer of terminal) {
      // A lone "n" could be either of two answers.
      const meaning = answer.trim().length > 1 && meaningOfWord(answer);
      if (meaning) return meaning;
      terminal.prompt();
    }
  } finally {
    terminal.close();
  }
  throw new MoodwireError('usage', `The label "${label}" was left unanswered. --map says what labels mean.`);
}
