import { borderCount, COLUMN, pivotCount, placesInParent, stripCount, triangle } from './front';

function add(target: usize, source: usize): void {
  store<f64>(target, load<f64>(target) + load<f64>(source));
}

function addPair(target: usize, source: usize): void {
  v128.store(target, f64x2.add(v128.load(target), v128.load(source)));
}

function triangleRow(start: usize, row: usize): usize {
  return start + triangle(row >> 2) + ((row & 3) << 3);
}

/**
 * Adds the columns of a child's update matrix, at `update`, that fall in its parent's panel of `width` columns, or with
 * a width of 0 those that fall in its parent's update. That panel or update is at `target`.
 */
export function extendAdd(child: usize, update: usize, parent: usize, target: usize, width: usize): void {
  const intoPanel = width > 0;
  const size = borderCount(child);
  const places = placesInParent(child);
  const pivots = pivotCount(parent);
  let split: usize = 0;
  while (split < size && load<usize>(places + (split << 2)) < pivots) split++;
  const from: usize = intoPanel ? 0 : split;
  const to = intoPanel ? split : size;
  const below = target + triangle(stripCount(width));
  // Shifted so that columns count from the start of the front. The subtraction may wrap; the sum wraps back.
  const shifted = target - pivots * COLUMN;
  const last = size - 1;

  for (let i = from & ~3; i < size; i += 4) {
    // The padding rows are zero, so they can be added to the last true row.
    const p0 = load<usize>(places + (i << 2));
    const p1 = load<usize>(places + (min(i + 1, last) << 2));
    const p2 = load<usize>(places + (min(i + 2, last) << 2));
    const p3 = load<usize>(places + (min(i + 3, last) << 2));
    const r0 = intoPanel ? panelRow(target, below, pivots, width, p0) : triangleRow(shifted, p0 - pivots);
    const r1 = intoPanel ? panelRow(target, below, pivots, width, p1) : triangleRow(shifted, p1 - pivots);
    const r2 = intoPanel ? panelRow(target, below, pivots, width, p2) : triangleRow(shifted, p2 - pivots);
    const r3 = intoPanel ? panelRow(target, below, pivots, width, p3) : triangleRow(shifted, p3 - pivots);
    let source = update + triangle(i >> 2) + from * COLUMN;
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
function panelRow(panel: usize, below: usize, pivots: usize, width: usize, row: usize): usize {
  const border = row - pivots;
  return row < pivots ? triangleRow(panel, row) : below + (border >> 2) * width * COLUMN + ((border & 3) << 3);
}
