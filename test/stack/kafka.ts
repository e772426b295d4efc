import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { installKafka, runTool } from './install.ts';
import { freePort, javaFlags, LocalProcess } from './local-process.ts';

const CLUSTER_ID = 'bW9vZHdpcmUtdGVzdHMtMQ';

export interface KafkaOptions {
  brokers?: number;
  /** More listeners on a single broker, as protocol and port. */
  listeners?: Record<string, number>;
  /** More lines for server.properties. */
  properties?: Record<string, string | number>;
  /** More arguments for formatting the storage, such as `--add-scram`. */
  formatArguments?: string[];
}

export interface LocalKafka {
  /** As KAFKA_BROKERS takes it. */
  address: string;
  /** The broker with node id N is at index N - 1. */
  brokers: LocalProcess[];
}

export async function startKafka(folder: string, options: KafkaOptions = {}): Promise<LocalKafka> {
  const classPath = await installKafka();
  const nodes = await Promise.all(
    Array.from({ length: options.brokers ?? 1 }, async (_, index) => ({
      id: index + 1,
      port: await freePort(),
      controllerPort: await freePort(),
    })),
  );

  async function startBroker({ id, port, controllerPort }: (typeof nodes)[number]): Promise<LocalProcess> {
    const home = join(folder, `kafka-${id}`);
    const listeners = Object.entries({ PLAINTEXT: port, ...options.listeners })
      .map(([protocol, listenerPort]) => `${protocol}://127.0.0.1:${listenerPort}`)
      .join(',');
    const properties = {
      'process.roles': 'broker,controller',
      'node.id': id,
      'controller.quorum.voters': nodes.map((node) => `${node.id}@127.0.0.1:${node.controllerPort}`).join(','),
      'controller.listener.names': 'CONTROLLER',
      'listener.security.protocol.map':
        'CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT,SSL:SSL,SASL_SSL:SASL_SSL,SASL_PLAINTEXT:SASL_PLAINTEXT',
      listeners: `${listeners},CONTROLLER://127.0.0.1:${controllerPort}`,
      'advertised.listeners': listeners,
      'log.dirs': 'data',
      'default.replication.factor': nodes.length,
      'min.insync.replicas': Math.ceil(nodes.length / 2),
      'offsets.topic.replication.factor': nodes.length,
      'offsets.topic.num.partitions': 3,
      'transaction.state.log.replication.factor': 1,
      'transaction.state.log.min.isr': 1,
      'group.initial.rebalance.delay.ms': 0,
      'group.min.session.timeout.ms': 1000,
      'auto.create.topics.enable': 'false',
      'log.cleaner.dedupe.buffer.size': 4 << 20,
      'log.index.size.max.bytes': 1 << 20,
      'log.segment.delete.delay.ms': 1000,
      ...options.properties,
    };
    await mkdir(home, { recursive: true });
    const lines = Object.entries(properties).map(([key, value]) => `${key}=${value}\n`);
    await writeFile(join(home, 'server.properties'), lines.join(''));

    const java = [...javaFlags(512), '-cp', classPath];
    const format = ['format', '-t', CLUSTER_ID, '-c', 'server.properties', ...(options.formatArguments ?? [])];
    await runTool('java', [...java, 'kafka.tools.StorageTool', ...format], home);
    return await new LocalProcess({
      name: `Kafka broker ${id}`,
      command: 'java',
      args: [...java, '-Dlog4j2.level=INFO', 'kafka.Kafka', 'server.properties'],
      options: { cwd: home },
      logFile: `${home}.log`,
      isReady: (log) => log.includes('Kafka Server started'),
    }).start();
  }

  return {
    address: nodes.map(({ port }) => `127.0.0.1:${port}`).join(','),
    brokers: await Promise.all(nodes.map(startBroker)),
  };
}
