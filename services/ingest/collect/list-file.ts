import { isUtf8 } from 'node:buffer';
import { readFile, stat } from 'node:fs/promises';
import { describeError, MoodwireError } from '../../../shared/errors.ts';

const MAX_LIST_BYTES = 8 * 1024 * 1024;

/** The entries of small text files, one a line. Blank lines are skipped, and a bad one is named with its place. */
export async function readList<Entry>(paths: readonly string[], parse: (line: string) => Entry): Promise<Entry[]> {
  const entries: Entry[] = [];
  for (const path of paths) {
    const lines = (await readListText(path)).split(/\r\n|\r|\n/).map((line) => line.trim());
    if (lines.every((line) => line === '')) throw new MoodwireError('bad_input', `${path} is empty.`);
    for (const [index, line] of lines.entries()) {
      try {
        if (line !== '') entries.push(parse(line));
      } catch (error) {
        throw new MoodwireError('bad_input', `${path}, line ${index + 1}: ${describeError(error)}`);
      }
    }
  }
  return entries;
}

async function readListText(path: string): Promise<string> {
  try {
    if ((await stat(path)).size > MAX_LIST_BYTES) throw new Error(`a list may have ${MAX_LIST_BYTES} bytes at most`);
    const bytes = await readFile(path);
    const { default: iconv } = await import('iconv-lite');
    const isUtf16 = /^(fffe|feff)/.test(bytes.toString('hex', 0, 2));
    const text = iconv.decode(bytes, isUtf16 ? 'utf16' : isUtf8(bytes) ? 'utf8' : 'windows-1252');
    if (text.includes('\0')) throw new Error('it is not plain text');
    return text;
  } catch (error) {
    throw new MoodwireError('bad_input', `Cannot read the list ${path}: ${describeError(error)}`);
  }
}
