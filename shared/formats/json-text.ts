import { type DeadLetter, deadLetter } from '../records.ts';
import { isLongerThan, MAX_DEPTH, MAX_PAYLOAD_BYTES, MAX_RECORD_BYTES } from './limits.ts';

const MAY_HOLD_LONG_NUMBER = /[:,[]\s*-?(?:\d{17}|9\d{15})/;
const STRING_OR_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|[\w.+-]+/gs;

/** Parses one record within the limits. Whole numbers above 2^53 become strings, so that they keep every digit. */
export function parseRecord(text: string, origin: string): { kind: 'value'; value: unknown } | DeadLetter {
  if (isLongerThan(text, MAX_RECORD_BYTES)) return oversizeRecord(text, origin);
  let value: unknown;
  try {
    value = parseExactly(text);
  } catch (error) {
    const reason = isLongerThan(text, MAX_PAYLOAD_BYTES) ? 'too_large' : 'invalid_json';
    const detail = `not valid JSON, perhaps cut off: ${(error as Error).message}`;
    return deadLetter({ reason, detail, origin, payload: text });
  }
  // Each level takes two brackets, so a short record cannot be too deep.
  if (text.length > 2 * MAX_DEPTH && isTooDeep(value)) return tooDeep(text, origin);
  return { kind: 'value', value };
}

export function oversizeRecord(start: string, origin: string): DeadLetter {
  const detail = `the record is longer than the limit of ${MAX_RECORD_BYTES / 1024 ** 2} MB`;
  return deadLetter({ reason: 'too_large', detail, origin, payload: start });
}

export function tooDeep(payload: string, origin: string): DeadLetter {
  return deadLetter({ reason: 'too_deep', detail: `nested more than ${MAX_DEPTH} levels deep`, origin, payload });
}

export function isTooDeep(value: unknown, depth = 1): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth > MAX_DEPTH || Object.values(value).some((part) => isTooDeep(part, depth + 1));
}

function parseExactly(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    // Twitter repeats every id as a string, which spares its payloads the second pass.
    if (!MAY_HOLD_LONG_NUMBER.test(text) || text.includes('"id_str":')) return value;
  } catch (error) {
    if (!/NaN|Infinity/.test(text)) throw error;
  }
  return JSON.parse(text.replace(STRING_OR_TOKEN, respell));
}

/** Python writes a missing value as NaN, which is not JSON. */
function respell(token: string): string {
  if (/^(NaN|-?Infinity)$/.test(token)) return 'null';
  return /^-?\d{16,}$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token;
}
