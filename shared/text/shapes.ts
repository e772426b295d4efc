import { APOSTROPHE, classAt, DIGIT, foldedAt, PUNCTUATION, SPACE } from './characters.ts';

// Each function gives the end of the shape that starts at `start`, or `start` if there is none. None allocates.

function isOneOf(characters: string, unit: number): boolean {
  for (let index = 0; index < characters.length; index++) if (characters.charCodeAt(index) === unit) return true;
  return false;
}

function hasFolded(text: string, start: number, expected: string): boolean {
  for (let index = 0; index < expected.length; index++) {
    if (foldedAt(text, start + index) !== expected.charCodeAt(index)) return false;
  }
  return true;
}

function isWordAt(text: string, index: number): boolean {
  return classAt(text, index) >= DIGIT;
}

function nextSpace(text: string, start: number): number {
  let end = start;
  while (classAt(text, end) !== SPACE) end++;
  return end;
}

const DOMAIN_ENDINGS = ['com', 'org', 'net', 'gov', 'edu', 'social', 'app', 'io'];

/** A link whose first word runs from `start` to `wordEnd`. Corpora write a removed link as a bare `http`. */
export function linkEnd(text: string, start: number, wordEnd: number): number {
  const length = wordEnd - start;
  const hasScheme =
    (length === 4 && hasFolded(text, start, 'http')) || (length === 5 && hasFolded(text, start, 'https'));
  if (hasScheme || (length === 3 && hasFolded(text, start, 'www.'))) return nextSpace(text, wordEnd);

  // Bluesky shows links without their scheme, as example.com/page.
  let end = wordEnd;
  let lastDot = -1;
  while (end - start < 64 && isOneOf('.-', foldedAt(text, end)) && isWordAt(text, end + 1)) {
    if (text.charCodeAt(end) === 0x2e) lastDot = end;
    for (end++; isWordAt(text, end); ) end++;
  }
  if (lastDot < 0) return start;
  if (foldedAt(text, end) === 0x2f && end - lastDot > 2) return nextSpace(text, end);
  for (const ending of DOMAIN_ENDINGS) {
    if (end - lastDot - 1 === ending.length && hasFolded(text, lastDot + 1, ending)) return end;
  }
  return start;
}

/** `@name`, `@name.bsky.social` or `@name@server.example`. */
export function mentionEnd(text: string, start: number): number {
  let end = start + 1;
  for (;;) {
    const unit = foldedAt(text, end);
    if (isWordAt(text, end) || unit === 0x5f) end++;
    else if (isOneOf('.-@', unit) && end > start + 1 && isWordAt(text, end + 1)) end++;
    else return end > start + 1 ? end : start;
  }
}

/** Digits with the separators between them, as in a price, a time or a date. */
export function numberEnd(text: string, start: number): number {
  let end = start;
  while (classAt(text, end) === DIGIT || (isOneOf('.,:/-', foldedAt(text, end)) && classAt(text, end + 1) === DIGIT)) {
    end++;
  }
  return end;
}

const FIXED_EMOTICONS = ['</3', '<3', '^_^', '^.^', '^^', '-_-', '-.-', '>_<', '>.<', '*-*', '*_*', '._.', '¬¬'];

export function emoticonEnd(text: string, start: number): number {
  const first = text.charCodeAt(start);
  if (first === 0x3a || first === 0x3b || first === 0x3d) return faceEnd(text, start);
  if (classAt(text, start + 1) !== PUNCTUATION && first !== 0x3c) return start;
  const isMirrored = isOneOf('()', first) && isOneOf(':;', foldedAt(text, start + 1));
  if (isMirrored && classAt(text, start - 1) === SPACE && classAt(text, start + 2) === SPACE) return start + 2;
  for (const emoticon of FIXED_EMOTICONS) {
    if (emoticon.charCodeAt(0) !== first || !hasFolded(text, start, emoticon)) continue;
    if (foldedAt(text, start + emoticon.length) !== 0x30) return start + emoticon.length;
  }
  return start;
}

/** Eyes, perhaps a tear and a nose, then a mouth. */
function faceEnd(text: string, start: number): number {
  let end = start + 1;
  if (classAt(text, end) === APOSTROPHE) end++;
  if (foldedAt(text, end) === 0x2d) end++;
  const mouth = foldedAt(text, end);
  if (!isOneOf(')(][dpos/\\|*3cv@$', mouth)) return start;
  while (foldedAt(text, end) === mouth) end++;
  return isOneOf(')(', mouth) || !isWordAt(text, end) ? end : start;
}

/** Whether the apostrophe at `index` is inside one word (don't), as opposed to joining two (l'amour). */
export function joinsWord(text: string, index: number): boolean {
  return classAt(text, index + 1) > DIGIT && !isOneOf('aeiouyh', foldedAt(text, index + 1));
}
