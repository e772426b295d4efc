import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer as createHttpServer } from 'node:http';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { runCli, scratchFolder } from '../support/cli.ts';

/** A server that hangs up on everyone, as one that is still starting does. */
const dead = createServer((socket) => socket.destroy())
  .listen(0, '127.0.0.1')
  .unref();
await once(dead, 'listening');
const address = `127.0.0.1:${dead.address().port}`;

describe('a server that is down at start', { concurrency: true }, () => {
  for (const [command, server, variable, value] of [
    ['scorer', /Kafka/, 'KAFKA_BROKERS', address],
    ['api', /MongoDB/, 'MONGODB_URI', `mongodb://reader:hunter2@${address}`],
    ['api', /Elasticsearch/, 'ELASTICSEARCH_URL', `http://reader:hunter2@${address}`],
  ]) {
    it(`is named with ${variable}, without a stack or a password`, async () => {
      const { code, stderr } = await runCli([command, '--port', '0'], {
        env: { [variable]: value, MOODWIRE_STORE_TIMEOUT: '2s' },
      });
      assert.equal(code, 1);
      assert.match(stderr, server);
      assert.ok(stderr.includes(variable), stderr);
      assert.doesNotMatch(stderr, /\n\s+at |hunter2/);
    });
  }

  it('does not keep the doctor from finding the other faults', async (t) => {
    const kibana = createHttpServer((_, response) => response.writeHead(401).end()).listen(0, '127.0.0.1');
    t.after(() => kibana.close());
    await once(kibana, 'listening');
    const model = join(scratchFolder(), 'broken.model');
    writeFileSync(model, 'not a model');
    const { code, stdout } = await runCli(['doctor', '--model', model, '--source', 'x'], {
      env: {
        KAFKA_BROKERS: address,
        X_API_URL: `http://${address}`,
        KIBANA_URL: `http://127.0.0.1:${kibana.address().port}`,
      },
    });
    assert.equal(code, 1);
    for (const fault of [
      /FAIL +models: .*broken\.model/,
      /FAIL +kafka: .*KAFKA_BROKERS/,
      /FAIL +kibana: .*KIBANA_API_KEY/,
      /FAIL +x: .*X_BEARER_TOKEN/,
    ]) {
      assert.match(stdout, fault);
    }
  });
});

describe('wrong usage exits 2 and names the cause', { concurrency: 2 }, () => {
  for (const [args, env, message] of [
    [['scoer'], {}, /unknown command 'scoer'/],
    [['up', '--port', 'eighty'], {}, /--port "eighty": expected a number from 0 to 65535/],
    [['up'], { MOODWIRE_BATCH_WAIT: '5' }, /MOODWIRE_BATCH_WAIT "5": expected a duration/],
    [['up', '--host', '0.0.0.0'], {}, /Set MOODWIRE_TOKEN/],
    [['scorer'], {}, /set KAFKA_BROKERS/],
    [['export', '--from', '2026-02-30'], {}, /--from "2026-02-30": expected a date/],
  ]) {
    it(args.join(' '), async () => {
      const { code, stderr } = await runCli(args, { env });
      assert.equal(code, 2);
      assert.match(stderr, message);
    });
  }
});
