// A stencil is a table of pairs: the address of a plane of couplings w = −a to a neighbor that comes earlier, and how
// many bytes earlier. The first pair is the neighbor along x. Couplings that leave the box are zero, so one flat loop
// serves any dimension.
import { minus, plus, times } from './lanes';

/** Keeps what decays away from a source out of the subnormal numbers, which are slow on many processors. */
const FLOOR: f32 = 1e-28;

// @inline
function earlier(sum: v128, pair: usize, end: usize, i: usize, x: usize): v128 {
  for (; pair < end; pair += 8) {
    sum = plus(sum, times(v128.load(load<usize>(pair) + i), v128.load(x + i - load<usize>(pair, 4))));
  }
  return sum;
}

// @inline
function later(sum: v128, pair: usize, end: usize, i: usize, x: usize): v128 {
  for (; pair < end; pair += 8) {
    const j = i + load<usize>(pair, 4);
    sum = plus(sum, times(v128.load(load<usize>(pair) + j), v128.load(x + j)));
  }
  return sum;
}

/** Gauss-Seidel from zero, and its residual r. The recurrence x_i = t_i + c_i x_{i−1} is solved by doubling. */
export function relaxForward(
  table: usize,
  end: usize,
  bytes: usize,
  inverse: usize,
  b: usize,
  x: usize,
  r: usize,
): void {
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  const floor = f32x4.splat(FLOOR);
  const along = load<usize>(table);
  // The residual follows as closely as it can, while the planes are in the cache.
  const lag = (load<usize>(end - 4) + 143) & ~15;
  let carry = zero;
  let i: usize = 0;
  for (; i < bytes; i += 16) {
    const scale = v128.load(inverse + i);
    let t = times(scale, earlier(plus(v128.load(b + i), floor), table + 8, end, i, x));
    let c = times(scale, v128.load(along + i));
    t = plus(t, times(c, v128.shuffle<f32>(zero, t, 3, 4, 5, 6)));
    c = times(c, v128.shuffle<f32>(one, c, 3, 4, 5, 6));
    t = plus(t, times(c, v128.shuffle<f32>(zero, t, 2, 3, 4, 5)));
    c = times(c, v128.shuffle<f32>(one, c, 2, 3, 4, 5));
    t = plus(t, times(c, carry));
    v128.store(x + i, t);
    carry = v128.shuffle<f32>(t, t, 3, 3, 3, 3);
    if (i >= lag) v128.store(r + i - lag, later(zero, table, end, i - lag, x));
  }
  for (i = bytes > lag ? bytes - lag : 0; i < bytes; i += 16) v128.store(r + i, later(zero, table, end, i, x));
}

/** Gauss-Seidel from the last point to the first. */
export function relaxBackward(table: usize, end: usize, bytes: usize, inverse: usize, b: usize, x: usize): void {
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  const along = load<usize>(table);
  let carry = zero;
  for (let i = bytes; i > 0;) {
    i -= 16;
    const scale = v128.load(inverse + i);
    let t = plus(v128.load(b + i), times(v128.load(along + i), v128.load(x + i - 4)));
    for (let pair = table + 8; pair < end; pair += 8) {
      const w = load<usize>(pair) + i;
      const step = load<usize>(pair, 4);
      t = plus(
        t,
        plus(times(v128.load(w), v128.load(x + i - step)), times(v128.load(w + step), v128.load(x + i + step))),
      );
    }
    t = times(scale, t);
    let c = times(scale, v128.load(along + i, 4));
    t = plus(t, times(c, v128.shuffle<f32>(t, zero, 1, 2, 3, 4)));
    c = times(c, v128.shuffle<f32>(c, one, 1, 2, 3, 4));
    t = plus(t, times(c, v128.shuffle<f32>(t, zero, 2, 3, 4, 5)));
    c = times(c, v128.shuffle<f32>(c, one, 2, 3, 4, 5));
    t = plus(t, times(c, carry));
    v128.store(x + i, t);
    carry = v128.shuffle<f32>(t, t, 0, 0, 0, 0);
  }
}

/** y_i = s_i x_i + Σ w_ij (x_i − x_j), with row sums s. In this form a stiff region that moves as one rounds to nothing. */
export function multiplyStencil(table: usize, end: usize, bytes: usize, sums: usize, x: usize, y: usize): void {
  for (let i: usize = 0; i < bytes; i += 16) {
    const own = v128.load(x + i);
    let sum = times(own, v128.load(sums + i));
    for (let pair = table; pair < end; pair += 8) {
      const w = load<usize>(pair) + i;
      const step = load<usize>(pair, 4);
      const before = times(v128.load(w), minus(own, v128.load(x + i - step)));
      sum = plus(sum, plus(before, times(v128.load(w + step), minus(own, v128.load(x + i + step)))));
    }
    v128.store(y + i, sum);
  }
}

/** target = x + factor · y. */
export function addMultiple(bytes: usize, target: usize, x: usize, factor: f32, y: usize): void {
  const factors = f32x4.splat(factor);
  for (let i: usize = 0; i < bytes; i += 16) {
    v128.store(target + i, plus(v128.load(x + i), times(factors, v128.load(y + i))));
  }
}

/** Summed in double precision. */
export function innerProduct(bytes: usize, x: usize, y: usize): f64 {
  let low = f64x2.splat(0);
  let high = low;
  for (let i: usize = 0; i < bytes; i += 16) {
    const product = times(v128.load(x + i), v128.load(y + i));
    low = f64x2.add(low, f64x2.promote_low_f32x4(product));
    high = f64x2.add(high, f64x2.promote_low_f32x4(v128.shuffle<f32>(product, product, 2, 3, 2, 3)));
  }
  low = f64x2.add(low, high);
  return f64x2.extract_lane(low, 0) + f64x2.extract_lane(low, 1);
}

/** The bits of moduli are ordered as integers, with NaN on top. */
export function largestModulus(bytes: usize, x: usize): f32 {
  const mask = i32x4.splat(0x7fffffff);
  let most = i32x4.splat(0);
  for (let i: usize = 0; i < bytes; i += 16) most = i32x4.max_s(most, v128.and(mask, v128.load(x + i)));
  most = i32x4.max_s(most, v128.shuffle<i32>(most, most, 2, 3, 0, 1));
  return f32x4.extract_lane(i32x4.max_s(most, v128.shuffle<i32>(most, most, 1, 0, 3, 2)), 0);
}
