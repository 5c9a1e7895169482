/**
 * One step of the θ-method for some of the variables of a Maxwell system, while the others stand still. What belongs to
 * a point alone is eliminated there, so one matrix over the elements' unknowns serves all steps.
 */
import { LinearSolver } from '../../../algebra/linear-solver.js';
import { inverted } from '../../../algebra/small-matrix.js';
import { multiply, type SparseMatrix } from '../../../algebra/sparse.js';
import { addScaled } from '../../../algebra/vector.js';
import { extend, type Numbering, numberUnknowns, restrict } from '../../../assembly/numbering.js';
import type { Points, SlotTerm } from '../../../assembly/points.js';
import { isSymmetricMatrix } from '../../../assembly/symmetry.js';
import { fieldOfLabel } from '../../../element/hierarchical/space.js';
import type { TraceConstraints } from '../constraints.js';
import { reduced, structureOf } from '../galerkin.js';
import type { PointMedia, PointMedium } from './media.js';

export interface Layout {
  readonly points: Points;
  readonly media: PointMedia;
  readonly constraints: TraceConstraints;
  /** The components of E and of H. */
  readonly counts: readonly [number, number];
  /** The slot of each of the first variables, which the elements hold, and those of the curl of E. */
  readonly held: readonly number[];
  readonly curls: readonly number[];
  /** Where the variables of each point start in an array of all. */
  readonly starts: Int32Array;
  /** The terms of the sides, over all functions. */
  readonly impedance?: SparseMatrix;
}

export interface Fields {
  readonly coefficients: Float64Array;
  /** The slots of those at the points. */
  readonly slots: Float64Array;
  /** All variables at the points. */
  readonly variables: Float64Array;
}

/** The entries of a small matrix that are not 0. */
interface Entries {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

interface Elimination {
  /** From the variables, the curl of E and the sources: to the loads on the slots, and then to the changes of the point's own variables. */
  readonly before: Entries;
  /** From the changes of the slots to what they add to those. */
  readonly after: Entries;
  readonly condensed: Entries;
}

function entriesOf(rows: readonly number[], columns: readonly number[], at: (i: number, j: number) => number): Entries {
  const all = rows
    .flatMap((row, i) => columns.map((column, j) => [row, column, at(i, j)]))
    .filter(([, , value]) => value !== 0);
  return {
    rows: Int32Array.from(all, ([row]) => row),
    columns: Int32Array.from(all, ([, column]) => column),
    values: Float64Array.from(all, ([, , value]) => value),
  };
}

function eliminate(
  { counts: [e, h], held, curls, points, media }: Layout,
  medium: PointMedium,
  moves: (isMagnetic: boolean) => boolean,
  length: number,
  theta: number,
): Elimination {
  const n = medium.size;
  // The curl of E follows the variables, as a trial and as a test slot.
  const all = Array.from({ length: n + h }, (_, k) => k);
  const force = (i: number, j: number): number =>
    i < n && j < n ? medium.reaction[i * n + j] : Number(j >= n && j - n === i - e) - Number(i >= n && i - n === j - e);
  const step = (i: number, j: number): number =>
    (i < n && j < n ? medium.mass[i * n + j] / length : 0) + theta * force(i, j);
  const moving = all.filter((k) => moves(k < n && medium.isMagnetic[k]));
  const [shared, own] = [
    moving.filter((k) => k < held.length || k >= n),
    moving.filter((k) => k >= held.length && k < n),
  ];
  const inverse = inverted(
    own.flatMap((i) => own.map((j) => step(i, j))),
    own.length,
  );
  const solved = (column: (row: number) => number): number[] => {
    const entries = own.map(column);
    return own.map((_, i) => entries.reduce((sum, entry, j) => sum + inverse[i * own.length + j] * entry, 0));
  };
  const condensed = (column: (row: number) => number): number[] => {
    const changes = solved(column);
    return [...shared.map((i) => own.reduce((sum, k, j) => sum - step(i, k) * changes[j], column(i))), ...changes];
  };
  const slots = shared.map((k) => (k < n ? held[k] : curls[k - n]));
  const inputs = [
    ...all.map((j) => condensed((i) => -force(i, j))),
    ...media.sources.map((_, j) => condensed((i) => Number(i === j))),
  ];
  const responses = shared.map((j) => condensed((i) => step(i, j)));
  return {
    before: entriesOf([...slots, ...own.map((k) => points.slots + k)], [...inputs.keys()], (i, j) => inputs[j][i]),
    after: entriesOf(own, slots, (i, j) => -responses[j][shared.length + i]),
    condensed: entriesOf(slots, slots, (i, j) => responses[j][i]),
  };
}

export class Stage {
  private readonly eliminations: readonly Elimination[];
  private readonly numbering: Numbering;
  private readonly matrix: SparseMatrix;
  private readonly solver?: LinearSolver;
  private readonly loads: Float64Array;
  private readonly inputs: Float64Array;
  private readonly outputs: Float64Array;

