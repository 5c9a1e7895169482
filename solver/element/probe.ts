import { cellsNear } from '../mesh/locate.js';
import { referenceCells } from '../mesh/shape.js';
import { fillJacobian, invertJacobian } from './jacobian.js';
import { blockOf, type Space, type SpaceBlock } from './space.js';

/** Finds points in a space's cells and evaluates its fields there. It holds the point found last. */
export class Probe {
  cell = 0;
  readonly reference: Float64Array;
  private readonly values: Float64Array;
  private readonly gradients: Float64Array;
  private readonly jacobian = new Float64Array(9);
  private readonly inverse = new Float64Array(9);
  private readonly miss = new Float64Array(3);

  constructor(private readonly space: Space) {
    const { dimension } = space.mesh;
    const size = Math.max(...space.blocks.map(({ element }) => element.size));
    this.reference = new Float64Array(dimension);
    this.values = new Float64Array(size);
    this.gradients = new Float64Array(size * dimension);
  }

  /** A point just outside the mesh, as on a curved boundary, falls to the nearest cell. */
  moveTo(point: ArrayLike<number>): void {
    let nearest = this.cell;
    let least = this.invertMap(nearest, point);
    if (least > 1e-12) {
      for (const cell of cellsNear(this.space.mesh, point)) {
        const outside = this.invertMap(cell, point);
        if (outside < least) [nearest, least] = [cell, outside];
        if (least <= 1e-12) break;
      }
      if (least > 1e-12) this.invertMap(nearest, point);
    }
    this.cell = nearest;
    blockOf(this.space, nearest).element.evaluate(this.reference, this.values, this.gradients);
  }

  /** One of the `components` of a field, or for an `axis` of 0 or more its derivative. */
  value(field: Float64Array, components: number, component: number, axis: number): number {
    const { element, nodes, first } = blockOf(this.space, this.cell);
    const d = this.reference.length;
    let sum = 0;
    for (let i = 0, base = (this.cell - first) * element.size; i < element.size; i++) {
      let basis = axis < 0 ? this.values[i] : 0;
      if (axis >= 0) for (let b = 0; b < d; b++) basis += this.inverse[b * d + axis] * this.gradients[i * d + b];
      sum += basis * field[nodes[base + i] * components + component];
    }
    return sum;
  }

  /** Finds the point's reference coordinates by Newton's method, and says how far outside the cell they are. */
  private invertMap(cell: number, point: ArrayLike<number>): number {
    const block = blockOf(this.space, cell);
    const { reference } = this;
    const { simplex } = referenceCells[block.element.shape];
    reference.fill(simplex ? 1 / (reference.length + 1) : 0.5);
    for (let k = 0; k < 20; k++) if (this.newtonStep(block, cell - block.first, point) < 1e-13 || block.affine) break;
    let outside = 0;
    let sum = 0;
    for (const xi of reference) {
      sum += xi;
      outside = Math.max(outside, -xi, (simplex ? sum : xi) - 1);
    }
    return Number.isNaN(outside) ? Infinity : outside;
  }

  private newtonStep({ geometry: { element, nodes } }: SpaceBlock, cell: number, point: ArrayLike<number>): number {
    const { reference, values, inverse, miss } = this;
    const { points } = this.space;
    const d = reference.length;
    const base = cell * element.size;
    element.evaluate(reference, values, this.gradients);
    fillJacobian(this.jacobian, d, points, nodes, base, element.size, this.gradients, 0);
    invertJacobian(this.jacobian, d, inverse, 0);
    for (let a = 0; a < d; a++) {
      const origin = points[nodes[base] * d + a];
      miss[a] = point[a] - origin;
      for (let i = 1; i < element.size; i++) miss[a] -= values[i] * (points[nodes[base + i] * d + a] - origin);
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
