/**
 * The projection of Falk and Winther onto coarse edge elements of degree 1 on simplices, which takes gradients to
 * gradients: Appendix A of Henning and Persson, "Computational homogenization of time-harmonic Maxwell's equations", 2020.
 * The row of an edge is ∫ u·s + ∫ curl u·c, where s is of Raviart and Thomas and c is constant on each cell around it.
 */
import { rankRevealingSolver } from '../../../algebra/rank-revealing.js';
import { fromRows, type Rectangular } from '../../../algebra/rectangular.js';
import { inverted } from '../../../algebra/small-matrix.js';
import { Points } from '../../../assembly/points.js';
import type { HierarchicalSpace } from '../../../element/hierarchical/space.js';
import { gaussRule } from '../../../element/quadrature.js';
import type { Neighborhood } from '../../correctors/patches.js';
import { addEntry, type Nested, pointOf, verticesOf } from './transfer.js';

/** The moments of a function on a coarse cell: of u, of u·(x - center), and of its curl. */
type Moments = Map<number, Float64Array>;

interface Simplex {
  readonly vertices: readonly number[];
  readonly volume: number;
  /** From the center to each vertex, and the gradient of that vertex's hat. */
  readonly arms: readonly number[][];
  readonly slopes: readonly number[][];
  readonly center: readonly number[];
}

const inner = (a: ArrayLike<number>, b: ArrayLike<number>): number =>
  Array.from(a).reduce((sum, entry, k) => sum + entry * b[k], 0);

function simplexOf(space: HierarchicalSpace, cell: number, volume: number): Simplex {
  const vertices = [...verticesOf(space, cell)];
  const corners = vertices.map((vertex) => pointOf(space, vertex));
  const center = corners[0].map((_, axis) => corners.reduce((sum, corner) => sum + corner[axis], 0) / corners.length);
  const arms = corners.map((corner) => corner.map((x, axis) => x - center[axis]));
  const inverse = inverted(
    arms.flatMap((arm) => [...arm, 1]),
    arms.length,
  );
  return {
    vertices,
    volume,
    center,
    arms,
    slopes: arms.map((_, i) => center.map((_, axis) => inverse[axis * arms.length + i])),
  };
}

function momentsOf(
  space: HierarchicalSpace,
  parentOf: (cell: number) => number,
  simplices: readonly Simplex[],
): Moments[] {
  const points = new Points(space, (shape) => gaussRule(shape, 2));
  const [coordinates, { slots }, d] = [points.coordinates(), points, space.mesh.dimension];
  const all = simplices.map((): Moments => new Map());
  points.pieces.forEach(({ cell, start, batch }, k) => {
    const [basis, own, parent] = [points.basisOn(k), space.functionsOn(cell), parentOf(cell)];
    own.forEach((number, i) => {
      const moments = all[parent].get(number) ?? new Float64Array(slots + 1);
      all[parent].set(number, moments);
      for (let q = 0; q < batch.size; q++) {
        for (let s = 0; s < slots; s++) {
          const value = points.weights[start + q] * basis[(q * own.length + i) * slots + s];
          moments[s < d ? s : s + 1] += value;
          if (s < d) moments[d] += value * (coordinates[s][start + q] - simplices[parent].center[s]);
        }
      }
    });
  });
  return all;
}

/** Numbers things as they come up. */
function numbering<Key>(keys: readonly Key[]): Map<Key, number> {
  return new Map([...new Set(keys)].map((key, k) => [key, k]));
}

/** Steps a: on the cells at a vertex, the gradient ∇ψ for which ∫ u·∇ψ is the value there of the potential of u. */
function potentialAt(vertex: number, cells: readonly Simplex[]): number[][] {
  const numbers = numbering(cells.flatMap(({ vertices }) => vertices));
  const n = numbers.size;
  const [matrix, load] = [new Float64Array(n * n), new Float64Array(n)];
  const whole = cells.reduce((sum, { volume }) => sum + volume, 0);
  load[numbers.get(vertex) as number] = 1;
  for (const { vertices, slopes, volume } of cells) {
    const own = vertices.map((each) => numbers.get(each) as number);
    own.forEach((row, i) => {
      load[row] -= volume / own.length / whole;
      own.forEach((column, j) => (matrix[row * n + column] += volume * inner(slopes[i], slopes[j])));
    });
  }
  rankRevealingSolver(matrix, n)(load, 1);
  return cells.map(({ vertices, slopes, center }) =>
    center.map((_, axis) =>
      vertices.reduce((sum, each, i) => sum + load[numbers.get(each) as number] * slopes[i][axis], 0),
    ),
  );
}

