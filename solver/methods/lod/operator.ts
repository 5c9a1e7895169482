/** One bilinear form between the functions of a multiscale space. */
import { combine, diagonalMatrix, multiply, type SparseMatrix, submatrix } from '../../algebra/sparse.js';
import { addScaled, dot } from '../../algebra/vector.js';
import { addFineProduct, tested } from './fine-fields.js';
import type { MultiscaleSpace } from './space.js';

export class CoarseOperator {
  /** Between the functions of the unknowns. Only this part is ever lumped. */
  readonly matrix: SparseMatrix;
  /** Between all functions, with the place in each row where those of the data start. */
  private readonly whole: SparseMatrix;
  private readonly dataStart: Int32Array;
  /** What the bubble of each function that has one adds to its column. */
  private readonly ofBubbles: [number, Float64Array][];

  /** `order` is that of the derivative in time which it acts on. */
  constructor(space: MultiscaleSpace, order: number) {
    const { design, coarse, functions, data } = space;
    const isPlain = order > 0 && !design.hasCorrectedMass;
    const hats =
      isPlain || design.isPetrovGalerkin ? coarse.rows.map((_, element) => coarse.hatsOn(element)) : undefined;
    const whole = space.formsByOrder[order]
      .map((form) => (!hats ? functions.galerkin(form) : functions[isPlain ? 'plain' : 'petrovGalerkin'](form, hats)))
      .reduce((sum, part) => combine(1, sum, 1, part));
    const own = submatrix(
      whole,
      new Int32Array(coarse.size).map((_, k) => k),
    );
    this.matrix = order > 0 && design.isLumped ? lumped(own) : own;
    this.whole = whole;
    this.dataStart = own.rowStart.subarray(1).map((end, row) => whole.rowStart[row] + end - own.rowStart[row]);
    this.ofBubbles = Array.from(isPlain ? [] : data.bubbles, ([number, bubble]) => [
      number,
      tested(space, addFineProduct(space, order, bubble, new Float64Array(bubble.length)), design.isPetrovGalerkin),
    ]);
  }

  /** Subtracts from a load on the unknowns what the other functions make, with these amplitudes. */
  subtractData(load: Float64Array, amplitudes: Float64Array): void {
    const { rowStart, columns, values } = this.whole;

    for (let row = 0; row < load.length; row++) {
      for (let k = this.dataStart[row]; k < rowStart[row + 1]; k++) load[row] -= values[k] * amplitudes[columns[k]];
    }
    for (const [number, column] of this.ofBubbles) addScaled(load, -amplitudes[number], column);
  }

  /** x·A x over all functions, less their bubbles. */
  quadratic(x: Float64Array): number {
    const { whole, matrix, dataStart } = this;
    const own = new Float64Array(matrix.size);
    multiply(matrix, x, own);
    let sum = dot(own, x);
    for (let row = 0; row < whole.size; row++) {
      for (let k = dataStart[row] ?? whole.rowStart[row]; k < whole.rowStart[row + 1]; k++)
        sum += x[row] * whole.values[k] * x[whole.columns[k]];
    }
    return sum;
  }
}

function lumped(matrix: SparseMatrix): SparseMatrix {
  const sums = new Float64Array(matrix.size);
  multiply(
    matrix,
    sums.map(() => 1),
    sums,
  );
  return diagonalMatrix(sums);
}
