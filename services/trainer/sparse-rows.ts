export interface SparseRow {
  columns: Int32Array;
  values: Float32Array;
}

export interface SparseMatrix {
  rows: SparseRow[];
  columnCount: number;
}

const BLOCK_LENGTH = 1 << 18;

/** Builds rows one at a time inside large shared blocks, so that none is ever copied. */
export class RowBuilder {
  private columns = new Int32Array(0);
  private values = new Float32Array(0);
  private used = 0;
  private sums = new Float32Array(1024);
  private readonly touched: number[] = [];

  /** Adds to a cell of the row in hand. */
  add(column: number, value: number): void {
    if (value === 0) return;
    if (column >= this.sums.length) {
      const larger = new Float32Array(column * 2);
      larger.set(this.sums);
      this.sums = larger;
    }
    if (this.sums[column] === 0) this.touched.push(column);
    this.sums[column] += value;
  }

  finishRow(): SparseRow {
    const { touched, sums } = this;
    if (this.used + touched.length > this.columns.length) {
      this.columns = new Int32Array(Math.max(BLOCK_LENGTH, touched.length));
      this.values = new Float32Array(this.columns.length);
      this.used = 0;
    }
    const start = this.used;
    for (const column of touched) {
      this.columns[this.used] = column;
      this.values[this.used++] = sums[column];
      sums[column] = 0;
    }
    touched.length = 0;
    return { columns: this.columns.subarray(start, this.used), values: this.values.subarray(start, this.used) };
  }
}

export function squaredLength({ values }: SparseRow): number {
  let sum = 0;
  for (let cell = 0; cell < values.length; cell++) sum += values[cell] * values[cell];
  return sum;
}
