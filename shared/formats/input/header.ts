import { findColumns, roleOf } from '../columns.ts';
import { possibleOrders } from '../dates.ts';
import { isMissing } from '../fields.ts';
import { unguardCell } from '../write.ts';
import { undoExportEscapes } from './export-escapes.ts';
import { type Input, NoPostsError } from './input.ts';

/** How far down a title and notes may push the header. */
export const HEADER_SEARCH_ROWS = 30;

const TOTAL = /^(grand )?total(es| general)?:?$/i;
const SENTIMENT140_COLUMNS = ['polarity', 'tweet_id', 'date', 'query', 'user', 'text'];

export interface Header {
  names: string[];
  /** Absent only in a table that was taken without one. */
  textColumn?: string;
  /** How many rows come before the first row of data. */
  rowsAbove: number;
  /** How sure it is, for choosing among separators. */
  score: number;
  /** The header's own cells, to know it again where files were joined. */
  cells?: string[];
}

/** The row that names a text column and the most other known columns. */
export function findHeader(rows: string[][], input: Input): Header | undefined {
  const { textColumn } = input.settings;
  const candidates = rows.slice(0, HEADER_SEARCH_ROWS).flatMap((cells, place) => {
    const names = uniqueNames(cells);
    const [text] = findColumns(names, { textColumn }).text;
    if (text === undefined) return [];
    const score = names.filter((name) => roleOf(name) || name === text).length + (roleOf(text) === 'text' ? 0.5 : 0);
    // One cell that says "post" below full rows is data, not a header.
    const isBelowData = rows.slice(0, place).some((above) => filled(above) >= Math.max(2, filled(cells)));
    const isProse = textColumn === undefined && cells.some((cell) => cell.length > 300);
    return (isBelowData && score < 2) || isProse
      ? []
      : [{ names, textColumn: text, rowsAbove: place + 1, score, cells }];
  });
  return candidates.sort((a, b) => b.score - a.score)[0] ?? headerByShape(rows, input);
}

function headerByShape(rows: string[][], { settings: { textColumn }, takesAnyTable }: Input): Header | undefined {
  const isNumbered = /^[1-9]\d*$/.test(textColumn ?? '');
  const start = rows.findIndex((cells) => filled(cells) > 0);
  const tweetAt = rows.slice(0, HEADER_SEARCH_ROWS).findIndex(isSentiment140Row);
  // Full rows above it, beyond one of names, belong to some other table.
  const isFirst = tweetAt >= 0 && rows.slice(0, tweetAt).filter((cells) => filled(cells) > 2).length < 2;
  if (isFirst && (isNumbered || (textColumn ?? 'text') === 'text')) {
    const text = isNumbered ? SENTIMENT140_COLUMNS[Number(textColumn) - 1] : 'text';
    return text ? { names: SENTIMENT140_COLUMNS, textColumn: text, rowsAbove: tweetAt, score: 1 } : undefined;
  }
  if (start < 0 || !(isNumbered || (takesAnyTable && textColumn === undefined))) return undefined;

  const [first, second = []] = rows.slice(start);
  const isName = (cell: string) => /^\D{0,30}$|^\D\w{1,29}$/.test(cell.trim()) && cell.trim().split(' ').length < 4;
  const hasNames = first.every(isName) && (first.some(roleOf) || !second.every(isName));
  const names = uniqueNames(hasNames ? first : first.map(() => ''));
  const text = isNumbered ? names[Number(textColumn) - 1] : undefined;
  if (isNumbered && text === undefined) return undefined;
  const score = names.length > 1 ? 0.5 : 0;
  return { names, textColumn: text, rowsAbove: start + Number(hasNames), score, cells: hasNames ? first : undefined };
}

function isSentiment140Row(cells: string[]): boolean {
  const [polarity, id, date, query] = cells.map((cell) => cell.trim());
  const hasSix = cells.length >= 6 && filled(cells.slice(6)) === 0;
  const hasItsNumbers = /^-?\d$/.test(polarity) && /^\d[\d.,E+]*$/.test(id);
  return hasSix && (hasItsNumbers || query === 'NO_QUERY') && possibleOrders(date).length > 0;
}

export function filled(cells: string[]): number {
  return cells.filter((cell) => cell.trim() !== '').length;
}

function uniqueNames(cells: string[]): string[] {
  const seen = new Set<string>();
  return cells.map((cell, place) => {
    const name = cell.trim() || `column_${place + 1}`;
    const unique = seen.has(name) ? `${name}_${place + 1}` : name;
    seen.add(unique);
    return unique;
  });
}

export function noTextColumn(rows: string[][], input: Input): NoPostsError {
  const { textColumn } = input.settings;
  const widest = rows.slice(0, 5).reduce((best, cells) => (filled(cells) > filled(best) ? cells : best), []);
  const names = widest.slice(0, 40).map((cell) => JSON.stringify(cell.trim().slice(0, 30)));
  const problem = textColumn ? `there is no column "${textColumn}"` : 'no column looks like the text of a post';
  return new NoPostsError(input, `${problem}; give its name or number with --text-column. Found: ${names.join(', ')}`);
}

/** Says what is left out above the header, and which column is taken where there was a choice. */
export function reportHeader(rows: string[][], header: Header, input: Input): void {
  const count = rows.slice(0, header.rowsAbove - (header.cells ? 1 : 0)).filter((cells) => filled(cells) > 0).length;
  if (count > 0) input.warn(`${input.name}: skipped ${count === 1 ? '1 row' : `${count} rows`} above the header`);

  const [text, next] = findColumns(header.names).text;
  const isPlain = roleOf(text ?? '') === 'text' && (next === undefined || next === 'text');
  if (text === undefined || isPlain || input.takesAnyTable || input.settings.textColumn !== undefined) return;
  input.warn(`${input.name}: the text is taken from the column "${text}"; for another, give --text-column`);
}

/** Gives a function that trims a row's cells. It gives `undefined` for an empty row, a total or the header once more. */
export function rowCleaner({
  names,
  textColumn,
  cells: headerCells,
}: Header): (cells: string[]) => string[] | undefined {
  const isOurs = names.includes('scoredAt') && names.includes('network');
  const isTwarc = names.includes('author.username') && names.includes('conversation_id');
  const repeated = names.length > 1 ? headerCells?.map((cell) => cell.trim()) : undefined;
  const textPlace = names.indexOf(textColumn ?? '');
  return (cells) => {
    const trimmed = isOurs ? cells.map(unguardCell) : cells.map((cell) => cell.trim());
    const isFiller = !trimmed[textPlace] && (trimmed.every(isMissing) || (textPlace > 0 && TOTAL.test(trimmed[0])));
    const isData = !isFiller && !repeated?.every((name, place) => name === trimmed[place]);
    if (!isData) return undefined;
    if (!isOurs && trimmed[textPlace]) trimmed[textPlace] = undoExportEscapes(trimmed[textPlace], isTwarc);
    return trimmed;
  };
}
