export function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

/** y += α x. */
export function addScaled(y: Float64Array, alpha: number, x: Float64Array): void {
  for (let i = 0; i < y.length; i++) y[i] += alpha * x[i];
}

/** x *= α. */
export function scale(x: Float64Array, alpha: number): void {
  for (let i = 0; i < x.length; i++) x[i] *= alpha;
}

/** The largest modulus; NaN if any entry is. */
export function maximumNorm(x: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) if (!(Math.abs(x[i]) <= largest)) largest = Math.max(largest, Math.abs(x[i]));
  return largest;
}

/** Fills x with the same uniform numbers in (−1, 1) for the same seed. Marsaglia, "Xorshift RNGs", 2003. */
export function fillRandom(x: Float64Array, seed = 1): void {
  let state = Math.imul(seed, 0x9e3779b9) | 1;
  for (let i = 0; i < x.length; i++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    x[i] = (Math.imul(state, 0x2c1b3c6d) + 0.5) / 2 ** 31;
  }
}

const [slabSize, mostCarved] = [8192, 512];
let [slab, carved] = [new ArrayBuffer(0), Infinity];

/**
 * Zeros for a short life. Small arrays share a buffer, since one of their own costs more than the arithmetic on them;
 * so they must not be sent to another thread.
 */
export function briefVector(length: number): Float64Array {
  if (length > mostCarved) return new Float64Array(length);
  if (carved + length > slabSize) [slab, carved] = [new ArrayBuffer(8 * slabSize), 0];
  return new Float64Array(slab, 8 * ((carved += length) - length), length);
}
