import { setTimeout as sleep } from 'node:timers/promises';
import pino from 'pino';
import { Cluster } from '../../shared/bus/kafka/cluster.ts';
import { tryBriefly } from '../../shared/bus/kafka/failures.ts';
import { TopicWriter } from '../../shared/bus/kafka/topic-writer.ts';
import type { ClusterDeployment, StoreName } from './cluster-deployment.ts';
import type { Service } from './service.ts';
import type { Fault } from './trial.ts';
import { postLine } from './workload.ts';

type Strike = Fault<ClusterDeployment>['strike'];

/** See tripwire.mjs. */
async function killInMidBatch(deployment: ClusterDeployment, service: Service): Promise<void> {
  service.isOnDuty = false;
  service.process.signal('SIGUSR2');
  await deployment.until(`${service.name} has died`, () => !service.process.isRunning);
  if (!service.process.log().includes('tripwire: SIGKILL')) throw new Error(`${service.name} died of something else`);
  await service.start();
}

async function joinAndLeave(deployment: ClusterDeployment): Promise<void> {
  const joiners = [deployment.addService('scorer'), deployment.addService('scorer')];
  await Promise.all(joiners.map((scorer) => scorer.start()));
  await deployment.untilMoreAccepted();
  await Promise.all([deployment.scorers[0].stop(), joiners[0].stop()]);
  deployment.scorers[0] = joiners[1];
}

async function freezeScorer(deployment: ClusterDeployment): Promise<void> {
  const { process: scorer } = deployment.random.pick(deployment.scorers);
  const logged = scorer.log().length;
  scorer.signal('SIGALRM');
  await deployment.until('the scorer is frozen', () => scorer.log().includes('tripwire: SIGSTOP', logged));
  await deployment.untilScorersInGroup(deployment.scorers.length - 1);
  // It wakes with half a batch that the other scorer has finished since, and writes it again.
  await deployment.untilMoreAccepted();
  scorer.signal('SIGCONT');
  await deployment.untilScorersInGroup(deployment.scorers.length);
}

async function restartBroker(deployment: ClusterDeployment): Promise<void> {
  const broker = deployment.random.pick(deployment.servers.kafka.brokers);
  await broker.stop();
  await broker.start();
}

async function withKafka<Result>(
  deployment: ClusterDeployment,
  use: (cluster: Cluster) => Promise<Result>,
): Promise<Result> {
  const cluster = new Cluster(deployment.servers.kafka.address.split(','), {});
  return await use(cluster).finally(() => cluster.close());
}

async function killLeader(deployment: ClusterDeployment): Promise<void> {
  const { address, brokers } = deployment.servers.kafka;
  const [leader] = await withKafka(deployment, (cluster) =>
    tryBriefly(() => cluster.leaders(`${deployment.prefix}.posts.scored`), 20),
  );
  const broker = brokers[address.split(',').indexOf(leader)];
  await broker.stop('SIGKILL');
  // The pipeline must go on without it. One request may have been answered just before the kill.
  await deployment.untilMoreAccepted();
  await deployment.untilMoreAccepted();
  await deployment.untilCaughtUp('elasticsearch');
  await broker.start();
}

/** While a store cannot be written, its sink must say that it is not ready, and the other store must keep up. */
async function sitOutOutage(deployment: ClusterDeployment, store: StoreName, outageMs: number): Promise<void> {
  const sink = deployment.sinks[store];
  await deployment.until(`the ${store} sink is not ready`, async () => !(await sink.isReady()));
  await sleep(outageMs);
  await deployment.untilCaughtUp(store === 'mongodb' ? 'elasticsearch' : 'mongodb');
}

function stopStore(store: StoreName): Strike {
  return async (deployment, outageMs) => {
    const { server } = deployment.servers[store];
    await server.stop('SIGKILL');
    await sitOutOutage(deployment, store, outageMs);
    await server.start();
  };
}

