import { isAscii, isUtf8 } from 'node:buffer';
import { MoodwireError } from '../../errors.ts';
import { type Blocks, type Input, NoPostsError } from './input.ts';

const BYTE_ORDER_MARKS = Object.entries({
  efbbbf: 'utf-8',
  fffe0000: 'utf-32le',
  '0000feff': 'utf-32be',
  fffe: 'utf-16le',
  feff: 'utf-16be',
});

/** What Western text in Windows-1252 does not have: runs of accents, and symbols or capitals inside a word. */
const UNLIKE_WESTERN_TEXT =
  /[À-ÿ][^\0-\x7f]{2,}|[ƒ‚„†‡‰ˆ][^\0-\x7f]+|\uFFFD|(?<=[a-z])[À-ÖØ-Þ¡-¬¯-³¸-¾‚ƒ„†‡ˆ‰Š‹ŒŽ˜›Ÿ](?=[a-z])/g;

/** Turns any text encoding into valid UTF-8 with no byte-order mark. No block ends inside a character. */
export function toUtf8(head: Buffer, blocks: Blocks, input: Input): Blocks {
  const start = head.subarray(0, 4).toString('hex');
  const [mark = '', marked] = BYTE_ORDER_MARKS.find(([bytes]) => start.startsWith(bytes)) ?? [];
  const encoding = marked ?? input.settings.encoding ?? unmarkedUtf16(head) ?? declaredEncoding(head);
  if (encoding && !/^utf-?8(-sig)?$/i.test(encoding)) return transcode(blocks, encoding, input);
  const sample = head.subarray(0, 4096);
  if (sample.filter((byte) => byte < 9 || (byte > 13 && byte < 26)).length > 8 + sample.length / 50) {
    throw new NoPostsError(input, 'this is binary data, not text');
  }
  return checkUtf8(blocks, mark.length / 2, encoding !== undefined, input);
}

function unmarkedUtf16(head: Buffer): string | undefined {
  const sample = head.subarray(0, 512);
  const [even, odd] = [0, 1].map((side) => sample.filter((byte, place) => byte === 0 && place % 2 === side).length);
  if (Math.max(even, odd) < Math.max(2, sample.length / 20) || Math.min(even, odd) > Math.max(even, odd) / 8) {
    return undefined;
  }
  return odd > even ? 'utf-16le' : 'utf-16be';
}

function declaredEncoding(head: Buffer): string | undefined {
  const name = /^\s*<\?xml[^>]*encoding=["']([\w.:-]+)/.exec(head.toString('latin1', 0, 200))?.[1];
  // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
  return name && /^utf/i.test(name) ? undefined : name;
}

async function* transcode(blocks: Blocks, encoding: string, input: Input): Blocks {
  const { default: iconv } = await import('iconv-lite');
  if (!iconv.encodingExists(encoding as string)) {
    const code = encoding === input.settings.encoding ? 'usage' : 'bad_input';
    throw new MoodwireError(
      code,
      `${input.name}: unknown encoding "${encoding}"; give one such as --encoding windows-1252`,
    );
  }
  const decoder = iconv.getDecoder(encoding);
  let held = '';
  for await (const block of blocks) {
    const text = held + decoder.write(block);
    // A block of UTF-16 may end between the halves of an emoji.
    held = /[\uD800-\uDBFF]/.test(text.slice(-1)) ? text.slice(-1) : '';
    yield Buffer.from(held ? text.slice(0, -1) : text);
  }
  yield Buffer.from(held + (decoder.end() ?? ''));
}

async function* checkUtf8(blocks: Blocks, markLength: number, isCertain: boolean, input: Input): Blocks {
  const warned = new Set<string>();
  let hasSeenUtf8 = isCertain;
  let held: Buffer = Buffer.alloc(0);
  let toSkip = markLength;

  function warnOnce(message: string): void {
    if (!warned.has(message)) input.warn(`${input.name}: ${message}`);
    warned.add(message);
  }

  /** Line by line, since files are often joined from parts in different encodings. */
  async function repair(block: Buffer): Promise<Buffer> {
    const { default: iconv } = await import('iconv-lite');
    const lines = block
      .toString('latin1')
      .split('\n')
      .map((line) => Buffer.from(line, 'latin1'));
    const foreign = new Set(lines.filter((line) => !isUtf8(line) && !isMostlyUtf8(line)));
    hasSeenUtf8 ||= lines.filter((line) => !isAscii(line)).length > 2 * foreign.size;
    const guess = [...foreign].map((line) => iconv.decode(line, 'windows-1252')).join('\n');
    const oddness = guess.match(UNLIKE_WESTERN_TEXT)?.join('').length ?? 0;
    const isWestern = !isCertain && foreign.size > 0 && oddness * 5 <= guess.replace(/[\0-\x7f]+/g, '').length;
    if (!isWestern && !hasSeenUtf8) {
      throw new NoPostsError(
        input,
        'the text is not UTF-8 and does not look like Windows-1252: name its encoding, as in --encoding windows-1251',
      );
    }
    warnOnce(
      isWestern
        ? 'text that is not UTF-8 was read as Windows-1252; if accents look wrong, give --encoding'
        : 'some bytes are not valid UTF-8, so a few characters may be wrong',
    );
    const texts = lines.map((line) =>
      isWestern && foreign.has(line) ? iconv.decode(line, 'windows-1252') : withStrayLetters(line),
    );
    return Buffer.from(texts.join('\n'));
  }

  for await (const next of blocks) {
    const joined = held.length > 0 ? Buffer.concat([held, next]) : next.subarray(toSkip);
    const end = endOfWholeCharacters(joined);
    const block = joined.subarray(0, end);
    held = Buffer.from(joined.subarray(end));
    toSkip = 0;
    const isValid = isUtf8(block);
    hasSeenUtf8 ||= isValid && !isAscii(block);
    yield isValid ? block : await repair(block);
  }
  // A file that is cut off inside a character says nothing about its encoding.
  if (held.length > 0) yield held.length > 1 ? Buffer.from(held.toString()) : await repair(held);
}

/** A lone byte that would begin a character is an accented letter from Latin-1. Other damage becomes U+FFFD. */
function withStrayLetters(line: Buffer): string {
  const asUtf8 = (letter: string) => Buffer.from(letter).toString('latin1');
  return Buffer.from(line.toString('latin1').replace(/[\xc0-\xff](?![\x80-\xbf])/g, asUtf8), 'latin1').toString();
}

function isMostlyUtf8(line: Buffer): boolean {
  const beyondAscii = line.toString().replace(/[\0-\x7f]+/g, '');
  return beyondAscii.replaceAll('\uFFFD', '').length * 3 >= beyondAscii.length * 2;
}

function endOfWholeCharacters(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}
