// Loaders that only write: their documents are ready-made, and they neither score, nor tokenise, nor look for duplicates.
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { DuckDBAppender } from '@duckdb/node-api';
import { Client } from '@elastic/elasticsearch';
import type { Database } from '../../shared/store/duckdb/database.ts';

const BATCH_SIZE = 5000;
export const LOADED_TABLES = ['raw', 'scored'];

async function* batchesOfLines(path: string, size: number): AsyncGenerator<string[]> {
  let batch: string[] = [];
  for await (const line of createInterface({ input: createReadStream(path, { highWaterMark: 2 ** 20 }) })) {
    if (batch.push(line) < size) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

function appendValue(row: DuckDBAppender, value: unknown): void {
  if (typeof value === 'string') row.appendVarchar(value);
  else if (typeof value === 'number') row.appendDouble(value);
  else if (typeof value === 'boolean') row.appendBoolean(value);
  else row.appendNull();
}

/** Appends `<table>.jsonl` through the Node.js client, committing each batch as a stream's loader must. */
export async function appendToDuckDb(database: Database, folder: string): Promise<void> {
  for (const table of LOADED_TABLES) {
    for await (const lines of batchesOfLines(join(folder, `${table}.jsonl`), BATCH_SIZE)) {
      await database.write(async (connection) => {
        const row = await connection.createAppender(table, 'main', 'store');
        for (const line of lines) {
          for (const value of Object.values(JSON.parse(line))) appendValue(row, value);
          row.endRow();
        }
        row.closeSync();
      });
    }
  }
}

/** DuckDB's own import of the same files: no JavaScript, every core, and one commit. */
export async function importToDuckDb(database: Database, folder: string): Promise<void> {
  for (const table of LOADED_TABLES) {
    await database.write((connection) =>
      connection.run(`copy ${table} from '${join(folder, `${table}.jsonl`)}' (format json)`),
    );
  }
}

/** Sends a file of bulk lines unparsed, reading the next request while the last is under way. */
export async function bulkToElasticsearch(node: string, index: string, path: string): Promise<void> {
  const client = new Client({ node });
  let sending = Promise.resolve();
  for await (const operations of batchesOfLines(path, 2 * BATCH_SIZE)) {
    await sending;
    sending = client.bulk({ index, operations, filter_path: 'errors' }).then(({ errors }) => {
      if (errors) throw new Error('Elasticsearch refused a document');
    });
  }
  await sending;
  await client.close();
}
