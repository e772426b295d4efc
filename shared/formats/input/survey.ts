import { type Chunk, type Records, recordCount, rowsOf } from '../chunk.ts';
import type { Columns } from '../columns.ts';
import { type DateOrder, parseTime, possibleOrders } from '../dates.ts';
import type { RowHints } from '../decoders/decoder.ts';
import { columnsOf, looksRounded, textOf, timesOf } from '../decoders/row.ts';
import { asId, asText, type Fields } from '../fields.ts';
import { type Input, NoPostsError } from './input.ts';

const SAMPLE_ROWS = 200;
/** How far to read ahead for a date such as 13/02/2024, which shows that the day comes first. */
const MAX_HELD_CHUNKS = 64;

interface Sampled {
  row: Fields;
  line: number;
  columns: Columns;
}

/** Looks at an input's first rows for what holds for all of them, and hands its records on as chunks. */
export async function* surveyed(source: AsyncIterable<Records>, input: Input): AsyncGenerator<Chunk> {
  const held: Records[] = [];
  let hints: RowHints | undefined;
  let ambiguous: { value: unknown; line: number } | undefined;
  let position = 0;

  function* release(): Generator<Chunk> {
    for (const records of held.splice(0)) {
      const chunk = { records, name: input.name, position, hints: hints ?? {} };
      position += recordCount(records);
      yield chunk;
    }
  }

  for await (const records of source) {
    if (recordCount(records) === 0) continue;
    held.push(records);
    if (!hints && records.kind !== 'broken') {
      const rows = sample(records, input, SAMPLE_ROWS);
      hints = hintsFrom(rows, input);
      ambiguous = hints.dateOrder ? undefined : datesOf(rows).find(({ value }) => isAmbiguous(value));
      if (!hints.dateOrder && !ambiguous) hints.dateOrder = orderShownBy(rows);
    }
    if (hints && ambiguous) {
      hints.dateOrder = orderShownBy(sample(records, input, Number.POSITIVE_INFINITY));
      if (hints.dateOrder) ambiguous = undefined;
      else if (held.filter(({ kind }) => kind !== 'broken').length > MAX_HELD_CHUNKS || held.length > 100_000) break;
    }
    if (!ambiguous) yield* release();
  }
  if (ambiguous) {
    const problem = `the date "${ambiguous.value}" on line ${ambiguous.line} may have the day or the month first`;
    throw new NoPostsError(input, `${problem}: give --date-order dmy or --date-order mdy`);
  }
}

function sample(records: Records, input: Input, limit: number): Sampled[] {
  const textColumn = records.kind === 'rows' ? records.textColumn : input.settings.textColumn;
  const rows: Sampled[] = [];
  for (const found of rowsOf(records, input.name)) {
    if ('row' in found && rows.push({ ...found, columns: columnsOf(found.row, textColumn) }) >= limit) break;
  }
  return rows;
}

function hintsFrom(rows: Sampled[], input: Input): RowHints {
  const { textColumn, dateOrder } = input.settings;
  const ids = rows.map(({ row, columns }) => asId(row[columns.id[0]]) ?? '').filter((id) => /^\d{17,}$/.test(id));
  const dates = datesOf(rows);
  const hasUnreadableDates = dates.length > 0 && dates.every(({ value }) => possibleOrders(value).length === 0);
  if (hasUnreadableDates) {
    const example = JSON.stringify(dates[0].value).slice(0, 60);
    input.warn(
      `${input.name}:${dates[0].line}: ${example} is no date in a known spelling; such rows get the time of reading`,
    );
  }
  return {
    textColumn,
    dateOrder,
    hasUnreadableDates,
    hasRoundedIds: ids.length > 1 && ids.every(looksRounded),
    fingerprint: rows[0] && asText(textOf(rows[0].row, rows[0].columns))?.slice(0, 200),
  };
}

/** One date for each row that has a text and a date: its best that can be read at all. */
function datesOf(rows: Sampled[]): { value: unknown; line: number }[] {
  return rows.flatMap(({ row, line, columns }) => {
    const values = columns.text.length > 0 ? timesOf(row, columns) : [];
    const value = values.find((time) => parseTime(time)) ?? values.find(isAmbiguous) ?? values[0];
    return value === undefined ? [] : [{ value, line }];
  });
}

function isAmbiguous(value: unknown): boolean {
  return parseTime(value) === undefined && possibleOrders(value).length > 0;
}

function orderShownBy(rows: Sampled[]): DateOrder | undefined {
  const shown = datesOf(rows).map(({ value }) => possibleOrders(value));
  const orders = new Set(shown.filter((possible) => possible.length === 1).flat());
  return orders.size === 1 ? [...orders][0] : undefined;
}
