// Halving a lattice along one axis: the odd points stay, and the even point 2I takes low[I] of the coarse point I − 1
// and high[I] of I. A kernel treats one run of `bytes` coarse values, and fine addresses are those of the even points.
// `step` and `coarseStep` are the bytes between neighbors along the axis. A step of 4 means that the axis is x, so that
// the fine values of a run alternate.
import { accumulate, minus, plus, times } from './lanes';

const TINY: f32 = 1e-30;

// @inline
function fine(address: usize, i: usize, step: usize): v128 {
  if (step !== 4) return v128.load(address + i);
  return v128.shuffle<f32>(v128.load(address + 2 * i), v128.load(address + 2 * i, 16), 0, 2, 4, 6);
}

/**
 * Weights from the stencil collapsed onto the axis. `planes` lists where the couplings downward are, and then as many
 * upward, relative to `origin`. `loss` becomes 1 − low − high, without cancellation.
 */
export function weighRun(
  bytes: usize,
  step: usize,
  planes: usize,
  count: usize,
  origin: usize,
  sums: usize,
  low: usize,
  high: usize,
  loss: usize,
): void {
  const zero = f32x4.splat(0);
  for (let i: usize = 0; i < bytes; i += 16) {
    let down = zero;
    let up = zero;
    for (let k: usize = 0; k < count; k++) {
      down = plus(down, fine(origin + load<usize>(planes + (k << 2)), i, step));
      up = plus(up, fine(origin + load<usize>(planes + ((count + k) << 2)), i, step));
    }
    down = f32x4.pmax(zero, down);
    up = f32x4.pmax(zero, up);
    // A row sum that the neighbors share comes from a mass term or a side parallel to the axis, and pulls on all alike.
    const shared = f32x4.pmax(zero, f32x4.pmax(fine(sums - step, i, step), fine(sums + step, i, step)));
    const ground = plus(f32x4.pmax(zero, minus(fine(sums, i, step), shared)), f32x4.splat(TINY));
    const total = plus(plus(down, up), ground);
    v128.store(low + i, f32x4.div(down, total));
    v128.store(high + i, f32x4.div(up, total));
    const lost = f32x4.div(ground, total);
    v128.store(loss + i, v128.and(lost, f32x4.gt(lost, f32x4.splat(1e-15))));
  }
}

/**
 * The part of −Pᵀ A P that couples a line along the axis to the line `shift` coarse bytes away. `down`, `level` and `up`
 * are the three planes of −A between the two; results go to the like-named planes unless their address is 0. The coarse
 * row sums, Pᵀ (s − A loss), get their second term.
 */
export function coarsenCouplings(
  bytes: usize,
  step: usize,
  coarseStep: usize,
  shift: usize,
  down: usize,
  level: usize,
  up: usize,
  low: usize,
  high: usize,
  loss: usize,
  coarseDown: usize,
  coarseLevel: usize,
  coarseUp: usize,
  sums: usize,
): void {
  for (let i: usize = 0; i < bytes; i += 16) {
    const h = v128.load(high + i);
    const l = v128.load(low + i + coarseStep);
    // The row of Pᵀ A at the two even points of the other line.
    const before = plus(times(h, fine(level, i, step)), fine(down + step, i, step));
    const after = plus(times(l, fine(level + 2 * step, i, step)), fine(up + step, i, step));
    const j = i + shift;
    const k = j + coarseStep;
    accumulate(sums + i, plus(times(before, v128.load(loss + j)), times(after, v128.load(loss + k))));
    if (coarseDown) v128.store(coarseDown + i, plus(times(h, fine(down, i, step)), times(before, v128.load(low + j))));
    if (coarseUp)
      v128.store(coarseUp + i, plus(times(l, fine(up + 2 * step, i, step)), times(after, v128.load(high + k))));
    if (coarseLevel) {
      const ends = plus(times(h, fine(up, i, step)), times(l, fine(down + 2 * step, i, step)));
      const spread = plus(times(before, v128.load(high + j)), times(after, v128.load(low + k)));
      v128.store(coarseLevel + i, plus(plus(ends, spread), fine(level + step, i, step)));
    }
  }
}

/** The diagonal of −A from the row sums and a stencil as in stencil.ts. */
export function finishDiagonal(table: usize, end: usize, bytes: usize, sums: usize, diagonal: usize): void {
  for (let i: usize = 0; i < bytes; i += 16) {
    let sum = v128.load(sums + i);
    for (let pair = table; pair < end; pair += 8) {
      const w = load<usize>(pair) + i;
      sum = plus(sum, plus(v128.load(w), v128.load(w + load<usize>(pair, 4))));
    }
    v128.store(diagonal + i, f32x4.neg(sum));
  }
}

/** From the diagonal of −A to the inverse of that of A. The padding stays zero. */
export function invertDiagonal(bytes: usize, diagonal: usize): void {
  for (let i: usize = 0; i < bytes; i += 16) {
    const entry = v128.load(diagonal + i);
    v128.store(diagonal + i, v128.and(f32x4.div(f32x4.splat(-1), entry), f32x4.lt(entry, f32x4.splat(-TINY))));
  }
}

/** coarse = Pᵀ r. */
export function restrictRun(
  bytes: usize,
  step: usize,
  coarseStep: usize,
  low: usize,
  high: usize,
  r: usize,
  coarse: usize,
): void {
  for (let i: usize = 0; i < bytes; i += 16) {
    const before = times(v128.load(high + i), fine(r, i, step));
    const after = times(v128.load(low + i + coarseStep), fine(r + 2 * step, i, step));
    v128.store(coarse + i, plus(plus(before, after), fine(r + step, i, step)));
  }
}

// @inline
function put(target: usize, value: v128, adds: bool): void {
  if (adds) accumulate(target, value);
  else v128.store(target, value);
}

/** x = P coarse, or x += P coarse: at the even points, and at the odd ones after them unless this run is the last. */
export function interpolateRun(
  bytes: usize,
  step: usize,
  coarseStep: usize,
  low: usize,
  high: usize,
  x: usize,
  coarse: usize,
  adds: bool,
  isLast: bool,
): void {
  for (let i: usize = 0; i < bytes; i += 16) {
    const odd = v128.load(coarse + i);
    const even = plus(times(v128.load(low + i), v128.load(coarse + i - coarseStep)), times(v128.load(high + i), odd));
    if (step === 4) {
      put(x + 2 * i, v128.shuffle<f32>(even, odd, 0, 4, 1, 5), adds);
      put(x + 2 * i + 16, v128.shuffle<f32>(even, odd, 2, 6, 3, 7), adds);
    } else {
      put(x + i, even, adds);
      if (!isLast) put(x + i + step, odd, adds);
    }
  }
}
