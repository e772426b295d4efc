import type { Post, ScoredPost } from '../post.ts';
import type { Fields } from './fields.ts';

export const POST_COLUMNS = [
  'id',
  'network',
  'createdAt',
  'editedAt',
  'text',
  'lang',
  'author',
  'url',
  'hashtags',
  'isRepost',
  'interactions',
  'watches',
  'sentiment',
  'confidence',
  'polarity',
  'model',
  'scoredAt',
  'synthetic',
] as const satisfies (keyof ScoredPost)[];

/** Without it, Excel reads a CSV file in the system's code page. */
export const BYTE_ORDER_MARK = '\uFEFF';

/** A spreadsheet runs a cell that starts like this as a formula. A leading apostrophe keeps it text. */
const FORMULA_START = /^'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

/** Writes posts as JSON Lines, or as CSV that is safe to open in a spreadsheet. */
export async function* formatPosts(
  batches: AsyncIterable<Post[]>,
  format: 'jsonl' | 'csv',
  { byteOrderMark = false } = {},
): AsyncIterable<string> {
  if (format === 'csv') yield (byteOrderMark ? BYTE_ORDER_MARK : '') + (await csvLines([[...POST_COLUMNS]]));
  for await (const posts of batches) {
    if (posts.length === 0) continue;
    if (format === 'jsonl') yield jsonLines(posts);
    else yield await csvLines(posts.map((post) => POST_COLUMNS.map((column) => (post as ScoredPost)[column])));
  }
}

export function jsonLines(records: readonly (Post | Fields)[]): string {
  return records.map((record) => `${JSON.stringify(record)}\n`).join('');
}

export async function csvLines(rows: unknown[][]): Promise<string> {
  if (rows.length === 0) return '';
  const { default: papa } = await import('papaparse');
  // Where the list separator is a semicolon or a tab, one outside quotes would start a cell of its own.
  const quotes = (cell: unknown) => typeof cell === 'string' && /[;\t]/.test(cell);
  const cells = rows.map((row) => row.map(csvCell));
  return `${papa.unparse(cells, { escapeFormulae: FORMULA_START, quotes, newline: '\r\n' })}\r\n`;
}

function csvCell(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const isWordList = Array.isArray(value) && value.every((word) => typeof word === 'string' && !word.includes(' '));
  return isWordList ? value.join(' ') : JSON.stringify(value);
}

/** Undoes the guard against formulas, for reading our own CSV back. */
export function unguardCell(cell: string): string {
  return cell.startsWith("'") && FORMULA_START.test(cell) ? cell.slice(1) : cell;
}
