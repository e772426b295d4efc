import { type Records, rowsOf } from '../chunk.ts';
import { type ColumnChoices, type Columns, columnsNamed, NO_COLUMN } from '../columns.ts';
import { needsDateOrder, parseTime, possibleOrders } from '../dates.ts';
import type { RowHints } from '../decoders/decoder.ts';
import { columnsOf, looksRounded, textOf, timesOf } from '../decoders/row.ts';
import { asId, asText, type Fields, isMissing } from '../fields.ts';
import { type Input, NoPostsError } from './input.ts';

const SAMPLE_ROWS = 200;
const DATE_NAME = /date|time|created|posted|published|submitted|fecha|temporal|(?:^|[ _]|tweet)at$/i;
const DATE_OF_SOMETHING_ELSE =
  /user|account|author|page|join|birth|nacimiento|update|edit|repl|scrap|harvest|extract|collect|scored|received/i;

export const SHARED_ID_ADVICE = 'posts that share an id are one post to a store and to --dedupe; give --id-column none';

interface Sampled {
  row: Fields;
  line: number;
  columns: Columns;
}

export interface DateCell {
  value: unknown;
  line: number;
}

/** What the settings and an input's first rows say about all of them. Each guess is a warning. */
export function firstLook(records: Records, input: Input): { hints: RowHints; isOrderOpen: boolean } {
  const { textColumn, idColumn, dateOrder } = input.settings;
  // Such rows are handed on as they are, and never become posts.
  if (input.takesAnyTable) return { hints: {}, isOrderOpen: false };
  const rows = sample(records, input.settings, SAMPLE_ROWS);
  requireColumn(rows, '--id-column', idColumn === NO_COLUMN ? undefined : idColumn, input);
  requireColumn(rows, '--date-column', input.settings.dateColumn, input);
  const choices = { textColumn, idColumn, dateColumn: input.settings.dateColumn ?? guessDateColumn(rows, input) };
  const ids = rows.map(({ row, columns }) => asId(row[columns.id[0]]) ?? '');
  const longIds = ids.filter((id) => /^\d{17,}$/.test(id));
  const hasRoundedIds = longIds.length > 1 && longIds.every(looksRounded);
  if (records.kind === 'rows' && !hasRoundedIds) reportSharedId(rows, ids, input);
  const dates = datesOf(
    choices.dateColumn === input.settings.dateColumn ? rows : sample(records, choices, SAMPLE_ROWS),
  );
  const hints = {
    ...choices,
    dateOrder,
    hasUnreadableDates: reportUnreadableDates(dates, input),
    hasRoundedIds,
    hasRowNumbers: /^[01]$/.test(ids[0]) && ids.every((id, place) => id === String(Number(ids[0]) + place)),
    fingerprint: rows[0] && asText(textOf(rows[0].row, rows[0].columns))?.slice(0, 200),
  };
  return { hints, isOrderOpen: !dateOrder && dates.some(({ value }) => needsDateOrder(value)) };
}

export function datesIn(records: Records, choices: ColumnChoices): DateCell[] {
  return datesOf(sample(records, choices, Number.POSITIVE_INFINITY));
}

/** One date for each row that has a text and a date: its best that can be read at all. */
function datesOf(rows: Sampled[]): DateCell[] {
  return rows.flatMap(({ row, line, columns }) => {
    const values = columns.text.length > 0 ? timesOf(row, columns) : [];
    const value = values.find((time) => parseTime(time)) ?? values.find(isDate) ?? values[0];
    return value === undefined ? [] : [{ value, line }];
  });
}

function isDate(value: unknown): boolean {
  return possibleOrders(value).length > 0;
}

function sample(records: Records, given: ColumnChoices, limit: number): Sampled[] {
  const choices = records.kind === 'rows' ? { ...given, textColumn: records.textColumn } : given;
  const rows: Sampled[] = [];
  for (const found of rowsOf(records, '')) {
    if ('row' in found && rows.push({ ...found, columns: columnsOf(found.row, choices) }) >= limit) break;
  }
  return rows;
}

function requireColumn(rows: Sampled[], flag: string, name: string | undefined, input: Input): void {
  if (name === undefined || rows.length === 0) return;
  if (rows.some(({ row }) => columnsNamed(Object.keys(row), name).length > 0)) return;
  const found = Object.keys(rows[0].row).slice(0, 40);
  throw new NoPostsError(input, `there is no column "${name}" for ${flag}. Found: "${found.join('", "')}"`);
}

/** For rows with no date under a known name: the first column that is named like a date and holds dates. */
function guessDateColumn(rows: Sampled[], input: Input): string | undefined {
  if (rows.length === 0 || rows.some(({ columns }) => columns.createdAt.length > 0 || !columns.text[0]))
    return undefined;
  const guess = Object.keys(rows[0].row).find((name) => {
    if (!DATE_NAME.test(name) || DATE_OF_SOMETHING_ELSE.test(name)) return false;
    const values = rows.map(({ row }) => row[name]).filter((value) => !isMissing(value));
    // A small number is a duration far more often than a spreadsheet's serial date.
    return values.filter((value) => isDate(value) && !(Number(value) < 1e6)).length > 0.9 * values.length;
  });
  if (guess) input.warn(`${input.name}: the time is taken from the column "${guess}"; for another, give --date-column`);
  return guess;
}

function reportUnreadableDates(dates: DateCell[], input: Input): boolean {
  if (dates.length === 0 || dates.some(({ value }) => isDate(value))) return false;
  const example = JSON.stringify(dates[0].value).slice(0, 60);
  input.warn(
    `${input.name}:${dates[0].line}: ${example} is no date in a known spelling; such rows get the time of reading`,
  );
  return true;
}

function reportSharedId(rows: Sampled[], ids: string[], input: Input): void {
  const texts = new Map<string, unknown>();
  for (const [place, { row, line, columns }] of rows.entries()) {
    const [id, text] = [ids[place], textOf(row, columns)];
    // Ids such as 8.9E+17 are replaced anyway, and an edit rightly repeats its id.
    if (!/^[\w-]+$/.test(id) || isMissing(id) || !isMissing(row[columns.editedAt[0]])) continue;
    if ((texts.get(id) ?? text) !== text) {
      input.warn(`${input.name}:${line}: an earlier row has this id and another text, and ${SHARED_ID_ADVICE}`);
      return;
    }
    texts.set(id, text);
  }
}
