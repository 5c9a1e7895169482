/**
 * A preconditioner for edge elements: Hiptmair and Xu, "Nodal auxiliary space preconditioning in H(curl) and H(div)
 * spaces", 2007. Between two Gauss-Seidel sweeps it runs a cycle of multigrid in each space of nodal functions.
 */
import { galerkinProduct } from './galerkin.js';
import type { LinearMap } from '../krylov/iteration.js';
import { type Rectangular, transpose } from '../rectangular.js';
import { diagonal, multiply, position, type SparseMatrix } from '../sparse.js';
import { addScaled } from '../vector.js';
import { Multigrid } from './multigrid.js';

/** Against the diagonal. It holds the nodal functions that the edges do not see, such as a constant potential. */
const slack = 1e-8;

class Smoother {
  private readonly places: Int32Array;
  private readonly inverses: Float64Array;

  constructor(private readonly matrix: SparseMatrix) {
    this.places = new Int32Array(matrix.size).map((_, row) => position(matrix, row, row));
    this.inverses = diagonal(matrix).map((entry) => 1 / entry);
  }

  /** From 0. What is left of r comes from the upper triangle, which is the lower one's mirror image. */
  forward(r: Float64Array, z: Float64Array, rest: Float64Array): void {
    const { places, inverses } = this;
    const { size, rowStart, columns, values } = this.matrix;
    for (let row = 0; row < size; row++) {
      const end = places[row];
      let sum = r[row];
      for (let k = rowStart[row]; k < end; k++) sum -= values[k] * z[columns[k]];
      const own = (z[row] = sum * inverses[row]);
      rest[row] = 0;
      for (let k = rowStart[row]; k < end; k++) rest[columns[k]] -= values[k] * own;
    }
  }

  backward(r: Float64Array, z: Float64Array): void {
    const { inverses } = this;
    const { size, rowStart, columns, values } = this.matrix;
    for (let row = size - 1; row >= 0; row--) {
      let sum = r[row];
      for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) sum -= values[k] * z[columns[k]];
      z[row] += sum * inverses[row];
    }
  }
}

export function auxiliaryCycle(matrix: SparseMatrix, spaces: readonly Rectangular[]): LinearMap {
  const smoother = new Smoother(matrix);
  const [rest, image] = [0, 1].map(() => new Float64Array(matrix.size));
  const levels = spaces
    .filter(({ width }) => width > 0)
    .map((up) => {
      const down = transpose(up);
      const nodal = galerkinProduct(matrix, { ...up, columns: up.width, indices: up.columns });
      for (let row = 0; row < nodal.size; row++) nodal.values[position(nodal, row, row)] *= 1 + slack;
      const [load, correction] = [0, 1].map(() => new Float64Array(nodal.size));
      return { up, down, load, correction, cycle: new Multigrid(nodal).precondition };
    });
  return (r, z) => {
    smoother.forward(r, z, rest);
    for (const { up, down, load, correction, cycle } of levels) {
      multiply(down, rest, load);
      cycle(load, correction);
      multiply(up, correction, image);
      addScaled(z, 1, image);
    }
    smoother.backward(r, z);
  };
}
