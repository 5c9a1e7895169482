// After Liu, "The multifrontal method for sparse matrix solution: theory and practice", 1992.
import { extendAdd } from './extend-add';
import {
  borderCount,
  COLUMN,
  firstChild,
  firstColumn,
  nextSibling,
  panelOf,
  pivotCount,
  RECORD,
  stripCount,
  TILE,
  triangle,
  updateOf,
} from './front';
import { ASSIGN, formTile, SUBTRACT, SUBTRACT_AND_SOLVE } from './tile';

const SOUND = -1;
const DOUBTFUL = -2;
/** Pivots below these shares of their diagonal entry are rounding noise, and may be. */
const NOISE = 16 * f64.EPSILON;
const SMALL = 1e-7;
/** The bytes of the strips that are worked on together, so that they stay in the second-level cache. */
const BLOCK: usize = 192 * 1024;

let smallestMargin: f64 = 0;

/** Factors a diagonal tile, and leaves reciprocals on its diagonal. Returns how many pivots were positive. */
function factorTile(tile: usize, width: usize, diagonal: usize): usize {
  for (let j: usize = 0; j < width; j++) {
    const column = tile + j * COLUMN;
    const pivot = load<f64>(column + (j << 3));
    const original = abs(load<f64>(diagonal + (j << 3)));
    if (!(pivot > NOISE * original)) return j;
    if (pivot - SMALL * original < smallestMargin) smallestMargin = pivot - SMALL * original;
    const top = v128.load(column, 0);
    const low = v128.load(column, 16);
    // Dividing by the pivot keeps the square root off the path to the next one.
    const inverse = 1 / pivot;
    for (let k = j + 1; k < width; k++) {
      const factor = f64x2.splat(load<f64>(column + (k << 3)) * inverse);
      const other = tile + k * COLUMN;
      v128.store(other, f64x2.sub(v128.load(other, 0), f64x2.mul(top, factor)), 0);
      v128.store(other, f64x2.sub(v128.load(other, 16), f64x2.mul(low, factor)), 16);
    }
    const scale = sqrt(pivot) * inverse;
    v128.store(column, f64x2.mul(top, f64x2.splat(scale)), 0);
    v128.store(column, f64x2.mul(low, f64x2.splat(scale)), 16);
    store<f64>(column + (j << 3), scale);
  }
  return width;
}

/** Factors the panel and sets the update matrix to −L₂₁ L₂₁ᵀ. Returns how many pivots were positive. */
function eliminate(front: usize, diagonal: usize): usize {
  const pivots = pivotCount(front);
  const panel = panelOf(front);
  const update = updateOf(front);
  const upper = stripCount(pivots);
  const strips = upper + stripCount(borderCount(front));
  const below = panel + triangle(upper);
  const stride = pivots * COLUMN;
  const block = max<usize>(4, BLOCK / stride);

  for (let from: usize = 0; from < strips; from += block) {
    const to = min(from + block, strips);
    for (let j: usize = 0; j < min(to, upper); j++) {
      const b = panel + triangle(j);
      const width = min<usize>(4, pivots - 4 * j);
      let i = max(from, j);
      if (i === j) {
        formTile(b + j * TILE, b, b, 4 * j, width, SUBTRACT);
        const done = factorTile(b + j * TILE, width, diagonal + j * COLUMN);
        if (done < width) return 4 * j + done;
        i++;
      }
      for (; i < to; i++) {
        const a = i < upper ? panel + triangle(i) : below + (i - upper) * stride;
        formTile(a + j * TILE, a, b, 4 * j, width, SUBTRACT_AND_SOLVE);
      }
    }
    for (let j = upper; j < to; j++) {
      const b = below + (j - upper) * stride;
      for (let i = max(from, j) - upper; i < to - upper; i++) {
        formTile(update + triangle(i) + (j - upper) * TILE, below + i * stride, b, pivots, 4, ASSIGN);
      }
    }
  }
  return pivots;
}

/**
 * Turns panels that hold the matrix into its factor. Returns the first column whose pivot is not positive; otherwise −2
 * if a pivot is below `doubt` or small beside its entry of `diagonal`, and −1 if none is.
 */
export function factorCholesky(fronts: usize, count: usize, diagonal: usize, doubt: f64): i32 {
  smallestMargin = Infinity;
  for (let front = fronts; front < fronts + count * RECORD; front += RECORD) {
    for (let child = firstChild(front); child; child = nextSibling(child)) extendAdd(child, front, true);
    const done = eliminate(front, diagonal + (firstColumn(front) << 3));
    if (done < pivotCount(front)) return i32(firstColumn(front) + done);
    for (let child = firstChild(front); child; child = nextSibling(child)) extendAdd(child, front, false);
  }
  return smallestMargin < doubt ? DOUBTFUL : SOUND;
}
