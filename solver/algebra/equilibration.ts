import { type Pattern, position } from './sparse.js';

/** Balancing stops when no factor changes by more than this in a sweep. */
const SETTLED = 1.3;
const SWEEPS = 100;
/** Keeps the factors finite where the matrix has no balanced form, as when its zeros alone make it singular. */
const LIMIT = 2 ** 1000;

const bounded = (factor: number): number => (factor > LIMIT ? LIMIT : factor < 1 / LIMIT ? 1 / LIMIT : factor);
const moved = (before: number, after: number): boolean => after > SETTLED * before || before > SETTLED * after;

/** Solves sᵢ Σⱼ |aᵢⱼ| sⱼ = 1 for one factor after another, from a unit diagonal, which no earlier scaling changes. */
function balanceSymmetric(pattern: Pattern, sizes: Float64Array, factors: Float64Array): void {
  const { size, rowStart, columns } = pattern;
  for (let i = 0; i < size; i++) {
    const own = sizes[position(pattern, i, i)];
    factors[i] = own > 0 ? 1 / Math.sqrt(2 * own) : 0;
  }
  for (let sweep = 0, moving = true; moving && sweep < SWEEPS; sweep++) {
    moving = false;
    for (let i = 0; i < size; i++) {
      let own = 0;
      let others = 0;
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
        if (columns[k] === i) own = sizes[k];
        else others += sizes[k] * factors[columns[k]];
      }
      const root =
        others < 1e150 && others > 1e-150
          ? Math.sqrt(others * others + 4 * own)
          : Math.hypot(others, 2 * Math.sqrt(own));
      const factor = root > 0 ? bounded(2 / (others + root)) : 1;
      moving ||= moved(factors[i], factor);
      factors[i] = factor;
    }
  }
}

/** Sinkhorn's iteration: scales the rows to unit sums, then the columns, and so on. */
function balance(
  { size, rowStart, columns }: Pattern,
  sizes: Float64Array,
  left: Float64Array,
  right: Float64Array,
): void {
  const sums = new Float64Array(size);
  right.fill(1);
  for (let sweep = 0, moving = true; moving && sweep < SWEEPS; sweep++) {
    sums.fill(0);
    for (let i = 0; i < size; i++) {
      const end = rowStart[i + 1];
      let sum = 0;
      for (let k = rowStart[i]; k < end; k++) sum += sizes[k] * right[columns[k]];
      const factor = (left[i] = sum > 0 ? bounded(1 / sum) : 1);
      for (let k = rowStart[i]; k < end; k++) sums[columns[k]] += sizes[k] * factor;
    }
    moving = false;
    for (let j = 0; j < size; j++) {
      const factor = sums[j] > 0 ? bounded(1 / sums[j]) : 1;
      moving ||= moved(right[j], factor);
      right[j] = factor;
    }
  }
}

const bits = new DataView(new ArrayBuffer(8));

function roundToPowersOfTwo(factors: Float64Array): void {
  for (let i = 0; i < factors.length; i++) {
    bits.setFloat64(0, factors[i] * Math.SQRT2);
    bits.setUint32(0, bits.getUint32(0) & 0xfff00000);
    bits.setUint32(4, 0);
    factors[i] = bits.getFloat64(0);
  }
}

/**
 * Sets factors for the rows and columns of a matrix with entries of these `sizes`, so that each sums to about 1. They
 * are powers of two, which scale without rounding. For a symmetric matrix `left` and `right` are the same array.
 *
 * Unit maxima would not do: [ε A, Bᵀ; B, 0] has them for any small ε, and would look singular.
 */
export function equilibrate(pattern: Pattern, sizes: Float64Array, left: Float64Array, right: Float64Array): void {
  if (left === right) balanceSymmetric(pattern, sizes, left);
  else balance(pattern, sizes, left, right);
  roundToPowersOfTwo(left);
  if (left !== right) roundToPowersOfTwo(right);
}
