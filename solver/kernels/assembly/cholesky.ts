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
/** A pivot below this share of its diagonal entry is rounding error. */
const NOISE = 16 * f64.EPSILON;
/** One below this share could be. */
const SMALL = 1e-7;
/** The bytes of the strips that are worked on together, so that they stay in the second-level cache. */
const BLOCK: usize = 192 * 1024;

/**
 * The fill of a mass matrix decays into subnormal numbers, which are slow on many processors. In fronts with this many
 * pivots, entries of the factor are rounded to zero before their products can get there.
 */
const FLUSHED_FROM: usize = 32;
const NEGLIGIBLE = 1e-135;

let negligible: f64 = 0;
let doubtBelow: f64 = 0;
let verdict = SOUND;

// @inline
function isPositive(pivot: f64, original: f64): bool {
  if (pivot > SMALL * abs(original) + doubtBelow) return true;
  verdict = DOUBTFUL;
  return pivot > NOISE * abs(original);
}

/**
 * Factors a diagonal tile, and leaves reciprocals on its diagonal. Returns how many pivots were positive.
 * It eliminates as L D Lᵀ does, which keeps the square roots off the path from one pivot to the next.
 */
// @inline
function factorTile(tile: usize, width: usize, diagonal: usize): usize {
  const a00 = load<f64>(tile, 0);
  const a10 = load<f64>(tile, 8);
  const a20 = load<f64>(tile, 16);
  const a30 = load<f64>(tile, 24);
  if (!isPositive(a00, load<f64>(diagonal, 0))) return 0;
  const inverse0 = 1 / a00;
  const scale0 = sqrt(a00) * inverse0;
  store<f64>(tile, scale0, 0);
  store<f64>(tile, a10 * scale0, 8);
  store<f64>(tile, a20 * scale0, 16);
  store<f64>(tile, a30 * scale0, 24);
  if (width === 1) return 1;

  const a11 = load<f64>(tile, 40) - a10 * inverse0 * a10;
  const a21 = load<f64>(tile, 48) - a10 * inverse0 * a20;
  const a31 = load<f64>(tile, 56) - a10 * inverse0 * a30;
  if (!isPositive(a11, load<f64>(diagonal, 8))) return 1;
  const inverse1 = 1 / a11;
  const scale1 = sqrt(a11) * inverse1;
  store<f64>(tile, scale1, 40);
  store<f64>(tile, a21 * scale1, 48);
  store<f64>(tile, a31 * scale1, 56);
  if (width === 2) return 2;

  const a22 = load<f64>(tile, 80) - a20 * inverse0 * a20 - a21 * inverse1 * a21;
  const a32 = load<f64>(tile, 88) - a20 * inverse0 * a30 - a21 * inverse1 * a31;
  if (!isPositive(a22, load<f64>(diagonal, 16))) return 2;
  const inverse2 = 1 / a22;
  const scale2 = sqrt(a22) * inverse2;
  store<f64>(tile, scale2, 80);
  store<f64>(tile, a32 * scale2, 88);
  if (width === 3) return 3;

  const a33 = load<f64>(tile, 120) - a30 * inverse0 * a30 - a31 * inverse1 * a31 - a32 * inverse2 * a32;
  if (!isPositive(a33, load<f64>(diagonal, 24))) return 3;
  store<f64>(tile, sqrt(a33) * (1 / a33), 120);
  return 4;
}

/** Finishes the tiles of column j of the panel in the strips [from, to). Returns how many pivots are now positive. */
function factorColumn(front: usize, j: usize, from: usize, to: usize, diagonal: usize): usize {
  const pivots = pivotCount(front);
  const upper = stripCount(pivots);
  const b = panelOf(front) + triangle(j);
  const width = min<usize>(4, pivots - j * 4);
  let i = max(from, j);
  if (i === j) {
    if (j > 0) formTile(b + j * TILE, b, b, j * 4, width, SUBTRACT);
    const done = factorTile(b + j * TILE, width, diagonal + j * COLUMN);
    if (done < width) return j * 4 + done;
    i++;
  }
  const flush = pivots >= FLUSHED_FROM ? negligible : 0;
  let a = panelOf(front) + (i < upper ? triangle(i) : triangle(upper) + (i - upper) * pivots * COLUMN);
  for (; i < to; i++) {
    formTile(a + j * TILE, a, b, j * 4, width, SUBTRACT_AND_SOLVE, flush);
    a += i < upper ? (i + 1) * TILE : pivots * COLUMN;
  }
  return j * 4 + width;
}

/** Sets the strips [from, to) of the update matrix to −L₂₁ L₂₁ᵀ. */
function formUpdate(front: usize, from: usize, to: usize): void {
  const pivots = pivotCount(front);
  const below = panelOf(front) + triangle(stripCount(pivots));
  const stride = pivots * COLUMN;
  for (let j: usize = 0, b = below; j < to; j++, b += stride) {
    let i = max(from, j);
    let c = updateOf(front) + triangle(i) + j * TILE;
    for (let a = below + i * stride; i < to; i++, a += stride, c += i * TILE) formTile(c, a, b, pivots, 4, ASSIGN);
  }
}

/** Factors the panel and forms the update matrix, a block of strips at a time. Returns how many pivots were positive. */
function eliminate(front: usize, diagonal: usize): usize {
  const pivots = pivotCount(front);
  const upper = stripCount(pivots);
  const strips = upper + stripCount(borderCount(front));
  const block = max<usize>(4, BLOCK / (pivots * COLUMN));
  for (let from: usize = 0; from < strips; from += block) {
    const to = min(from + block, strips);
    for (let j: usize = 0; j < min(to, upper); j++) {
      const done = factorColumn(front, j, from, to, diagonal);
      if (done < min(pivots, j * 4 + 4)) return done;
    }
    if (to > upper) formUpdate(front, max(from, upper) - upper, to - upper);
  }
  return pivots;
}

/** Adds to the panel of a front what its children's updates have for it. */
export function gatherUpdates(front: usize): void {
  for (let child = firstChild(front); child; child = nextSibling(child)) {
    extendAdd(child, updateOf(child), front, panelOf(front), pivotCount(front));
  }
}

/**
 * Turns panels that hold the matrix into its factor. Returns the first column whose pivot is not positive; otherwise −2
 * if a pivot is below `doubt` or small beside its entry of `diagonal`, and −1 if none is.
 */
export function factorCholesky(fronts: usize, count: usize, diagonal: usize, doubt: f64): i32 {
  verdict = SOUND;
  doubtBelow = abs(doubt);
  // Not for a matrix that is itself so small that this would lose digits.
  negligible = doubt > 1e-100 ? NEGLIGIBLE : 0;
  for (let front = fronts; front < fronts + count * RECORD; front += RECORD) {
    gatherUpdates(front);
    const done = eliminate(front, diagonal + (firstColumn(front) << 3));
    if (done < pivotCount(front)) return i32(firstColumn(front) + done);
    for (let child = firstChild(front); child; child = nextSibling(child)) {
      extendAdd(child, updateOf(child), front, updateOf(front), 0);
    }
  }
  return verdict;
}
