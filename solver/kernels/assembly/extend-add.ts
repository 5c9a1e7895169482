import { borderCount, COLUMN, panelOf, pivotCount, placesInParent, stripCount, triangle, updateOf } from './front';

function add(target: usize, source: usize): void {
  store<f64>(target, load<f64>(target) + load<f64>(source));
}

function addPair(target: usize, source: usize): void {
  v128.store(target, f64x2.add(v128.load(target), v128.load(source)));
}

function triangleRow(start: usize, row: usize): usize {
  return start + triangle(row >> 2) + ((row & 3) << 3);
}

/** Adds the columns of a child's update matrix that fall in its parent's panel, or those that fall in its update. */
export function extendAdd(child: usize, parent: usize, intoPanel: bool): void {
  const size = borderCount(child);
  const places = placesInParent(child);
  const pivots = pivotCount(parent);
  let split: usize = 0;
  while (split < size && load<usize>(places + (split << 2)) < pivots) split++;
  const from: usize = intoPanel ? 0 : split;
  const to = intoPanel ? split : size;
  const panel = panelOf(parent);
  const below = panel + triangle(stripCount(pivots));
  // Shifted so that columns count from the start of the front. The subtraction may wrap; the sum wraps back.
  const update = updateOf(parent) - pivots * COLUMN;
  const last = size - 1;

  for (let i = from & ~3; i < size; i += 4) {
    // The padding rows are zero, so they can be added to the last true row.
    const p0 = load<usize>(places + (i << 2));
    const p1 = load<usize>(places + (min(i + 1, last) << 2));
    const p2 = load<usize>(places + (min(i + 2, last) << 2));
    const p3 = load<usize>(places + (min(i + 3, last) << 2));
    const r0 = intoPanel ? panelRow(panel, below, pivots, p0) : triangleRow(update, p0 - pivots);
    const r1 = intoPanel ? panelRow(panel, below, pivots, p1) : triangleRow(update, p1 - pivots);
    const r2 = intoPanel ? panelRow(panel, below, pivots, p2) : triangleRow(update, p2 - pivots);
    const r3 = intoPanel ? panelRow(panel, below, pivots, p3) : triangleRow(update, p3 - pivots);
    let source = updateOf(child) + triangle(i >> 2) + from * COLUMN;
    let place = places + (from << 2);
    const whole = places + (min(to, i + 1) << 2);
    if (r1 === r0 + 8 && r3 === r2 + 8) {
      for (; place < whole; place += 4, source += COLUMN) {
        const column = load<usize>(place) * COLUMN;
        addPair(r0 + column, source);
        addPair(r2 + column, source + 16);
      }
    } else {
      for (; place < whole; place += 4, source += COLUMN) {
        const column = load<usize>(place) * COLUMN;
        add(r0 + column, source);
        add(r1 + column, source + 8);
        add(r2 + column, source + 16);
        add(r3 + column, source + 24);
      }
    }
    for (let j = max(from, i + 1); j < min(to, i + 4); j++, source += COLUMN) {
      const column = load<usize>(places + (j << 2)) * COLUMN;
      if (j <= i + 1) add(r1 + column, source + 8);
      if (j <= i + 2) add(r2 + column, source + 16);
      add(r3 + column, source + 24);
    }
  }
}

// @inline
function panelRow(panel: usize, below: usize, pivots: usize, row: usize): usize {
  const border = row - pivots;
  return row < pivots ? triangleRow(panel, row) : below + (border >> 2) * pivots * COLUMN + ((border & 3) << 3);
}
