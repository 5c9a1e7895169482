/** Sparse matrices that are sums of dense blocks. */
import { type Pattern, position, type SparseMatrix } from './sparse.js';

export interface Block {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

/** It holds the blocks, their mirror images and the diagonal. */
export function patternOfBlocks(size: number, blocks: readonly Block[]): Pattern {
  const reached = Array.from({ length: size }, (): Int32Array[] => []);
  for (const { rows, columns } of blocks) {
    for (const row of rows) reached[row].push(columns);
    if (columns !== rows) for (const column of columns) reached[column].push(rows);
  }
  const rowStart = new Int32Array(size + 1);
  const [seenBy, found] = [new Int32Array(size).fill(-1), new Int32Array(size)];
  const lists = reached.map((sources, row) => {
    let length = 1;
    seenBy[(found[0] = row)] = row;
    for (const source of sources) {
      for (let k = 0; k < source.length && length < size; k++) {
        if (seenBy[source[k]] !== row) seenBy[(found[length++] = source[k])] = row;
      }
    }
    rowStart[row + 1] = rowStart[row] + length;
    return found.slice(0, length).sort();
  });
  const columns = new Int32Array(rowStart[size]);
  lists.forEach((list, row) => columns.set(list, rowStart[row]));
  return { size, rowStart, columns };
}

/** The block's entries are stored by rows. It is quickest if its columns ascend. */
export function addBlock(matrix: SparseMatrix, { rows, columns }: Block, entries: Float64Array): void {
  const { columns: stored, values } = matrix;
  for (let i = 0, from = 0; i < rows.length; i++) {
    for (let j = 0, k = 0; j < columns.length; j++) {
      if (j === 0 || columns[j] < columns[j - 1]) k = position(matrix, rows[i], columns[j]);
      while (stored[k] < columns[j]) k++;
      values[k] += entries[from++];
    }
  }
}
