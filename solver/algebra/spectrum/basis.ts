import { diagonal, multiply, type SparseMatrix } from '../sparse.js';
import { addScaled, dot, fillRandom, scale } from '../vector.js';

/** Rows that are combined at a time, so that those of the whole basis stay in the cache. */
const CHUNK = 256;

/** y += Σ weights[j] vectors[j] over the rows from `offset` on, four vectors to a pass. */
function addCombination(y: Float64Array, vectors: Float64Array[], weights: Float64Array, offset: number): void {
  let j = 0;
  for (; j + 4 <= vectors.length; j += 4) {
    const p = vectors[j],
      q = vectors[j + 1],
      r = vectors[j + 2],
      s = vectors[j + 3];
    const a = weights[j],
      b = weights[j + 1],
      c = weights[j + 2],
      d = weights[j + 3];
    for (let i = 0, k = offset; i < y.length; i++, k++) y[i] += a * p[k] + b * q[k] + (c * r[k] + d * s[k]);
  }
  for (; j < vectors.length; j++) addScaled(y, weights[j], vectors[j].subarray(offset));
}

function products(vectors: Float64Array[], x: Float64Array): Float64Array {
  const result = new Float64Array(vectors.length);
  let j = 0;
  for (; j + 4 <= vectors.length; j += 4) {
    const p = vectors[j],
      q = vectors[j + 1],
      r = vectors[j + 2],
      s = vectors[j + 3];
    let a = 0,
      b = 0,
      c = 0,
      d = 0;
    for (let i = 0; i < x.length; i++) {
      const value = x[i];
      a += p[i] * value;
      b += q[i] * value;
      c += r[i] * value;
      d += s[i] * value;
    }
    result.set([a, b, c, d], j);
  }
  for (; j < vectors.length; j++) result[j] = dot(vectors[j], x);
  return result;
}

/** Vectors that are orthonormal in the mass. Those that are dropped are used again, since fresh memory is slow. */
export class Basis {
  readonly vectors: Float64Array[] = [];
  private readonly spare: Float64Array[] = [];
  private readonly image: Float64Array;
  private readonly rowScale: Float64Array;
  private seed = 0;

  constructor(private readonly mass: SparseMatrix) {
    this.image = new Float64Array(mass.size);
    this.rowScale = diagonal(mass).map((entry) => 1 / Math.sqrt(entry));
  }

  /**
   * Adds what is new in x, or a random direction if nothing is, unless the basis is complete. Returns the coefficients
   * of x in the basis as it is then. Most of x should lie in the last `recent` vectors.
   */
  append(x: Float64Array, recent: number): Float64Array {
    const coefficients = new Float64Array(this.vectors.length + 1);
    const v = this.spare.pop() ?? new Float64Array(x.length);
    v.set(x);
    if (!this.admit(v, recent, coefficients)) this.appendRandom();
    return coefficients;
  }

  appendRandom(): void {
    const { size } = this.mass;
    for (let tries = 0; this.vectors.length < size; tries++) {
      if (tries === 5) throw new RangeError('The mass matrix is singular.');
      const v = this.spare.pop() ?? new Float64Array(size);
      fillRandom(v, ++this.seed);
      for (let i = 0; i < size; i++) v[i] *= this.rowScale[i];
      if (this.admit(v, 0, new Float64Array(this.vectors.length + 1))) return;
    }
  }

  /** Replaces the `count` vectors from number `first` on by fewer orthonormal combinations of them. */
  rotate(first: number, count: number, combinations: Float64Array[]): void {
    const old = this.vectors.slice(first, first + count);
    let chunks = combinations.map(() => new Float64Array(CHUNK));
    for (let offset = 0, { size } = this.mass; offset < size; offset += CHUNK) {
      if (size - offset < CHUNK) chunks = chunks.map((chunk) => chunk.subarray(0, size - offset));
      chunks.forEach((chunk, k) => addCombination(chunk.fill(0), old, combinations[k], offset));
      chunks.forEach((chunk, k) => old[k].set(chunk, offset));
    }
    this.drop(first + combinations.length, count - combinations.length);
  }

  drop(first: number, count = Infinity): void {
    this.spare.push(...this.vectors.splice(first, count));
  }

  private admit(v: Float64Array, recent: number, coefficients: Float64Array): boolean {
    const count = this.vectors.length;
    let length = this.lengthOf(v);
    if (recent > 0) length = this.project(v, Math.max(0, count - recent), coefficients);
    // A pass that takes away much leaves rounding errors that matter, so it is repeated.
    for (let pass = 0; pass < 4; pass++) {
      const before = length;
      length = this.project(v, 0, coefficients);
      if (count === v.length) break;
      if (length <= 0.7 * before) continue;
      scale(v, 1 / length);
      this.vectors.push(v);
      coefficients[count] = length;
      return true;
    }
    this.spare.push(v);
    return false;
  }

  /** Also leaves M v in `image`. */
  private lengthOf(v: Float64Array): number {
    multiply(this.mass, v, this.image);
    const square = dot(v, this.image);
    if (!(square >= 0 && square < Infinity)) throw new RangeError('The mass matrix is not positive definite.');
    return Math.sqrt(square);
  }

  /** Takes from v its parts along the vectors from number `first` on, and returns the length that is left. */
  private project(v: Float64Array, first: number, coefficients: Float64Array): number {
    const vectors = this.vectors.slice(first);
    const parts = products(vectors, this.image);
    parts.forEach((part, j) => (coefficients[first + j] += part));
    scale(parts, -1);
    addCombination(v, vectors, parts, 0);
    return this.lengthOf(v);
  }
}
