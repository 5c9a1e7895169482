import type { Interpolation } from './structure.js';

/** Compressed rows, written one after another. Room that is never written costs no memory, so guess generously. */
export class RowWriter {
  readonly rowStart: Int32Array;
  indices: Int32Array;
  values: Float64Array;

  constructor(rows: number, entries: number) {
    this.rowStart = new Int32Array(rows + 1);
    this.indices = new Int32Array(entries);
    this.values = new Float64Array(entries);
  }

  /** Makes room for this many entries in all. */
  reserve(entries: number): void {
    if (entries <= this.indices.length) return;
    const { indices, values } = this;
    (this.indices = new Int32Array(2 * entries)).set(indices);
    (this.values = new Float64Array(2 * entries)).set(values);
  }

  finish(columns: number): Interpolation {
    const { rowStart } = this;
    const entries = rowStart[rowStart.length - 1];
    return { columns, rowStart, indices: this.indices.subarray(0, entries), values: this.values.subarray(0, entries) };
  }
}

/** Turns counts, each stored one place late, into starts. Returns their sum. */
export function accumulate(starts: Int32Array): number {
  for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
  return starts[starts.length - 1];
}
