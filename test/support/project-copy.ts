import { execFile } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { packagePath } from '../../shared/package-path.ts';
import { scratchFolder } from './cli.ts';

/** Runs a program to its end, and gives its output. */
export async function run(cwd: string, command: string, ...args: string[]) {
  // The transformer runtime's install script would fetch GPU libraries.
  const env = { ...process.env, ONNXRUNTIME_NODE_INSTALL: 'skip', npm_config_prefer_offline: 'true' };
  return (await promisify(execFile)(command, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout;
}

/** What a fresh clone would hold, with any uncommitted work, so that building there disturbs no other test. */
export async function copyOfProject() {
  const copy = scratchFolder();
  const files = await run(packagePath('.'), 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\0'))
    if (file && existsSync(packagePath(file))) cpSync(packagePath(file), join(copy, file));
  return copy;
}
