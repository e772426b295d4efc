import type { estypes } from '@elastic/elasticsearch';
import type { StoreSettings } from '../../config/stores.ts';
import { STORE_FORMAT } from '../format.ts';
import type { SearchEngine } from '../search/engine.ts';
import type { Backend } from '../store.ts';
import { bulk } from './bulk.ts';
import { createEngine } from './engine.ts';
import { everyHit, filterOf } from './requests.ts';
import { checkIndex, prepareIndex } from './schema.ts';
import { Server } from './server.ts';
import { ElasticsearchWriter } from './writer.ts';

/** Gone already, or rewritten since it was found, perhaps as a deletion, which must stay. */
const NOTHING_TO_PURGE = [404, 409];

function deletionOf({ _id, _seq_no, _primary_term }: estypes.SearchHit): string {
  return JSON.stringify({ delete: { _id, if_seq_no: _seq_no, if_primary_term: _primary_term } });
}

async function purgeBefore(server: Server, time: string): Promise<number> {
  const refresh = () => server.ask((client) => client.indices.refresh({ index: server.names.write }));
  await refresh();
  let purged = 0;
  for await (const hits of everyHit(server, {
    query: filterOf({ to: time }),
    _source: false,
    seq_no_primary_term: true,
  })) {
    for (const outcome of await bulk(server, hits, deletionOf)) {
      if (outcome.status < 300) purged++;
      else if (!NOTHING_TO_PURGE.includes(outcome.status)) throw server.refused(outcome);
    }
  }
  await refresh();
  return purged;
}

export async function openElasticsearch(settings: StoreSettings): Promise<Backend & { engine: SearchEngine }> {
  const server = await Server.create(settings);
  try {
    return {
      writer: new ElasticsearchWriter(server, await prepareIndex(server)),
      engine: createEngine(server),
      purgeBefore: (time) => purgeBefore(server, time),
      close: () => server.close(),
    };
  } catch (error) {
    await server.close();
    throw error;
  }
}

/** Says how the store is, or throws what is wrong with it. */
export async function inspectElasticsearch(settings: StoreSettings): Promise<string> {
  const server = await Server.create(settings);
  try {
    const { index, posts } = server.names;
    await checkIndex(server);
    const blocks = await server.ask((client) =>
      client.indices.getSettings({ index, name: 'index.blocks.*', flat_settings: true }),
    );
    const [block] = Object.entries(blocks[index]?.settings ?? {}).find(([, value]) => value === 'true') ?? [];
    if (block) throw server.refused({ status: 429, type: 'cluster_block_exception', reason: block });
    const { count } = await server.ask((client) => client.count({ index: posts }));
    return `${server.title}, index ${index}, format ${STORE_FORMAT}, ${count} scored posts`;
  } finally {
    await server.close();
  }
}
