/** A sparse sum of rows. `stamp` tells the current sum from the earlier ones, so that nothing has to be cleared. */
export class RowSum {
  readonly sums: Float64Array;
  readonly used: Int32Array;
  count = 0;
  private readonly stamps: Int32Array;
  private stamp = 0;

  constructor(length: number) {
    this.sums = new Float64Array(length);
    this.used = new Int32Array(length);
    this.stamps = new Int32Array(length);
  }

  clear(): void {
    this.count = 0;
    this.stamp++;
  }

  /** Adds a multiple of the entries in [from, to), up to the column `last`. */
  add(factor: number, indices: Int32Array, values: Float64Array, from: number, to: number, last: number): void {
    const { sums, used, stamps, stamp } = this;
    let { count } = this;
    for (let k = from; k < to; k++) {
      const j = indices[k];
      if (j > last) continue;
      if (stamps[j] === stamp) sums[j] += factor * values[k];
      else {
        stamps[j] = stamp;
        sums[j] = factor * values[k];
        used[count++] = j;
      }
    }
    this.count = count;
  }
}

/** As many rows as a coarse node of elasticity has. */
export const BLOCK = 6;

/** `BLOCK` such sums of the same rows at once, each with its own factors. Column used[k] is at `BLOCK` · k. */
export class BlockSum {
  readonly used: Int32Array;
  sums = new Float64Array(1024 * BLOCK);
  count = 0;
  private readonly slots: Int32Array;

  constructor(length: number) {
    this.used = new Int32Array(length);
    this.slots = new Int32Array(length).fill(-1);
  }

  clear(): void {
    for (let k = 0; k < this.count; k++) this.slots[this.used[k]] = -1;
    this.sums.fill(0, 0, BLOCK * this.count);
    this.count = 0;
  }

  /** The factors start at `at`. */
  add(
    factors: Float64Array,
    at: number,
    indices: Int32Array,
    values: Float64Array,
    from: number,
    to: number,
    last: number,
  ): void {
    let { count, sums } = this;
    if (BLOCK * (count + to - from) > sums.length) {
      (this.sums = new Float64Array(2 * BLOCK * (count + to - from))).set(sums);
      sums = this.sums;
    }
    const { used, slots } = this;
    const f0 = factors[at];
    const f1 = factors[at + 1];
    const f2 = factors[at + 2];
    const f3 = factors[at + 3];
    const f4 = factors[at + 4];
    const f5 = factors[at + 5];
    for (let k = from; k < to; k++) {
      const j = indices[k];
      if (j > last) continue;
      let place = slots[j];
      if (place < 0) {
        place = slots[j] = BLOCK * count;
        used[count++] = j;
      }
      const value = values[k];
      sums[place] += f0 * value;
      sums[place + 1] += f1 * value;
      sums[place + 2] += f2 * value;
      sums[place + 3] += f3 * value;
      sums[place + 4] += f4 * value;
      sums[place + 5] += f5 * value;
    }
    this.count = count;
  }
}
