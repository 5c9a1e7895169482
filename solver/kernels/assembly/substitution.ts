// Two right-hand sides share each register, so one pass over the factor serves both.
import { borderCount, borderOf, COLUMN, firstColumn, panelOf, pivotCount, RECORD, stripCount, triangle } from './front';

export const PAIR: usize = 16;

function times(entry: usize, x: v128): v128 {
  return f64x2.mul(v128.load64_splat(entry), x);
}

function subtract(target: usize, x: v128): void {
  v128.store(target, f64x2.sub(v128.load(target), x));
}

/** Takes a strip times the unknowns in [x, end) from four unknowns. */
// @inline
export function subtractStrip(strip: usize, x: usize, end: usize, y0: usize, y1: usize, y2: usize, y3: usize): void {
  let sum0 = f64x2.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  for (; x !== end; x += PAIR, strip += COLUMN) {
    const value = v128.load(x);
    sum0 = f64x2.add(sum0, f64x2.mul(v128.load64_splat(strip, 0), value));
    sum1 = f64x2.add(sum1, f64x2.mul(v128.load64_splat(strip, 8), value));
    sum2 = f64x2.add(sum2, f64x2.mul(v128.load64_splat(strip, 16), value));
    sum3 = f64x2.add(sum3, f64x2.mul(v128.load64_splat(strip, 24), value));
  }
  subtract(y0, sum0);
  subtract(y1, sum1);
  subtract(y2, sum2);
  subtract(y3, sum3);
}

/** Takes a transposed strip times four unknowns from those in [x, end). */
// @inline
export function subtractTransposed(
  strip: usize,
  x: usize,
  end: usize,
  y0: usize,
  y1: usize,
  y2: usize,
  y3: usize,
): void {
  const value0 = v128.load(y0);
  const value1 = v128.load(y1);
  const value2 = v128.load(y2);
  const value3 = v128.load(y3);
  for (; x !== end; x += PAIR, strip += COLUMN) {
    const top = f64x2.add(
      f64x2.mul(v128.load64_splat(strip, 0), value0),
      f64x2.mul(v128.load64_splat(strip, 8), value1),
    );
    const low = f64x2.add(
      f64x2.mul(v128.load64_splat(strip, 16), value2),
      f64x2.mul(v128.load64_splat(strip, 24), value3),
    );
    subtract(x, f64x2.add(top, low));
  }
}

/** The unknown of a border row. Padding rows are zero, so they can stand for the last true row. */
export function unknownOf(pairs: usize, border: usize, last: usize, row: usize): usize {
  return pairs + load<usize>(border + (min(row, last) << 2)) * PAIR;
}

function forward(front: usize, pairs: usize): void {
  const pivots = pivotCount(front);
  const x = pairs + firstColumn(front) * PAIR;
  for (let i: usize = 0; i < pivots; i += 4) {
    const strip = panelOf(front) + triangle(i >> 2);
    const y = x + i * PAIR;
    subtractStrip(strip, x, y, y, y + PAIR, y + 2 * PAIR, y + 3 * PAIR);
    const tile = strip + i * COLUMN;
    const y0 = times(tile, v128.load(y, 0));
    v128.store(y, y0, 0);
    if (i + 1 === pivots) break;
    const y1 = times(tile + 40, f64x2.sub(v128.load(y, 16), times(tile + 8, y0)));
    v128.store(y, y1, 16);
    if (i + 2 === pivots) break;
    const y2 = times(tile + 80, f64x2.sub(f64x2.sub(v128.load(y, 32), times(tile + 16, y0)), times(tile + 48, y1)));
    v128.store(y, y2, 32);
    if (i + 3 === pivots) break;
    const rest = f64x2.sub(f64x2.sub(v128.load(y, 48), times(tile + 24, y0)), times(tile + 56, y1));
    v128.store(y, times(tile + 120, f64x2.sub(rest, times(tile + 88, y2))), 48);
  }
  const border = borderOf(front);
  const rows = borderCount(front);
  let strip = panelOf(front) + triangle(stripCount(pivots));
  for (let i: usize = 0; i < rows; i += 4, strip += pivots * COLUMN) {
    const y0 = unknownOf(pairs, border, rows - 1, i);
    const y1 = unknownOf(pairs, border, rows - 1, i + 1);
    const y2 = unknownOf(pairs, border, rows - 1, i + 2);
    const y3 = unknownOf(pairs, border, rows - 1, i + 3);
    subtractStrip(strip, x, x + pivots * PAIR, y0, y1, y2, y3);
  }
}

function backward(front: usize, pairs: usize): void {
  const pivots = pivotCount(front);
  const x = pairs + firstColumn(front) * PAIR;
  const border = borderOf(front);
  const rows = borderCount(front);
  let strip = panelOf(front) + triangle(stripCount(pivots));
  for (let i: usize = 0; i < rows; i += 4, strip += pivots * COLUMN) {
    const y0 = unknownOf(pairs, border, rows - 1, i);
    const y1 = unknownOf(pairs, border, rows - 1, i + 1);
    const y2 = unknownOf(pairs, border, rows - 1, i + 2);
    const y3 = unknownOf(pairs, border, rows - 1, i + 3);
    subtractTransposed(strip, x, x + pivots * PAIR, y0, y1, y2, y3);
  }
  for (let i = stripCount(pivots) * 4; i > 0;) {
    i -= 4;
    strip = panelOf(front) + triangle(i >> 2);
    const tile = strip + i * COLUMN;
    const y = x + i * PAIR;
    // The padding of the tile is zero, so what lies past the last pivot has no effect.
    const y3 = times(tile + 120, v128.load(y, 48));
    const y2 = times(tile + 80, f64x2.sub(v128.load(y, 32), times(tile + 88, y3)));
    const y1 = times(tile + 40, f64x2.sub(f64x2.sub(v128.load(y, 16), times(tile + 56, y3)), times(tile + 48, y2)));
    const rest = f64x2.sub(f64x2.sub(v128.load(y, 0), times(tile + 24, y3)), times(tile + 16, y2));
    v128.store(y, times(tile, f64x2.sub(rest, times(tile + 8, y1))), 0);
    if (i + 1 < pivots) v128.store(y, y1, 16);
    if (i + 2 < pivots) v128.store(y, y2, 32);
    if (i + 3 < pivots) v128.store(y, y3, 48);
    subtractTransposed(strip, x, y, y, y + PAIR, y + 2 * PAIR, y + 3 * PAIR);
  }
}

export function forwardCholesky(fronts: usize, count: usize, pairs: usize): void {
  for (let k: usize = 0; k < count; k++) forward(fronts + k * RECORD, pairs);
}

export function backwardCholesky(fronts: usize, count: usize, pairs: usize): void {
  for (let k = count; k > 0; k--) backward(fronts + (k - 1) * RECORD, pairs);
}

/** Solves L Lᵀ x = b in place for two interleaved right-hand sides, which three pairs of zeros follow. */
export function solveCholesky(fronts: usize, count: usize, pairs: usize): void {
  forwardCholesky(fronts, count, pairs);
  backwardCholesky(fronts, count, pairs);
}
