import { createReadStream } from 'node:fs';
import { type Chunk, decodeChunk } from './chunk.ts';
import { toUtf8 } from './input/encoding.ts';
import { SHARED_ID_ADVICE } from './input/hints.ts';
import type { Blocks, FileSettings, Input } from './input/input.ts';
import { expandPaths, type InputPath, STANDARD_INPUT } from './input/paths.ts';
import { textRecords } from './input/recognise.ts';
import { surveyed } from './input/survey.ts';
import { BLOCK_BYTES, chunksOf, eachInput } from './input/unpack.ts';
import type { Item } from './item.ts';

export interface ReadOptions {
  /** Hears of every guess and of every skipped file. By default they go to standard error. */
  warn?(message: string): void;
  /** Hears of the bytes read, before decompression. */
  onBytes?(count: number): void;
  /** Takes a table even where no column is known to be the text. */
  takesAnyTable?: boolean;
}

export function warnOnStandardError(message: string): void {
  process.stderr.write(`moodwire: ${message.replace(/\p{Cc}/gu, ' ')}\n`);
}

/**
 * Reads files, folders, globs and `-` as a stream, in any known format. A broken record is a dead letter. A named file
 * that cannot be read at all throws a `MoodwireError`.
 */
export async function* readFiles(
  paths: readonly string[],
  settings: FileSettings,
  options: ReadOptions = {},
): AsyncIterable<Item[]> {
  for await (const chunk of readChunks(await expandPaths(paths), settings, options)) yield decodeChunk(chunk);
}

/** The records of the files, cut apart but not decoded, for a caller that decodes in other threads. */
export async function* readChunks(
  files: InputPath[],
  settings: FileSettings,
  options: ReadOptions = {},
): AsyncIterable<Chunk> {
  const { warn = warnOnStandardError, onBytes, takesAnyTable = false } = options;
  const chunks = eachInput(
    files.map(({ path, size, isNamed }) => {
      const name = path === STANDARD_INPUT ? 'stdin' : path;
      const input: Input = { name, settings, isNamed, isLive: size === undefined, takesAnyTable, warn };
      return { input, chunks: fileChunks(path, input, onBytes) };
    }),
  );
  const numbered = new Set<string | undefined>();
  for await (const chunk of chunks) {
    const { hasRowNumbers, fingerprint } = chunk.hints;
    if (hasRowNumbers && !numbered.has(fingerprint) && numbered.add(fingerprint).size === 2) {
      warn(`${chunk.name}: its ids are row numbers, as an earlier file's were, and ${SHARED_ID_ADVICE}`);
    }
    yield chunk;
  }
}

async function* fileChunks(path: string, input: Input, onBytes?: (count: number) => void): AsyncGenerator<Chunk> {
  const stream = path === STANDARD_INPUT ? process.stdin : createReadStream(path, { highWaterMark: BLOCK_BYTES });
  async function* blocks(): Blocks {
    for await (const block of stream) {
      onBytes?.(block.length);
      yield block;
    }
  }
  try {
    yield* chunksOf(blocks(), input, input.isLive ? undefined : path);
  } finally {
    stream.destroy();
  }
}

/** Reads a request's body: a JSON array, one JSON object or JSON Lines. Anything else gives dead letters. */
export async function* readBody(body: Buffer, origin: string): AsyncIterable<Item[]> {
  const settings = { inputFormat: 'json' } as const;
  const input: Input = { name: origin, settings, isNamed: true, isLive: false, takesAnyTable: false, warn() {} };
  async function* blocks(): Blocks {
    for (let start = 0; start < body.length; start += BLOCK_BYTES) yield body.subarray(start, start + BLOCK_BYTES);
  }
  for await (const chunk of surveyed(textRecords(toUtf8(body, blocks(), input), input), input)) {
    // Nobody would hear a warning here, so a date that cannot be read is always the record's fault.
    yield decodeChunk({ ...chunk, hints: { ...chunk.hints, hasUnreadableDates: false } });
  }
}
