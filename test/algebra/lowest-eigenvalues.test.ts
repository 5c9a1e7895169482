import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lowestEigenvalues } from '../../solver/algebra/lowest-eigenvalues.js';
import { combine, diagonalMatrix, multiply, type SparseMatrix } from '../../solver/algebra/sparse.js';
import { dot, maximumNorm } from '../../solver/algebra/vector.js';
import { type Edge, grid, gridSpectrum, laplacian, random, withValues } from './matrices.js';

const identity = (size: number, entry = 1) => diagonalMatrix(new Float64Array(size).fill(entry));

/** Values within 1e-10 of those expected, or within rounding of `top`, and vectors that belong to them. */
function expectSpectrum(stiffness: SparseMatrix, mass: SparseMatrix, expected: number[], top: number): void {
  const { values, vectors } = lowestEigenvalues(stiffness, mass, expected.length);
  expect(values).toHaveLength(expected.length);
  const [force, inertia] = [0, 1].map(() => new Float64Array(mass.size));
  vectors.forEach((x, k) => {
    expect(Math.abs(values[k] - expected[k])).toBeLessThanOrEqual(1e-10 * Math.abs(expected[k]) + 1e-14 * top);
    multiply(stiffness, x, force);
    multiply(mass, x, inertia);
    const residual = maximumNorm(force.map((f, i) => f - values[k] * inertia[i]));
    expect(residual).toBeLessThanOrEqual(1e-8 * (top + Math.abs(values[k])) * maximumNorm(inertia));
    expect(maximumNorm(Float64Array.from(vectors, (y, j) => dot(y, inertia) - +(j === k)))).toBeLessThan(1e-12);
  });
}

test.each([
  [[1], 1],
  [[2], 1],
  [[100], 100],
  [[3000], 5],
  [[30, 30], 2],
  [[30, 30], 12],
  [[20, 20], 70],
  [[6, 6], 36],
  [[11, 11, 11], 4],
  [[11, 11, 11], 17],
  [[4, 4, 4], 40],
])('a fixed or free grid %j has its %i lowest with every copy', (shape, count) => {
  for (const sides of ['fixed', 'free'] as const) {
    const { matrix } = grid(shape, { sides });
    expectSpectrum(matrix, identity(matrix.size), gridSpectrum(shape, sides).slice(0, count), 8);
  }
});

test('linear elements with their consistent mass', () => {
  const { matrix } = grid([200]);
  const mass = withValues(matrix, (i, j) => (i === j ? 4 / 6 : 1 / 6));
  expectSpectrum(
    matrix,
    mass,
    gridSpectrum([200])
      .slice(0, 30)
      .map((value) => value / (1 - value / 6)),
    12,
  );
});

test.each([
  [6, 9],
  [40, 25],
  [40, 90],
])('%i loose chains have as many zeros among their %i lowest', (chains, count) => {
  const edges = Array.from({ length: 50 * chains }, (_, i): Edge => [i, i % 50 ? i - 1 : i, 1]);
  const spectrum = gridSpectrum([50], 'free').flatMap((value) => Array(chains).fill(value));
  expectSpectrum(laplacian(50 * chains, edges), identity(50 * chains), spectrum.slice(0, count), 4);
});

test.each([-1e6, -3, -0.1, 50, 1e7])('a spectrum moved by %d', (shift) => {
  const { matrix } = grid([24, 24], { shift });
  expectSpectrum(
    matrix,
    identity(576),
    gridSpectrum([24, 24])
      .slice(0, 8)
      .map((value) => value + shift),
    8 + Math.abs(shift),
  );
});

test.each([
  [1e150, 1e-100],
  [1e-150, 1e100],
  [1e-200, 1e-200],
  [2e11, 1e-9],
])('a stiffness of %d and a mass of %d', (k, m) => {
  const { matrix } = grid([15, 15], { sides: 'free', weight: () => k });
  expectSpectrum(
    matrix,
    identity(225, m),
    gridSpectrum([15, 15], 'free')
      .slice(0, 7)
      .map((value) => (value * k) / m),
    (8 * k) / m,
  );
});

test('sixteen soft inclusions of contrast 1e-8 each give the modes of a clamped one', () => {
  const soft = (point: number[]) => point.every((x) => (4 * x) % 1 > 0.3 && (4 * x) % 1 < 0.7);
  const { matrix } = grid([60, 60], { weight: (point) => (soft(point) ? 1e-8 : 1) });
  // The edges that leave 6 × 6 nodes are soft, which frees 5 × 5.
  const clamped = gridSpectrum([5, 5]).map((value) => 1e-8 * value);
  const { values } = lowestEigenvalues(matrix, identity(3600), 60);
  values.forEach((value, k) => expect(value / clamped[k >> 4]).toBeCloseTo(1, 6));
});

test('a stiffness that is a multiple of the mass', () => {
  const mass = grid([12, 12], { shift: 1 }).matrix;
  for (const factor of [0, 3, -3]) expectSpectrum(combine(factor, mass, 0, mass), mass, Array(10).fill(factor), 3);
});

test('spectra with clusters, outliers and many orders of magnitude', () => {
  const cluster = fc.tuple(
    fc.constantFrom(-1e4, -1, 0, 1e-8, 1, 1e3, 1e9),
    fc.constantFrom(0, 1e-7, 1e-3, 1),
    fc.integer({ min: 1, max: 70 }),
  );
  fc.assert(
    fc.property(fc.array(cluster, { minLength: 1, maxLength: 4 }), fc.nat(), (clusters, seed) => {
      const spectrum = clusters.flatMap(([center, width, size], k) =>
        [...random(size, seed + k)].map((x) => center + width * x * (center || 1)),
      );
      const masses = random(spectrum.length, seed).map((x) => 10 ** (6 * x));
      const count = 1 + (seed % spectrum.length);
      const { values } = lowestEigenvalues(
        diagonalMatrix(masses.map((m, i) => m * spectrum[i])),
        diagonalMatrix(masses),
        count,
      );
      spectrum.sort((a, b) => a - b);
      const floor = 1e-20 * (maximumNorm(Float64Array.from(spectrum)) || 1);
      values.forEach((value, k) =>
        expect(Math.abs(value - spectrum[k])).toBeLessThanOrEqual(
          1e-10 * Math.abs(spectrum[k]) + 1e-12 * Math.abs(spectrum[0]) + floor,
        ),
      );
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('wrong arguments are refused', () => {
  const { matrix } = grid([5]);
  for (const count of [-1, 1.5, 6]) expect(() => lowestEigenvalues(matrix, identity(5), count)).toThrow(RangeError);
  for (const mass of [identity(4), identity(5, 0), identity(5, NaN), grid([5], { shift: -1 }).matrix]) {
    expect(() => lowestEigenvalues(matrix, mass, 2)).toThrow(/mass/);
  }
  expect(() => lowestEigenvalues(identity(5, NaN), identity(5), 2)).toThrow('not finite');
});
