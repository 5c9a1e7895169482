/** The problem in the coarse unknowns. The forms are symmetric, so nothing is conjugated. */
import { product, type Rectangular, transpose } from '../../../algebra/rectangular.js';
import { multiply, type SparseMatrix } from '../../../algebra/sparse.js';
import { addScaled } from '../../../algebra/vector.js';
import type { Corrected, CorrectorProblem } from './correctors.js';

/** The parts of the product of two complex things, from the product of real ones. */
function complexProduct<A, B, C>(
  a: readonly A[],
  b: readonly B[],
  times: (a: A, b: B) => C,
  add: (sum: C, sign: number, term: C) => void,
): C[] {
  const parts: C[] = [];
  a.forEach((left, i) =>
    b.forEach((right, j) => {
      if (parts[(i + j) % 2]) add(parts[(i + j) % 2], i + j === 2 ? -1 : 1, times(left, right));
      else parts[(i + j) % 2] = times(left, right);
    }),
  );
  return parts;
}

function matrixTimes(a: readonly SparseMatrix[], b: readonly Rectangular[]): Rectangular[] {
  return complexProduct(a, b, product, (sum, sign, term) => addScaled(sum.values, sign, term.values));
}

export function vectorTimes(a: readonly SparseMatrix[], b: readonly Float64Array[]): Float64Array[] {
  const times = (matrix: SparseMatrix, x: Float64Array): Float64Array => {
    const y = new Float64Array(matrix.size);
    multiply(matrix, x, y);
    return y;
  };
  return complexProduct(a, b, times, addScaled);
}

/** Each list is a real and an imaginary part. A real stiffness has but one. */
export interface CoarseProblem {
  readonly stiffness: readonly Rectangular[];
  readonly load: readonly Float64Array[];
  /** Over the fine functions, with the correctors of the data. */
  fieldOf(unknowns: readonly Float64Array[]): Float64Array[];
  residualOf(field: readonly Float64Array[]): Float64Array[];
}

/** `form` is the option of that name. The matrices need not be those that defined the correctors. */
export function coarseProblem(
  form: string | undefined,
  { matrices, loads, lift, nested: { fine } }: CorrectorProblem,
  { basis, plain, data }: Corrected,
): CoarseProblem {
  const tests = (form === 'petrov_galerkin' ? [plain] : basis).map(transpose);
  const total = [0, 1].map((part) =>
    loads.reduce(
      (sum, load) => (load.part === part ? load.points.integrate(load.samples, sum) : sum),
      new Float64Array(fine.size) as Float64Array,
    ),
  );
  const residualOf = (field: readonly Float64Array[]): Float64Array[] =>
    vectorTimes(matrices, field).map((image, part) => image.map((entry, k) => total[part][k] - entry));
  return {
    stiffness: matrixTimes(tests, matrixTimes(matrices, form === 'corrected_test' ? [plain] : basis)),
    load: vectorTimes(tests, residualOf(form === 'corrected_test' ? lift : data)),
    fieldOf: (unknowns) => vectorTimes(basis, unknowns).map((part, j) => part.map((entry, k) => entry + data[j][k])),
    residualOf,
  };
}
