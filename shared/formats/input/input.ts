import type { fileSettings } from '../../config/files.ts';
import type { Settings } from '../../config/setting.ts';
import { MoodwireError } from '../../errors.ts';

export type FileSettings = Partial<Settings<typeof fileSettings>>;
export type Blocks = AsyncIterable<Buffer>;

/** What every stage of reading knows about the input in hand. */
export interface Input {
  name: string;
  settings: FileSettings;
  /** The user named it, rather than its folder or archive. */
  isNamed: boolean;
  /** A pipe may stay open for long with nothing to give. */
  isLive: boolean;
  /** A table is wanted even where no column is known to be the text. */
  takesAnyTable: boolean;
  warn(message: string): void;
}

/** An input of which nothing can be used. Inside a folder or an archive it is skipped. */
export class NoPostsError extends MoodwireError {
  constructor({ name }: Input, reason: string) {
    super('bad_input', `${name}: ${reason}`);
  }
}

const HEAD_BYTES = 64 * 1024;
const PIPE_PATIENCE_MS = 100;

/** The first bytes of a stream, and the whole stream again. A quiet pipe gives the whole lines that it has so far. */
export async function peek(source: Blocks, isLive: boolean): Promise<{ head: Buffer; blocks: Blocks }> {
  const iterator = source[Symbol.asyncIterator]();
  let head: Buffer = Buffer.alloc(0);
  let pending: Promise<IteratorResult<Buffer>> | undefined;
  while (head.length < HEAD_BYTES) {
    pending = iterator.next();
    const next = await (isLive && head.includes('\n') ? unlessQuiet(pending) : pending);
    if (!next) break;
    pending = undefined;
    if (next.done) break;
    head = head.length === 0 ? next.value : Buffer.concat([head, next.value]);
  }

  async function* replay(): Blocks {
    try {
      if (head.length > 0) yield head;
      for (let next = await (pending ?? iterator.next()); !next.done; next = await iterator.next()) yield next.value;
    } finally {
      // Not awaited: behind a read from a quiet pipe it would never settle.
      iterator.return?.().catch(() => undefined);
    }
  }
  return { head, blocks: replay() };
}

function unlessQuiet<Value>(read: Promise<Value>): Promise<Value | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(undefined), PIPE_PATIENCE_MS);
    read.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
