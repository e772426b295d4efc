import { pipeline, Readable } from 'node:stream';
import { describeError, MoodwireError } from '../../errors.ts';
import type { Chunk } from '../chunk.ts';
import { toUtf8 } from './encoding.ts';
import { type Blocks, type Input, NoPostsError, peek } from './input.ts';
import { isHidden } from './paths.ts';
import { textRecords } from './recognise.ts';
import { surveyed } from './survey.ts';

export const BLOCK_BYTES = 256 * 1024;
/** A compressed file in an archive is usual. An archive that holds itself is not. */
const MAX_LAYERS = 3;

/** What a file's first bytes say that it is, and what to do about it. */
const UNREADABLE: [RegExp, string][] = [
  [/^d0cf11e0/, 'an old .xls or a password-protected workbook: save it as .xlsx or CSV'],
  [/^5041523115/, 'Parquet, which is written but not read: convert it to CSV or JSON Lines'],
  [/^425a683.314159/, 'compressed with bzip2: pipe it in, as in `bzip2 -dc FILE | moodwire score -`'],
  [/^fd377a585a00/, 'compressed with xz: pipe it in, as in `xz -dc FILE | moodwire score -`'],
  [/^28b52ffd/, 'compressed with zstd: pipe it in, as in `zstd -dc FILE | moodwire score -`'],
  [/^(377abcaf|526172211a)|^.{514}7573746172(00|2020)/, 'a 7z, rar or tar archive: unpack it first'],
  [/^255044462d/, 'a PDF document, not a file of posts'],
  [/^(89504e47|ffd8ff|47494638.{2}61)/, 'an image, not a file of posts'],
];

/** The chunks of one input, through whatever gzip, zip, workbook and encoding lie around its records. */
export async function* chunksOf(source: Blocks, input: Input, path?: string, layers = 0): AsyncGenerator<Chunk> {
  if (layers > MAX_LAYERS) throw new NoPostsError(input, `compressed more than ${MAX_LAYERS} times over`);
  const { head, blocks } = await peek(source, input.isLive);
  const magic = head.toString('hex', 0, 270);
  const unreadable = UNREADABLE.find(([pattern]) => pattern.test(magic));
  if (unreadable) throw new NoPostsError(input, `this is ${unreadable[1]}`);
  if (magic.startsWith('1f8b')) yield* chunksOf(gunzip(blocks, input), input, undefined, layers + 1);
  else if (magic.startsWith('504b0304')) yield* archiveChunks(path ?? blocks, input, layers + 1);
  else yield* surveyed(textRecords(toUtf8(head, blocks, input), input), input);
}

/** Goes through several inputs. One with no posts is skipped with a warning, unless it was named or none has any. */
export async function* eachInput(
  inputs: Iterable<{ input: Input; chunks: AsyncIterable<Chunk> }>,
): AsyncGenerator<Chunk> {
  let firstRefusal: NoPostsError | undefined;
  let hasReadAny = false;
  for (const { input, chunks } of inputs) {
    let hasBegun = false;
    try {
      for await (const chunk of chunks) {
        [hasBegun, hasReadAny] = [true, true];
        yield chunk;
      }
      if (!hasBegun) input.warn(`${input.name}: is empty, or has only a header`);
    } catch (error) {
      if (!(error instanceof NoPostsError) || input.isNamed || hasBegun) throw error;
      input.warn(`skipped ${error.message}`);
      firstRefusal ??= error;
    }
  }
  if (firstRefusal && !hasReadAny) throw firstRefusal;
}

async function* gunzip(blocks: Blocks, input: Input): Blocks {
  const { createGunzip } = await import('node:zlib');
  const compressed = Readable.from(blocks, { highWaterMark: 1 });
  try {
    // Reading the last stream throws whatever went wrong, so the callback has nothing to do.
    yield* pipeline(compressed, createGunzip({ chunkSize: BLOCK_BYTES }), () => undefined);
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).code?.startsWith('Z_')) throw error;
    throw new MoodwireError(
      'bad_input',
      `${input.name}: the gzip data is damaged or cut off (${describeError(error)})`,
    );
  }
}

async function* archiveChunks(source: string | Blocks, outer: Input, layers: number): AsyncGenerator<Chunk> {
  const archive = await (await import('./zip.ts')).openArchive(source, outer);
  try {
    if (archive.names.includes('xl/workbook.xml')) {
      const sheets = await (await import('./sheets.ts')).sheetsOf(archive, outer);
      yield* eachInput(sheets.map(({ input, records }) => ({ input, chunks: surveyed(records, input) })));
    } else if (archive.names.includes('mimetype') || archive.names.includes('[Content_Types].xml')) {
      throw new NoPostsError(outer, 'this is an office document other than .xlsx: save it as .xlsx or CSV');
    } else {
      const members = archive.names.filter((name) => !name.split('/').some(isHidden));
      yield* eachInput(
        members.map((member) => {
          const input = { ...outer, name: `${outer.name}/${member}`, isNamed: false, isLive: false };
          return { input, chunks: chunksOf(archive.read(member), input, undefined, layers) };
        }),
      );
    }
  } finally {
    archive.close();
  }
}
