/**
 * The terms that tie the patches to the coarse grid, (2.4) in Ming and Song:
 * -∫ {b∇v·n}[w] - ∫ {bᵀ∇w·n}[v] + γ/(h + H) ∫ [v][w], where the mean weighs each side by its own diameter.
 */
import { inverted } from '../../algebra/small-matrix.js';
import type { SparseMatrix } from '../../algebra/sparse.js';
import { batchOn } from '../../assembly/batch.js';
import { type Bindings, Sampler } from '../../assembly/sampler.js';
import type { Space } from '../../element/space.js';
import type { Graph, Scalar } from '../../expression/graph.js';
import { boxAround, extentsOf } from '../../mesh/geometry/shapes.js';
import { referenceCells } from '../../mesh/shape.js';
import { cornersOf, type Face } from './meshes.js';
import { overlapsOn } from './overlaps.js';

/** The basis of one cell at points on a face. */
interface Trace {
  readonly nodes: readonly number[];
  readonly diameter: number;
  /** For each point and basis function: its value, and the components of b∇ and bᵀ∇ of it across the face. */
  readonly at: readonly { values: number[]; fluxes: number[]; adjoints: number[] }[];
}

/** The coefficient b, by rows, on a space. */
export interface Medium {
  readonly graph: Graph;
  readonly space: Space;
  readonly entries: readonly Scalar[];
  readonly bindings: Bindings;
}

function traceOf(
  { space, bindings }: Medium,
  sampler: Sampler,
  cell: number,
  across: number,
  points: readonly (readonly number[])[],
): Trace {
  const [block] = space.blocks;
  const { element } = block;
  const corners = cornersOf(space.mesh, cell);
  const [origin] = corners;
  const d = origin.length;
  const edges = origin.map((_, b) => corners[referenceCells[element.shape].simplex ? b + 1 : 1 << b]);
  const inverse = inverted(
    origin.flatMap((x, a) => edges.map((end) => end[a] - x)),
    d,
  );
  const sum = (term: (axis: number) => number): number => origin.reduce((total, _, axis) => total + term(axis), 0);
  const local = points.map((point) => origin.map((_, b) => sum((a) => inverse[b * d + a] * (point[a] - origin[a]))));
  const b = sampler.on(batchOn(space, block, { points: local, weights: [] }, [cell]), bindings);
  const nodes = [...block.nodes.subarray(cell * element.size, (cell + 1) * element.size)];
  const [values, slopes] = [new Float64Array(element.size), new Float64Array(element.size * d)];
  const at = local.map((point, q) => {
    element.evaluate(point, values, slopes);
    const gradients = nodes.map((_, i) => origin.map((_, a) => sum((r) => inverse[r * d + a] * slopes[i * d + r])));
    return {
      values: [...values],
      fluxes: gradients.map((gradient) => sum((a) => b[across * d + a][q] * gradient[a])),
      adjoints: gradients.map((gradient) => sum((a) => b[a * d + across][q] * gradient[a])),
    };
  });
  return { nodes, at, diameter: Math.hypot(...extentsOf(boxAround(corners, d))) };
}

function compressed(size: number, rows: ReadonlyMap<number, ReadonlyMap<number, number>>): SparseMatrix {
  const rowStart = new Int32Array(size + 1);
  const entries: [number, number][] = [];
  for (let row = 0; row < size; row++) {
    for (const entry of [...(rows.get(row) ?? [[row, 0] as [number, number]])].sort(([a], [b]) => a - b))
      entries.push(entry);
    rowStart[row + 1] = entries.length;
  }
  const columns = Int32Array.from(entries, ([column]) => column);
  return { size, rowStart, columns, values: Float64Array.from(entries, ([, value]) => value) };
}

/** Over all nodes; rows belong to test functions. */
export function nitscheMatrix(medium: Medium, faces: readonly Face[], penalty: number): SparseMatrix {
  const { space } = medium;
  const sampler = new Sampler(medium.graph, medium.entries);
  const { dimension, simplex } = referenceCells[space.blocks[0].element.shape];
  // On a face of a hexahedron, the basis has its degree in each of two directions.
  const degree = 2 * space.degree * (dimension === 3 && !simplex ? 2 : 1) + 2;
  const rows = new Map<number, Map<number, number>>();
  for (const face of faces) {
    for (const { cells, points, weights } of overlapsOn(face, degree)) {
      const sides = cells.map((cell) => traceOf(medium, sampler, cell, face.axis, points));
      const width = sides[0].diameter + sides[1].diameter;
      const nodes = sides.flatMap((side) => side.nodes);
      const n = nodes.length;
      const local = new Float64Array(n * n);
      weights.forEach((weight, q) => {
        const jumps = sides.flatMap(({ at }, side) => at[q].values.map((value) => (side === 0 ? value : -value)));
        const [fluxes, adjoints] = (['fluxes', 'adjoints'] as const).map((part) =>
          sides.flatMap(({ at, diameter }) => at[q][part].map((flux) => (face.sign * flux * diameter) / width)),
        );
        for (let i = 0; i < n; i++) {
          for (let j = 0; j < n; j++)
            local[i * n + j] +=
              weight * ((penalty / width) * (jumps[i] * jumps[j]) - (fluxes[j] * jumps[i] + adjoints[i] * jumps[j]));
        }
      });
      nodes.forEach((node, i) => {
        const row = rows.get(node) ?? new Map<number, number>();
        nodes.forEach((column, j) => row.set(column, (row.get(column) ?? 0) + local[i * n + j]));
        rows.set(node, row);
      });
    }
  }
  return compressed(space.nodeCount, rows);
}
