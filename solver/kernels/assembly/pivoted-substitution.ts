// A register holds one complex unknown, or the same unknown of two real right-hand sides.
import { borderCount, borderOf, COLUMN, RECORD, stripCount, triangle } from './front';
import { candidateCount, eliminatedCount, INVERSE, inversesOf, labelsOf, planeBytes, planesOf } from './pivoted-front';
import { loadScalar, product, timesI } from './scalar';
import { PAIR, subtractStrip, subtractTransposed, unknownOf } from './substitution';

function labeled(vector: usize, labels: usize, i: usize): usize {
  return vector + load<usize>(labels + i * 8) * PAIR;
}

// @inline
function subtractProduct(target: usize, entry: usize, imaginary: usize, x: usize): void {
  v128.store(
    target,
    f64x2.sub(v128.load(target), product(loadScalar(entry, imaginary), v128.load(x), imaginary !== 0)),
  );
}

/** Applies the inverses of a front's columns of L, which are at `strip`, and of its part of D, to y. */
function forward(front: usize, strip: usize, imaginary: usize, labels: usize, y: usize, local: usize): void {
  const width = candidateCount(front);
  const done = eliminatedCount(front);
  const padded = stripCount(width) << 2;
  // The unknowns times i, for the imaginary plane.
  const turned = local + padded * PAIR;
  for (let i: usize = 0; i < width; i++) v128.store(local + i * PAIR, v128.load(labeled(y, labels, i)));
  for (let i = width; i < padded; i++) v128.store(local + i * PAIR, f64x2.splat(0));
  for (let i: usize = 0; i < width; i += 4, strip += i * COLUMN) {
    const t = local + i * PAIR;
    const known = min(i, done) * PAIR;
    subtractStrip(strip, local, local + known, t, t + PAIR, t + 2 * PAIR, t + 3 * PAIR);
    if (imaginary) subtractStrip(strip + imaginary, turned, turned + known, t, t + PAIR, t + 2 * PAIR, t + 3 * PAIR);
    for (let j = i; j < min(i + 4, done); j++) {
      for (let r = j + 1; r < i + 4; r++) {
        subtractProduct(local + r * PAIR, strip + j * COLUMN + ((r & 3) << 3), imaginary, local + j * PAIR);
      }
      if (imaginary) v128.store(turned + j * PAIR, timesI(v128.load(local + j * PAIR)));
    }
  }
  const border = borderOf(front);
  const rows = borderCount(front);
  for (let i: usize = 0; i < rows; i += 4, strip += width * COLUMN) {
    const y0 = unknownOf(y, border, rows - 1, i);
    const y1 = unknownOf(y, border, rows - 1, i + 1);
    const y2 = unknownOf(y, border, rows - 1, i + 2);
    const y3 = unknownOf(y, border, rows - 1, i + 3);
    subtractStrip(strip, local, local + done * PAIR, y0, y1, y2, y3);
    if (imaginary) subtractStrip(strip + imaginary, turned, turned + done * PAIR, y0, y1, y2, y3);
  }
  let carried = f64x2.splat(0);
  for (let i: usize = 0, inverse = inversesOf(front); i < done; i++, inverse += INVERSE) {
    const value = v128.load(local + i * PAIR);
    const coupling = v128.load(inverse, 16);
    let sum = f64x2.add(carried, product(v128.load(inverse), value, imaginary !== 0));
    carried = coupling;
    if (v128.any_true(coupling) && i + 1 < done) {
      sum = f64x2.add(sum, product(coupling, v128.load(local + i * PAIR, 16), imaginary !== 0));
      carried = product(coupling, value, imaginary !== 0);
    }
    v128.store(labeled(y, labels, i), sum);
  }
  for (let i = done; i < width; i++) v128.store(labeled(y, labels, i), v128.load(local + i * PAIR));
}