/** Step b: the least field of Raviart and Thomas with these outflows and none through the rim, as a + b (x - center). */
function leastFlow(cells: readonly Simplex[], outflows: readonly number[]): number[][] {
  const d = cells[0].center.length;
  const keys = cells.map(({ vertices }) =>
    vertices.map((opposite) =>
      vertices
        .filter((each) => each !== opposite)
        .sort((a, b) => a - b)
        .join(),
    ),
  );
  const numbers = numbering(keys.flat().filter((key, k, all) => all.indexOf(key) !== k));
  const [n, size] = [numbers.size, numbers.size + cells.length];
  const [matrix, load] = [new Float64Array(size * size), new Float64Array(size).map((_, k) => outflows[k - n] ?? 0)];
  // The function of a facet is (x - opposite vertex)/(d · volume), with a minus in the later of its two cells.
  const facets = keys.map((own, c) =>
    own.flatMap((key, i) =>
      numbers.has(key)
        ? { i, row: numbers.get(key) as number, sign: keys.findIndex((other) => other.includes(key)) === c ? 1 : -1 }
        : [],
    ),
  );
  cells.forEach(({ arms, volume }, c) => {
    const spread = arms.reduce((sum, arm) => sum + inner(arm, arm), 0) / ((d + 1) * (d + 2));
    for (const { i, row, sign } of facets[c]) {
      matrix[row * size + n + c] = matrix[(n + c) * size + row] = sign;
      for (const other of facets[c])
        matrix[row * size + other.row] +=
          (sign * other.sign * (spread + inner(arms[i], arms[other.i]))) / (d * d * volume);
    }
  });
  rankRevealingSolver(matrix, size)(load, 1);
  return cells.map(({ arms, volume, center }, c) =>
    [...center, 0].map((_, axis) =>
      facets[c].reduce(
        (sum, { i, row, sign }) => sum + (sign * load[row] * (axis < d ? -arms[i][axis] : 1)) / (d * volume),
        0,
      ),
    ),
  );
}

/** The facets at a vertex that lie on the boundary and whose edges are all held, each by its cell and opposite corner. */
function heldFacetsAt(
  vertex: number,
  coarse: HierarchicalSpace,
  cells: readonly number[],
  held: Uint8Array,
): { cell: number; opposite: number }[] {
  return cells.flatMap((cell) => {
    const [vertices, edges] = [[...verticesOf(coarse, cell)], coarse.functionsOn(cell)];
    return vertices.flatMap((apex, opposite) => {
      const isShared = (other: number): boolean =>
        other !== cell && vertices.every((each) => each === apex || [...verticesOf(coarse, other)].includes(each));
      const isHeld = coarse.bases[cell].functions.every(
        (edge, i) => edge.vertices.includes(opposite) || held[edges[i]],
      );
      return apex !== vertex && isHeld && !cells.some(isShared) ? { cell, opposite } : [];
    });
  });
}

/**
 * A row for each coarse edge. With `held`, which marks the edges on conducting sides, it is a projection among the fields
 * with no tangential part there. To take their gradients to such gradients, it reads the potential at a vertex of those
 * sides from the facets around it, as Scott and Zhang do, and not from the cells.
 */
