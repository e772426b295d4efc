import type { StoreSettings } from '../../config/stores.ts';
import { STORE_FORMAT } from '../format.ts';
import type { Archive, Backend, StateStore } from '../store.ts';
import { createArchive, purgeBefore } from './archive.ts';
import { checkCollections, checkRecordedFormat, prepareDatabase } from './schema.ts';
import { Server } from './server.ts';
import { createState } from './state.ts';
import { MongoDbWriter } from './writer.ts';

export async function openMongoDb(settings: StoreSettings): Promise<Backend & { archive: Archive; state: StateStore }> {
  const server = new Server(settings);
  try {
    await server.connect();
    await prepareDatabase(server);
  } catch (error) {
    await server.close();
    throw error;
  }
  return {
    writer: new MongoDbWriter(server),
    archive: createArchive(server),
    state: createState(server),
    purgeBefore: (time) => purgeBefore(server, time),
    close: () => server.close(),
  };
}

/** Says how the store is, or throws what is wrong with it. */
export async function inspectMongoDb(settings: StoreSettings): Promise<string> {
  const server = new Server(settings);
  try {
    await server.connect();
    await checkRecordedFormat(server);
    await checkCollections(server);
    const { scored } = await createArchive(server).counts();
    return `${server.title}, database ${server.database.databaseName}, format ${STORE_FORMAT}, ${scored} scored posts`;
  } finally {
    await server.close();
  }
}
