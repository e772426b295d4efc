import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { readSettings } from '../../shared/config/setting.ts';
import { storeSettings } from '../../shared/config/stores.ts';
import { openStores } from '../../shared/store/open-stores.ts';
import { cleanUp, clusterEnvironment, freshPrefix, skipWithoutServers } from '../stack/servers.ts';
import { eventually, eventuallyEqual, reference, runCli, scratchFolder, startService } from '../support/cli.ts';
import { fromJsonLines, metric, postRecords, tweet } from '../support/posts.ts';

const samples = reference('samples/twitter-v1-stream');
const [SAMPLE_POSTS, SAMPLE_DELETES, SAMPLE_LIMITS] = [1076, 28, 20];

function labels(posts) {
  return posts.map(({ id, lang, sentiment }) => `${id} ${lang} ${sentiment}`).sort();
}

describe('ingest, two scorers, two sinks and the API as separate processes', { skip: skipWithoutServers }, () => {
  const prefix = freshPrefix();
  const env = { ...clusterEnvironment(prefix), KAFKA_PARTITIONS: '2' };
  let services = [];
  let api: Awaited<ReturnType<typeof startService>>;
  let stores: Awaited<ReturnType<typeof openStores>>;

  before(async () => {
    const setup = await runCli(['setup'], { env });
    assert.equal(setup.code, 0, setup.stderr);
    const commands = [
      ['api'],
      ['scorer'],
      ['scorer'],
      ['sink', '--store', 'mongodb'],
      ['sink', '--store', 'elasticsearch'],
    ];
    services = await Promise.all(commands.map((args) => startService(args, { env })));
    [api] = services;
    stores = await openStores(readSettings(storeSettings, {}, env));
  });

  after(async () => {
    await Promise.all(services.map((service) => service.stop('SIGKILL')));
    await stores?.close();
    await cleanUp(prefix);
  });

  async function total(name, labelled) {
    const counts = await Promise.all(services.map(({ url }) => metric(url, name, labelled)));
    return counts.reduce((sum, count) => sum + count, 0);
  }

  async function archivedPosts() {
    const posts = [];
    for await (const { records } of stores.archive.read({ kind: 'scored' }))
      posts.push(...records.map(({ post }) => post));
    return posts;
  }

  it('accounts for every record of the real streams, as the embedded run does, twice', {
    skip: samples.skip,
  }, async () => {
    const embedded = await startService(['up', '--source', samples.path, '--data', scratchFolder()]);
    await eventually(() => /files finished/.test(embedded.output.stderr));
    const summary = await embedded.get('/api/v1/summary');
    const expected = labels(fromJsonLines(await (await fetch(`${embedded.url}/api/v1/export?format=jsonl`)).text()));
    await embedded.stop();

    for (const run of [1, 2]) {
      const ingest = await runCli(['ingest', samples.path, '--port', '0'], { env });
      assert.equal(ingest.code, 0, ingest.stderr);
      const tally = Object.fromEntries(
        [...ingest.stderr.matchAll(/(\d+) (\w+)[:,"]/g)].map(([, count, name]) => [name, +count]),
      );
      assert.equal(tally.records, SAMPLE_POSTS + SAMPLE_DELETES + SAMPLE_LIMITS);
      assert.deepEqual(
        [tally.deletions, tally.notices, tally.dead, tally.filtered],
        [SAMPLE_DELETES, SAMPLE_LIMITS, 0, 0],
      );
      assert.equal(tally.accepted, summary.total);

      const writes = {
        'sink-elasticsearch': tally.accepted + SAMPLE_DELETES,
        'sink-mongodb': 2 * SAMPLE_POSTS + SAMPLE_DELETES,
      };
      for (const [stage, count] of Object.entries(writes)) {
        await eventually(
          async () => (await total('moodwire_records_total', { stage, outcome: 'stored' })) >= run * count,
          240_000,
        );
      }
      await eventuallyEqual(async () => await api.get('/api/v1/summary'), summary);
      assert.deepEqual(await stores.archive.counts(), {
        raw: SAMPLE_POSTS,
        scored: tally.accepted,
        unmatched: SAMPLE_POSTS - tally.accepted,
        dead: 0,
        deleted: SAMPLE_DELETES,
      });
      assert.deepEqual(labels(await archivedPosts()), expected);
      assert.deepEqual(labels(fromJsonLines((await runCli(['export'], { env })).stdout)), expected);
    }
  });

  it('takes posts over HTTP, archives dead letters, and prints to the console', async () => {
    const printer = await startService(['sink', '--store', 'console'], { env });
    services.push(printer);
    const reply = await postRecords(api.url, [tweet('1', 'I love my wonderful Brumora'), '{"text": "cut']);
    assert.deepEqual([reply.accepted, reply.dead], [1, 1]);
    await eventually(async () => (await api.get('/api/v1/summary?q=brumora')).bySentiment.positive === 1);
    await eventually(async () => (await stores.archive.deadLetters(1))[0]?.reason === 'invalid_json');
    await eventually(() => printer.output.stdout.includes('wonderful Brumora'));
  });

  it('passes the doctor, and every service is ready and exits 0 on SIGTERM', async () => {
    const doctor = await runCli(['doctor'], { env });
    assert.equal(doctor.code, 0, doctor.stdout);
    assert.match(doctor.stdout, /ok +topic .*posts\.es/);
    for (const service of services) {
      assert.deepEqual(await service.get('/health'), { status: 'ok' });
      await eventually(async () => (await service.get('/ready')).ready);
    }
    for (const { code, stderr } of await Promise.all(services.map((service) => service.stop())))
      assert.equal(code, 0, stderr);
  });
});
