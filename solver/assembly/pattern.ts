import type { Pattern } from '../algebra/sparse.js';

/** As much of a space as its pattern needs. */
interface Cells {
  readonly nodeCount: number;
  readonly blocks: readonly {
    readonly nodes: Int32Array;
    readonly first: number;
    readonly count: number;
    readonly element: { readonly size: number };
  }[];
}

/** Sorts a short stretch in place. */
export function sortStretch(numbers: Int32Array, start: number, end: number): void {
  if (end - start > 64) numbers.subarray(start, end).sort();
  for (let i = start + 1; i < end; i++) {
    const number = numbers[i];
    let j = i;
    for (; j > start && numbers[j - 1] > number; j--) numbers[j] = numbers[j - 1];
    numbers[j] = number;
  }
}

/** For each node, the nodes that share a cell with it. */
function nodePattern({ nodeCount, blocks }: Cells): Pattern {
  const cellStart = new Int32Array(nodeCount + 2);
  for (const { nodes } of blocks) for (let k = 0; k < nodes.length; k++) cellStart[nodes[k] + 2]++;
  for (let node = 2; node < cellStart.length; node++) cellStart[node] += cellStart[node - 1];
  const cells = new Int32Array(cellStart[nodeCount + 1]);
  for (const { nodes, element, first, count } of blocks) {
    for (let cell = 0, k = 0; cell < count; cell++) {
      for (let i = 0; i < element.size; i++) cells[cellStart[nodes[k++] + 1]++] = first + cell;
    }
  }
  const rowStart = new Int32Array(nodeCount + 1);
  const seen = new Int32Array(nodeCount).fill(-1);
  let columns = new Int32Array(2 * cells.length + 1024);
  let length = 0;
  for (let row = 0; row < nodeCount; row++) {
    for (let k = cellStart[row], b = 0; k < cellStart[row + 1]; k++) {
      while (cells[k] >= blocks[b].first + blocks[b].count) b++;
      const { nodes, element, first } = blocks[b];
      if (length + element.size > columns.length) {
        const grown = new Int32Array(2 * columns.length);
        grown.set(columns);
        columns = grown;
      }
      for (let i = (cells[k] - first) * element.size, end = i + element.size; i < end; i++) {
        if (seen[nodes[i]] === row) continue;
        seen[nodes[i]] = row;
        columns[length++] = nodes[i];
      }
    }
    sortStretch(columns, rowStart[row], length);
    rowStart[row + 1] = length;
  }
  return { size: nodeCount, rowStart, columns: columns.slice(0, length) };
}

/** Each entry becomes a full block. */
export function widened({ size, rowStart, columns }: Pattern, m: number): Pattern {
  const wide = {
    size: size * m,
    rowStart: new Int32Array(size * m + 1),
    columns: new Int32Array(columns.length * m * m),
  };
  for (let row = 0, at = 0; row < wide.size; row++) {
    const node = Math.floor(row / m);
    for (let k = rowStart[node]; k < rowStart[node + 1]; k++)
      for (let c = 0; c < m; c++) wide.columns[at++] = columns[k] * m + c;
    wide.rowStart[row + 1] = at;
  }
  return wide;
}

/** The pattern of all matrices on a space, before any boundary condition. */
export function patternOf(space: Cells, components: number): Pattern {
  return components === 1 ? nodePattern(space) : widened(nodePattern(space), components);
}
