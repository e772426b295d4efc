import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { SERVER_TOOLS } from '../stack/install.ts';
import { skipWithoutTools } from '../stack/servers.ts';
import { scratchFolder } from '../support/cli.ts';
import { ClusterDeployment, type PrivateServers } from './cluster-deployment.ts';
import { CLUSTER_FAULTS, KILL_SINKS } from './cluster-faults.ts';
import { startPrivateServers, stopPrivateServers } from './private-servers.ts';
import { Random } from './random.ts';
import { runTrial } from './trial.ts';

const SHORT = { posts: 5000, postsPerSecond: 150, outageMs: 2000 };
/** Elasticsearch is slow to start again, so its outage here is the read-only index. */
const QUICK_FAULTS = CLUSTER_FAULTS.filter(({ name }) => name !== 'elasticsearch-down');

describe('the cluster under faults', { skip: skipWithoutTools(...SERVER_TOOLS), timeout: 1_800_000 }, () => {
  let servers: PrivateServers;
  before(async () => {
    servers = await startPrivateServers(scratchFolder());
  });
  after(() => servers && stopPrivateServers(servers));

  it('is caught losing posts when its sinks commit before they write', async () => {
    const deployment = new ClusterDeployment(servers, scratchFolder(), new Random(1), { COMMIT_BEFORE_WRITE: '1' });
    const { lost } = await runTrial(deployment, { ...SHORT, posts: 500, faults: [KILL_SINKS] });
    assert.notDeepEqual(lost, []);
  });

  it('loses nothing and counts nothing twice in a mix of faults', async () => {
    const deployment = new ClusterDeployment(servers, scratchFolder(), new Random(1));
    const { accepted, ...findings } = await runTrial(deployment, { ...SHORT, faults: QUICK_FAULTS });
    assert.deepEqual(findings, { lost: [], countedTwice: [], wrong: [], unexpected: [] });
    assert.ok(accepted >= SHORT.posts);
  });
});
