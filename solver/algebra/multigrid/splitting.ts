// The coarse points of classical algebraic multigrid.
import type { SparseMatrix } from '../sparse.js';

/** Above 1/4, which is the share of the misleading diagonal couplings of stretched bilinear cells. */
const STRONG = 0.35;
/** A row whose sum is this share of its diagonal is left to the smoother. */
const DOMINANT = 0.8;

export const FINE = -1;
const UNDECIDED = -2;

/** Row i depends strongly on j where a_ij < limits[i]. As A is symmetric, a row also tells who depends on it. */
export function strengthLimits({ size, rowStart, columns, values }: SparseMatrix): Float64Array {
  const limits = new Float64Array(size);
  for (let i = 0, k = 0; i < size; i++) {
    let least = 0;
    let negative = 0;
    let diagonal = 0;
    for (const end = rowStart[i + 1]; k < end; k++) {
      const value = values[k];
      if (columns[k] === i) diagonal = value;
      else if (value < 0) negative += value;
      if (value < least) least = value;
    }
    limits[i] = diagonal + negative > DOMINANT * diagonal ? -Infinity : STRONG * least;
  }
  return limits;
}

/** Points by integer priority, first in first out among equals. */
class Buckets {
  /** Circular lists: the points, and then one head for each priority. */
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private top = 0;

  constructor(
    private readonly priorities: Int32Array,
    private readonly highest: number,
  ) {
    this.next = new Int32Array(priorities.length + highest + 1);
    this.previous = new Int32Array(this.next.length);
    for (let head = priorities.length; head < this.next.length; head++) this.next[head] = this.previous[head] = head;
  }

  insert(i: number): void {
    const { next, previous } = this;
    const priority = Math.max(0, Math.min(this.priorities[i], this.highest));
    const head = this.priorities.length + priority;
    next[(previous[i] = previous[head])] = i;
    previous[(next[i] = head)] = i;
    if (priority > this.top) this.top = priority;
  }

  remove(i: number): void {
    const { next, previous } = this;
    next[previous[i]] = next[i];
    previous[next[i]] = previous[i];
  }

  shift(i: number, change: number): void {
    this.remove(i);
    this.priorities[i] += change;
    this.insert(i);
  }

  /** A point of the highest priority, or -1. */
  first(): number {
    const size = this.priorities.length;
    while (this.top > 0 && this.next[size + this.top] >= size) this.top--;
    const i = this.next[size + this.top];
    return i < size ? i : -1;
  }
}

/** The coarse number of each point, or `FINE`. Every fine point with strong couplings depends on a coarse one. */
export function split(
  { size, rowStart, columns, values }: SparseMatrix,
  limits: Float64Array,
): { numbers: Int32Array; count: number } {
  const numbers = new Int32Array(size);
  const dependents = new Int32Array(size);
  let most = 0;
  for (let i = 0, k = 0; i < size; i++) {
    for (const end = rowStart[i + 1]; k < end; k++) if (values[k] < limits[columns[k]]) dependents[i]++;
    most = Math.max(most, dependents[i]);
  }
  const buckets = new Buckets(dependents, 2 * most);
  for (let i = 0; i < size; i++) {
    numbers[i] = limits[i] === -Infinity ? FINE : UNDECIDED;
    if (numbers[i] === UNDECIDED) buckets.insert(i);
  }
  for (let i = buckets.first(); i >= 0; i = buckets.first()) {
    buckets.remove(i);
    numbers[i] = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const j = columns[k];
      if (numbers[j] !== UNDECIDED) continue;
      if (values[k] < limits[j]) {
        numbers[j] = FINE;
        buckets.remove(j);
        const limit = limits[j];
        for (let m = rowStart[j], end = rowStart[j + 1]; m < end; m++) {
          if (values[m] < limit && numbers[columns[m]] === UNDECIDED) buckets.shift(columns[m], 1);
        }
      } else if (values[k] < limits[i]) buckets.shift(j, -1);
    }
  }
  let count = 0;
  for (let i = 0; i < size; i++) if (numbers[i] !== FINE) numbers[i] = count++;
  return { numbers, count };
}
