/**
 * The response of the inclusions of a cell to the field around them: -div(a ∇w) + c w = -c within, and w = 0 outside.
 * Ohlberger and Verfürth, "Analysis of multiscale methods for the two-dimensional Helmholtz equation with highly
 * heterogeneous coefficient", 2016.
 */
import { LinearSolver } from '../../algebra/linear-solver.js';
import { lowestEigenvalues } from '../../algebra/lowest-eigenvalues.js';
import { multiply } from '../../algebra/sparse.js';
import { dot } from '../../algebra/vector.js';
import { extend, type Numbering, numberUnknowns, restrict } from '../../assembly/numbering.js';
import { rimFaces } from '../../assembly/periodic.js';
import { derivativeSlotsOf, type Points, type SlotTerm } from '../../assembly/points.js';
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

/** A problem on the inclusions or on the medium around them, at the points of a rule. Lists are real and imaginary parts. */
export interface PartProblem {
  /** 0 outside the part, as the form and the load are. */
  readonly within: Float64Array;
  /** Whether the solution is 0 on the rim of the part. */
  readonly isHeld: boolean;
  readonly form: readonly (readonly SlotTerm[])[];
  readonly load: readonly Float64Array[];
}

/** Gives the periodic solution, over the functions of the cell. */
export type PartSolver = (problem: PartProblem) => Float64Array[];

/** What solves the two parts of a cell in the place of plain elements. */
export type SolverOn = (points: Points) => PartSolver;

/** Against the coefficient, the reaction that holds the constant around the inclusions. */
const slack = 1e-6;

export class InclusionCell {
  private readonly solver: FieldCell;
  private readonly twins: Int32Array;
  private readonly sample: (point: ArrayLike<number>) => Float64Array[];
  private readonly solvePart?: PartSolver;

  /** The expressions are in the slow and the fast coordinates. */
  constructor(cell: Cell, inside: Scalar, coefficient: Scalar, reaction: Scalar, solverOn?: SolverOn) {
    const graph = Graph.of(cell.nodes);
    this.solver = new FieldCell(spaceOf(cell).mesh, Math.min(2, cell.degree), 'scalar');
    const { space } = this.solver.points;
    this.twins = twinsOf(space, rimFaces(space.geometry).flat());
    const onBox = graph.apply('select', inside, graph.times(cell.size ** -2, coefficient), graph.zero);
    const [[around]] = splitComplex(graph, [graph.apply('select', inside, graph.zero, coefficient)]);
    this.sample = this.solver.samplerOf(cell, [inside, ...splitComplex(graph, [onBox, reaction]).flat(), around]);
    this.solvePart = solverOn?.(this.solver.points);
  }

  /** Throws Singular at a resonance without loss. */
  responseAt(point: ArrayLike<number>): Response {
    const { points } = this.solver;
    const [inside, a, ai, c, ci] = this.sample(point);
    const reactions = [c, ci].map((values) => values.map((value, p) => value * inside[p]));
    const form = [a, ai].map((diffusion, part) => this.termsOf(diffusion, reactions[part]));
    const load = reactions.map((values) => points.interleaved([[0, values.map((value) => -value)]]));
    const field = inside.some(Boolean)
      ? (this.solvePart ?? ((part) => this.solvedPlainly(part)))({ within: inside, isHeld: true, form, load })
      : [0, 1].map(() => new Float64Array(points.space.size));
    const loads = [c, ci].map((values) => points.integrate(points.interleaved([[0, values]])));
    const [volumes, [re, im]] = [
      points.integrate(points.interleaved([[0, inside.map(() => 1)]])),
      [c, ci].map((values) => dot(values, points.weights)),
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

  /** The tensor of the medium around the inclusions, by rows. Undefined if plain elements are to give it. */
  tensorAt(point: ArrayLike<number>): number[] | undefined {
    const {
      solvePart,
      solver: { points },
    } = this;
    if (!solvePart) return undefined;
    const [inside, , , , , a] = this.sample(point);
    if (!inside.some(Boolean)) return undefined;
    const slots = derivativeSlotsOf(points.space, 0);
    const part = {
      within: inside.map((flag) => 1 - flag),
      isHeld: false,
      form: [
        this.termsOf(
          a,
          a.map((value) => slack * value),
        ),
      ],
    };
    const fluxes = slots.map((slot) => points.interleaved([[slot, a]]));
    const correctors = fluxes.map((flux) => solvePart({ ...part, load: [flux.map((value) => -value)] })[0]);
    const loads = fluxes.map((flux) => points.integrate(flux));
    const entry = (i: number, j: number): number =>
      Number(i === j) * dot(a, points.weights) + dot(loads[i], correctors[j]);
    return slots.flatMap((_, i) => slots.map((_, j) => (entry(i, j) + entry(j, i)) / 2));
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
    const [stiffness, mass] = [this.termsOf(inside), this.termsOf(undefined, squares)].map(
      (terms) => reduced([points.addMatrix(terms)], constraints)[0],
    );
    const { values, vectors } = lowestEigenvalues(stiffness, mass, 6, structureOf(points.space, constraints).positions);
    const [ones, weights] = [new Float64Array(mass.size).fill(1), new Float64Array(mass.size)];
    multiply(mass, ones, weights);
    return values.filter((_, k) => dot(weights, vectors[k]) ** 2 > 1e-3 * dot(weights, ones));
  }

  private solvedPlainly({ within, form, load }: PartProblem): Float64Array[] {
    const { points } = this.solver;
    const constraints = this.constraintsOf(within);
    const { numbering } = constraints;
    const unknowns = Float64Array.from(load.flatMap((samples) => [...restrict(numbering, points.integrate(samples))]));
    if (numbering.size > 0) {
      const [real, imaginary] = reduced(
        form.map((terms) => points.addMatrix(terms)),
        constraints,
      );
      const [{ dimension }, structure] = [points.space.mesh, structureOf(points.space, constraints)];
      new LinearSolver({ real, imaginary, symmetric: true, dimension, structure }, 'direct').solve(unknowns);
    }
    return load.map((_, k) =>
      extend(numbering, unknowns.subarray(k * numbering.size), new Float64Array(points.space.size)),
    );
  }

  private constraintsOf(inside: Float64Array): { numbering: Numbering } {
    const { space, pieces } = this.solver.points;
    const held = new Uint8Array(space.size);
    for (const { cell, start } of pieces) if (!inside[start]) for (const k of space.functionsOn(cell)) held[k] = 1;
    return { numbering: numberUnknowns(held, this.twins) };
  }

  private termsOf(diffusion?: Float64Array, reaction?: Float64Array): SlotTerm[] {
    const { points } = this.solver;
    const slopes = diffusion
      ? derivativeSlotsOf(points.space, 0).map((slot) => ({ test: slot, trial: slot, values: diffusion }))
      : [];
    return [...slopes, ...(reaction ? [{ test: 0, trial: 0, values: reaction }] : [])];
  }
}
