// The arithmetic on single columns of a front. `imaginary` is the distance to the imaginary part, or 0 if there is none.
import { COLUMN } from './front';
import { INVERSE, rowAt, stripAt, stripBytes } from './pivoted-front';
import { imaginaryPart, realPart } from './scalar';
import { flushed, minusProduct } from './tile';

/** The matrix is equilibrated, so what lies below the last digit of this can go before it decays into subnormals. */
const NEGLIGIBLE = 1e-135;

/** A column apart from its front keeps the four real parts of each strip, and then the four imaginary parts. */
export const LOOSE_STRIP: usize = 64;
export const LOOSE_IMAGINARY: usize = 32;

export function looseRow(column: usize, row: usize): usize {
  return column + (row >> 2) * LOOSE_STRIP + ((row & 3) << 3);
}

/** Sets the strips [first, strips) of a loose column to column j of A less A Bᵀ over the columns [from, to). */
// @inline
export function formColumn(
  target: usize,
  a: usize,
  b: usize,
  j: usize,
  from: usize,
  to: usize,
  first: usize,
  strips: usize,
  width: usize,
  imaginary: usize,
  complex: bool,
): void {
  const tiny = f64x2.splat(NEGLIGIBLE);
  const row = b + rowAt(j, width) + from * COLUMN;
  const end = row + (to - from) * COLUMN;
  a += stripAt(first, width);
  target += first * LOOSE_STRIP;
  for (let s = first; s < strips; a += stripBytes(s++, width), target += LOOSE_STRIP) {
    let top = v128.load(a + j * COLUMN, 0);
    let low = v128.load(a + j * COLUMN, 16);
    let otherTop = complex ? v128.load(a + j * COLUMN + imaginary, 0) : f64x2.splat(0);
    let otherLow = complex ? v128.load(a + j * COLUMN + imaginary, 16) : f64x2.splat(0);
    let p = a + from * COLUMN;
    let q = row;
    if (complex) {
      for (; q !== end; p += COLUMN, q += COLUMN) {
        const x = v128.load64_splat(q);
        const y = v128.load64_splat(q + imaginary);
        let real = v128.load(p, 0);
        let other = v128.load(p + imaginary, 0);
        top = f64x2.sub(top, minusProduct(f64x2.mul(real, x), other, y));
        otherTop = f64x2.sub(otherTop, f64x2.add(f64x2.mul(real, y), f64x2.mul(other, x)));
        real = v128.load(p, 16);
        other = v128.load(p + imaginary, 16);
        low = f64x2.sub(low, minusProduct(f64x2.mul(real, x), other, y));
        otherLow = f64x2.sub(otherLow, f64x2.add(f64x2.mul(real, y), f64x2.mul(other, x)));
      }
      v128.store(target, flushed(otherTop, tiny), 32);
      v128.store(target, flushed(otherLow, tiny), 48);
    } else {
      // Two sums hide the latency of an addition.
      for (; q + COLUMN < end; p += 2 * COLUMN, q += 2 * COLUMN) {
        const x = v128.load64_splat(q, 0);
        const y = v128.load64_splat(q, 32);
        top = minusProduct(top, v128.load(p, 0), x);
        low = minusProduct(low, v128.load(p, 16), x);
        otherTop = minusProduct(otherTop, v128.load(p, 32), y);
        otherLow = minusProduct(otherLow, v128.load(p, 48), y);
      }
      if (q !== end) {
        top = minusProduct(top, v128.load(p, 0), v128.load64_splat(q));
        low = minusProduct(low, v128.load(p, 16), v128.load64_splat(q));
      }
      top = f64x2.add(top, otherTop);
      low = f64x2.add(low, otherLow);
    }
    v128.store(target, flushed(top, tiny), 0);
    v128.store(target, flushed(low, tiny), 16);
  }
}

/** The largest magnitude in the strips [first, strips) of a loose column. */
// @inline
export function largestIn(column: usize, first: usize, strips: usize, complex: bool): f64 {
  let largest = f64x2.splat(0);
  for (let at = column + first * LOOSE_STRIP; at < column + strips * LOOSE_STRIP; at += LOOSE_STRIP) {
    largest = f64x2.pmax(largest, f64x2.pmax(f64x2.abs(v128.load(at, 0)), f64x2.abs(v128.load(at, 16))));
    if (complex) largest = f64x2.pmax(largest, f64x2.pmax(f64x2.abs(v128.load(at, 32)), f64x2.abs(v128.load(at, 48))));
  }
  return realPart(f64x2.pmax(largest, f64x2.splat(imaginaryPart(largest))));
}

/** Sets two rows to z times two others, or adds that to them. */
// @inline
function putPair(
  target: usize,
  imaginary: usize,
  source: usize,
  sourceImaginary: usize,
  z: v128,
  add: bool,
  complex: bool,
): void {
  const x = complex ? f64x2.splat(realPart(z)) : z;
  let real = f64x2.mul(v128.load(source), x);
  if (complex) {
    const y = f64x2.splat(imaginaryPart(z));
    const other = f64x2.add(f64x2.mul(v128.load(source), y), f64x2.mul(v128.load(source + sourceImaginary), x));
    real = minusProduct(real, v128.load(source + sourceImaginary), y);
    v128.store(target + imaginary, add ? f64x2.add(other, v128.load(target + imaginary)) : other);
  }
  v128.store(target, add ? f64x2.add(real, v128.load(target)) : real);
}

/** Sets column j of A, from its diagonal tile down, to z times a loose column, or adds that to it. */
// @inline
export function putColumn(
  a: usize,
  j: usize,
  source: usize,
  z: v128,
  add: bool,
  strips: usize,
  width: usize,
  imaginary: usize,
  complex: bool,
): void {
  a += stripAt(j >> 2, width) + j * COLUMN;
  source += (j >> 2) * LOOSE_STRIP;
  for (let s = j >> 2; s < strips; a += stripBytes(s++, width), source += LOOSE_STRIP) {
    putPair(a, imaginary, source, LOOSE_IMAGINARY, z, add, complex);
    putPair(a + 16, imaginary, source + 16, LOOSE_IMAGINARY, z, add, complex);
  }
}

/** Multiplies the first columns of A by the diagonal of D⁻¹. */
export function scaleColumns(
  a: usize,
  columns: usize,
  inverses: usize,
  strips: usize,
  width: usize,
  imaginary: usize,
): void {
  for (let s: usize = 0; s < strips; a += stripBytes(s++, width)) {
    const end = a + min(columns, (s + 1) << 2) * COLUMN;
    for (let at = a, inverse = inverses; at < end; at += COLUMN, inverse += INVERSE) {
      putPair(at, imaginary, at, imaginary, v128.load(inverse), false, imaginary !== 0);
      putPair(at + 16, imaginary, at + 16, imaginary, v128.load(inverse), false, imaginary !== 0);
    }
  }
}