  constructor(
    private readonly layout: Layout,
    private readonly moves: (isMagnetic: boolean) => boolean,
    readonly length: number,
    readonly theta: number,
  ) {
    const { points, media, constraints, impedance } = layout;
    const { space, slots } = points;
    this.eliminations = media.classes.map((medium) => eliminate(layout, medium, moves, length, theta));
    const terms = new Map<number, SlotTerm>();
    for (let p = 0; p < points.count; p++) {
      const { rows, columns, values } = this.eliminations[media.ofPoint[p]].condensed;
      for (let k = 0; k < values.length; k++) {
        const key = rows[k] * slots + columns[k];
        if (!terms.has(key))
          terms.set(key, { test: rows[k], trial: columns[k], values: new Float64Array(points.count) });
        (terms.get(key) as SlotTerm).values[p] = values[k];
      }
    }
    this.matrix = points.addMatrix([...terms.values()]);
    if (impedance && moves(false)) addScaled(this.matrix.values, theta, impedance.values);
    this.numbering = numberUnknowns(
      constraints.prescribed.map((is, k) => Number(is || !moves(fieldOfLabel(space.labels[k]) > 0))),
      constraints.twins,
    );
    if (this.numbering.size > 0) {
      const [real] = reduced([this.matrix], this.numbered());
      // Without the curl the matrix is a mass, for which the diagonal is all the preconditioner that it takes.
      const choice = (moves(false) && moves(true)) || real.size < 30_000 ? 'direct' : 'cg';
      const symmetric = isSymmetricMatrix(real);
      this.solver = new LinearSolver(
        { real, symmetric, dimension: space.mesh.dimension, structure: structureOf(space, this.numbered()) },
        symmetric && space.mesh.dimension === 3 ? choice : 'direct',
        true,
      );
    }
    const most = media.classes.reduce((size, medium) => Math.max(size, medium.size), 0);
    this.loads = new Float64Array(points.count * slots);
    [this.inputs, this.outputs] = [
      new Float64Array(most + layout.curls.length + media.sources.length),
      new Float64Array(slots + most),
    ];
  }

  /** `sources` has an array over the points for each that is not 0, and `load` is that of the sides. */
  advance(fields: Fields, end: number, sources: readonly (Float64Array | undefined)[], load?: Float64Array): void {
    const { points, media, starts, curls, held, constraints, impedance } = this.layout;
    const { inputs, outputs, loads, eliminations } = this;
    const [{ coefficients, slots: values, variables }, { slots }] = [fields, points];
    for (let p = 0; p < points.count; p++) {
      const { rows, columns, values: entries } = eliminations[media.ofPoint[p]].before;
      const at = starts[p];
      const n = starts[p + 1] - at;
      for (let k = 0; k < n; k++) inputs[k] = variables[at + k];
      for (let k = 0; k < curls.length; k++) inputs[n + k] = values[p * slots + curls[k]];
      for (let k = 0; k < sources.length; k++) inputs[n + curls.length + k] = sources[k]?.[p] ?? 0;
      for (let k = 0; k < slots + n; k++) outputs[k] = 0;
      for (let k = 0; k < entries.length; k++) outputs[rows[k]] += entries[k] * inputs[columns[k]];
      for (let k = 0; k < slots; k++) loads[p * slots + k] = outputs[k];
      for (let k = held.length; k < n; k++) variables[at + k] += outputs[slots + k];
    }
    const isElectric = this.moves(false);
    if (!this.solver && !isElectric) return;
    const [residual, change, image] = [
      points.integrate(loads),
      new Float64Array(coefficients.length),
      new Float64Array(coefficients.length),
    ];
    const subtract = (matrix: SparseMatrix, field: Float64Array): void => {
      multiply(matrix, field, image);
      addScaled(residual, -1, image);
    };
    if (isElectric && load) addScaled(residual, 1, load);
    if (isElectric && impedance) subtract(impedance, coefficients);
    if (isElectric && constraints.varies) {
      constraints.prescribe(change, end);
      constraints.prescribed.forEach((is, k) => (change[k] -= is * coefficients[k]));
      subtract(this.matrix, change);
    }
    const unknowns = restrict(this.numbering, residual);
    this.solver?.solve(unknowns, { tolerance: 1e-12 });
    addScaled(coefficients, 1, extend(this.numbering, unknowns, change));
    points.evaluate(change, loads);
    addScaled(values, 1, loads);
    for (let p = 0; p < points.count; p++) {
      const { rows, columns, values: entries } = eliminations[media.ofPoint[p]].after;
      for (let k = 0; k < held.length; k++) variables[starts[p] + k] = values[p * slots + held[k]];
      for (let k = 0; k < entries.length; k++)
        variables[starts[p] + rows[k]] += entries[k] * loads[p * slots + columns[k]];
    }
  }

  private numbered(): { numbering: Numbering } {
    return { numbering: this.numbering };
  }
}
