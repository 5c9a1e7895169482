/** The second stage: a patch factors only its skeleton, from the condensed matrices of its elements. */
import { packed, PartialCholesky, type Scatter } from '../../algebra/partial-cholesky.js';
import { type Cliques, cliqueTree } from '../../algebra/symbolic/clique-tree.js';
import { dot } from '../../algebra/vector.js';
import type { Task } from '../context.js';

/**
 * Functions on one element, each of which gets a corrector. A start is a state with no multipliers. A load has the forces
 * on the element's rim, and then the share of the constraints that the corrected function is to have.
 */
export interface SeedShapes {
  readonly count: number;
  readonly starts: Float64Array;
  readonly loads: Float64Array;
}

export interface PatchProblem {
  /** Of the elements of the patch. */
  readonly kinds: Int32Array;
  readonly sides: number;
  /** The seeds on the element at a place in the patch, and the right-hand side that each adds to. */
  readonly sources: readonly { readonly place: number; readonly shapes: SeedShapes; readonly sides: Int32Array }[];
}

/** Problems whose elements are linked alike, so that they share all symbolic work. */
export interface PatchChunk {
  readonly shape: Cliques;
  readonly problems: readonly PatchProblem[];
}

export interface PatchSolution {
  /** For each right-hand side, the corrector on the unknowns of the shape. */
  readonly values: Float64Array;
  /** For seeds without forces: the sum of the energies of start plus corrector. */
  readonly energy: number;
}

/** Adds load − S start to the right-hand sides. Gives the sum of start · S start. */
function addSource(
  sides: Float64Array,
  { size, members }: Cliques,
  matrix: Float64Array,
  { place, shapes: { count, starts, loads }, sides: targets }: PatchProblem['sources'][number],
): number {
  const unknowns = members[place];
  const n = unknowns.length;
  const force = new Float64Array(n);
  let energy = 0;
  for (let s = 0, at = 0; s < count; s++, at += n) {
    force.fill(0);
    for (let i = 0; i < n; i++) {
      const [row, own] = [packed(i, 0), starts[at + i]];
      let sum = matrix[row + i] * own;
      for (let j = 0; j < i; j++) {
        sum += matrix[row + j] * starts[at + j];
        force[j] += matrix[row + j] * own;
      }
      force[i] += sum;
    }
    for (let i = 0; i < n; i++) {
      energy += force[i] * starts[at + i];
      if (unknowns[i] >= 0) sides[targets[s] * size + unknowns[i]] += loads[at + i] - force[i];
    }
  }
  return energy;
}

export const patchTask: Task<{ matrices: readonly Float64Array[] }, PatchChunk, PatchSolution[]> = {
  name: 'patches',
  buffersOf: ([{ values }]) => [values.buffer as ArrayBuffer],
  prepare: ({ matrices }) => {
    let current: { shape: Cliques; factor: PartialCholesky; scatters: Scatter[] } | undefined;
    let loads = new Float64Array(0);
    return ({ shape, problems }) => {
      if (current?.shape !== shape) {
        const factor = new PartialCholesky(cliqueTree(shape), 1, current?.factor);
        current = { shape, factor, scatters: shape.members.map((members) => factor.scatterOf(members)) };
      }
      const { factor, scatters } = current;
      const all = new Float64Array(problems.reduce((sum, { sides }) => sum + sides * shape.size, 0));
      let end = 0;
      return problems.map(({ kinds, sides, sources }, k) => {
        if (k === 0 || kinds.some((kind, place) => kind !== problems[k - 1].kinds[place])) {
          factor.clear();
          kinds.forEach((kind, place) => factor.add(matrices[kind], scatters[place]));
          factor.eliminate();
          factor.factorComplement();
        }
        const values = all.subarray(end, (end += sides * shape.size));
        let energy = 0;
        for (const source of sources) energy += addSource(values, shape, matrices[kinds[source.place]], source);
        if (loads.length !== values.length) loads = new Float64Array(values.length);
        loads.set(values);
        factor.solve(values);
        return { values, energy: energy - dot(loads, values) };
      });
    };
  },
};
