import { type Chunk, decodeChunk, type Records, recordCount } from '../chunk.ts';
import { type DateOrder, parseTime, possibleOrders } from '../dates.ts';
import type { RowHints } from '../decoders/decoder.ts';
import { type DateCell, datesIn, firstLook } from './hints.ts';
import { type Input, NoPostsError } from './input.ts';

/** How far to read ahead for a date such as 13/02/2024, which shows that the day comes first. */
const MAX_HELD_CHUNKS = 64;

/** Looks at an input's first rows for what holds for all of them, and hands its records on as chunks. */
export async function* surveyed(source: AsyncIterable<Records>, input: Input): AsyncGenerator<Chunk> {
  const held: Records[] = [];
  let hints: RowHints | undefined;
  let isOrderOpen = false;
  let ambiguous: DateCell | undefined;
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
      ({ hints, isOrderOpen } = firstLook(records, input));
      if (!input.isNamed && position === 0) refuseOtherData({ records, name: input.name, position, hints }, input);
    }
    if (hints && isOrderOpen) {
      const dates = datesIn(records, hints);
      hints.dateOrder = orderShownBy(dates);
      isOrderOpen = !hints.dateOrder;
      ambiguous = isOrderOpen ? (ambiguous ?? dates.find(isAmbiguous)) : undefined;
    }
    if (!ambiguous) yield* release();
    else if (held.length > 100_000 || held.filter(({ kind }) => kind !== 'broken').length > MAX_HELD_CHUNKS) break;
  }
  if (ambiguous) {
    const problem = `the date "${ambiguous.value}" on line ${ambiguous.line} may have the day or the month first`;
    throw new NoPostsError(input, `${problem}: give --date-order dmy or --date-order mdy`);
  }
}

/** An account's download has lists of followers, adverts and much else beside its posts. */
function refuseOtherData(chunk: Chunk, input: Input): void {
  if (chunk.records.kind === 'rows' || input.takesAnyTable) return;
  const items = decodeChunk(chunk);
  const isOtherData = items.every((item) => item.kind === 'dead' && item.reason === 'unrecognised');
  if (isOtherData && items[0]?.kind === 'dead') throw new NoPostsError(input, items[0].detail);
}

function isAmbiguous({ value }: DateCell): boolean {
  return parseTime(value) === undefined && possibleOrders(value).length > 0;
}

function orderShownBy(dates: DateCell[]): DateOrder | undefined {
  const shown = dates.map(({ value }) => possibleOrders(value));
  const orders = new Set(shown.filter((possible) => possible.length === 1).flat());
  return orders.size === 1 ? [...orders][0] : undefined;
}
