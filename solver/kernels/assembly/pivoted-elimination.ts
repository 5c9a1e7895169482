// Threshold pivoting within one front. Every kind of matrix is factored as L W, where L has a unit diagonal. The
// transpose of W = D U takes the place of the upper half; for a symmetric matrix U = Lᵀ, and W is only scratch.
import { borderCount, COLUMN, stripCount, TILE, triangle, updateOf } from './front';
import {
  candidateCount,
  entryAt,
  INVERSE,
  inversesOf,
  labelsOf,
  planeBytes,
  planesOf,
  rowAt,
  setCounts,
  stripAt,
  stripBytes,
} from './pivoted-front';
import {
  formColumn,
  largestIn,
  LOOSE_IMAGINARY,
  LOOSE_STRIP,
  looseRow,
  putColumn,
  scaleColumns,
} from './pivoted-columns';
import { addParts, updateStrip } from './pivoted-products';
import { loadScalar, magnitude, product, realPart, reciprocal, storeScalar, swapScalars } from './scalar';

/** No entry of L is larger than the reciprocal of this. */
const THRESHOLD = 0.02;
/** A pivot of an equilibrated matrix that is below this counts as zero. */
const ZERO = 1e-60;
/** Pivots are applied one by one to the next candidate, and this many at a time to the rest of the panel. */
const PENDING: usize = 32;
/** The bytes of the strips of W that are worked on together, so that they stay in the second-level cache. */
const BLOCK: usize = 192 * 1024;
/** From this many pivots on, a complex product is cheaper as three real ones and some sums. */
const THREE_PRODUCTS: usize = 24;

let symmetric = false;
let width: usize = 0;
let strips: usize = 0;
let lower: usize = 0;
let upper: usize = 0;
let imaginary: usize = 0;
let looseImaginary: usize = 0;
let labels: usize = 0;
let inverses: usize = 0;
/** Two loose columns. */
let first: usize = 0;
let second: usize = 0;
/** For complex products: a plane for the sums of real and imaginary parts, and room for three strips. */
let sums: usize = 0;
let spare: usize = 0;
/** The pivots before this one have been applied to the whole panel. */
let applied: usize = 0;
let negatives = 0;

/** Column j of one half, brought up to date with the first k pivots, with zeros above row j. */
function currentColumn(target: usize, half: usize, j: usize, k: usize): void {
  const other = lower + upper - half;
  if (imaginary) formColumn(target, half, other, j, applied, k, j >> 2, strips, width, imaginary, true);
  else formColumn(target, half, other, j, applied, k, j >> 2, strips, width, 0, false);
  for (let i = k & ~3; i < j; i++) storeScalar(looseRow(target, i), looseImaginary, f64x2.splat(0));
}

function setColumn(half: usize, j: usize, source: usize, factor: v128): void {
  if (imaginary) putColumn(half, j, source, factor, false, strips, width, imaginary, true);
  else putColumn(half, j, source, factor, false, strips, width, 0, false);
}

function copyColumn(half: usize, j: usize, source: usize): void {
  setColumn(half, j, source, imaginary ? f64x2(1, 0) : f64x2.splat(1));
}

function addToColumn(half: usize, j: usize, source: usize, factor: v128): void {
  putColumn(half, j, source, factor, true, strips, width, imaginary, imaginary !== 0);
}

/** Returns an entry of a loose column, and leaves zero in its place. */
// @inline
function take(column: usize, row: usize): v128 {
  const entry = loadScalar(looseRow(column, row), looseImaginary);
  storeScalar(looseRow(column, row), looseImaginary, f64x2.splat(0));
  return entry;
}

function largestBelow(column: usize, k: usize): f64 {
  return largestIn(column, k >> 2, strips, imaginary !== 0);
}

/** The candidate after k with the largest entry in the first loose column, or k if they are all zero. */
function strongestCandidate(k: usize): usize {
  let best = k;
  let largest = ZERO;
  for (let i = k + 1; i < width; i++) {
    const size = magnitude(loadScalar(looseRow(first, i), looseImaginary));
    if (size <= largest) continue;
    largest = size;
    best = i;
  }
  return best;
}

function swapLabels(a: usize, b: usize): void {
  const label = load<usize>(a);
  store<usize>(a, load<usize>(b));
  store<usize>(b, label);
}

/** Exchanges the rows a < b of an unsymmetric front. */
function swapRows(a: usize, b: usize): void {
  for (let j: usize = 0; j < strips << 2; j++) {
    swapScalars(entryAt(lower, upper, width, a, j), entryAt(lower, upper, width, b, j), imaginary);
  }
  swapLabels(labels + a * 8, labels + b * 8);
}

