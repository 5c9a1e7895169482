import type { Structure } from '../../algebra/multigrid/multigrid.js';
import type { Numbering } from '../../assembly/numbering.js';

/**
 * The multilinear interpolation from every other node of a grid, for scalar unknowns that ties or pins keep from being a
 * plain lattice. As the first level of multigrid it costs far less than one from the matrix, which takes over if it fails.
 */
export function fromHalvedGrid(counts: readonly number[], { size, index }: Numbering): Structure['linear'] {
  const [nx, ny = 0, nz = 0] = counts;
  const forEachNode = (visit: (node: number, i: number, j: number, k: number) => void): void => {
    for (let k = 0, node = 0; k <= nz; k++)
      for (let j = 0; j <= ny; j++) for (let i = 0; i <= nx; i++) visit(node++, i, j, k);
  };
  const reach = (i: number, n: number): number => (i === n ? 0 : i & 1);
  const coarse = new Int32Array(size).fill(-1);
  const unknowns: number[] = [];
  forEachNode((node, i, j, k) => {
    const unknown = index[node];
    if (unknown >= 0 && coarse[unknown] < 0 && reach(i, nx) + reach(j, ny) + reach(k, nz) === 0)
      coarse[unknown] = unknowns.push(unknown) - 1;
  });
  const rowStart = new Int32Array(size + 1);
  const indices = new Int32Array(Math.ceil(1.5 ** counts.length * index.length));
  const values = new Float64Array(indices.length);
  let [row, length] = [0, 0];
  forEachNode((node, i, j, k) => {
    if (index[node] !== row) return;
    const [a, b, c] = [reach(i, nx), reach(j, ny), reach(k, nz)];
    for (let z = -c; z <= c; z += 2) {
      for (let y = -b; y <= b; y += 2) {
        for (let x = -a; x <= a; x += 2) {
          const parent = index[node + x + (nx + 1) * (y + (ny + 1) * z)];
          if (parent < 0) continue;
          indices[length] = coarse[parent];
          values[length++] = 1 / (1 << (a + b + c));
        }
      }
    }
    rowStart[++row] = length;
  });
  return { columns: unknowns.length, rowStart, indices, values, unknowns: Int32Array.from(unknowns) };
}
