import { join } from 'node:path';
import { startKafka } from '../stack/kafka.ts';
import { startElasticsearch, startMongoDb } from '../stack/stores.ts';
import type { PrivateServers } from './cluster-deployment.ts';

export async function startPrivateServers(folder: string, brokers = 1): Promise<PrivateServers> {
  const [kafka, elasticsearch, mongodb] = await Promise.all([
    startKafka(join(folder, 'brokers'), { brokers }),
    startElasticsearch(folder),
    startMongoDb(folder),
  ]);
  return { kafka, elasticsearch, mongodb };
}

export async function stopPrivateServers({ kafka, elasticsearch, mongodb }: PrivateServers): Promise<void> {
  await Promise.all([...kafka.brokers, elasticsearch.server, mongodb.server].map((server) => server.stop('SIGKILL')));
}
