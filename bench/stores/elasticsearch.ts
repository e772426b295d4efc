import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { type LocalStore, startElasticsearch } from '../../test/stack/stores.ts';

/** A server of the benchmark's own, which finds its data again in `folder`. Unlike the tests', it has the full JIT. */
export async function startOwnElasticsearch(folder: string): Promise<LocalStore> {
  await mkdir(folder, { recursive: true });
  await rm(join(folder, 'elasticsearch', 'tmp'), { recursive: true, force: true });
  return startElasticsearch(folder, {
    async prepare(_home, env) {
      env.ES_JAVA_OPTS = '-Xms1g -Xmx1g';
    },
  });
}
