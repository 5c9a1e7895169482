// The storage of a front, as solver/algebra/tiled-fronts.ts lays it out and describes it.

/** The bytes of one column of a strip of four rows, and of four such columns. */
export const COLUMN: usize = 32;
export const TILE: usize = 128;
/** The bytes of the record of one front. */
export const RECORD: usize = 36;

export function firstColumn(front: usize): usize {
  return load<usize>(front, 0);
}

export function pivotCount(front: usize): usize {
  return load<usize>(front, 4);
}

export function borderCount(front: usize): usize {
  return load<usize>(front, 8);
}

export function panelOf(front: usize): usize {
  return load<usize>(front, 12);
}

export function setPanel(front: usize, panel: usize): void {
  store<usize>(front, panel, 12);
}

export function updateOf(front: usize): usize {
  return load<usize>(front, 16);
}

export function borderOf(front: usize): usize {
  return load<usize>(front, 20);
}

export function placesInParent(front: usize): usize {
  return load<usize>(front, 24);
}

export function firstChild(front: usize): usize {
  return load<usize>(front, 28);
}

export function nextSibling(front: usize): usize {
  return load<usize>(front, 32);
}

export function stripCount(rows: usize): usize {
  return (rows + 3) >> 2;
}

/** The bytes of the first strips of a triangle. */
export function triangle(strips: usize): usize {
  return strips * (strips + 1) * (TILE / 2);
}
