/** A periodic cell whose correctors are known at the points of a rule: gradients of a scalar, or curls of edge elements. */
import { Cholesky } from '../../algebra/cholesky.js';
import { LinearSolver } from '../../algebra/linear-solver.js';
import { inverted } from '../../algebra/small-matrix.js';
import { diagonal, position } from '../../algebra/sparse.js';
import { addScaled } from '../../algebra/vector.js';
import { constantAt } from '../../assembly/law-terms.js';
import { extend, type Numbering, numberUnknowns, restrict } from '../../assembly/numbering.js';
import { rimFaces } from '../../assembly/periodic.js';
import { derivativeSlotsOf, patternOn, Points, type SlotTerm, valueSlotsOf } from '../../assembly/points.js';
import { Folding } from '../../assembly/reduce.js';
import { type HierarchicalSpace, hierarchicalSpace } from '../../element/hierarchical/space.js';
import { gaussRule } from '../../element/quadrature.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import type { Mesh } from '../../mesh/mesh.js';
import { twinsOf } from '../edge/constraints.js';
import { structureOf } from '../edge/galerkin.js';
import type { Cell } from './cell.js';

/** Against each diagonal entry, the spring that holds what has no curl or gradient. It enters the tensor squared. */
const slack = 1e-11;

/** `mixed` has edge elements, and a multiplier that keeps their field free of gradients. */
export type CellFamily = 'scalar' | 'edge' | 'mixed';

/**
 * The mixed problem leaves a constant field and a constant multiplier open. Neither has a curl, so the edges at one vertex
 * and the multiplier there are held, which is sparser than holding their means.
 */
function anchorsOf(space: HierarchicalSpace): Uint8Array {
  const held = new Uint8Array(space.size);
  space.bases[0].functions.forEach(({ vertices, slot, field }, i) => {
    if (slot === 0 && vertices.length === 2 - field && vertices.includes(0)) held[space.functionsOn(0)[i]] = 1;
  });
  return held;
}

/** A field of vectors has those of a point one after another. */
export class FieldCell {
  readonly points: Points;
  readonly numbering: Numbering;
  readonly volume: number;
  private readonly slots: readonly number[];
  private readonly folding: Folding;
  private cholesky?: Cholesky;
  private solver?: { solve(b: Float64Array): void };
  private tensor: readonly Float64Array[] = [];

  /** Throws NoTwin. */
  constructor(mesh: Mesh, degree: number, family: CellFamily) {
    const space = hierarchicalSpace(mesh, degree, family === 'mixed' ? ['edge', 'scalar'] : [family]);
    const held = family === 'mixed' ? anchorsOf(space) : new Uint8Array(space.size);
    this.points = new Points(space, (shape) => gaussRule(shape, 2 * degree + 1), undefined, mesh.grid !== undefined);
    this.numbering = numberUnknowns(held, twinsOf(space, rimFaces(space.geometry).flat()));
    this.volume = this.points.weights.reduce((sum, weight) => sum + weight);
    this.slots = derivativeSlotsOf(space, 0);
    this.folding = new Folding(patternOn(space), this.numbering);
  }

  /** On a mesh of the unit box: expressions in the slow and the fast coordinates of a cell, for the one at a point. */
  samplerOf(
    { nodes, size, atCenters }: Cell,
    scalars: readonly Scalar[],
  ): (point: ArrayLike<number>) => Float64Array[] {
    const graph = Graph.of(nodes);
    const onBox = graph.substitute(scalars, (v) => {
      if (v.kind === 'fast')
        return graph.times(size, graph.variable({ kind: atCenters ? 'center' : 'coordinate', axis: v.axis }));
      return v.kind === 'coordinate' ? graph.variable(constantAt(v.axis)) : undefined;
    });
    return (point) =>
      this.points.sample(graph, onBox, { constant: (v) => (v.kind === 'measure' ? point[v.index] : 0) });
  }

  /** Takes a symmetric tensor, by rows, as the medium. Throws NotPositiveDefinite. */
  factor(tensor: readonly Float64Array[]): void {
    const { slots, points } = this;
    this.tensor = tensor;
    const terms = slots.flatMap((test, i) =>
      slots.map((trial, j) => ({ test, trial, values: tensor[i * slots.length + j] })),
    );
    this.solver = points.space.families.length > 1 ? this.withMultiplier(terms) : this.withSprings(terms);
  }

