import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { pathToFileURL } from 'node:url';
import { packagePath } from '../../shared/package-path.ts';
import { eventually, scratchFolder } from '../support/cli.ts';
import { fromJsonLines, jsonLinesFile } from '../support/posts.ts';
import { copyOfProject, run } from '../support/project-copy.ts';

async function installAndUse(specifier) {
  const project = scratchFolder();
  writeFileSync(join(project, 'package.json'), '{"private": true}');
  await run(project, 'npm', 'install', '--no-audit', specifier);
  assert.equal(existsSync(join(project, 'node_modules/onnxruntime-node')), false);
  const moodwire = join(project, 'node_modules/.bin/moodwire');

  const file = jsonLinesFile([
    { text: 'I love this wonderful coffee', lang: 'en' },
    { text: 'Qué servicio tan horrible, lo odio', lang: 'es' },
  ]);
  const scored = fromJsonLines(await run(project, moodwire, 'score', file));
  assert.deepEqual(
    scored.map(({ sentiment }) => sentiment),
    ['positive', 'negative'],
  );

  const up = spawn(moodwire, ['up', '--port', '0'], { cwd: project });
  let log = '';
  up.stderr.on('data', (text) => {
    log += text;
  });
  try {
    const url = await eventually(() => /Dashboard: (\S+)/.exec(log)?.[1]);
    await eventually(async () => (await (await fetch(`${url}/api/v1/summary`)).json()).total > 0);
    const script = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(url)).text())[1];
    assert.equal((await fetch(new URL(script, url))).status, 200);
  } finally {
    up.kill();
  }
  assert.deepEqual(await once(up, 'exit'), [0, null]);
}

describe('the package, installed outside the checkout', () => {
  it('works from npm pack', async () => {
    const copy = await copyOfProject();
    symlinkSync(packagePath('node_modules'), join(copy, 'node_modules'));
    const tarball = (await run(copy, 'npm', 'pack', '--silent')).trim().split('\n').at(-1);
    await installAndUse(join(copy, tarball));
  });

  it('works from a git URL', async () => {
    const copy = await copyOfProject();
    await run(copy, 'git', 'init', '--quiet');
    await run(copy, 'git', 'add', '--all');
    await run(
      copy,
      'git',
      '-c',
      'user.name=test',
      '-c',
      'user.email=test@example.invalid',
      'commit',
      '--quiet',
      '--message',
      'Copy',
    );
    await installAndUse(`git+${pathToFileURL(copy)}`);
  });
});