async function makeIndexReadOnly(deployment: ClusterDeployment, outageMs: number): Promise<void> {
  async function block(value: true | null): Promise<void> {
    const response = await fetch(`${deployment.servers.elasticsearch.address}/${deployment.prefix}-store/_settings`, {
      method: 'PUT',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ 'index.blocks.read_only_allow_delete': value }),
    });
    if (!response.ok) throw new Error(await response.text());
  }
  await block(true);
  await sitOutOutage(deployment, 'elasticsearch', outageMs / 4);
  await block(null);
}

async function failBulkItems(deployment: ClusterDeployment): Promise<void> {
  const { proxy, workload, ledger } = deployment;
  const answered = proxy.busyAnswers;
  proxy.busyShare = 0.3;
  const posts = Array.from({ length: 5 }, () => workload.post()).map((post) => ({
    ...post,
    id: `refused-${post.id}-`,
    lang: 'en',
  }));
  for (const { id } of posts) ledger.refusedBySearch.add(id);
  await deployment.send({ posts, lines: posts.map((post) => postLine(post)) });
  await deployment.until('200 items have been answered with 429', () => proxy.busyAnswers >= answered + 200);
  proxy.busyShare = 0;
}

/** Through ingest, and then straight onto the topics, as another producer might. */
async function sendPoison(deployment: ClusterDeployment): Promise<void> {
  const { workload, ledger, prefix } = deployment;
  await deployment.send(workload.poison({ withOversize: true }));

  const forScorers = workload.poison({ withOversize: false });
  const { lines, deadMarks } = workload.poison({ withOversize: false });
  const forSinks = { posts: [], deadMarks, lines: lines.filter((line) => line.includes('poison-')) };
  for (const { id } of forScorers.posts) ledger.withoutRaw.add(id);
  for (const [topic, parcel] of Object.entries({ 'posts.en': forScorers, 'posts.scored': forSinks })) {
    const context = { log: pino({ level: 'silent' }), signal: AbortSignal.timeout(300_000) };
    const messages = parcel.lines.map((value, index) => ({ key: String(index), value }));
    await withKafka(deployment, (cluster) => new TopicWriter(`${prefix}.${topic}`, cluster, context).write(messages));
    ledger.accept(parcel);
  }
}

export const KILL_SINKS: Fault<ClusterDeployment> = {
  name: 'kill-sinks',
  target: 'sinks',
  async strike(deployment) {
    await Promise.all(Object.values(deployment.sinks).map((sink) => killInMidBatch(deployment, sink)));
  },
};

export const KILL_SCORER: Fault<ClusterDeployment> = {
  name: 'kill-scorer',
  target: 'scorers',
  strike: (deployment) => killInMidBatch(deployment, deployment.random.pick(deployment.scorers)),
};

/** The only fault that needs three brokers. */
export const KILL_LEADER: Fault<ClusterDeployment> = { name: 'kill-leader', target: 'kafka', strike: killLeader };

export const CLUSTER_FAULTS: Fault<ClusterDeployment>[] = [
  { name: 'kill-ingest', target: 'ingest', strike: (deployment) => killInMidBatch(deployment, deployment.entry) },
  KILL_SCORER,
  KILL_SINKS,
  { name: 'scorers-join-and-leave', target: 'scorers', strike: joinAndLeave },
  { name: 'freeze-scorer', target: 'scorers', strike: freezeScorer },
  { name: 'restart-broker', target: 'kafka', strike: restartBroker },
  { name: 'mongodb-down', target: 'stores', strike: stopStore('mongodb') },
  { name: 'elasticsearch-down', target: 'stores', strike: stopStore('elasticsearch') },
  { name: 'bulk-429-and-400', target: 'stores', strike: failBulkItems },
  { name: 'read-only-index', target: 'stores', strike: makeIndexReadOnly },
  { name: 'poison', target: 'input', strike: sendPoison },
];
