import { COLUMN } from './front';

// @inline
export function minusProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.sub(sum, f64x2.mul(a, b));
}

// @inline
export function flushed(x: v128, tiny: v128): v128 {
  return f64x2.sub(f64x2.add(x, tiny), tiny);
}

/** C = −A Bᵀ. */
export const ASSIGN = 0;
/** C −= A Bᵀ. */
export const SUBTRACT = 1;
/** C = (C − A Bᵀ) L⁻ᵀ, where the factored diagonal tile L follows B. */
export const SUBTRACT_AND_SOLVE = 2;
/** C += A Bᵀ. */
export const ADD = 3;

/**
 * Forms the first `width` columns of a 4 × 4 tile C from `depth` columns of the strips A and B. The tile stays in eight
 * registers throughout: `top` holds rows 0 and 1 of a column, `low` rows 2 and 3. A solve rounds to zero what lies
 * below the last digit of `flush`.
 */
// @inline
export function formTile(
  c: usize,
  a: usize,
  b: usize,
  depth: usize,
  width: usize,
  operation: i32,
  flush: f64 = 0,
): void {
  let top0 = f64x2.splat(0);
  let low0 = top0;
  let top1 = top0;
  let low1 = top0;
  let top2 = top0;
  let low2 = top0;
  let top3 = top0;
  let low3 = top0;
  if (operation !== ASSIGN) {
    top0 = v128.load(c, 0);
    low0 = v128.load(c, 16);
    top1 = v128.load(c, 32);
    low1 = v128.load(c, 48);
    top2 = v128.load(c, 64);
    low2 = v128.load(c, 80);
    top3 = v128.load(c, 96);
    low3 = v128.load(c, 112);
  }
  for (const end = a + depth * COLUMN; a !== end; a += COLUMN, b += COLUMN) {
    const top = operation === ADD ? f64x2.neg(v128.load(a, 0)) : v128.load(a, 0);
    const low = operation === ADD ? f64x2.neg(v128.load(a, 16)) : v128.load(a, 16);
    let factor = v128.load64_splat(b, 0);
    top0 = minusProduct(top0, top, factor);
    low0 = minusProduct(low0, low, factor);
    factor = v128.load64_splat(b, 8);
    top1 = minusProduct(top1, top, factor);
    low1 = minusProduct(low1, low, factor);
    factor = v128.load64_splat(b, 16);
    top2 = minusProduct(top2, top, factor);
    low2 = minusProduct(low2, low, factor);
    factor = v128.load64_splat(b, 24);
    top3 = minusProduct(top3, top, factor);
    low3 = minusProduct(low3, low, factor);
  }
  if (operation === SUBTRACT_AND_SOLVE) {
    let l = v128.load64_splat(b, 0);
    top0 = f64x2.mul(top0, l);
    low0 = f64x2.mul(low0, l);
    l = v128.load64_splat(b, 8);
    top1 = minusProduct(top1, top0, l);
    low1 = minusProduct(low1, low0, l);
    l = v128.load64_splat(b, 16);
    top2 = minusProduct(top2, top0, l);
    low2 = minusProduct(low2, low0, l);
    l = v128.load64_splat(b, 24);
    top3 = minusProduct(top3, top0, l);
    low3 = minusProduct(low3, low0, l);
    l = v128.load64_splat(b, 40);
    top1 = f64x2.mul(top1, l);
    low1 = f64x2.mul(low1, l);
    l = v128.load64_splat(b, 48);
    top2 = minusProduct(top2, top1, l);
    low2 = minusProduct(low2, low1, l);
    l = v128.load64_splat(b, 56);
    top3 = minusProduct(top3, top1, l);
    low3 = minusProduct(low3, low1, l);
    l = v128.load64_splat(b, 80);
    top2 = f64x2.mul(top2, l);
    low2 = f64x2.mul(low2, l);
    l = v128.load64_splat(b, 88);
    top3 = minusProduct(top3, top2, l);
    low3 = minusProduct(low3, low2, l);
    l = v128.load64_splat(b, 120);
    top3 = f64x2.mul(top3, l);
    low3 = f64x2.mul(low3, l);
  }
  if (operation === SUBTRACT_AND_SOLVE && flush !== 0) {
    const tiny = f64x2.splat(flush);
    top0 = flushed(top0, tiny);
    low0 = flushed(low0, tiny);
    top1 = flushed(top1, tiny);
    low1 = flushed(low1, tiny);
    top2 = flushed(top2, tiny);
    low2 = flushed(low2, tiny);
    top3 = flushed(top3, tiny);
    low3 = flushed(low3, tiny);
  }
  v128.store(c, top0, 0);
  v128.store(c, low0, 16);
  if (width < 2) return;
  v128.store(c, top1, 32);
  v128.store(c, low1, 48);
  if (width < 3) return;
  v128.store(c, top2, 64);
  v128.store(c, low2, 80);
  if (width < 4) return;
  v128.store(c, top3, 96);
  v128.store(c, low3, 112);
}
