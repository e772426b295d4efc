import { accessSync, constants, type Stats, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { describeError, MoodwireError } from '../../shared/errors.ts';

/**
 * Checks a place for a result before the long work begins, and gives the function that writes there. No path, or `-`,
 * is standard output. An earlier file stays as it is until then.
 */
export function resultFile(path: string | undefined, inputs: readonly string[]): (text: string) => Promise<void> {
  if (path === undefined || path === '-')
    return (text) => new Promise((resolve) => process.stdout.write(text, () => resolve()));
  const existing = statOf(path);
  if (existing?.isDirectory()) throw new MoodwireError('usage', `"${path}" is a folder. Name a file to write.`);
  if (
    existing?.isFile() &&
    inputs.map(statOf).some((input) => input?.ino === existing.ino && input.dev === existing.dev)
  ) {
    throw new MoodwireError('usage', `"${path}" is one of the input files. Name another file to write.`);
  }
  if (!statOf(dirname(path))?.isDirectory()) {
    throw new MoodwireError('not_found', `Cannot write "${path}": there is no folder "${dirname(path)}".`);
  }
  function refuse(error: unknown): never {
    throw new MoodwireError('unavailable', `Cannot write "${path}": ${describeError(error)}`, { cause: error });
  }
  try {
    accessSync(existing ? path : dirname(path), constants.W_OK);
  } catch (error) {
    refuse(error);
  }
  return (text) => writeFile(path, text).catch(refuse);
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}
