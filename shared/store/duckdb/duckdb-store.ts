import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Topic } from '../../bus/topics.ts';
import { MoodwireError } from '../../errors.ts';
import { STORE_FORMAT } from '../format.ts';
import type { SearchEngine } from '../search/engine.ts';
import type { Archive, Backend } from '../store.ts';
import { createArchive, purgeBefore } from './archive.ts';
import { DATABASE_FILE, Database } from './database.ts';
import { createEngine } from './engine.ts';
import { DuckDbWriter } from './writer.ts';

export async function openDuckDb(
  folder: string,
  memoryMb: number,
  topics: readonly Topic[],
): Promise<Backend & { archive: Archive; engine: SearchEngine }> {
  const database = await Database.open(folder, memoryMb);
  return {
    writer: new DuckDbWriter(database, topics),
    archive: createArchive(database),
    engine: createEngine(database),
    purgeBefore: (time) => purgeBefore(database, time),
    close: () => database.close(),
  };
}

/** Says how the store is, or throws what is wrong with it. */
export async function inspectDuckDb(folder: string, memoryMb: number): Promise<string> {
  const path = join(folder, DATABASE_FILE);
  if (!existsSync(path)) return `${path} will be created at the first start`;
  let database: Database | undefined;
  try {
    database = await Database.open(folder, memoryMb);
    return `${path}, format ${STORE_FORMAT}, ${(await createArchive(database).counts()).scored} scored posts`;
  } catch (error) {
    if (error instanceof MoodwireError && error.code === 'data_locked') return `${path} is in use by a running process`;
    throw error;
  } finally {
    await database?.close();
  }
}
