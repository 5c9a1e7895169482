/** What a space and its equation tell the linear solvers. */
import type { Positions } from '../../algebra/cholesky.js';
import type { Structure } from '../../algebra/multigrid/multigrid.js';
import { type FormTerm, isDiffusion, sameSlot } from '../../assembly/form.js';
import { type Numbering, pick, positionsOf } from '../../assembly/numbering.js';
import { lagrange, tabulate } from '../../element/lagrange.js';
import type { Space } from '../../element/space.js';
import type { Graph } from '../../expression/graph.js';
import { vertexCount } from '../../mesh/mesh.js';
import type { Problem } from '../../problem/problem.js';
import type { Constraints } from './constraints.js';
import { rigidMotions } from './free-modes.js';

/** The counts of the unknowns along each axis, if they fill a box of a grid's nodes. */
function latticeOf({ mesh, degree, nodeCount }: Space, { size, index, tied }: Numbering): number[] | undefined {
  if (!mesh.grid || degree > 1 || tied || index.length > nodeCount || size === 0) return undefined;
  const { counts } = mesh.grid;
  const strides = counts.map((_, axis) => counts.slice(0, axis).reduce((product, n) => product * (n + 1), 1));
  const first = index.indexOf(0);
  const last = index.lastIndexOf(size - 1);
  const lattice = counts.map(
    (n, axis) => (Math.floor(last / strides[axis]) % (n + 1)) - (Math.floor(first / strides[axis]) % (n + 1)) + 1,
  );
  if (lattice.reduce((product, n) => product * n, 1) !== size) return undefined;
  for (let line = 0; line * lattice[0] < size; line++) {
    const start =
      first + (line % (lattice[1] ?? 1)) * (strides[1] ?? 0) + Math.floor(line / (lattice[1] ?? 1)) * (strides[2] ?? 0);
    if (index[start] !== line * lattice[0] || index[start + lattice[0] - 1] !== (line + 1) * lattice[0] - 1)
      return undefined;
  }
  return lattice;
}

/** The interpolation from degree 1. Vertices are the first nodes, so theirs are the first unknowns. */
function linearOf(space: Space, { size, index }: Numbering, m: number): Structure['linear'] {
  const columns = index
    .subarray(0, vertexCount(space.mesh) * m)
    .reduce((count, unknown) => Math.max(count, unknown + 1), 0);
  const known = new Uint8Array(size);
  const lengths = new Int32Array(size + 1);
  const visit = (take: (row: number, column: number, weight: number) => void): void => {
    known.fill(0);
    space.blocks.forEach(({ element, nodes, count }) => {
      const linear = lagrange(element.shape, 1);
      const { values } = tabulate(linear, { points: element.nodes, weights: [] });
      const corners = linear.nodes.map((_, v) =>
        element.nodes.findIndex((_, i) => values[i * linear.size + v] > 1 - 1e-9),
      );
      for (let k = 0; k < count * element.size * m; k++) {
        const [node, c] = [Math.floor(k / m), k % m];
        const row = index[nodes[node] * m + c];
        if (row < 0 || known[row]) continue;
        known[row] = 1;
        const i = node % element.size;
        corners.forEach((corner, v) => {
          const column = index[nodes[node - i + corner] * m + c];
          if (column >= 0 && values[i * linear.size + v] > 1e-9) take(row, column, values[i * linear.size + v]);
        });
      }
    });
  };
  visit((row) => lengths[row + 1]++);
  for (let row = 0; row < size; row++) lengths[row + 1] += lengths[row];
  const next = lengths.slice();
  const [indices, values] = [new Int32Array(lengths[size]), new Float64Array(lengths[size])];
  visit((row, column, weight) => {
    indices[next[row]] = column;
    values[next[row]++] = weight;
  });
  return { columns, rowStart: lengths, indices, values, unknowns: new Int32Array(columns).map((_, k) => k) };
}

function lazy<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}

export function structureOf(problem: Problem, space: Space, { numbering }: Pick<Constraints, 'numbering'>): Structure {
  return structureOn(space, numbering, problem.components, () => rigidMotions(problem, space));
}

/** Each hint is made only if a solver asks for it. `motions` are the nodal fields that cost no energy. */
export function structureOn(space: Space, numbering: Numbering, m: number, motions: () => Float64Array[]): Structure {
  const positions = lazy(() => positionsOf(space, numbering));
  const components = lazy(() =>
    Uint8Array.from(
      pick(
        numbering,
        new Float64Array(space.nodeCount * m).map((_, k) => k % m),
      ),
    ),
  );
  const nearKernel = lazy(() => motions().map((motion) => pick(numbering, motion)));
  const linear = lazy(() => linearOf(space, numbering, m));
  return {
    lattice: latticeOf(space, numbering),
    get positions(): Positions {
      return positions();
    },
    get components(): Uint8Array | undefined {
      return m > 1 ? components() : undefined;
    },
    get nearKernel(): Float64Array[] | undefined {
      return m > 1 ? nearKernel() : undefined;
    },
    get linear(): Structure['linear'] {
      return space.degree > 1 ? linear() : undefined;
    },
  };
}

/** The symmetric part of the flux, and the size of the reaction: for Helmholtz, -Δ + k². */
export function definitePart(graph: Graph, terms: readonly FormTerm[]): FormTerm[] {
  return terms.flatMap((term) => {
    const { test, trial, coefficient } = term;
    if (sameSlot(test, trial)) return { ...term, coefficient: graph.apply('abs', coefficient) };
    if (!isDiffusion(term)) return [];
    const half = graph.times(0.5, graph.apply('real', coefficient));
    return [
      { test, trial, coefficient: half },
      { test: trial, trial: test, coefficient: half },
    ];
  });
}
