/** The work of `localized` that threads share: stepping the patches of some coarse nodes through one window. */
import { Cholesky, type Positions } from '../../algebra/cholesky.js';
import { type SparseMatrix, submatrix } from '../../algebra/sparse.js';
import { addScaled } from '../../algebra/vector.js';
import type { Task } from '../../methods/context.js';
import { newmarkAcceleration, type Stepping, type Weights } from '../newmark/stepper.js';
import { type Layout, reachOf } from './layout.js';

export interface PatchWork extends Weights {
  readonly layout: Layout;
  readonly positions: Positions;
  readonly step: number;
  readonly stiffness: SparseMatrix;
  readonly damping?: SparseMatrix;
  /** M + γτ C + βτ² K. */
  readonly matrix: SparseMatrix;
}

export interface Window {
  /** The coarse nodes, as their indices along each axis. */
  readonly nodes: readonly (readonly number[])[];
  /** The level that the window starts from, and its difference quotient with the one before. */
  readonly value: Float64Array;
  readonly quotient: Float64Array;
  /** The averaged load of each step, or one for all. */
  readonly loads: readonly Float64Array[];
  readonly steps: number;
  /** After how many steps the value and the quotient are wanted. */
  readonly wanted: readonly number[];
}

/** The sums over the patches, for the unknowns from `first` on: a value and a quotient for each wanted step. */
export interface Sums {
  readonly first: number;
  readonly levels: readonly (readonly Float64Array[])[];
}

interface Patch {
  readonly unknowns: Int32Array;
  readonly hat: Float64Array;
  stepping?: Stepping;
}

function patchAround({ layout, positions: { points, dimension } }: PatchWork, node: readonly number[]): Patch {
  const { lower, extents, counts, periodic } = layout;
  const reaches = node.map((_, axis) => (reachOf(layout, axis) / extents[axis]) * counts[axis] - 1e-9);
  const [unknowns, hat]: number[][] = [[], []];
  for (let k = 0; k < points.length / dimension; k++) {
    let weight = 1;
    let axis = 0;
    for (; axis < dimension; axis++) {
      const distance = Math.abs(
        ((points[k * dimension + axis] - lower[axis]) / extents[axis]) * counts[axis] - node[axis],
      );
      const isAll = reaches[axis] >= counts[axis] - 2e-9;
      if (!isAll && (periodic ? Math.min(distance, counts[axis] - distance) : distance) >= reaches[axis]) break;
      weight *= Math.max(0, 1 - distance);
    }
    if (axis < dimension) continue;
    unknowns.push(k);
    hat.push(weight);
  }
  return { unknowns: Int32Array.from(unknowns), hat: Float64Array.from(hat) };
}

function sameEntries(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

function prepare(work: PatchWork): (window: Window) => Sums {
  const { step, positions } = work;
  const patches = new Map<string, Patch>();
  const factors: { matrix: SparseMatrix; cholesky: Cholesky }[] = [];
  /** Patches of one shape in an even medium share a factor. Its ordering must not depend on which came first. */
  const steppingOf = ({ unknowns }: Patch): Stepping => {
    const matrix = submatrix(work.matrix, unknowns);
    let factor = factors.find(
      (known) => sameEntries(known.matrix.values, matrix.values) && sameEntries(known.matrix.columns, matrix.columns),
    );
    if (!factor) {
      factor = { matrix, cholesky: new Cholesky(matrix) };
      factor.cholesky.factor(matrix.values);
      factors.push(factor);
    }
    const { cholesky } = factor;
    const damping = work.damping && submatrix(work.damping, unknowns);
    return {
      beta: work.beta,
      gamma: work.gamma,
      step,
      stiffness: submatrix(work.stiffness, unknowns),
      damping,
      solve: (b) => cholesky.solve(b),
    };
  };
  return ({ nodes, value, quotient, loads, steps, wanted }) => {
    const chosen = nodes.map(
      (node) =>
        patches.get(node.join()) ?? (patches.set(node.join(), patchAround(work, node)).get(node.join()) as Patch),
    );
    const filled = chosen.filter(({ unknowns }) => unknowns.length > 0);
    const first = Math.min(positions.points.length, ...filled.map(({ unknowns }) => unknowns[0]));
    const length = Math.max(0, ...filled.map(({ unknowns }) => unknowns[unknowns.length - 1] + 1 - first));
    const levels = wanted.map(() => [new Float64Array(length), new Float64Array(length)]);
    for (const patch of filled) {
      const { unknowns, hat } = patch;
      const share = (whole: Float64Array, out = new Float64Array(hat.length)): Float64Array => {
        for (let k = 0; k < hat.length; k++) out[k] = hat[k] * whole[unknowns[k]];
        return out;
      };
      const [u, v, a] = [share(value), share(quotient), new Float64Array(hat.length)];
      const isZero = (part: Float64Array): boolean => part.every((entry) => entry === 0);
      if (isZero(u) && isZero(v) && loads.every((load) => isZero(share(load, a)))) continue;
      patch.stepping ??= steppingOf(patch);
      for (let done = 1; done <= steps; done++) {
        newmarkAcceleration(patch.stepping, share(loads[done - 1] ?? loads[0], a), u, v);
        addScaled(v, step, a);
        addScaled(u, step, v);
        levels[wanted.indexOf(done)]?.forEach((sum, i) => {
          const part = i === 0 ? u : v;
          for (let k = 0; k < part.length; k++) sum[unknowns[k] - first] += part[k];
        });
      }
    }
    return { first, levels };
  };
}

export const patchTask: Task<PatchWork, Window, Sums> = { name: 'patches', prepare };
