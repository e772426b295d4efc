import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { missingTools } from '../stack/install.ts';
import { scratchFolder } from '../support/cli.ts';
import { EMBEDDED_FAULTS, EmbeddedDeployment, FULL_DISK } from './embedded.ts';
import { Ledger } from './ledger.ts';
import { Random } from './random.ts';
import { runTrial } from './trial.ts';

const SHORT = { posts: 2000, postsPerSecond: 400, outageMs: 2000 };
const CLEAN = { lost: [], countedTwice: [], wrong: [], unexpected: [] };

describe('the embedded pipeline under faults', { timeout: 900_000 }, () => {
  it('loses nothing when it is killed, fed poison, or met by a second process', async () => {
    const faults = EMBEDDED_FAULTS.filter((fault) => fault !== FULL_DISK);
    const { accepted, ...findings } = await runTrial(new EmbeddedDeployment(scratchFolder(), new Random(1)), {
      ...SHORT,
      faults,
    });
    assert.deepEqual(findings, CLEAN);
    assert.ok(accepted >= SHORT.posts);
  });

  it('waits out a full disk', { skip: missingTools(['prlimit']).length > 0 && 'it needs Linux' }, async () => {
    const deployment = new EmbeddedDeployment(scratchFolder(), new Random(1), { wantsSmallDisk: true });
    const { accepted, ...findings } = await runTrial(deployment, { ...SHORT, faults: [FULL_DISK] });
    assert.deepEqual(findings, CLEAN);
    assert.ok(accepted >= SHORT.posts);
  });
});

describe('the ledger', () => {
  it('notices a post that is missing, doubled, mislabelled or back from deletion', async () => {
    const ledger = new Ledger();
    const posts = ['1', '2', '3', '4'].map((id) => ({ id, lang: 'en', text: 'I love it, the best ever!' }));
    ledger.accept({ lines: [], posts, deletedIds: ['4'] });
    const [, second, third, fourth] = posts.map((post) => ({ ...post, sentiment: 'positive' }));
    const store = [second, second, { ...third, sentiment: 'negative' }, fourth];
    const raw = [{ id: '1' }, { id: '2' }, { id: '3' }];
    assert.deepEqual(await ledger.judge({ scored: { store }, raw, unmatched: [], deadPayloads: [] }), {
      accepted: 4,
      lost: ['store 1'],
      countedTwice: ['store 2'],
      wrong: ['store 3'],
      unexpected: ['store 4'],
    });
  });
});
