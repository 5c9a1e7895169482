/**
 * The response of the inclusions of a cell to the field around them: -div(a ∇w) + c w = -c within, and w = 0 outside.
 * Ohlberger and Verfürth, "Analysis of multiscale methods for the two-dimensional Helmholtz equation with highly
 * heterogeneous coefficient", 2016.
 */
import { LinearSolver } from '../../algebra/linear-solver.js';
import { lowestEigenvalues } from '../../algebra/lowest-eigenvalues.js';
import { multiply, type SparseMatrix } from '../../algebra/sparse.js';
import { dot } from '../../algebra/vector.js';
import { extend, type Numbering, numberUnknowns, restrict } from '../../assembly/numbering.js';
import { rimFaces } from '../../assembly/periodic.js';
import { derivativeSlotsOf } from '../../assembly/points.js';
import { splitComplex } from '../../expression/complex.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { twinsOf } from '../edge/constraints.js';
import { reduced, structureOf } from '../edge/galerkin.js';
import { spaceOf } from './cell-solver.js';
import type { Cell } from './cell.js';
import { FieldCell } from './field-cell.js';

/** Each is a real and an imaginary part. */
export interface Response {
  /** The means of c (1 + w) and of 1 + w. */
  readonly reaction: readonly number[];
  readonly gain: readonly number[];
  /** Over the functions of the cell, of which those at the vertices come first. */
  readonly field: readonly Float64Array[];
}

export class InclusionCell {
  private readonly solver: FieldCell;
  private readonly twins: Int32Array;
  private readonly sample: (point: ArrayLike<number>) => Float64Array[];

  /** The expressions are in the slow and the fast coordinates. */
  constructor(cell: Cell, inside: Scalar, coefficient: Scalar, reaction: Scalar) {
    const graph = Graph.of(cell.nodes);
    this.solver = new FieldCell(spaceOf(cell).mesh, Math.min(2, cell.degree), 'scalar');
    const { space } = this.solver.points;
    this.twins = twinsOf(space, rimFaces(space.geometry).flat());
    const onBox = graph.apply('select', inside, graph.times(cell.size ** -2, coefficient), graph.zero);
    this.sample = this.solver.samplerOf(cell, [inside, ...splitComplex(graph, [onBox, reaction]).flat()]);
  }

  /** Throws Singular at a resonance without loss. */
  responseAt(point: ArrayLike<number>): Response {
    const { points } = this.solver;
    const [inside, ...parts] = this.sample(point);
    const constraints = this.constraintsOf(inside);
    const { size } = constraints.numbering;
    const field = [0, 1].map(() => new Float64Array(points.space.size));
    const loads = parts.slice(2).map((values) => points.integrate(points.interleaved([[0, values]])));
    if (size > 0) {
      const [real, imaginary] = reduced(
        [0, 1].map((part) => this.matrixOf(parts[part], parts[2 + part])),
        constraints,
      );
      const unknowns = Float64Array.from(
        loads.flatMap((load) => [...restrict(constraints.numbering, load)]),
        (entry) => -entry,
      );
      new LinearSolver(
        {
          real,
          imaginary,
          symmetric: true,
          dimension: point.length,
          structure: structureOf(points.space, constraints),
        },
        'direct',
      ).solve(unknowns);
      field.forEach((part, k) => extend(constraints.numbering, unknowns.subarray(k * size), part));
    }
    const [volumes, [re, im]] = [
      points.integrate(points.interleaved([[0, inside.map(() => 1)]])),
      parts.slice(2).map((values) => dot(values, points.weights)),
    ];
    return {
      field,
      reaction: [
        re + dot(loads[0], field[0]) - dot(loads[1], field[1]),
        im + dot(loads[0], field[1]) + dot(loads[1], field[0]),
      ],
      gain: [1 + dot(volumes, field[0]), dot(volumes, field[1])],
    };
  }

  /** The lowest eigenvalues of the inclusions, against the square of the wave number in them, whose modes have a mean. */
  resonancesAt(point: ArrayLike<number>): number[] {
    const { points } = this.solver;
    const [inside, a, ai, c, ci] = this.sample(point);
    const constraints = this.constraintsOf(inside);
    if (constraints.numbering.size < 20) return [];
    // The real part of -c/a.
    const squares = a.map((re, p) => (inside[p] ? -(c[p] * re + ci[p] * ai[p]) / (re * re + ai[p] ** 2) : 0));
    if (!squares.every((square, p) => !inside[p] || square > 0)) return [];
    const [stiffness, mass] = [this.matrixOf(inside, undefined), this.matrixOf(undefined, squares)].map(
      (matrix) => reduced([matrix], constraints)[0],
    );
    const { values, vectors } = lowestEigenvalues(stiffness, mass, 6, structureOf(points.space, constraints).positions);
    const [ones, weights] = [new Float64Array(mass.size).fill(1), new Float64Array(mass.size)];
    multiply(mass, ones, weights);
    return values.filter((_, k) => dot(weights, vectors[k]) ** 2 > 1e-3 * dot(weights, ones));
  }

  private constraintsOf(inside: Float64Array): { numbering: Numbering } {
    const { space, pieces } = this.solver.points;
    const held = new Uint8Array(space.size);
    for (const { cell, start } of pieces) if (!inside[start]) for (const k of space.functionsOn(cell)) held[k] = 1;
    return { numbering: numberUnknowns(held, this.twins) };
  }

  private matrixOf(diffusion?: Float64Array, reaction?: Float64Array): SparseMatrix {
    const { points } = this.solver;
    const slopes = diffusion
      ? derivativeSlotsOf(points.space, 0).map((slot) => ({ test: slot, trial: slot, values: diffusion }))
      : [];
    return points.addMatrix([...slopes, ...(reaction ? [{ test: 0, trial: 0, values: reaction }] : [])]);
  }
}
