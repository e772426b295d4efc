import { findColumns } from '../columns.ts';
import { asList, type Fields, isFields } from '../fields.ts';
import type { Item } from '../item.ts';
import { type Context, decodeParts, notice } from './decoder.ts';

const LIST_KEY =
  /^(data|items|orderedItems|posts|feed|statuses|tweets|comments(_v2)?|comentarios|results|records|rows|messages|hits)$/i;
const WRAPPER_KEYS = ['data', 'post', 'tweet', 'status', '_source', 'hits'];

/** The records inside a page or an export that is no post itself, or `undefined`. */
export function recordsInside(payload: Fields, textColumn?: string): unknown[] | undefined {
  const { columns, data } = payload;
  if (Array.isArray(columns) && columns.every((name) => typeof name === 'string') && Array.isArray(data)) {
    return data.map((cells) => Object.fromEntries(columns.map((name, place) => [name, asList(cells)[place]])));
  }
  const entries = Object.entries(payload);
  const [textKey] = findColumns(Object.keys(payload), { textColumn }).text;
  const texts = payload[textKey];
  if (typeof texts === 'string') return undefined;
  // The default layout of pandas: each column maps row numbers to values.
  if (isFields(texts) && '0' in texts && entries.every(([, column]) => isFields(column))) {
    return Object.keys(texts).map((row) =>
      Object.fromEntries(entries.map(([name, column]) => [name, (column as Fields)[row]])),
    );
  }
  // Each column as a list. One text alone in a list is rather a record with a field of the wrong type.
  const rowCount = asList(texts).some(isFields) ? 0 : asList(texts).length;
  if (rowCount > 1 && entries.every(([, column]) => asList(column).length === rowCount)) {
    return asList(texts).map((_, row) =>
      Object.fromEntries(entries.map(([name, column]) => [name, asList(column)[row]])),
    );
  }
  const lists = entries.filter(([, value]) => Array.isArray(value) && (value.length === 0 || value.some(isFields)));
  const named = lists.filter(([key]) => LIST_KEY.test(key));
  if (named.length > 0) return named.flatMap(([, list]) => list);
  if (lists.length === 1 && lists[0][0] !== 'errors' && textKey === undefined && !('id' in payload)) {
    const list = asList(lists[0][1]);
    if (list.length > 0) return list;
  }
  const wrapped = WRAPPER_KEYS.map((key) => payload[key]).find(isFields);
  if (wrapped) return [wrapped];
  const isKeyedById = entries.length > 0 && entries.every(([key, value]) => /^\d+$/.test(key) && isFields(value));
  return isKeyedById ? Object.values(payload) : undefined;
}

export function decodeContainer(payload: Fields, context: Context): Item[] | undefined {
  const records = recordsInside(payload, context.hints.textColumn);
  return records && decodeParts(records, context);
}

/** An API's error reply, saved among its results. */
export function decodeErrorReply(payload: Fields): Item[] | undefined {
  const isProblem = typeof payload.title === 'string' && typeof payload.detail === 'string';
  return payload.error || Array.isArray(payload.errors) || isProblem ? notice('error') : undefined;
}
