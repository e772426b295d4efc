import { basename } from 'node:path';
import { MoodwireError } from '../../../shared/errors.ts';
import { type Example, weighClassesEqually } from '../examples.ts';

export interface FileWeight {
  /** A path, or a file's name. */
  file: string;
  weight: number;
}

export interface LabelledFile {
  path: string;
  examples: readonly Example[];
}

/** Reads `noisy.csv=0.3`. */
export function parseFileWeight(typed: string): FileWeight {
  const [, file, weight] = /^(.+)=(\d*\.?\d+)$/s.exec(typed) ?? [];
  if (Number(weight) > 0 && Number(weight) <= 1000) return { file, weight: Number(weight) };
  throw new Error('expected a file and a weight above 0 and up to 1000, such as noisy.csv=0.3');
}

/** Joins the files. Balancing each keeps a model from learning that a gloomy source's topic is negative. */
export function weighFiles(
  files: readonly LabelledFile[],
  weights: readonly FileWeight[],
  balanceEach: boolean,
): Example[] {
  const names = ({ file }: FileWeight, path: string) => file === path || file === basename(path);
  const stray = weights.find((rule) => !files.some(({ path }) => names(rule, path)));
  if (stray) throw new MoodwireError('usage', `--weight names "${stray.file}", which is not a training file.`);
  return files.flatMap(({ path, examples }) => {
    const factor = weights.findLast((rule) => names(rule, path))?.weight ?? 1;
    const balanced = balanceEach ? weighClassesEqually(examples) : examples;
    return balanced.map((example) => ({ ...example, weight: (example.weight ?? 1) * factor }));
  });
}
