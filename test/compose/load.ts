import { execFile } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { packagePath } from '../../shared/package-path.ts';
import { cached, runTool } from '../stack/install.ts';
import { scratchFolder } from '../support/cli.ts';

const COMPOSE_GO_VERSION = '2.16.2';
export const FILES = ['docker-compose.yml', 'docker-compose.three-brokers.yml'];

async function installLoader() {
  const folder = await cached(`compose-loader-${COMPOSE_GO_VERSION}`, async (draft) => {
    copyFileSync(packagePath('test/compose/loader/main.go'), join(draft, 'main.go'));
    await runTool('go', ['mod', 'init', 'loader'], draft);
    await runTool('go', ['get', `github.com/compose-spec/compose-go/v2/cli@v${COMPOSE_GO_VERSION}`], draft);
    await runTool('go', ['build', '-buildvcs=false', '-o', 'loader', '.'], draft);
  });
  return join(folder, 'loader');
}

/** The services as Compose would start them: checked against its schema, merged, and filled in from `dotEnv`. */
export async function loadServices({ files = [FILES[0]], dotEnv = '', extraFile = '' } = {}) {
  const cwd = scratchFolder();
  for (const file of FILES) copyFileSync(packagePath(file), join(cwd, file));
  if (dotEnv) writeFileSync(join(cwd, '.env'), dotEnv);
  if (extraFile) writeFileSync(join(cwd, 'extra.yml'), extraFile);
  const args = extraFile ? [...files, 'extra.yml'] : files;
  const { stdout } = await promisify(execFile)(await installLoader(), args, { cwd, env: {} });
  return JSON.parse(stdout).services;
}

/** Those that run Moodwire's image, as [name, service]. */
export function ours(services) {
  return Object.entries(services).filter(([, { image }]) => image.startsWith('moodwire'));
}
