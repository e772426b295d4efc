const MULTIPLIER = 0x5bd1e995;
const SEED = 0x9747b28c;
const scratch = Buffer.alloc(1024);

/** The partition that Kafka's Java client would choose (murmur2), so that other producers' records keep their order with ours. */
export function partitionFor(key: string, partitions: number): number {
  const bytes = key.length * 3 > scratch.length ? Buffer.alloc(key.length * 3) : scratch;
  const length = bytes.write(key);
  const tail = length & ~3;

  let hash = SEED ^ length;
  for (let at = 0; at < tail; at += 4) {
    const word = Math.imul(bytes.readInt32LE(at), MULTIPLIER);
    hash = Math.imul(hash, MULTIPLIER) ^ Math.imul(word ^ (word >>> 24), MULTIPLIER);
  }
  if (tail < length) hash = Math.imul(hash ^ bytes.readUIntLE(tail, length - tail), MULTIPLIER);
  hash = Math.imul(hash ^ (hash >>> 13), MULTIPLIER);
  return ((hash ^ (hash >>> 15)) & 0x7fffffff) % partitions;
}
