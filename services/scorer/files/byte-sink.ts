/** Bytes that are written often, prepared once. */
export function piece(text: string): DataView {
  return viewOf(new TextEncoder().encode(text));
}

export function viewOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}

/** Collects short runs of bytes. For those, a loop over words is quicker than any call into the runtime. */
export class ByteSink {
  #bytes: Buffer;
  #view: DataView;
  #length = 0;

  constructor(expectedLength: number) {
    this.#bytes = Buffer.allocUnsafeSlow(expectedLength);
    this.#view = viewOf(this.#bytes);
  }

  copy(source: DataView, start: number, end: number): void {
    this.#reserve(end - start);
    const view = this.#view;
    let to = this.#length;
    let from = start;
    for (; from + 4 <= end; from += 4, to += 4) view.setInt32(to, source.getInt32(from, true), true);
    for (; from < end; from++, to++) view.setUint8(to, source.getUint8(from));
    this.#length = to;
  }

  add(source: DataView): void {
    this.copy(source, 0, source.byteLength);
  }

  addAscii(text: string): void {
    this.#reserve(text.length);
    for (let place = 0; place < text.length; place++) this.#bytes[this.#length++] = text.charCodeAt(place);
  }

  addText(text: string): void {
    this.#reserve(3 * text.length);
    this.#length += this.#bytes.write(text, this.#length);
  }

  addLine(text: string): void {
    this.addText(text);
    this.addAscii('\n');
  }

  /** Writes `value / 10000`, at most 1 in size, as JSON does. */
  addTenThousandths(value: number): void {
    this.#reserve(7);
    const bytes = this.#bytes;
    if (value < 0) bytes[this.#length++] = 0x2d;
    let rest = Math.abs(value) | 0;
    bytes[this.#length++] = rest === 10_000 ? 0x31 : 0x30;
    rest %= 10_000;
    if (rest > 0) bytes[this.#length++] = 0x2e;
    for (; rest > 0; rest = (rest % 1000) * 10) bytes[this.#length++] = 0x30 + ((rest / 1000) | 0);
  }

  /** The bytes so far. Their memory is shared with no other buffer. */
  finish(): Buffer {
    return this.#bytes.subarray(0, this.#length);
  }

  #reserve(more: number): void {
    if (this.#length + more <= this.#bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(2 * (this.#length + more));
    this.#bytes.copy(larger, 0, 0, this.#length);
    this.#bytes = larger;
    this.#view = viewOf(larger);
  }
}
