import { join } from 'node:path';
import { cached, KAFKA_VERSION, runTool } from '../../test/stack/install.ts';

export const SPARK_VERSION = '4.1.2';

/** One by one, since the connector's own list of dependencies would bring all of Hadoop again. */
const KAFKA_CONNECTOR = [
  `org.apache.spark:spark-sql-kafka-0-10_2.13:${SPARK_VERSION}`,
  'org.apache.spark:spark-token-provider-kafka-0-10_2.13:4.1.1',
  `org.apache.kafka:kafka-clients:${KAFKA_VERSION}`,
  'org.apache.commons:commons-pool2:2.12.1',
];
const PYTHON_PACKAGES = [`pyspark==${SPARK_VERSION}`, 'numpy~=2.2', 'pandas~=2.2', 'pyarrow>=15', 'textblob~=0.19'];

/** Returns the folder for PYTHONPATH. */
export function installSpark(): Promise<string> {
  return cached(`spark-${SPARK_VERSION}`, async (draft) => {
    await runTool('python3', ['-m', 'pip', 'install', '--quiet', '--target', draft, ...PYTHON_PACKAGES], draft);
    for (const artifact of KAFKA_CONNECTOR) {
      const copy = ['dependency:copy', `-Dartifact=${artifact}`, `-DoutputDirectory=${join(draft, 'pyspark', 'jars')}`];
      await runTool('mvn', ['-q', '-B', ...copy], draft);
    }
  });
}
