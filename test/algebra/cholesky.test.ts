import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Cholesky, NotPositiveDefinite, OutOfMemory, type Positions } from '../../solver/algebra/cholesky.js';
import { diagonalMatrix, position, type SparseMatrix } from '../../solver/algebra/sparse.js';
import { backwardError, type Edge, grid, laplacian, random } from './matrices.js';

function factored(matrix: SparseMatrix, positions?: Positions): Cholesky {
  const cholesky = new Cholesky(matrix, positions);
  cholesky.factor(matrix.values);
  return cholesky;
}

function expectSolves(matrix: SparseMatrix, cholesky: Cholesky, sides = 3): void {
  const b = random(sides * matrix.size);
  const x = b.slice();
  cholesky.solve(x);
  for (let at = 0; at < b.length; at += matrix.size) {
    const [solution, load] = [x, b].map((all) => all.subarray(at, at + matrix.size));
    expect(backwardError(matrix, solution, load)).toBeLessThan(1e-13);
  }
}

function failingRow(action: () => unknown): number {
  try {
    action();
  } catch (error) {
    if (error instanceof NotPositiveDefinite) return error.row;
    throw error;
  }
  throw new Error('The matrix was accepted.');
}

describe('solving', () => {
  test('random graphs, with no positions or misleading ones', () => {
    const sizes = fc.integer({ min: 1, max: 400 });
    const densities = fc.constantFrom(0, 0.4, 1, 2, 5, 30);
    const small = fc.integer({ min: 0, max: 4 });
    fc.assert(
      fc.property(sizes, densities, small, fc.nat(), (size, density, dimension, seed) => {
        const numbers = random(3 * Math.ceil(density * size), seed).map(Math.abs);
        const edges: Edge[] = [];
        for (let k = 0; k < numbers.length; k += 3) {
          edges.push([Math.floor(numbers[k] * size), Math.floor(numbers[k + 1] * size), numbers[k + 2]]);
        }
        const matrix = laplacian(size, edges, 0.01);
        const points = random(size * dimension, seed + 1).map((x) => Math.round(3 * x));
        expectSolves(matrix, factored(matrix, dimension ? { dimension, points } : undefined), 1 + (seed % 4));
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  test.each([
    ['a line', grid([3000])],
    ['a ring', grid([500], { sides: 'periodic', shift: 1e-3 })],
    ['a square', grid([90, 90])],
    ['a strip', grid([700, 3], { offsets: [[1, 1]] })],
    ['a torus', grid([32, 32], { sides: 'periodic', offsets: [[1, 1]], shift: 1e-3 })],
    ['a cube', grid([22, 21, 20], { offsets: [[1, 1, 1]] })],
    ['a periodic cube', grid([9, 9, 9], { sides: 'periodic', shift: 1e-3 })],
    ['a mass-like matrix, whose fill underflows', grid([100, 100], { shift: 1e8 })],
  ])('%s', (_, { matrix, positions }) => {
    expectSolves(matrix, factored(matrix, positions));
    expectSolves(matrix, factored(matrix));
  });

  test('−u″ = 2 gives x (1 − x)', () => {
    const n = 200;
    const u = new Float64Array(n - 1).fill(2 / n ** 2);
    factored(grid([n - 1]).matrix).solve(u);
    u.forEach((value, i) => expect(value).toBeCloseTo(((i + 1) / n) * (1 - (i + 1) / n), 12));
  });

  test.each([0, 1, 5000])('a diagonal matrix of size %i', (size) => {
    const values = Float64Array.from({ length: size }, (_, i) => 4 ** (i % 9));
    const x = values.slice();
    const cholesky = factored(diagonalMatrix(values));
    cholesky.solve(x);
    expect(cholesky.entries).toBe(size);
    expect(x).toEqual(new Float64Array(size).fill(1));
  });

  test.each([1e-280, 1e-60, 1e250])('a matrix scaled by %d', (factor) => {
    const { matrix } = grid([50, 50], { weight: () => factor });
    expectSolves(matrix, factored(matrix));
  });

  test('a dense matrix has n (n + 1) / 2 entries and Σ k² operations', () => {
    const n = 203;
    const edges: Edge[] = [];
    for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) edges.push([i, j, 1 / (1 + i + j)]);
    const matrix = laplacian(n, edges, 1);
    const cholesky = factored(matrix);
    expect([cholesky.entries, cholesky.flops]).toEqual([(n * (n + 1)) / 2, (n * (n + 1) * (2 * n + 1)) / 6]);
    expectSolves(matrix, cholesky);
  });

  test('new values leave no trace of the old, and solvers do not disturb each other', () => {
    const [first, second] = [grid([20, 20]), grid([20, 20], { weight: ([x, y]) => 1 + x + 9 * y })];
    const [reused, other] = [factored(first.matrix), factored(first.matrix)];
    reused.factor(second.matrix.values);
    expectSolves(second.matrix, reused);
    expectSolves(first.matrix, other);
  });
});

describe('fill', () => {
  // George, 1973: 31/4 n² log₂ n entries and 829/84 n³ multiplications, with as many additions.
  const n = 127;
  const nine = grid([n, n], {
    offsets: [
      [1, 1],
      [1, -1],
    ],
  });
  const graded = { dimension: 2, points: nine.positions.points.map((x) => x ** 4) };
  const stretched = { dimension: 2, points: nine.positions.points.map((x, k) => (k % 2 ? 1e-6 * x : 1e3 + x)) };
  test.each([
    ['positions', nine.positions],
    ['graded positions', graded],
    ['stretched positions', stretched],
    ['no positions', undefined],
  ])('a nine-point grid with %s is within the bounds of nested dissection', (_, positions) => {
    const { entries, flops } = new Cholesky(nine.matrix, positions);
    expect(entries).toBeLessThan((31 / 4) * n * n * Math.log2(n));
    expect(flops).toBeLessThan(2 * (829 / 84) * n ** 3);
  });

  test('a star has no fill', () => {
    const star = laplacian(
      2000,
      Array.from({ length: 1999 }, (_, i): Edge => [0, i + 1, 1]),
      1,
    );
    const cholesky = factored(star);
    expect(cholesky.entries).toBe(2 * 2000 - 1);
    expectSolves(star, cholesky);
  });
});

describe('failures', () => {
  test.each([-1, 0, NaN, Infinity])('a diagonal entry of %d is named, and the solver recovers', (entry) => {
    const { matrix, positions } = grid([20, 20]);
    const cholesky = new Cholesky(matrix, positions);
    for (const row of [0, 137, 210, 399]) {
      const values = matrix.values.slice();
      values[position(matrix, row, row)] = entry;
      expect(failingRow(() => cholesky.factor(values))).toBe(row);
      expect(() => cholesky.solve(new Float64Array(400))).toThrow('no factorization');
    }
    cholesky.factor(matrix.values);
    expectSolves(matrix, cholesky);
  });

  test('a right-hand side with NaN does not spoil the next', () => {
    const { matrix } = grid([9, 9]);
    const cholesky = factored(matrix);
    cholesky.solve(new Float64Array(81).fill(NaN));
    expectSolves(matrix, cholesky);
  });

  const inclusion = (point: number[]) => (point.every((x) => x > 0.3 && x < 0.6) ? 1e10 : 1);
  const rough = (point: number[]) => 1.1 + Math.sin(1e3 * point.reduce((a, b) => 7 * a + b));
  const shapes = [[2], [7], [300], [3, 3], [32, 32], [80, 80], [14, 14, 14]].map((shape) => [shape]);

  test.each(shapes)('a floating grid %j is singular, whatever its weights', (shape) => {
    for (const weight of [() => 1, () => 0.1, () => 1 / 3, () => 7e-9, rough, inclusion]) {
      for (const sides of ['free', 'periodic'] as const) {
        const { matrix, positions } = grid(shape, { sides, weight });
        expect(() => factored(matrix, positions)).toThrow(NotPositiveDefinite);
      }
    }
  });

  test.each(shapes)('a fixed grid %j with a contrast of 1e10 is not', (shape) => {
    const { matrix, positions } = grid(shape, { weight: inclusion });
    expectSolves(matrix, factored(matrix, positions));
  });

  test('the row of a singular matrix lies in the part that floats', () => {
    const edges = Array.from({ length: 900 }, (_, i): Edge => [i, i - 1, rough([i])]).filter(([i]) => i !== 600);
    expect(failingRow(() => factored(laplacian(900, edges)))).toBeGreaterThanOrEqual(600);
  });

  test('a factor that cannot fit is refused, and its size is known before', { tags: 'slow' }, () => {
    const size = 150_000;
    const ends = random(3 * size);
    const expander = laplacian(
      size,
      Array.from(ends, (x, k): Edge => [k % size, Math.floor(Math.abs(x) * size), 1]),
      1,
    );
    const cholesky = new Cholesky(expander);
    expect(8 * cholesky.entries).toBeGreaterThan(2 ** 32);
    expect(() => cholesky.factor(expander.values)).toThrow(OutOfMemory);
  });

  test('arrays of the wrong length are refused', () => {
    const { matrix } = grid([5]);
    expect(() => new Cholesky(matrix, { dimension: 2, points: new Float64Array(5) })).toThrow(RangeError);
    expect(() => new Cholesky(matrix).factor(new Float64Array(5))).toThrow(RangeError);
    expect(() => factored(matrix).solve(new Float64Array(7))).toThrow(RangeError);
  });
});

test('more solvers can live at once than there is address space for a memory each', () => {
  const { matrix } = grid([3]);
  const solvers = Array.from({ length: 20_000 }, () => factored(matrix));
  for (const k of [0, 9999, 19_999]) expectSolves(matrix, solvers[k]);
});