/** Takes a transposed strip times four unknowns from those in [local, end), with room for four more at `spare`. */
// @inline
function subtractBack(
  strip: usize,
  imaginary: usize,
  local: usize,
  end: usize,
  spare: usize,
  x0: usize,
  x1: usize,
  x2: usize,
  x3: usize,
): void {
  subtractTransposed(strip, local, end, x0, x1, x2, x3);
  if (!imaginary) return;
  v128.store(spare, timesI(v128.load(x0)), 0);
  v128.store(spare, timesI(v128.load(x1)), 16);
  v128.store(spare, timesI(v128.load(x2)), 32);
  v128.store(spare, timesI(v128.load(x3)), 48);
  subtractTransposed(strip + imaginary, local, end, spare, spare + PAIR, spare + 2 * PAIR, spare + 3 * PAIR);
}

/** Solves with a front's rows of U, whose transpose is at `half`. The labels of rows index y, and those of columns x. */
function backward(
  front: usize,
  half: usize,
  imaginary: usize,
  rows: usize,
  y: usize,
  columns: usize,
  x: usize,
  local: usize,
): void {
  const width = candidateCount(front);
  const done = eliminatedCount(front);
  const padded = stripCount(width) << 2;
  const spare = local + padded * PAIR;
  for (let i: usize = 0; i < width; i++) {
    v128.store(local + i * PAIR, v128.load(i < done ? labeled(y, rows, i) : labeled(x, columns, i)));
  }
  for (let i = width; i < padded; i++) v128.store(local + i * PAIR, f64x2.splat(0));
  const border = borderOf(front);
  const size = borderCount(front);
  for (let i: usize = 0, strip = half + triangle(padded >> 2); i < size; i += 4, strip += width * COLUMN) {
    const x0 = unknownOf(x, border, size - 1, i);
    const x1 = unknownOf(x, border, size - 1, i + 1);
    const x2 = unknownOf(x, border, size - 1, i + 2);
    const x3 = unknownOf(x, border, size - 1, i + 3);
    subtractBack(strip, imaginary, local, local + done * PAIR, spare, x0, x1, x2, x3);
  }
  for (let i = padded; i > 0;) {
    i -= 4;
    const strip = half + triangle(i >> 2);
    for (let r = min(i + 4, width) - 1; r > i; r--) {
      for (let j = i; j < min(r, done); j++) {
        subtractProduct(local + j * PAIR, strip + j * COLUMN + ((r & 3) << 3), imaginary, local + r * PAIR);
      }
    }
    const t = local + i * PAIR;
    subtractBack(strip, imaginary, local, local + min(i, done) * PAIR, spare, t, t + PAIR, t + 2 * PAIR, t + 3 * PAIR);
  }
  for (let i: usize = 0; i < done; i++) v128.store(labeled(x, columns, i), v128.load(local + i * PAIR));
}

/** Solves A x = y or Aᵀ x = y, and spoils y. `local` has room for twice the widest panel's unknowns and their padding. */
export function solvePivoted(
  fronts: usize,
  count: usize,
  symmetric: bool,
  complex: bool,
  transposed: bool,
  y: usize,
  x: usize,
  local: usize,
): void {
  const toUpper: usize = symmetric ? 0 : complex ? 2 : 1;
  for (let k: usize = 0; k < count; k++) {
    const front = fronts + k * RECORD;
    const bytes = planeBytes(front);
    const half = planesOf(front) + (transposed ? toUpper * bytes : 0);
    forward(front, half, complex ? bytes : 0, labelsOf(front) + (transposed ? 4 : 0), y, local);
  }
  for (let k = count; k > 0; k--) {
    const front = fronts + (k - 1) * RECORD;
    const bytes = planeBytes(front);
    const half = planesOf(front) + (transposed ? 0 : toUpper * bytes);
    const rows = labelsOf(front) + (transposed ? 4 : 0);
    const columns = labelsOf(front) + (transposed ? 0 : 4);
    backward(front, half, complex ? bytes : 0, rows, y, columns, x, local);
  }
}
