import { postKey, SENTIMENTS } from '../../post.ts';
import { toSql } from '../../query/to-sql.ts';
import { keyHash } from '../key-hash.ts';
import { EXCERPT_LENGTH, type Excerpt, type Facet, PAGE_ORDERS, type SearchEngine } from '../search/engine.ts';
import type { Group, Selection, TimeBucket } from '../store.ts';
import { Conditions, inBatches } from './conditions.ts';
import type { Database } from './database.ts';
import { RecentSearches } from './recent-searches.ts';
import { type Row, readList, SEPARATOR, TABLES } from './tables.ts';

const SENTIMENT_SUMS = SENTIMENTS.map((name) => `sum(if(sentiment = '${name}', count, 0)) as ${name}`).join(', ');
const YEAR_ZERO_MS = Date.parse('0000-01-01T00:00:00Z');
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
  const searches = new RecentSearches(database);

  async function ask(selection: Selection, sql: (posts: string, where: Conditions) => string): Promise<Row[]> {
    const where = conditionsOf({ ...selection, query: undefined });
    const posts = await searches.source(selection, where);
    return database.select(sql(posts, where), where.values);
  }

  return {
    ping: () => database.ping(),
    revision: () => database.revision,

    async facets(selection) {
      const rows = await ask(
        selection,
        (
          posts,
          where,
        ) => `select lang, network, sentiment, watches, count(*) as count, sum(interactions) as interactions,
          min(time) as first, max(time) as last from ${posts} where ${where} group by all`,
      );
      return rows.map((row) => ({ ...row, watches: readList(row.watches) }) as Facet);
    },

    async timeline(selection, intervalMs) {
      const rows = await ask(selection, (posts, where) => {
        // Whole-number division is the faster, but rounds toward zero, so times are first moved to after the year 0.
        const shift = Math.ceil(-YEAR_ZERO_MS / intervalMs);
        const start = `(time + ${shift * intervalMs}) // ${intervalMs} - ${shift}`;
        return `select start, ${SENTIMENT_SUMS}
          from (select ${start} as start, sentiment, count(*) as count from ${posts} where ${where} group by all)
          group by start order by start`;
      });
      return rows.map((row) => ({ ...row, start: new Date(row.start * intervalMs).toISOString() }) as TimeBucket);
    },

    async rank(selection, { field, order, limit, drawBelow, weightedDrawBelow, among }) {
      const rows = await ask(selection, (posts, where) => {
        if (drawBelow) where.add(`draw < ${drawBelow}::float`);
        if (weightedDrawBelow) where.add(`draw / (1 + interactions) < ${weightedDrawBelow}`);
        const value = field === 'author' ? 'author' : `unnest(string_split(tags, ${SPLIT_AT}))`;
        const wanted = among ? `value in (${among.map((name) => where.bind(name)).join(', ')})` : 'value is not null';
        return `select value, sum(count) as count, ${SENTIMENT_SUMS}, sum(interactions) as interactions
          from (select ${value} as value, sentiment, interactions, 1 as count from ${posts} where ${where})
          where ${wanted} group by value order by sum(${order}) desc, value limit ${where.bind(limit)}`;
      });
      return rows as Group[];
    },

    async excerpts(selection, drawBelow) {
      const rows = await ask(
        selection,
        (posts, where) => `select left(text, ${EXCERPT_LENGTH}) as text, lang, sentiment, interactions
          from ${posts} where ${where} and draw < ${drawBelow}::float`,
      );
      return rows as Excerpt[];
    },

    async page(selection, order, limit, after) {
      const { field, direction } = PAGE_ORDERS[order];
      const column = field === 'createdAt' ? 'time' : field;
      const sorted = `order by ${column} ${direction}, key`;
      const found = await ask(selection, (posts, where) => {
        if (after) {
          const value = `'${after[0]}'::${field === 'confidence' ? 'double' : 'bigint'}`;
          const beyond = direction === 'asc' ? '>' : '<';
          where.add(
            `${column} ${beyond}= ${value} and (${column} ${beyond} ${value} or key > ${where.bind(after[1])})`,
          );
        }
        return `select seq from ${posts} where ${where} ${sorted} limit ${where.bind(limit)}`;
      });
      if (found.length === 0) return [];
      // Texts are read only for the rows that made the page.
      const seqs = found.map((row) => row.seq).join(', ');
      // IN only skips whole groups of rows. The function is applied within a group, before its texts are unpacked.
      const wanted = `seq in (${seqs}) and list_position([${seqs}], seq) > 0`;
      const rows = await database.select(`select ${TABLES.scored.selected} from scored where ${wanted} ${sorted}`);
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
