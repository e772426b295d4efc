const DRAWS = 2 ** 20;

function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}

/** 52 well-mixed bits of a key. Stores keep it, so a change here needs a new format version. */
export function keyHash(key: string): number {
  let high = 0x811c9dc5;
  let low = 0x9e3779b9;
  for (let index = 0; index < key.length; index++) {
    const code = key.charCodeAt(index);
    high = Math.imul(high ^ code, 0x01000193);
    low = Math.imul(((low << 13) | (low >>> 19)) ^ code, 0x5bd1e995);
  }
  return scramble(high) * DRAWS + (scramble(low ^ high) % DRAWS);
}

/** A post's lottery number, from 0 up to 1. A sample is the posts below some number, and so the same in every store. */
export function drawOf(hash: number): number {
  return (hash % DRAWS) / DRAWS;
}
