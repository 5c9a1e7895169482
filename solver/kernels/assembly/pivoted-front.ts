// A front with pivoting is one, two or four planes, each laid out like a Cholesky front: the real and imaginary parts
// of its lower triangle, then those of its transposed upper triangle. Its panel also takes the pivots that its children
// delayed, so it is placed while factoring. The record points to a header, and the planes follow that.
import { borderCount, COLUMN, panelOf, stripCount, triangle } from './front';

/** The bytes of one pivot's share of D⁻¹: the diagonal entry, and the one that couples it to the next pivot. */
export const INVERSE: usize = 32;

/** The columns of the panel: the front's own pivots, then the delayed ones. */
export function candidateCount(front: usize): usize {
  return load<usize>(panelOf(front), 0);
}

/** How many of them were eliminated. The others stay in the panel until the parent takes them. */
export function eliminatedCount(front: usize): usize {
  return load<usize>(panelOf(front), 4);
}

export function setCounts(front: usize, candidates: usize, eliminated: usize): void {
  store<usize>(panelOf(front), candidates, 0);
  store<usize>(panelOf(front), eliminated, 4);
}

/** Which row of the matrix each candidate is, each followed by which column. */
export function labelsOf(front: usize): usize {
  return panelOf(front) + 8;
}

export function inversesOf(front: usize): usize {
  return (labelsOf(front) + candidateCount(front) * 8 + 15) & ~15;
}

export function planesOf(front: usize): usize {
  return (inversesOf(front) + candidateCount(front) * INVERSE + 63) & ~63;
}

export function planeBytes(front: usize): usize {
  const width = candidateCount(front);
  return triangle(stripCount(width)) + stripCount(borderCount(front)) * width * COLUMN;
}

/** Where a strip starts in a plane of `width` columns. The border starts with a strip of its own. */
// @inline
export function stripAt(strip: usize, width: usize): usize {
  const top = stripCount(width);
  return strip < top ? triangle(strip) : triangle(top) + (strip - top) * width * COLUMN;
}

/** The bytes from a strip to the next. */
export function stripBytes(strip: usize, width: usize): usize {
  return (strip << 2 < width ? (strip + 1) << 2 : width) * COLUMN;
}

// @inline
export function rowAt(row: usize, width: usize): usize {
  return stripAt(row >> 2, width) + ((row & 3) << 3);
}

/** The address of entry (i, j) of a matrix whose halves are at `lower` and `upper`. Rows count the padding. */
// @inline
export function entryAt(lower: usize, upper: usize, width: usize, i: usize, j: usize): usize {
  return i >= j ? lower + rowAt(i, width) + j * COLUMN : upper + rowAt(j, width) + i * COLUMN;
}
