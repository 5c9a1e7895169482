import { expect, test } from 'vitest';
import { Cholesky } from '../../solver/algebra/cholesky.js';
import { largestEigenvalue, type Pencil } from '../../solver/algebra/lanczos.js';
import { diagonalMatrix, multiply, type SparseMatrix } from '../../solver/algebra/sparse.js';
import { grid } from './matrices.js';

function pencilOf(stiffness: SparseMatrix, mass = diagonalMatrix(new Float64Array(stiffness.size).fill(1))): Pencil {
  const cholesky = new Cholesky(mass);
  cholesky.factor(mass.values);
  return {
    size: mass.size,
    stiffness: (x, y) => multiply(stiffness, x, y),
    mass: (x, y) => multiply(mass, x, y),
    solveMass: (b) => cholesky.solve(b),
  };
}

function expectTop(pencil: Pencil, exact: number, tolerance?: number): void {
  const { lower, estimate } = largestEigenvalue(pencil, tolerance);
  expect(lower).toBeLessThanOrEqual(exact + 1e-12 * Math.abs(exact));
  for (const value of [lower, estimate]) expect(Math.abs(value / exact - 1)).toBeLessThan(tolerance ?? 0.002);
}

const topOfLine = (n: number) => 2 + 2 * Math.cos(Math.PI / (n + 1));

test.each([[[1]], [[2]], [[3]], [[10]], [[20_000]], [[4, 4]], [[200, 200]], [[30, 30, 30]]])(
  'the Laplacian on %j',
  (shape) => {
    expectTop(pencilOf(grid(shape).matrix), shape.length * topOfLine(shape[0]));
  },
);

test.each([0.05, 1e-6])('linear elements with consistent mass, to %d', (tolerance) => {
  const { matrix } = grid([500]);
  const mass = { ...matrix, values: matrix.values.map((value) => (value > 0 ? 4 / 6 : 1 / 6)) };
  expectTop(pencilOf(matrix, mass), topOfLine(500) / (1 - topOfLine(500) / 6), tolerance);
});

test.each([1e-12, 1, 1e12])('a mode 2 percent above the rest, on one node of mass %d', (weight) => {
  const size = 100_000;
  for (const node of [0, 31_415, 77_777]) {
    const mass = new Float64Array(size).fill(1);
    const stiffness = mass.map((_, i) => Math.sin(i) ** 2);
    mass[node] = weight;
    stiffness[node] = 1.02 * weight;
    expectTop(pencilOf(diagonalMatrix(stiffness), diagonalMatrix(mass)), 1.02);
  }
});

test('a light node in a chain carries the mode 4 / (m (2 − m))', () => {
  const mass = new Float64Array(50_000).fill(1);
  mass[12_345] = 0.86;
  expectTop(pencilOf(grid([mass.length]).matrix, diagonalMatrix(mass)), 4 / (0.86 * 1.14));
});

test('breakdown, a negative spectrum, no stiffness and no unknowns', () => {
  const repeating = (values: number[]) =>
    pencilOf(diagonalMatrix(new Float64Array(999).map((_, i) => values[i % values.length])));
  expectTop(repeating([5]), 5, 1e-12);
  expectTop(repeating([1, 2, 3]), 3, 1e-12);
  expectTop(repeating([-1, -2, -30]), -1);
  expect(largestEigenvalue(repeating([0]))).toEqual({ lower: 0, estimate: 0 });
  expect(largestEigenvalue(pencilOf(diagonalMatrix(new Float64Array(0))))).toEqual({ lower: 0, estimate: 0 });
  expect(() => largestEigenvalue(repeating([1, NaN]))).toThrow('not finite');
});
