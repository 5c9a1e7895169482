/** From a matrix over the nodes to a solve over the unknowns. */
import { ChangingSolver } from '../../algebra/changing-solver.js';
import type { SolverChoice } from '../../algebra/linear-solver.js';
import type { Structure } from '../../algebra/multigrid/multigrid.js';
import { inverted } from '../../algebra/small-matrix.js';
import { type Pattern, position } from '../../algebra/sparse.js';
import { addScaled, briefVector, dot } from '../../algebra/vector.js';
import { type FormTerm, VALUE } from '../../assembly/form.js';
import { assembleMatrices } from '../../assembly/matrix.js';
import { type Numbering, pick, restrict } from '../../assembly/numbering.js';
import { patternOf } from '../../assembly/pattern.js';
import { Folding } from '../../assembly/reduce.js';
import { isSymmetricMatrix } from '../../assembly/symmetry.js';
import type { Space } from '../../element/space.js';
import { Graph } from '../../expression/graph.js';
import { extentsOf } from '../../mesh/domain.js';
import { boundingBox } from '../../mesh/mesh.js';
import { gradientSlots } from '../../problem/medium.js';
import { anchorsOf, weightOf } from '../galerkin/free-modes.js';

/** Subtracts from x the combination of `along` after which its products with `across` are the targets. */
function adjust(
  x: Float64Array,
  along: readonly Float64Array[],
  across: readonly Float64Array[],
  target: (k: number) => number,
): void {
  const n = along.length;
  const inverse = inverted(
    across.flatMap((a) => along.map((b) => dot(a, b))),
    n,
  );
  const misses = Float64Array.from(across, (a, k) => dot(a, x) - target(k));
  along.forEach((direction, i) => addScaled(x, -dot(inverse.subarray(i * n, (i + 1) * n), misses), direction));
}

export class TangentSolver {
  /** Over the nodes. */
  readonly pattern: Pattern;
  private readonly folding: Folding;
  private readonly solver: ChangingSolver;
  /** Of the free motions, over the unknowns. */
  private readonly vectors: readonly Float64Array[];
  private readonly weights: readonly Float64Array[];
  private readonly anchors: readonly number[];

  /** Steps keep the solution free of the `motions`, which the equations leave open. */
  constructor(
    private readonly space: Space,
    private readonly components: number,
    private readonly numbering: Numbering,
    structure: Structure,
    choice?: SolverChoice,
    motions: readonly Float64Array[] = [],
  ) {
    this.pattern = patternOf(space, components);
    this.folding = new Folding(this.pattern, numbering);
    this.solver = new ChangingSolver(this.folding.reduced, space.mesh.dimension, structure, choice);
    this.vectors = motions.map((motion) => pick(numbering, motion));
    this.weights = motions.map((motion) => restrict(numbering, weightOf(Graph.of(), space, motion)));
    this.anchors = anchorsOf(this.vectors);
  }

  get name(): string {
    return this.solver.name;
  }

  /** The residual over the unknowns. What does not balance on a free motion is spread evenly. */
  residualOf(forces: Float64Array): Float64Array {
    const residual = restrict(this.numbering, forces, briefVector(this.numbering.size));
    if (this.vectors.length > 0) adjust(residual, this.weights, this.vectors, () => 0);
    return residual;
  }

  /** For the values of a matrix at the solution `nodal`, which may be known to be `symmetric`. The solve holds until the next call. */
  factor(values: Float64Array, nodal: Float64Array, symmetric = false): (b: Float64Array) => void {
    const { anchors, weights } = this;
    const reduced = this.folding.fold(values);
    for (const anchor of anchors) reduced.values[position(reduced, anchor, anchor)] *= 2;
    const solve = this.solver.factor(reduced.values, (matrix) => symmetric || isSymmetricMatrix(matrix));
    if (anchors.length === 0) return solve;
    // With a spring at each anchor, a pull there gives the directions in which the equations do not change.
    const kernel = anchors.map((anchor) => new Float64Array(reduced.size).fill(1, anchor, anchor + 1));
    kernel.forEach(solve);
    const unknowns = pick(this.numbering, nodal);
    return (b) => {
      solve(b);
      adjust(b, kernel, weights, (k) => dot(weights[k], unknowns));
    };
  }

  /** The values of Laplace's operator, with enough of a mass to need no boundary. */
  laplacian(): Float64Array {
    const { space, components, pattern } = this;
    const graph = Graph.of();
    const mass = graph.constant(1e-6 / Math.max(...extentsOf(boundingBox(space.mesh))) ** 2);
    const terms = gradientSlots({ components, dimension: space.mesh.dimension }).flatMap((slot): FormTerm[] => {
      const value = { ...slot, axis: VALUE };
      return [
        { test: slot, trial: slot, coefficient: graph.one },
        ...(slot.axis === 0 ? [{ test: value, trial: value, coefficient: mass }] : []),
      ];
    });
    const [matrix] = assembleMatrices(graph, space, components, [[{ terms, exactness: 2 * space.degree }]]);
    const values = new Float64Array(pattern.columns.length);
    for (let row = 0; row < matrix.size; row++)
      for (let k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; k++)
        values[position(pattern, row, matrix.columns[k])] = matrix.values[k];
    return values;
  }
}
