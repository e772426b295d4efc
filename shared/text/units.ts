import { describeUnit, SPACE } from './characters.ts';

/** Only this much of a text is read, which bounds time and memory. */
export const MAX_TEXT_LENGTH = 16_384;

/**
 * The text in hand as UTF-16, and a space after it, at which every scan stops. A string has several forms, among which
 * each read of it must choose, and text from a file need never become one.
 */
export const units = new Uint16Array(MAX_TEXT_LENGTH + 1);
const unitBytes = Buffer.from(units.buffer);

/** Gives the number of units. */
export function loadText(text: string): number {
  const length = unitBytes.write(text, 0, 2 * MAX_TEXT_LENGTH, 'utf16le') >> 1;
  units[length] = 0x20;
  return length;
}

/** The same for valid UTF-8, of at most `MAX_TEXT_LENGTH` bytes. */
export function loadUtf8(bytes: Uint8Array, start: number, end: number): number {
  let length = 0;
  for (let place = start; place < end; ) {
    const first = bytes[place++];
    if (first < 0x80) {
      units[length++] = first;
      continue;
    }
    let codePoint = first & (first < 0xe0 ? 0x1f : first < 0xf0 ? 0x0f : 0x07);
    for (let marks = first; marks & 0x40; marks <<= 1) codePoint = (codePoint << 6) | (bytes[place++] & 0x3f);
    if (codePoint > 0xffff) units[length++] = 0xd7c0 + (codePoint >> 10);
    units[length++] = codePoint > 0xffff ? 0xdc00 | (codePoint & 0x3ff) : codePoint;
  }
  units[length] = 0x20;
  return length;
}

/** A space before the start. */
export function classAt(index: number): number {
  return index < 0 ? SPACE : describeUnit(units[index]) >>> 16;
}

/** The unit without case or accent. */
export function foldedAt(index: number): number {
  return describeUnit(units[index]) & 0xffff;
}

/** For an `index` that holds a high surrogate. Half a pair stands for itself. */
export function codePointAt(index: number): number {
  const low = units[index + 1];
  return (low & 0xfc00) === 0xdc00 ? ((units[index] - 0xd7c0) << 10) | (low & 0x3ff) : units[index];
}