export function falkWinther(
  { coarse, fine, parents }: Nested,
  neighborhood: Neighborhood,
  held: Uint8Array = new Uint8Array(coarse.size),
): Rectangular {
  const d = coarse.mesh.dimension;
  const volumes = new Points(coarse, (shape) => gaussRule(shape, 0)).weights;
  const simplices = coarse.bases.map((_, cell) => simplexOf(coarse, cell, volumes[cell]));
  const [ofCoarse, ofFine] = [
    momentsOf(coarse, (cell) => cell, simplices),
    momentsOf(fine, (cell) => parents[cell], simplices),
  ];
  const potentials = new Map<number, number[][]>();
  const rows = new Array<Map<number, number>>(coarse.size);

  const rowOf = (edge: number, ends: readonly number[]): Map<number, number> => {
    const around = ends.map((vertex) => neighborhood.elementsAt(vertex));
    const cells = [...new Set(around.flat())];
    const facets = ends.map((vertex, end) => heldFacetsAt(vertex, coarse, around[end], held));
    // The part of an end's unit flow that passes through a cell, or through its held facets.
    const shares = (end: number, cell: number): number =>
      facets[end].length > 0
        ? facets[end].filter((facet) => facet.cell === cell).length / facets[end].length
        : Number(around[end].includes(cell)) *
          (volumes[cell] / around[end].reduce((sum, each) => sum + volumes[each], 0));
    const weights = leastFlow(
      cells.map((cell) => simplices[cell]),
      cells.map((cell) => shares(0, cell) - shares(1, cell)),
    );
    ends.forEach((vertex, end) => {
      for (const { cell, opposite } of facets[end]) {
        const [flow, own] = [(2 * end - 1) / (facets[end].length * d * volumes[cell]), weights[cells.indexOf(cell)]];
        simplices[cell].arms[opposite].forEach((arm, axis) => (own[axis] -= flow * arm));
        own[d] += flow;
      }
      if (facets[end].length > 0) return;
      const slopes =
        potentials.get(vertex) ??
        potentialAt(
          vertex,
          around[end].map((cell) => simplices[cell]),
        );
      potentials.set(vertex, slopes);
      around[end].forEach((cell, k) =>
        slopes[k].forEach((slope, axis) => (weights[cells.indexOf(cell)][axis] += (2 * end - 1) * slope)),
      );
    });
    // Steps d and e: what that leaves of the edge's own coefficient vanishes on gradients, and so is a moment of the curl.
    const numbers = numbering(cells.flatMap((cell) => [...ofCoarse[cell].keys()]).filter((number) => !held[number]));
    const n = numbers.size;
    const [matrix, load] = [
      new Float64Array(n * n),
      new Float64Array(n).fill(1, numbers.get(edge), (numbers.get(edge) as number) + 1),
    ];
    const own = cells.map((cell) =>
      [...ofCoarse[cell]]
        .filter(([number]) => !held[number])
        .map(([number, moments]) => ({
          row: numbers.get(number) as number,
          moments,
          curl: moments.subarray(d + 1),
        })),
    );
    cells.forEach((cell, c) => {
      for (const { row, moments, curl } of own[c]) {
        load[row] -= inner(weights[c], moments);
        for (const other of own[c]) matrix[row * n + other.row] += inner(curl, other.curl) / volumes[cell];
      }
    });
    rankRevealingSolver(matrix, n)(load, 1);
    const row = new Map<number, number>();
    cells.forEach((cell, c) => {
      const all = [
        ...weights[c],
        ...Array.from(
          { length: d === 2 ? 1 : 3 },
          (_, k) => own[c].reduce((sum, each) => sum + load[each.row] * each.curl[k], 0) / volumes[cell],
        ),
      ];
      ofFine[cell].forEach((moments, number) =>
        addEntry(
          row,
          number,
          all.reduce((sum, weight, k) => sum + weight * moments[k], 0),
        ),
      );
    });
    const largest = Math.max(...[...row.values()].map(Math.abs));
    return new Map([...row].filter(([, value]) => Math.abs(value) > 1e-12 * largest));
  };
  coarse.bases.forEach(({ functions }, cell) =>
    coarse.functionsOn(cell).forEach(
      (edge, i) =>
        (rows[edge] ??= held[edge]
          ? new Map()
          : rowOf(
              edge,
              functions[i].vertices.map((vertex) => simplices[cell].vertices[vertex]),
            )),
    ),
  );
  return fromRows(rows, fine.size);
}
