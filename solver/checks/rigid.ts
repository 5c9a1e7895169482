/** Names the rigid motions that a body is free to make. */
import { inverted } from '../algebra/small-matrix.js';
import { dot } from '../algebra/vector.js';
import type { Space } from '../element/space.js';
import { boundingBox } from '../mesh/mesh.js';
import { rigidMotions } from '../methods/galerkin/free-modes.js';
import type { Problem } from '../problem/problem.js';
import { figure, listed } from '../problem/words.js';

const axes = ['x', 'y', 'z'];

/** The rows in reduced echelon form, from the last column: rotations come apart first, and leave pure shifts. */
function echelon(rows: number[][]): number[][] {
  const done: number[][] = [];
  for (let column = rows[0].length - 1; column >= 0; column--) {
    const [best] = [...rows].sort((a, b) => Math.abs(b[column]) - Math.abs(a[column]));
    if (!best || Math.abs(best[column]) < 1e-6) continue;
    const pivot = best.map((entry) => entry / best[column]);
    const reduce = (row: number[]): number[] => row.map((entry, k) => entry - row[column] * pivot[k]);
    rows = rows.filter((row) => row !== best).map(reduce);
    done.splice(0, done.length, pivot, ...done.map(reduce));
  }
  return done.map((row) => row.map((entry) => (Math.abs(entry) < 1e-6 ? 0 : entry)));
}

function direction(vector: readonly number[]): string {
  const used = vector.flatMap((entry, axis) => (entry === 0 ? [] : axes[axis]));
  return used.length === 1 ? used[0] : `[${vector.map((entry) => figure(entry, 3)).join(', ')}]`;
}

/** As in "a translation along x and a rotation about (0, 0.5)". */
export function nameMotions(problem: Problem, space: Space, motions: readonly Float64Array[]): string {
  const d = problem.dimension;
  const basis = rigidMotions(problem, space);
  const n = basis.length;
  const inverse = inverted(
    basis.flatMap((a) => basis.map((b) => dot(a, b))),
    n,
  );
  const rows = motions.map((motion) => {
    const products = Float64Array.from(basis, (each) => dot(each, motion));
    return basis.map((_, i) => dot(inverse.subarray(i * n, (i + 1) * n), products));
  });
  const { lower, upper } = boundingBox(space.mesh);
  const size = Math.max(...upper.map((end, axis) => end - lower[axis]));
  const names = echelon(rows).map((row) => {
    const [shift, turn] = [row.slice(0, d), row.slice(d)];
    if (turn.every((entry) => entry === 0)) return `a translation along ${direction(shift)}`;
    if (d === 3) return `a rotation about an axis along ${direction(turn)}`;
    const center = [-shift[1], shift[0]].map((offset, axis) => (lower[axis] + upper[axis]) / 2 + offset * size);
    return `a rotation about (${center.map((x) => figure(Math.abs(x) < 1e-6 * size ? 0 : x)).join(', ')})`;
  });
  return listed(names, 'and');
}
