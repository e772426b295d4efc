import { postKey, SENTIMENTS } from '../../post.ts';
import { toSql } from '../../query/to-sql.ts';
import { keyHash } from '../key-hash.ts';
import { EXCERPT_LENGTH, type Excerpt, type Facet, PAGE_ORDERS, type SearchEngine } from '../search/engine.ts';
import type { Group, Selection, TimeBucket } from '../store.ts';
import { Conditions, inBatches } from './conditions.ts';
import type { Database } from './database.ts';
import { type Row, readList, SEPARATOR, TABLES } from './tables.ts';

const SENTIMENT_COUNTS = SENTIMENTS.map((name) => `count(*) filter (sentiment = '${name}') as ${name}`).join(', ');
const SPLIT_AT = `chr(${SEPARATOR.charCodeAt(0)})`;

function conditionsOf({ query, lang, network, sentiment, watch, from, to }: Selection): Conditions {
  const where = new Conditions()
    .between(from, to)
    .oneOf('lang', lang)
    .oneOf('network', network)
    .oneOf('sentiment', sentiment);
  if (watch?.length) {
    const names = watch.map((name) => where.bind(name)).join(', ');
    where.add(`list_has_any(string_split(watches, ${SPLIT_AT}), [${names}])`);
  }
  if (query) where.add(toSql(query, (value) => where.bind(value)));
  return where;
}

export function createEngine(database: Database): SearchEngine {
  function ask(selection: Selection, sql: (where: Conditions) => string): Promise<Row[]> {
    const where = conditionsOf(selection);
    return database.select(sql(where), where.values);
  }

  return {
    ping: () => database.ping(),
    revision: () => database.revision,

    async facets(selection) {
      const rows = await ask(
        selection,
        (where) => `select lang, network, sentiment, watches, count(*) as count, sum(interactions) as interactions,
          min(time) as first, max(time) as last from scored where ${where} group by all`,
      );
      return rows.map((row) => ({ ...row, watches: readList(row.watches) }) as Facet);
    },

    async timeline(selection, intervalMs) {
      const rows = await ask(
        selection,
        (where) => `select floor(time / ${where.bind(BigInt(intervalMs))})::bigint as start, ${SENTIMENT_COUNTS}
          from scored where ${where} group by start order by start`,
      );
      return rows.map((row) => ({ ...row, start: new Date(row.start * intervalMs).toISOString() }) as TimeBucket);
    },

    async rank(selection, { field, order, limit, drawBelow, weightedDrawBelow, among }) {
      const rows = await ask(selection, (where) => {
        if (drawBelow) where.add(`draw < ${drawBelow}::float`);
        if (weightedDrawBelow) where.add(`draw / (1 + interactions) < ${weightedDrawBelow}`);
        const value = field === 'author' ? 'author' : `unnest(string_split(tags, ${SPLIT_AT}))`;
        const wanted = among ? `value in (${among.map((name) => where.bind(name)).join(', ')})` : 'value is not null';
        return `select value, count(*) as count, ${SENTIMENT_COUNTS}, sum(interactions) as interactions
          from (select ${value} as value, sentiment, interactions from scored where ${where}) where ${wanted}
          group by value order by ${order} desc, value limit ${where.bind(limit)}`;
      });
      return rows as Group[];
    },

    async excerpts(selection, drawBelow) {
      const rows = await ask(
        selection,
        (where) => `select left(text, ${EXCERPT_LENGTH}) as text, lang, sentiment, interactions
          from scored where ${where} and draw < ${drawBelow}::float`,
      );
      return rows as Excerpt[];
    },

    async page(selection, order, limit, after) {
      const { field, direction } = PAGE_ORDERS[order];
      const column = field === 'createdAt' ? 'time' : field;
      const sorted = `order by ${column} ${direction}, key`;
      const found = await ask(selection, (where) => {
        if (after) {
          const value = `'${after[0]}'::${field === 'confidence' ? 'double' : 'bigint'}`;
          const beyond = direction === 'asc' ? '>' : '<';
          where.add(
            `${column} ${beyond}= ${value} and (${column} ${beyond} ${value} or key > ${where.bind(after[1])})`,
          );
        }
        return `select seq from scored where ${where} ${sorted} limit ${where.bind(limit)}`;
      });
      if (found.length === 0) return [];
      // Texts are read only for the rows that made the page.
      const seqs = found.map((row) => row.seq).join(', ');
      const rows = await database.select(
        `select ${TABLES.scored.selected} from scored where seq in (${seqs}) ${sorted}`,
      );
      return rows.map((row) => TABLES.scored.read(row).post);
    },

    async get(post) {
      const key = postKey(post);
      const sql = `select ${TABLES.scored.selected} from scored where hash = $1 and key = $2`;
      const [row] = await database.select(sql, [BigInt(keyHash(key)), key]);
      return row && TABLES.scored.read(row).post;
    },

    async *scan(selection) {
      const reading = { table: 'scored', columns: TABLES.scored.selected, where: conditionsOf(selection) };
      for await (const rows of inBatches(database, reading)) yield rows.map((row) => TABLES.scored.read(row).post);
    },
  };
}
