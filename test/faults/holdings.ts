/** Reads each store with its own client, so that a mistake in Moodwire's readers cannot hide one in its writers. */
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { Client } from '@elastic/elasticsearch';
import { type Document, MongoClient } from 'mongodb';
import type { Holdings, Row } from './ledger.ts';

export async function withMongo<Result>(uri: string, use: (client: MongoClient) => Promise<Result>): Promise<Result> {
  const client = new MongoClient(uri);
  return await use(client).finally(() => client.close());
}

export function readMongo(uri: string, prefix: string): Promise<Holdings> {
  return withMongo(uri, async (client) => {
    function read<Shape extends Document>(collection: string, ...fields: string[]): Promise<Shape[]> {
      const projection = Object.fromEntries(fields.map((field) => [field, 1]));
      return client
        .db(prefix)
        .collection(collection)
        .find({}, { batchSize: 10_000 })
        .project<Shape>(projection)
        .toArray();
    }
    return {
      scored: { mongodb: await read<Row>('scored', 'id', 'text', 'sentiment') },
      raw: await read<Row>('raw', 'id'),
      unmatched: await read<Row>('unmatched', 'id', 'text'),
      deadPayloads: (await read('dead', 'payload')).map(({ payload }) => payload),
    };
  });
}

export async function readElasticsearch(url: string, prefix: string): Promise<Row[]> {
  const client = new Client({ node: url });
  const index = `${prefix}-posts`;
  const rows: Row[] = [];
  try {
    await client.indices.refresh({ index });
    const search = { index, size: 10_000, sort: '_doc', _source: ['id', 'text', 'sentiment'] };
    for await (const { documents } of client.helpers.scrollSearch<Row>(search)) rows.push(...documents);
    return rows;
  } finally {
    await client.close();
  }
}

export async function readDuckDb(folder: string): Promise<Holdings> {
  const instance = await DuckDBInstance.create(join(folder, 'moodwire.duckdb'));
  const connection = await instance.connect();
  async function select<Shape>(sql: string): Promise<Shape[]> {
    return (await connection.runAndReadAll(sql)).getRowObjectsJS() as Shape[];
  }
  const id = "split_part(key, ':', 2) as id";
  try {
    const unmatched = await select<{ post: string }>('select post from unmatched');
    const dead = await select<{ letter: string }>('select letter from dead');
    return {
      scored: { duckdb: await select<Row>(`select ${id}, text, sentiment from scored`) },
      raw: await select<Row>(`select ${id} from raw`),
      unmatched: unmatched.map(({ post }) => JSON.parse(post)),
      deadPayloads: dead.map(({ letter }) => JSON.parse(letter).payload),
    };
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}
