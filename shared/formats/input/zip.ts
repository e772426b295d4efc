import yauzl from 'yauzl';
import { describeError, MoodwireError } from '../../errors.ts';
import { type Blocks, type Input, NoPostsError } from './input.ts';

/** An archive's index is at its end, so one that comes through a pipe must be held whole. */
const MAX_PIPED_BYTES = 128 * 1024 * 1024;

export interface Archive {
  names: string[];
  read(name: string): Blocks;
  close(): void;
}

export async function openArchive(source: string | Blocks, input: Input): Promise<Archive> {
  const bytes = typeof source === 'string' ? undefined : await collect(source, input);
  const entries = new Map<string, yauzl.Entry>();
  const zip = await new Promise<yauzl.ZipFile>((resolve, reject) => {
    function list(error: Error | null, opened: yauzl.ZipFile): void {
      if (error) reject(error);
      else {
        opened.on('entry', (entry: yauzl.Entry) => entries.set(entry.fileName, entry));
        opened.on('error', reject).on('end', () => resolve(opened));
      }
    }
    if (bytes) yauzl.fromBuffer(bytes, list);
    else yauzl.open(source as string, { autoClose: false }, list);
  }).catch((error) => {
    throw new NoPostsError(input, `the workbook or zip archive is damaged or cut off (${describeError(error)})`);
  });

  async function* read(name: string): Blocks {
    const entry = entries.get(name);
    if (!entry) return;
    try {
      yield* await new Promise<Blocks>((resolve, reject) => {
        zip.openReadStream(entry, (error, stream) => (error ? reject(error) : resolve(stream)));
      });
    } catch (error) {
      throw new MoodwireError('bad_input', `${input.name}: cannot unpack ${name} (${describeError(error)})`);
    }
  }
  return { names: [...entries.keys()].filter((name) => !name.endsWith('/')), read, close: () => zip.close() };
}

async function collect(blocks: Blocks, input: Input): Promise<Buffer> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const block of blocks) {
    parts.push(block);
    size += block.length;
    if (size > MAX_PIPED_BYTES) {
      throw new NoPostsError(
        input,
        `a workbook or archive above ${MAX_PIPED_BYTES / 1024 ** 2} MB must be a file of its own`,
      );
    }
  }
  return Buffer.concat(parts);
}