  /** The tensor times a field. */
  applied(field: Float64Array): Float64Array {
    const { tensor } = this;
    const n = this.slots.length;
    const image = new Float64Array(field.length);
    for (let k = 0; k < n * n; k++)
      for (let p = 0, i = Math.floor(k / n), j = k % n; p < this.points.count; p++)
        image[p * n + i] += tensor[k][p] * field[p * n + j];
    return image;
  }

  /** The gradient or the curl g for which the tensor times g has the same moments against all others as this field. */
  balancing(field: Float64Array): Float64Array {
    const { points, slots, numbering } = this;
    const n = slots.length;
    const samples = new Float64Array(points.count * points.slots);
    for (let p = 0; p < points.count; p++)
      for (let k = 0; k < n; k++) samples[p * points.slots + slots[k]] = field[p * n + k];
    const unknowns = restrict(numbering, points.integrate(samples));
    this.solver?.solve(unknowns);
    points.evaluate(extend(numbering, unknowns, new Float64Array(points.space.size)), samples);
    return field.map((_, k) => samples[Math.floor(k / n) * points.slots + slots[k % n]]);
  }

  /** For each direction, the unit vector with its corrector. */
  corrected(): Float64Array[] {
    const n = this.slots.length;
    return this.slots.map((_, j) => {
      const unit = new Float64Array(this.points.count * n).map((_, k) => Number(k % n === j));
      const corrector = this.balancing(this.applied(unit));
      return unit.map((entry, k) => entry - corrector[k]);
    });
  }

  /** The projection onto constants and gradients, in the product that the tensor weights. */
  projection(): (field: Float64Array) => Float64Array {
    const units = this.corrected();
    const images = units.map((unit) => this.applied(unit));
    const inverse = inverted(
      units.flatMap((unit) => images.map((image) => this.mean(unit, image))),
      units.length,
    );
    return (field) => {
      const projected = this.balancing(this.applied(field));
      images.forEach((image, j) => {
        const moment = this.mean(image, field);
        units.forEach((unit, i) => addScaled(projected, inverse[i * units.length + j] * moment, unit));
      });
      return projected;
    };
  }

  /** Of the product of two fields with the same number of components. */
  mean(a: Float64Array, b: Float64Array): number {
    const { weights, count } = this.points;
    const n = a.length / count;
    let sum = 0;
    for (let p = 0; p < count; p++) for (let k = p * n; k < (p + 1) * n; k++) sum += weights[p] * a[k] * b[k];
    return sum / this.volume;
  }

  /** By rows: equations (6) and (7) of Ciarlet, Fliss and Stohrer, 2017. */
  effective(tensor: readonly Float64Array[]): number[] {
    this.factor(tensor);
    const fields = this.corrected();
    const images = fields.map((field) => this.applied(field));
    return fields.flatMap((_, i) => fields.map((_, j) => this.mean(fields[Math.min(i, j)], images[Math.max(i, j)])));
  }

  private withSprings(terms: readonly SlotTerm[]): Cholesky {
    const { points } = this;
    const nodal = points.addMatrix(terms);
    // Where twins meet in one element their entries cancel, so the springs go by the sizes from before.
    const sizes = restrict(this.numbering, diagonal(nodal));
    const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
    const matrix = this.folding.fold(nodal.values);
    sizes.forEach(
      (size, row) => (matrix.values[position(matrix, row, row)] += slack * (size > 1e-20 * largest ? size : largest)),
    );
    (this.cholesky ??= new Cholesky(matrix, structureOf(points.space, this).positions)).factor(matrix.values);
    return this.cholesky;
  }

  /** Equation (23) of Ciarlet, Fliss and Stohrer, 2017. */
  private withMultiplier(terms: readonly SlotTerm[]): LinearSolver {
    const { points } = this;
    const [gradient, values] = [derivativeSlotsOf(points.space, 1), new Float64Array(points.count).fill(1)];
    const gauge = valueSlotsOf(points.space, 0).flatMap((slot, axis) => [
      { test: slot, trial: gradient[axis], values },
      { test: gradient[axis], trial: slot, values },
    ]);
    const real = this.folding.fold(points.addMatrix([...terms, ...gauge]).values);
    const structure = structureOf(points.space, this);
    return new LinearSolver({ real, symmetric: true, dimension: gradient.length, structure }, 'direct');
  }
}
