import { NETWORKS, type Network } from '../../post.ts';
import { type ColumnChoices, type Columns, findColumns, foldName, NO_COLUMN } from '../columns.ts';
import { parseTime } from '../dates.ts';
import { asId, asText, at, type Fields, isFields, isMissing, sumOfCounts } from '../fields.ts';
import type { Item } from '../item.ts';
import { unescapeXText } from '../markup.ts';
import { type Context, postItem, type RowHints } from './decoder.ts';

const NETWORKS_BY_HOST: [RegExp, Network][] = [
  [/^https?:\/\/(?:\w+\.)?(?:twitter|x)\.com\//, 'x'],
  [/^https?:\/\/bsky\.app\//, 'bluesky'],
  [/^https?:\/\/(?:\w+\.)?(?:youtube\.com|youtu\.be)\//, 'youtube'],
  [/^https?:\/\/(?:\w+\.)?facebook\.com\//, 'facebook'],
  [/^https?:\/\/(?:\w+\.)?instagram\.com\//, 'instagram'],
];

/** Any object with a recognisable text field: a row of a table, a scraper's record, or our own output. */
export function decodeRow(row: Fields, context: Context): Item[] | undefined {
  const { textColumn } = context.hints;
  const columns = columnsOf(row, context.hints);
  if (columns.text.length > 0) return [rowItem(row, columns, context)];
  const nestedText = textColumn?.includes('.') ? at(row, ...textColumn.split('.')) : undefined;
  return nestedText === undefined ? undefined : [rowItem(row, columns, context, nestedText)];
}

let latest: { names: string[]; choices: ColumnChoices; columns: Columns } | undefined;

/** Neighbouring records nearly always have the same keys, so the last answer is kept. */
export function columnsOf(row: Fields, choices: ColumnChoices): Columns {
  const names = Object.keys(row);
  const known = latest;
  const isSame = known?.names.length === names.length && names.every((name, place) => name === known.names[place]);
  if (isSame && known.choices === choices) return known.columns;
  latest = { names, choices, columns: findColumns(names, choices) };
  return latest.columns;
}

export function rowItem(row: Fields, columns: Columns, context: Context, text = textOf(row, columns)): Item {
  const url = asText(first(row, columns.url));
  const namedNetwork = networkNamed(first(row, columns.network));
  const network = namedNetwork ?? networkOf(row, columns, url);
  const author = first(row, columns.author);
  const hashtags = first(row, columns.hashtags);
  // A row that names its network has been through a decoder already.
  const isEscaped = network === 'x' && !namedNetwork && typeof text === 'string';
  const counts = [columns.likes, columns.reposts, columns.replies, columns.quotes].map((names) => first(row, names));
  return postItem(
    {
      network,
      id: idOf(row, columns, url, context.hints),
      text: isEscaped ? unescapeXText(text) : text,
      createdAt: timeOf(row, columns, context.hints),
      editedAt: first(row, columns.editedAt),
      lang: first(row, columns.lang),
      author: isFields(author) ? (author.username ?? author.userName ?? author.handle ?? author.name) : author,
      url,
      hashtags: isTagList(hashtags) ? hashtags.map((tag) => tag.replace(/^#/, '')) : undefined,
      isRepost: isTrue(first(row, columns.isRepost)) || (isEscaped && text.startsWith('RT @')),
      interactions: sumOfCounts(first(row, columns.interactions)) || sumOfCounts(...counts),
      synthetic: isTrue(row.synthetic),
    },
    row,
    context,
  );
}

function first(row: Fields, names: string[]): unknown {
  for (const name of names) if (!isMissing(row[name])) return unwrapped(row[name]);
  return undefined;
}

/** mongoexport writes a date or a long number as an object. */
function unwrapped(value: unknown): unknown {
  if (!isFields(value)) return value;
  return value.$numberLong ?? value.$oid ?? at(value.$date, '$numberLong') ?? value.$date ?? value;
}

export function textOf(row: Fields, { text: [best, next] }: Columns): unknown {
  // Most of Reddit's posts are a title alone.
  if (best === 'selftext' && typeof row.title === 'string') return `${row.title} ${asText(row.selftext) ?? ''}`.trim();
  // Exports of tweets fill `full_text` for long posts only, and `text` for the rest.
  return (row[best] || (next === 'text' ? row[next] : row[best])) ?? '';
}

function isTrue(value: unknown): boolean {
  return value === true || value === 1 || /^(true|yes|1|s[ií]|verdadero)$/i.test(asText(value) ?? '');
}

function isTagList(value: unknown): value is string[] {
  return Array.isArray(value) && value.length > 0 && value.every((tag) => typeof tag === 'string');
}

function networkNamed(value: unknown): Network | undefined {
  const name = asText(value)?.trim().toLowerCase().replace('twitter', 'x');
  return NETWORKS.find((network) => network === name);
}

function networkOf(row: Fields, columns: Columns, url: string | undefined): Network {
  if (columns.namesX) return 'x';
  if (row.cid !== undefined && row.votes !== undefined) return 'youtube';
  return (url && NETWORKS_BY_HOST.find(([host]) => host.test(url))?.[1]) || 'other';
}

/** A spreadsheet keeps 15 digits of a number and fills up with zeros. */
export function looksRounded(id: string): boolean {
  return /^\d{15}0{2,}$/.test(id);
}

/** Whether it has been through a float that could not hold it, as 8.94893E+17 has. */
function hasLostDigits(id: string): boolean {
  const whole = /^(\d{16,30})[.,]0+$/.exec(id)?.[1];
  return whole ? BigInt(Number(whole)) === BigInt(whole) : /^\d(?:[.,]\d+e\+?|e\+)\d\d$/i.test(id);
}

/** An id that has lost digits would merge different posts, so the link's is taken, or else none. */
function idOf(row: Fields, columns: Columns, url: string | undefined, hints: RowHints): unknown {
  if (hints.idColumn === NO_COLUMN) return undefined;
  const given = first(row, columns.id);
  const written = asId(given);
  if (written === undefined && given !== undefined && typeof given !== 'number') return given;
  const isRuined = written === undefined || hasLostDigits(written);
  // Spreadsheets and their users write '123, ="123" and 123.0, and rtweet writes x123.
  const id = isRuined ? undefined : written.replace(/^(?:'(\d+)|="(\d+)"|(\d+)[.,]0|x(\d{17,19}))$/, '$1$2$3$4');
  if (id !== undefined && !looksRounded(id)) return id;
  // A comment with no id may well link to the post that it is under.
  const linked = url && (given !== undefined || !columns.isComment) && /\/status(?:es)?\/(\d+)/.exec(url)?.[1];
  return linked || (hints.hasRoundedIds ? undefined : id);
}

/** The row's candidates for its time, best first. A day, a clock time and an offset may each have a column. */
export function timesOf(row: Fields, columns: Columns): unknown[] {
  const values = columns.createdAt.map((name) => unwrapped(row[name])).filter((value) => !isMissing(value));
  if (values.length < 2 && columns.clock.length === 0) return values;
  const clockName = columns.clock[0] ?? columns.createdAt.find((name) => foldName(name) === 'time');
  const clock = asText(row[clockName ?? ''])?.trim();
  if (!clock || !/^\d\d?:\d\d/.test(clock)) return values;
  const zone = /^[+-]\d\d:?\d\d$/.exec(asText(first(row, columns.zone)) ?? '')?.[0] ?? '';
  return values.map((value) => {
    const day = typeof value === 'string' && /^\d{5}$/.test(value) ? (parseTime(value)?.slice(0, 10) ?? value) : value;
    return typeof day === 'string' && /^[^:]*\d[-/. ][^:]*$/.test(day) ? `${day} ${clock}${zone}` : value;
  });
}

function timeOf(row: Fields, columns: Columns, { dateOrder, hasUnreadableDates }: RowHints): unknown {
  const values = timesOf(row, columns);
  if (values.length < 2 && !hasUnreadableDates) return values[0];
  return values.find((value) => parseTime(value, dateOrder)) ?? (hasUnreadableDates ? undefined : values[0]);
}
