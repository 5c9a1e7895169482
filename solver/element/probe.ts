import { fillJacobian, invertJacobian } from '../mesh/jacobian.js';
import { cellsNear } from '../mesh/locate.js';
import { referenceCells } from '../mesh/shape.js';
import { blockOf, type Space, type SpaceBlock } from './space.js';

/** In reference coordinates: how far outside its cell rounding may put a point. */
const slack = 1e-12;

function multilinear(point: Float64Array, values: Float64Array, gradients: Float64Array): void {
  const d = point.length;
  for (let i = 0; i < 1 << d; i++) {
    const x = i & 1 ? point[0] : 1 - point[0];
    const y = i & 2 ? point[1] : 1 - point[1];
    const z = d < 3 ? 1 : i & 4 ? point[2] : 1 - point[2];
    values[i] = x * y * z;
    gradients[i * d] = i & 1 ? y * z : -y * z;
    gradients[i * d + 1] = i & 2 ? x * z : -x * z;
    if (d === 3) gradients[i * d + 2] = i & 4 ? x * y : -x * y;
  }
}

/** Finds points in a space's cells and evaluates its fields there. It holds the point found last. */
export class Probe {
  cell = 0;
  readonly reference: Float64Array;
  private block: SpaceBlock;
  private readonly values: Float64Array;
  private readonly gradients: Float64Array;
  private readonly jacobian = new Float64Array(9);
  private readonly inverse = new Float64Array(9);
  /** The affine cell that `inverse` belongs to, or -1. */
  private inverted = -1;
  private readonly miss = new Float64Array(3);
  private readonly nudged: Float64Array;
  /** Of the cell that was found, and of the map of the cell that was tried last. */
  private readonly nodes: Int32Array;
  private readonly corners: Int32Array;

  constructor(private readonly space: Space) {
    const { dimension } = space.mesh;
    const size = Math.max(...space.blocks.map(({ element }) => element.size));
    [this.block] = space.blocks;
    this.reference = new Float64Array(dimension);
    this.nudged = new Float64Array(dimension);
    this.values = new Float64Array(size);
    this.nodes = new Int32Array(size);
    this.corners = new Int32Array(size);
    this.gradients = new Float64Array(size * dimension);
  }

  /**
   * A point just outside the mesh, as on a curved boundary, falls to the nearest cell. A point on a facet, such as a
   * face of a slit, falls to the side on which `toward` lies, if that is given.
   */
  moveTo(point: ArrayLike<number>, toward?: ArrayLike<number>): void {
    const { nudged, reference, values, gradients } = this;
    const d = reference.length;
    if (toward) {
      for (let a = 0; a < d; a++) nudged[a] = point[a] + 1e-4 * (toward[a] - point[a]);
      this.find(nudged);
      this.invertMap(this.cell, point);
    } else this.find(point);
    const { element, gather, first } = (this.block = blockOf(this.space, this.cell));
    gather(this.cell - first, this.nodes, 0);
    if (element.degree > 1) return element.evaluate(reference, values, gradients);
    if (element.size > d + 1) return multilinear(reference, values, gradients);
    // The linear simplex, which is the usual case, needs no polynomials.
    values[0] = 1;
    for (let a = 0; a < d; a++) {
      values[0] -= values[a + 1] = reference[a];
      gradients[a] = -1;
      for (let b = 0; b < d; b++) gradients[(a + 1) * d + b] = Number(a === b);
    }
  }

  /** One of the `components` of a field, or for an `axis` of 0 or more its derivative. */
  value(field: Float64Array, components: number, component: number, axis: number): number {
    const { element } = this.block;
    const d = this.reference.length;
    let sum = 0;
    for (let i = 0; i < element.size; i++) {
      let basis = axis < 0 ? this.values[i] : 0;
      if (axis >= 0) for (let b = 0; b < d; b++) basis += this.inverse[b * d + axis] * this.gradients[i * d + b];
      sum += basis * field[this.nodes[i] * components + component];
    }
    return sum;
  }

