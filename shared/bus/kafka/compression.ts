import { gunzipSync } from 'node:zlib';

/** A batch is at most about 1 MB as it travels. One that unpacks to more than this is refused. */
export const MAX_UNPACKED_BYTES = 32 << 20;

const XERIAL_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');
const XERIAL_HEADER_BYTES = 16;

function checkSize(bytes: number): void {
  if (bytes > MAX_UNPACKED_BYTES) throw new RangeError(`it unpacks to more than ${MAX_UNPACKED_BYTES} bytes`);
}

/** Java producers frame Snappy blocks in the xerial format; librdkafka writes one bare block. */
async function unpackSnappy(packed: Buffer): Promise<Buffer> {
  const { default: snappy } = await import('snappyjs');
  if (!packed.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC))
    return snappy.uncompress(packed, MAX_UNPACKED_BYTES);

  const blocks: Buffer[] = [];
  let room = MAX_UNPACKED_BYTES;
  for (let at = XERIAL_HEADER_BYTES; at < packed.length; ) {
    const end = at + 4 + packed.readUInt32BE(at);
    const block = snappy.uncompress(packed.subarray(at + 4, end), room);
    blocks.push(block);
    room -= block.length;
    at = end;
  }
  return Buffer.concat(blocks);
}

async function unpackLz4(packed: Buffer): Promise<Buffer> {
  const { default: lz4 } = await import('lz4js');
  // Its type declarations leave out the result.
  const bound = Number(lz4.decompressBound(packed));
  const unpacked = lz4.decompress(packed, Math.min(bound, MAX_UNPACKED_BYTES + 1));
  checkSize(unpacked.length);
  return Buffer.from(unpacked.buffer, unpacked.byteOffset, unpacked.length);
}

async function unpackZstd(packed: Buffer): Promise<Buffer> {
  const { Decompress } = await import('fzstd');
  const blocks: Uint8Array[] = [];
  let length = 0;
  const stream = new Decompress((block) => {
    length += block.length;
    checkSize(length);
    blocks.push(block);
  });
  stream.push(packed, true);
  return Buffer.concat(blocks);
}

/** Unpacks the records of a batch, by the codec number in its attributes. */
export async function unpack(codec: number, packed: Buffer): Promise<Buffer> {
  if (codec === 0) return packed;
  if (codec === 1) return gunzipSync(packed, { maxOutputLength: MAX_UNPACKED_BYTES });
  if (codec === 2) return await unpackSnappy(packed);
  if (codec === 3) return await unpackLz4(packed);
  if (codec === 4) return await unpackZstd(packed);
  throw new RangeError(`its compression type, ${codec}, is unknown`);
}
