import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { launchBrowser } from '../support/browser.ts';
import { eventually } from '../support/cli.ts';
import { copyOfProject, run } from '../support/project-copy.ts';

const hasDocker = ['info', 'compose version'].every((args) => spawnSync('docker', args.split(' ')).status === 0);
const skip = !hasDocker && 'NO DOCKER: this test needs a Docker engine with Compose';
const START_MS = 600_000;
/** Beside the usual ports, which a real deployment may hold. */
const PORTS = {
  DASHBOARD_PORT: 28080,
  KIBANA_PORT: 25601,
  ELASTICSEARCH_PORT: 29200,
  MONGODB_PORT: 27917,
  KAFKA_HOST_PORT: 29092,
};

describe('docker compose up', { skip }, () => {
  let folder = '';
  const compose = (...args) =>
    run(folder, 'docker', 'compose', '--project-name', `moodwire-test-${process.pid}`, ...args);

  before(async () => {
    folder = await copyOfProject();
    writeFileSync(
      join(folder, '.env'),
      Object.entries(PORTS)
        .map((pair) => pair.join('='))
        .join('\n'),
    );
    await compose('up', '--detach', '--scale', 'scorer=3');
  });

  after(() => compose('down', '--volumes'));

  it('streams the demo through three scorers that are not root', async () => {
    const summary = `http://127.0.0.1:${PORTS.DASHBOARD_PORT}/api/v1/summary`;
    await eventually(async () => (await (await fetch(summary)).json()).total > 0, START_MS);
    assert.equal((await compose('ps', '--quiet', 'scorer')).trim().split('\n').length, 3);
    assert.notEqual((await compose('exec', '-T', 'api', 'id', '-u')).trim(), '0');
  });

  it('draws the Kibana dashboard and the workpad at the links that setup prints', async (context) => {
    const log = await eventually(
      async () => /Dashboard: +(\S+)[\s\S]*Canvas: +(\S+)/.exec(await compose('logs', 'setup')) ?? false,
      START_MS,
    );
    const browser = await launchBrowser();
    context.after(() => browser.close());
    const page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    await page.goto(log[1]);
    await page
      .locator('.echMetric')
      .getByText(/^[1-9]/)
      .first()
      .waitFor();
    assert.equal(await page.locator('[data-test-subj=embeddableError]').count(), 0);
    await page.goto(log[2]);
    await page
      .locator('.canvasMetric__metric')
      .getByText(/^[1-9]/)
      .first()
      .waitFor();
  });

  it('leaves the objects as they are when setup runs again', async () => {
    assert.match(await compose('run', '--rm', '-T', 'setup'), /kibana: 0 objects imported/);
  });
});