  /** The cell that holds a point. Only `moveTo` readies the probe for values. */
  cellAt(point: ArrayLike<number>): number {
    this.find(point);
    return this.cell;
  }

  /** The reference coordinates of a point in a given cell, which it may lie a little outside of. */
  referenceIn(cell: number, point: ArrayLike<number>): Float64Array {
    this.invertMap(cell, point);
    return this.reference;
  }

  /** Points tend to come in runs within one cell, so the last cell is tried first. */
  private find(point: ArrayLike<number>): void {
    if (this.invertMap(this.cell, point) <= slack) return;
    const cells = cellsNear(this.space.mesh, point);
    let least = Infinity;
    for (let k = 0; k < cells.length; k++) {
      const outside = this.invertMap(cells[k], point);
      if (k > 0 && !(outside < least)) continue;
      this.cell = cells[k];
      least = outside;
      if (least <= slack) return;
    }
    this.invertMap(this.cell, point);
  }

  /** Finds the point's reference coordinates, and says how far outside the cell they are. */
  private invertMap(cell: number, point: ArrayLike<number>): number {
    const block = blockOf(this.space, cell);
    const { reference } = this;
    const { simplex } = referenceCells[block.element.shape];
    const doubt = block.affine
      ? this.invertAffine(block, cell, point, simplex)
      : this.invertByNewton(block, cell, point, simplex);
    let outside = doubt;
    for (let a = 0, sum = 0; a < reference.length; a++) {
      sum += reference[a];
      outside = Math.max(outside, -reference[a], (simplex ? sum : reference[a]) - 1);
    }
    return Number.isNaN(outside) ? Infinity : outside;
  }

  private invertAffine(block: SpaceBlock, cell: number, point: ArrayLike<number>, simplex: boolean): number {
    const { reference, jacobian, inverse, corners } = this;
    const { points } = this.space;
    const d = reference.length;
    if (this.inverted !== cell) block.geometry.gather(cell - block.first, corners, 0);
    const origin = corners[0] * d;
    if (this.inverted !== cell) {
      for (let b = 0; b < d; b++) {
        const end = corners[simplex ? b + 1 : 1 << b] * d;
        for (let a = 0; a < d; a++) jacobian[a * d + b] = points[end + a] - points[origin + a];
      }
      invertJacobian(jacobian, d, inverse, 0);
      this.inverted = cell;
    }
    for (let b = 0; b < d; b++) {
      let sum = 0;
      for (let a = 0; a < d; a++) sum += inverse[b * d + a] * (point[a] - points[origin + a]);
      reference[b] = sum;
    }
    return 0;
  }

  /** Gives the length of the last step if that was not small. A curved map means nothing far from its cell. */
  private invertByNewton(block: SpaceBlock, cell: number, point: ArrayLike<number>, simplex: boolean): number {
    this.inverted = -1;
    block.geometry.gather(cell - block.first, this.corners, 0);
    this.reference.fill(simplex ? 1 / (this.reference.length + 1) : 0.5);
    for (let k = 0; ; k++) {
      const step = this.newtonStep(block, point);
      if (step < 1e-13) return 0;
      if (k === 20 || !(step < 8)) return step;
    }
  }

  private newtonStep({ geometry: { element } }: SpaceBlock, point: ArrayLike<number>): number {
    const { reference, values, inverse, miss, corners } = this;
    const { points } = this.space;
    const d = reference.length;

    element.evaluate(reference, values, this.gradients);
    fillJacobian(this.jacobian, d, points, corners, 0, element.size, this.gradients, 0);
    invertJacobian(this.jacobian, d, inverse, 0);
    for (let a = 0; a < d; a++) {
      const origin = points[corners[0] * d + a];
      miss[a] = point[a] - origin;
      for (let i = 1; i < element.size; i++) miss[a] -= values[i] * (points[corners[i] * d + a] - origin);
    }
    let length = 0;
    for (let b = 0; b < d; b++) {
      let step = 0;
      for (let a = 0; a < d; a++) step += inverse[b * d + a] * miss[a];
      reference[b] += step;
      length += Math.abs(step);
    }
    return length;
  }
}
