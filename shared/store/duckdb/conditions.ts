import type { DuckDBValue } from '@duckdb/node-api';
import type { Database } from './database.ts';
import type { Row } from './tables.ts';

/** A WHERE clause under construction. Users' text reaches it only as bound values. */
export class Conditions {
  readonly values: DuckDBValue[] = [];
  readonly #parts: string[] = [];

  /** Gives the value's placeholder. */
  bind(value: DuckDBValue): string {
    return `$${this.values.push(value)}`;
  }

  add(condition: string): this {
    this.#parts.push(`(${condition})`);
    return this;
  }

  oneOf(column: string, wanted: readonly string[] | undefined): this {
    return wanted?.length ? this.add(`${column} in (${wanted.map((value) => this.bind(value)).join(', ')})`) : this;
  }

  between(from: string | undefined, to: string | undefined): this {
    if (from) this.add(`time >= ${this.bind(BigInt(Date.parse(from)))}`);
    if (to) this.add(`time < ${this.bind(BigInt(Date.parse(to)))}`);
    return this;
  }

  toString(): string {
    return this.#parts.join(' and ') || 'true';
  }
}

const ROWS_PER_BATCH = 2000;

/** The rows there at the start, in `seq` order. Each batch is a query of its own, so a slow reader holds nothing. */
export async function* inBatches(
  database: Database,
  { table, columns, where, after = 0 }: { table: string; columns: string; where: Conditions; after?: number },
): AsyncGenerator<Row[]> {
  const [{ last }] = await database.select(`select max(seq) as last from ${table}`);
  // A window of `seq` touches few blocks, where ORDER BY with LIMIT would sort whole row groups of long texts.
  for (let start = after; start < last; ) {
    const [{ next }] = await database.select(`select min(seq) as next from ${table} where seq > ${start}`);
    if (next === null) return;
    start = Math.min(last, next + ROWS_PER_BATCH - 1);
    const rows = await database.select(
      `select seq, ${columns} from ${table} where seq between ${next} and ${start} and ${where}`,
      where.values,
    );
    if (rows.length > 0) yield rows.sort((one, other) => one.seq - other.seq);
  }
}
