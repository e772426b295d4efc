import { type FileHandle, open, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Writable } from 'node:stream';
import { MoodwireError } from '../../../shared/errors.ts';
import type { Item } from '../../../shared/formats/item.ts';
import { jsonLines } from '../../../shared/formats/write.ts';
import { isPost } from '../sources/common/items.ts';

export interface Destination {
  /** Tells this destination's progress from another's. */
  readonly name: string;
  /** `position` is that of the last write before an interruption, and absent for a new collection. */
  open?(position?: number): Promise<void>;
  /** Resolves, with the new position, once the items are durable. */
  write(items: readonly Item[]): Promise<number>;
  close?(): Promise<void>;
}

function linesOf(items: readonly Item[]): string {
  return jsonLines(items.filter(isPost).map(({ post }) => post));
}

export function pipelineDestination(emit: (items: readonly Item[]) => Promise<void>): Destination {
  return { name: 'pipeline', write: (items) => emit(items).then(() => 0) };
}

export function streamDestination(stream: Writable): Destination {
  return {
    name: 'standard output',
    write: (items) =>
      new Promise((done, fail) => stream.write(linesOf(items), (error) => (error ? fail(error) : done(0)))),
  };
}

/** Cuts the file back to the saved position when it resumes, so that even a crash leaves no line twice or in half. */
export function fileDestination(path: string, mayReplace: boolean): Destination {
  let file: FileHandle | undefined;
  let size = 0;
  return {
    name: resolve(path),
    async open(position) {
      const found = await stat(path).catch(() => undefined);
      if (found && !found.isFile()) throw new MoodwireError('usage', `--out ${path} is not a plain file.`);
      const existing = found?.size ?? 0;
      if (position === undefined && existing > 0 && !mayReplace) {
        throw new MoodwireError('usage', `${path} is not empty. Choose another file, or add --restart to replace it.`);
      }
      size = position ?? 0;
      if (existing < size) {
        const problem = `${path} has lost posts that this collection wrote to it`;
        throw new MoodwireError('bad_input', `${problem}. Put it back, or add --restart to begin again.`);
      }
      file = await open(path, 'a');
      await file.truncate(size);
    },
    async write(items) {
      const lines = Buffer.from(linesOf(items));
      await file?.appendFile(lines);
      await file?.datasync();
      size += lines.length;
      return size;
    },
    close: async () => file?.close(),
  };
}
