// A symmetric matrix stored by its diagonals: the main one, and `count` above it that follow it `stride` bytes apart.
// `offsets` says in bytes how far each lies from the main one; the first is the next entry. All arrays have zeros for
// the longest offset beyond both ends.

const FREE = 0;
const FORCED = 1;
const FOLDED = 2;

// @inline
function pair(x: usize, weights: usize, offset: usize): v128 {
  return f64x2.add(
    f64x2.mul(v128.load(weights), v128.load(x + offset)),
    f64x2.mul(v128.load(weights - offset), v128.load(x - offset)),
  );
}

/** The second entry of one vector and the first of the next. */
// @inline
function straddle(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 2);
}

/**
 * Inlined with `unrolled` and `kind` as constants, so that each case compiles to a loop without branches. Loads are
 * what limits it, so the nearest neighbors come from the vectors before and after.
 */
// @inline
function leapRange(
  unrolled: i32,
  kind: i32,
  from: usize,
  to: usize,
  value: usize,
  other: usize,
  scale: usize,
  matrix: usize,
  stride: usize,
  offsets: usize,
  count: i32,
): void {
  const second = load<u32>(offsets, 4) as usize;
  const third = load<u32>(offsets, 8) as usize;
  const fourth = load<u32>(offsets, 12) as usize;
  let u = v128.load(value + from);
  let left = v128.load(value + from - 8);
  let before = v128.load(matrix + stride + from - 16);
  for (let at = from; at < to; at += 16) {
    const here = value + at;
    const weights = matrix + at;
    const next = v128.load(here, 16);
    const right = straddle(u, next);
    const along = v128.load(weights + stride);
    let product = f64x2.add(
      f64x2.mul(v128.load(weights), u),
      f64x2.add(f64x2.mul(along, right), f64x2.mul(straddle(before, along), left)),
    );
    if (unrolled > 1) product = f64x2.add(product, pair(here, weights + 2 * stride, second));
    if (unrolled > 2) product = f64x2.add(product, pair(here, weights + 3 * stride, third));
    if (unrolled > 3) product = f64x2.add(product, pair(here, weights + 4 * stride, fourth));
    for (let k = 1; unrolled < 0 && k < count; k++) {
      product = f64x2.add(
        product,
        pair(here, weights + ((k + 1) as usize) * stride, load<u32>(offsets + 4 * k) as usize),
      );
    }
    let increment = f64x2.sub(u, v128.load(other + at));
    if (kind === FORCED) {
      product = f64x2.sub(product, v128.load(scale + stride + at));
      increment = f64x2.mul(increment, v128.load(scale + 2 * stride + at));
    }
    if (kind === FOLDED) v128.store(other + at, f64x2.sub(product, v128.load(other + at)));
    else v128.store(other + at, f64x2.add(u, f64x2.sub(increment, f64x2.mul(v128.load(scale + at), product))));
    u = next;
    left = right;
    before = along;
  }
}

// @inline
function leapWith(
  kind: i32,
  from: usize,
  to: usize,
  value: usize,
  other: usize,
  scale: usize,
  matrix: usize,
  stride: usize,
  offsets: usize,
  count: i32,
): void {
  if (count === 2) leapRange(2, kind, from, to, value, other, scale, matrix, stride, offsets, count);
  else if (count === 3) leapRange(3, kind, from, to, value, other, scale, matrix, stride, offsets, count);
  else if (count === 4) leapRange(4, kind, from, to, value, other, scale, matrix, stride, offsets, count);
  else leapRange(-1, kind, from, to, value, other, scale, matrix, stride, offsets, count);
}

/**
 * One leapfrog step on a range of bytes: other ← u + g (u - other) + s (f - K u), where `other` holds the level before
 * `value`. The arrays s, f and g follow each other from `scale` on. If FREE, f is 0 and g is 1.
 * If FOLDED, the matrix is 2 - s K already.
 */
export function leap(
  kind: i32,
  from: usize,
  to: usize,
  value: usize,
  other: usize,
  scale: usize,
  matrix: usize,
  stride: usize,
  offsets: usize,
  count: i32,
): void {
  if (kind === FORCED) leapWith(FORCED, from, to, value, other, scale, matrix, stride, offsets, count);
  else if (kind === FOLDED) leapWith(FOLDED, from, to, value, other, scale, matrix, stride, offsets, count);
  else leapWith(FREE, from, to, value, other, scale, matrix, stride, offsets, count);
}
