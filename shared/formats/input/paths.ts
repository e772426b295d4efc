import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { MoodwireError } from '../../errors.ts';

export const STANDARD_INPUT = '-';

export interface InputPath {
  path: string;
  /** Unknown for a pipe. */
  size?: number;
  /** The user named it, rather than its folder. */
  isNamed: boolean;
}

/** Every file behind the given files, folders and globs, so that a wrong path fails before any work is done. */
export async function expandPaths(paths: readonly string[]): Promise<InputPath[]> {
  const found: InputPath[][] = [];
  for (const path of paths) {
    const files = path === STANDARD_INPUT ? [{ path, isNamed: true }] : await filesAt(path, true);
    if (files.length === 0) throw new MoodwireError('bad_input', `${path}: the folder holds no files`);
    found.push(files);
  }
  return found.flat();
}

async function filesAt(path: string, isNamed: boolean): Promise<InputPath[]> {
  const status = await stat(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR') throw error;
  });
  if (!status) return isNamed ? matchesOf(path) : [];
  if (status.isFile()) return [{ path, size: status.size, isNamed }];
  if (!status.isDirectory()) return isNamed ? [{ path, isNamed }] : [];

  const entries = new Map((await readdir(path, { withFileTypes: true })).map((entry) => [entry.name, entry]));
  const files: InputPath[][] = [];
  for (const name of inOrder([...entries.keys()].filter((entry) => !isHidden(entry)))) {
    const inner = join(path, name);
    // A link to a folder may lead in a circle.
    if (entries.get(name)?.isSymbolicLink() && !(await stat(inner).catch(() => undefined))?.isFile()) continue;
    files.push(await filesAt(inner, false));
  }
  return files.flat();
}

async function matchesOf(pattern: string): Promise<InputPath[]> {
  if (!/[*?[{]/.test(pattern)) throw new MoodwireError('not_found', `${pattern}: no such file or folder`);
  const { glob } = await import('tinyglobby');
  const options = { absolute: /^([/\\]|\w:)/.test(pattern), expandDirectories: false };
  const matches = await glob(process.platform === 'win32' ? pattern.replaceAll('\\', '/') : pattern, options);
  if (matches.length === 0) throw new MoodwireError('not_found', `${pattern}: no file matches`);
  return Promise.all(inOrder(matches).map(async (path) => ({ path, size: (await stat(path)).size, isNamed: true })));
}

/** Dot files, the lock files of Office, and the resource forks in a Mac's archives. */
export function isHidden(name: string): boolean {
  return /^(\.|~\$|__MACOSX$)/.test(name);
}

/** part2 comes before part10. */
function inOrder(names: string[]): string[] {
  return names.sort(new Intl.Collator('en', { numeric: true }).compare);
}
