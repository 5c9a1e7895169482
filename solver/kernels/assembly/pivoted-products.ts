// Products of the planes of a front. `imaginary` is the distance to the imaginary part, or 0 if there is none.
import { COLUMN, TILE } from './front';
import { stripBytes } from './pivoted-front';
import { ADD, ASSIGN, formTile, SUBTRACT } from './tile';

/** Forms `columns` columns of one strip of C from one strip of A and the strips of B from number `first` on. */
// @inline
function formStrip(
  c: usize,
  a: usize,
  b: usize,
  first: usize,
  columns: usize,
  depth: usize,
  width: usize,
  operation: i32,
): void {
  for (let s = first, left = isize(columns); left > 0; left -= 4, c += TILE, b += stripBytes(s++, width)) {
    formTile(c, a, b, depth, usize(left), operation);
  }
}

function assignStrip(c: usize, a: usize, b: usize, first: usize, columns: usize, depth: usize, width: usize): void {
  formStrip(c, a, b, first, columns, depth, width, ASSIGN);
}

function subtractStrip(c: usize, a: usize, b: usize, first: usize, columns: usize, depth: usize, width: usize): void {
  formStrip(c, a, b, first, columns, depth, width, SUBTRACT);
}

function addStrip(c: usize, a: usize, b: usize, first: usize, columns: usize, depth: usize, width: usize): void {
  formStrip(c, a, b, first, columns, depth, width, ADD);
}

export function addParts(target: usize, source: usize, imaginary: usize, bytes: usize): void {
  for (const end = source + bytes; source < end; source += 16, target += 16) {
    v128.store(target, f64x2.add(v128.load(source), v128.load(source + imaginary)));
  }
}

/**
 * Takes A Bᵀ from `columns` columns of a strip of C, which count as zero if they are `fresh`. A is one strip, and B the
 * strips from number `first` on in a plane of `width` columns. If `sums` is not 0, it holds the sum of the two parts of B,
 * and `spare` has room for a strip of A and two of C.
 */
// @inline
export function updateStrip(
  c: usize,
  cImaginary: usize,
  a: usize,
  b: usize,
  imaginary: usize,
  first: usize,
  columns: usize,
  depth: usize,
  width: usize,
  fresh: bool,
  sums: usize,
  spare: usize,
): void {
  if (sums) {
    // With P = Aᵣ Bᵣ and Q = Aᵢ Bᵢ, the real part is P − Q and the imaginary part (Aᵣ + Aᵢ) (Bᵣ + Bᵢ) − P − Q.
    const p = spare + depth * COLUMN;
    const q = p + columns * COLUMN;
    addParts(spare, a, imaginary, depth * COLUMN);
    assignStrip(p, a, b, first, columns, depth, width);
    assignStrip(q, a + imaginary, b + imaginary, first, columns, depth, width);
    if (fresh) assignStrip(c + cImaginary, spare, sums, first, columns, depth, width);
    else subtractStrip(c + cImaginary, spare, sums, first, columns, depth, width);
    for (let at: usize = 0; at < columns * COLUMN; at += 16) {
      const real = f64x2.sub(v128.load(p + at), v128.load(q + at));
      const both = f64x2.add(v128.load(p + at), v128.load(q + at));
      v128.store(c + at, fresh ? real : f64x2.add(v128.load(c + at), real));
      v128.store(c + cImaginary + at, f64x2.sub(v128.load(c + cImaginary + at), both));
    }
    return;
  }
  if (fresh) assignStrip(c, a, b, first, columns, depth, width);
  else subtractStrip(c, a, b, first, columns, depth, width);
  if (!imaginary) return;
  if (fresh) assignStrip(c + cImaginary, a + imaginary, b, first, columns, depth, width);
  else subtractStrip(c + cImaginary, a + imaginary, b, first, columns, depth, width);
  addStrip(c, a + imaginary, b + imaginary, first, columns, depth, width);
  subtractStrip(c + cImaginary, a, b + imaginary, first, columns, depth, width);
}
