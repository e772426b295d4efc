import type { DeadLetter } from '../records.ts';
import { rowsOf } from './chunk.ts';
import type { Fields } from './fields.ts';
import type { FileSettings } from './input/input.ts';
import { expandPaths } from './input/paths.ts';
import { type ReadOptions, readChunks, warnOnStandardError } from './read.ts';

export interface RowOptions extends Pick<ReadOptions, 'warn' | 'onBytes'> {
  /** Hears of each row that cannot be read. By default it is a warning. */
  onBroken?(letter: DeadLetter): void;
}

/**
 * The rows of any table, workbook, XML or JSON file, with all their columns. A table with no header has the columns
 * `column_1`, `column_2` and so on, except in the Sentiment140 layout: `polarity, tweet_id, date, query, user, text`.
 */
export async function* readRows(
  path: string,
  settings: FileSettings,
  options: RowOptions = {},
): AsyncIterable<Fields[]> {
  const { warn = warnOnStandardError, onBroken = ({ origin, detail }) => warn(`${origin}: ${detail}`) } = options;
  const chunks = readChunks(await expandPaths([path]), settings, { ...options, takesAnyTable: true });
  for await (const { records, name } of chunks) {
    const rows: Fields[] = [];
    for (const found of rowsOf(records, name)) {
      if ('row' in found) rows.push(found.row);
      else onBroken(found);
    }
    if (rows.length > 0) yield rows;
  }
}
