// The multifrontal method with delayed pivots: what a front cannot eliminate stably, its parent tries again.
import { extendAdd } from './extend-add';
import {
  borderCount,
  COLUMN,
  firstChild,
  firstColumn,
  nextSibling,
  pivotCount,
  placesInParent,
  RECORD,
  setPanel,
  stripCount,
  updateOf,
} from './front';
import { eliminate, roomToEliminate } from './pivoted-elimination';
import {
  candidateCount,
  eliminatedCount,
  entryAt,
  labelsOf,
  planeBytes,
  planesOf,
  rowAt,
  setCounts,
} from './pivoted-front';
import { loadScalar, storeScalar } from './scalar';

const NO_ROOM = i32.MIN_VALUE;

/** The row of the panel for a place in the front as it was analyzed. */
function rowOfPlace(place: usize, pivots: usize, width: usize): usize {
  return place < pivots ? place : place - pivots + (stripCount(width) << 2);
}

/** Copies the rows and columns that a child delayed into the panel, as the candidates from number `slot` on. */
function takeDelayed(child: usize, front: usize, slot: usize, symmetric: bool, complex: bool): void {
  const done = eliminatedCount(child);
  const childWidth = candidateCount(child);
  const border = stripCount(childWidth) << 2;
  const width = candidateCount(front);
  const childImaginary = complex ? planeBytes(child) : 0;
  const imaginary = complex ? planeBytes(front) : 0;
  const childLower = planesOf(child);
  const childUpper = childLower + planeBytes(child) + childImaginary;
  const lower = planesOf(front);
  const upper = symmetric ? lower : lower + planeBytes(front) + imaginary;
  memory.copy(labelsOf(front) + slot * 8, labelsOf(child) + done * 8, (childWidth - done) * 8);
  for (let i = done; i < border + borderCount(child); i = i + 1 === childWidth ? border : i + 1) {
    const row =
      i < childWidth
        ? slot + i - done
        : rowOfPlace(load<usize>(placesInParent(child) + ((i - border) << 2)), pivotCount(front), width);
    for (let j = done; j < min(i + 1, childWidth); j++) {
      const source = rowAt(i, childWidth) + j * COLUMN;
      const column = slot + j - done;
      storeScalar(
        entryAt(lower, upper, width, row, column),
        imaginary,
        loadScalar(childLower + source, childImaginary),
      );
      if (symmetric || i === j) continue;
      storeScalar(
        entryAt(lower, upper, width, column, row),
        imaginary,
        loadScalar(childUpper + source, childImaginary),
      );
    }
  }
}

/** Puts the matrix's own entries into one plane. */
function loadPlane(
  front: usize,
  plane: usize,
  values: usize,
  sources: usize,
  targets: usize,
  columnStart: usize,
): void {
  const pivots = pivotCount(front);
  const width = candidateCount(front);
  const starts = columnStart + (firstColumn(front) << 2);
  for (let j: usize = 0, k = load<usize>(starts) << 2; j < pivots; j++, plane += COLUMN) {
    for (const end = load<usize>(starts + (j << 2), 4) << 2; k < end; k += 4) {
      const row = rowOfPlace(load<usize>(targets + k), pivots, width);
      store<f64>(plane + rowAt(row, width), load<f64>(values + (load<usize>(sources + k) << 3)));
    }
  }
}

/**
 * Factors the matrix with these values into the `room` bytes at `heap`. The imaginary parts lie `imaginary` bytes on,
 * or that is 0. `lowerSources` and `upperSources` are the same for a symmetric matrix. Returns the number of negative
 * eigenvalues of D, the complement of a column that shows the matrix to be singular, or −2³¹ if there is too little room.
 */
export function factorPivoted(
  fronts: usize,
  count: usize,
  values: usize,
  imaginary: usize,
  lowerSources: usize,
  upperSources: usize,
  targets: usize,
  columnStart: usize,
  updatePlane: usize,
  heap: usize,
  room: usize,
): i32 {
  const symmetric = lowerSources === upperSources;
  const complex = imaginary !== 0;
  const parts: usize = complex ? 2 : 1;
  const planes = symmetric ? parts : 2 * parts;
  const end = heap + room;
  let negatives = 0;
  for (let front = fronts; front < fronts + count * RECORD; front += RECORD) {
    const pivots = pivotCount(front);
    let width = pivots;
    for (let child = firstChild(front); child; child = nextSibling(child)) {
      width += candidateCount(child) - eliminatedCount(child);
    }
    if (roomToEliminate(width, borderCount(front), complex) > f64(end - heap)) return NO_ROOM;
    setPanel(front, heap);
    setCounts(front, width, 0);
    const panel = planesOf(front);
    const bytes = planeBytes(front);
    heap = panel + planes * bytes;
    memory.fill(panel, 0, planes * bytes);

    for (let j: usize = 0; j < pivots; j++) {
      store<usize>(labelsOf(front) + j * 8, firstColumn(front) + j, 0);
      store<usize>(labelsOf(front) + j * 8, firstColumn(front) + j, 4);
    }
    for (let p: usize = 0; p < planes; p++) {
      const sources = p < parts ? lowerSources : upperSources;
      loadPlane(front, panel + p * bytes, values + (p & 1) * imaginary, sources, targets, columnStart);
      for (let child = firstChild(front); child; child = nextSibling(child)) {
        extendAdd(child, updateOf(child) + p * updatePlane, front, panel + p * bytes, width);
      }
    }
    for (let child = firstChild(front), slot = pivots; slot < width; child = nextSibling(child)) {
      const delayed = candidateCount(child) - eliminatedCount(child);
      if (delayed) takeDelayed(child, front, slot, symmetric, complex);
      slot += delayed;
    }
    const verdict = eliminate(front, symmetric, complex, updatePlane);
    if (verdict < 0) return verdict;
    negatives += verdict;
    for (let p: usize = 0; p < planes; p++) {
      for (let child = firstChild(front); child; child = nextSibling(child)) {
        extendAdd(child, updateOf(child) + p * updatePlane, front, updateOf(front) + p * updatePlane, 0);
      }
    }
  }
  return negatives;
}
