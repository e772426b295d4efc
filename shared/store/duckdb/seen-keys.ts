import { ARCHIVE_KINDS } from '../batch.ts';
import type { ArchiveKind } from '../store.ts';

/** 16 MB. With 2 million records, about 1 new key in 30 million is taken for a known one; with 10 million, 1 in 600. */
const BITS = 2 ** 27;
const BITS_PER_KEY = 8;

/**
 * A Bloom filter of the keys in each table. Nearly every record is new, and this lets it be appended without searching
 * the table. A wrong "perhaps" costs one search and changes no result.
 */
export class SeenKeys {
  readonly #words = new Int32Array(BITS / 32);

  add(kind: ArchiveKind, hash: number): void {
    const step = stepOf(kind, hash);
    for (let count = 0, bit = (hash + step) & (BITS - 1); count < BITS_PER_KEY; count++) {
      this.#words[bit >>> 5] |= 1 << bit;
      bit = (bit + step) & (BITS - 1);
    }
  }

  mayHold(kind: ArchiveKind, hash: number): boolean {
    const step = stepOf(kind, hash);
    for (let count = 0, bit = (hash + step) & (BITS - 1); count < BITS_PER_KEY; count++) {
      if ((this.#words[bit >>> 5] & (1 << bit)) === 0) return false;
      bit = (bit + step) & (BITS - 1);
    }
    return true;
  }
}

function stepOf(kind: ArchiveKind, hash: number): number {
  return ((hash / BITS + ARCHIVE_KINDS.indexOf(kind) * 0x1234567) << 1) | 1;
}