/** Exchanges the candidates a ≤ b, as rows and as columns. */
function swapCandidates(a: usize, b: usize): void {
  if (a === b) return;
  const rowA = rowAt(a, width);
  const rowB = rowAt(b, width);
  const mirror = symmetric ? lower : upper;
  for (let j: usize = 0; j < a; j++) {
    swapScalars(lower + rowA + j * COLUMN, lower + rowB + j * COLUMN, imaginary);
    if (!symmetric || j >= applied) swapScalars(upper + rowA + j * COLUMN, upper + rowB + j * COLUMN, imaginary);
  }
  for (let i = a + 1; i < strips << 2; i++) {
    if (i === b) continue;
    const row = rowAt(i, width);
    swapScalars(lower + row + a * COLUMN, i > b ? lower + row + b * COLUMN : mirror + rowB + i * COLUMN, imaginary);
    if (symmetric) continue;
    swapScalars(upper + row + a * COLUMN, i > b ? upper + row + b * COLUMN : lower + rowB + i * COLUMN, imaginary);
  }
  swapScalars(lower + rowA + a * COLUMN, lower + rowB + b * COLUMN, imaginary);
  swapScalars(lower + rowB + a * COLUMN, mirror + rowB + a * COLUMN, imaginary);
  swapLabels(labels + a * 8, labels + b * 8);
  swapLabels(labels + a * 8 + 4, labels + b * 8 + 4);
}

function setInverse(k: usize, diagonal: v128, coupling: v128): void {
  v128.store(inverses + k * INVERSE, diagonal, 0);
  v128.store(inverses + k * INVERSE, coupling, 16);
}

/** Eliminates column k, whose other entries are in the first loose column. */
function eliminateSingle(k: usize, pivot: v128): void {
  const inverse = reciprocal(pivot, imaginary !== 0);
  if (!symmetric) currentColumn(second, upper, k, k);
  if (!symmetric) take(second, k);
  copyColumn(upper, k, symmetric ? first : second);
  setColumn(lower, k, first, inverse);
  setInverse(k, inverse, f64x2.splat(0));
  if (realPart(pivot) < 0) negatives++;
}

/** Eliminates the block [a b; b c] of the candidates k and `partner`, if |D⁻¹| times the column maxima passes the test. */
function eliminatePair(k: usize, partner: usize, a: v128): bool {
  const complex = imaginary !== 0;
  swapCandidates(k + 1, partner);
  swapScalars(looseRow(first, k + 1), looseRow(first, partner), looseImaginary);
  currentColumn(second, lower, k + 1, k);
  const b = take(first, k + 1);
  const c = take(second, k + 1);
  const determinant = f64x2.sub(product(a, c, complex), product(b, b, complex));
  const size = magnitude(determinant);
  const restA = THRESHOLD * largestBelow(first, k);
  const restC = THRESHOLD * largestBelow(second, k);
  const stable =
    size >= 0.25 * magnitude(b) * magnitude(b) &&
    size >= magnitude(c) * restA + magnitude(b) * restC &&
    size >= magnitude(b) * restA + magnitude(a) * restC;
  if (!stable) {
    swapCandidates(k + 1, partner);
    return false;
  }
  const scale = reciprocal(determinant, complex);
  const inverseA = product(c, scale, complex);
  const inverseB = f64x2.neg(product(b, scale, complex));
  const inverseC = product(a, scale, complex);
  copyColumn(upper, k, first);
  copyColumn(upper, k + 1, second);
  setColumn(lower, k, first, inverseA);
  addToColumn(lower, k, second, inverseB);
  setColumn(lower, k + 1, second, inverseC);
  addToColumn(lower, k + 1, first, inverseB);
  setInverse(k, inverseA, inverseB);
  setInverse(k + 1, inverseC, f64x2.splat(0));
  negatives += realPart(determinant) < 0 ? 1 : realPart(a) < 0 ? 2 : 0;
  return true;
}

/** Returns how many pivots candidate k gave, or −1 if its column is zero. */
function tryCandidate(k: usize): i32 {
  currentColumn(first, lower, k, k);
  let pivot = take(first, k);
  const largest = largestBelow(first, k);
  if (!(magnitude(pivot) > THRESHOLD * largest + ZERO)) {
    if (!(largest > ZERO)) return -1;
    const partner = strongestCandidate(k);
    if (partner === k) return 0;
    if (symmetric) return eliminatePair(k, partner, pivot) ? 2 : 0;
    const entry = loadScalar(looseRow(first, partner), looseImaginary);
    if (magnitude(entry) < THRESHOLD * largest) return 0;
    storeScalar(looseRow(first, partner), looseImaginary, pivot);
    swapRows(k, partner);
    pivot = entry;
  }
  eliminateSingle(k, pivot);
  return 1;
}

/** Prepares three products with the columns [from, to) of the strips [start, end). Returns where, or 0 if it does not pay. */
function sumParts(half: usize, start: usize, end: usize, from: usize, to: usize): usize {
  if (!imaginary || to - from < THREE_PRODUCTS) return 0;
  const origin = stripAt(start, width) + from * COLUMN;
  for (let s = start, at = origin; s < end; at += stripBytes(s++, width)) {
    addParts(sums + at, half + at, imaginary, (to - from) * COLUMN);
  }
  return sums + origin;
}

/** Applies the pending pivots to the columns of one half from k on. */
function updatePanel(half: usize, k: usize): void {
  const start = stripCount(k);
  for (let j = k; j < min(start << 2, width); j++) {
    currentColumn(first, half, j, k);
    copyColumn(half, j, first);
  }
  if (start << 2 >= width) return;
  const b = lower + upper - half + stripAt(start, width) + applied * COLUMN;
  const summed = sumParts(lower + upper - half, start, stripCount(width), applied, k);
  for (let s = start, a = half + stripAt(start, width); s < strips; a += stripBytes(s++, width)) {
    const columns = min(width, (s + 1) << 2) - (start << 2);
    updateStrip(
      a + start * TILE,
      imaginary,
      a + applied * COLUMN,
      b,
      imaginary,
      start,
      columns,
      k - applied,
      width,
      false,
      summed,
      spare,
    );
  }
}

function applyPending(k: usize): void {
  if (k > applied && k < width) {
    updatePanel(lower, k);
    if (!symmetric) updatePanel(upper, k);
  }
  applied = k;
}

/** Sets one half of the update matrix to what the first k pivots take from the border. */
function formUpdate(update: usize, updateImaginary: usize, half: usize, k: usize): void {
  const top = stripCount(width);
  const count = strips - top;
  const stride = width * COLUMN;
  const a = half + triangle(top);
  const b = lower + upper - half + triangle(top);
  const block = max<usize>(8, BLOCK / (imaginary ? 3 * stride : stride));
  const summed = sumParts(lower + upper - half, top, strips, 0, k);
  for (let from: usize = 0; from < count; from += block) {
    for (let s = from; s < count; s++) {
      const c = update + triangle(s) + from * TILE;
      const columns = min(block, s + 1 - from) << 2;
      updateStrip(
        c,
        updateImaginary,
        a + s * stride,
        b + from * stride,
        imaginary,
        top,
        columns,
        k,
        width,
        true,
        summed ? summed + from * stride : 0,
        spare,
      );
    }
  }
}

/** A bound on the bytes of a front's header, halves and scratch, in a number that does not wrap. */
export function roomToEliminate(candidates: usize, border: usize, complex: bool): f64 {
  const top = f64(stripCount(candidates));
  const below = f64(stripCount(border));
  const plane = f64(COLUMN) * (2 * top * (top + 1) + below * f64(candidates));
  const header = 128 + f64(candidates * (8 + INVERSE));
  return header + (complex ? 5 : 2) * plane + f64(2 * LOOSE_STRIP + 3 * TILE) * (top + below);
}

/**
 * Eliminates every candidate that has a stable pivot, and forms the update matrix, whose planes are `updatePlane` bytes
 * apart. Returns the number of negative eigenvalues of D,
 * or the complement of a column that shows the matrix to be singular.
 */
export function eliminate(front: usize, isSymmetric: bool, complex: bool, updatePlane: usize): i32 {
  const parts: usize = complex ? 2 : 1;
  symmetric = isSymmetric;
  width = candidateCount(front);
  strips = stripCount(width) + stripCount(borderCount(front));
  imaginary = complex ? planeBytes(front) : 0;
  looseImaginary = complex ? LOOSE_IMAGINARY : 0;
  labels = labelsOf(front);
  inverses = inversesOf(front);
  lower = planesOf(front);
  upper = lower + parts * planeBytes(front);
  first = upper + parts * planeBytes(front);
  second = first + strips * LOOSE_STRIP;
  spare = second + strips * LOOSE_STRIP;
  sums = spare + 3 * strips * TILE;
  applied = 0;
  negatives = 0;

  let k: usize = 0;
  // A candidate that fails goes to the end, and is tried again as long as others succeed.
  for (let before = width; k !== before;) {
    before = k;
    for (let untried = width; k < untried;) {
      const count = tryCandidate(k);
      if (count < 0) return ~load<i32>(labels + k * 8, 4);
      if (count === 0) swapCandidates(k, --untried);
      k += count;
      if (k >= applied + PENDING) applyPending(k);
    }
  }
  if (k < width && borderCount(front) === 0) return ~load<i32>(labels + k * 8, 4);
  applyPending(k);
  setCounts(front, width, k);
  formUpdate(updateOf(front), updatePlane, lower, k);
  if (!symmetric) {
    formUpdate(updateOf(front) + parts * updatePlane, updatePlane, upper, k);
    scaleColumns(upper, k, inverses, strips, width, imaginary);
  }
  return negatives;
}
