import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PivotedFactorization, type Positions, Singular } from '../../solver/algebra/pivoted.js';
import { diagonalMatrix, position, type SparseMatrix } from '../../solver/algebra/sparse.js';
import { backwardError, type Edge, grid, gridSpectrum, laplacian, random, withValues } from './matrices.js';

interface Options {
  symmetric?: boolean;
  imaginary?: Float64Array;
  positions?: Positions;
}

function factored(matrix: SparseMatrix, { symmetric = true, imaginary, positions }: Options = {}) {
  const factors = new PivotedFactorization(matrix, { symmetric, complex: !!imaginary }, positions);
  factors.factor(matrix.values, imaginary);
  return factors;
}

/** [R −I; I R], which acts on the real parts followed by the imaginary parts. */
function realForm({ size, rowStart, columns, values }: SparseMatrix, imaginary: Float64Array): SparseMatrix {
  const form = { starts: [0], columns: [] as number[], values: [] as number[] };
  for (const [left, right] of [
    [values, imaginary.map((x) => -x)],
    [imaginary, values],
  ]) {
    for (let i = 0; i < size; i++) {
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        form.columns.push(columns[k], size + columns[k]);
        form.values.push(left[k], right[k]);
      }
      form.starts.push(form.columns.length);
    }
  }
  return {
    size: 2 * size,
    rowStart: Int32Array.from(form.starts),
    columns: Int32Array.from(form.columns),
    values: Float64Array.from(form.values),
  };
}

/** Solves for three loads, whose rows are multiplied by `weights`. */
function expectSolves(matrix: SparseMatrix, options: Options = {}, weights?: Float64Array) {
  const factors = factored(matrix, options);
  const whole = options.imaginary ? realForm(matrix, options.imaginary) : matrix;
  const b = random(3 * whole.size).map((x, i) => x * (weights?.[i % matrix.size] ?? 1));
  const x = b.slice();
  factors.solve(x);
  for (let at = 0; at < b.length; at += whole.size) {
    expect(backwardError(whole, x.subarray(at, at + whole.size), b.subarray(at, at + whole.size))).toBeLessThan(1e-14);
  }
  return factors;
}

/** The matrix as it is and times 3 + 4i, as a symmetric one and as any other. */
const everyKind = (matrix: SparseMatrix, positions?: Positions): Options[] =>
  [true, false].flatMap((symmetric) => [
    { symmetric, positions },
    { symmetric, positions, imaginary: matrix.values.map((x) => (4 / 3) * x) },
  ]);

/** Darcy flow on n × n cells: a flux on each edge, with resistance `weight`, and then a pressure in each cell. */
function saddlePoint(n: number, weight: number) {
  const fluxes = 2 * n * (n + 1);
  const edges: Edge[] = [];
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const cell = fluxes + i * n + j;
      for (const before of [i * (n + 1) + j, fluxes / 2 + j * (n + 1) + i]) {
        edges.push([cell, before, 1], [cell, before + 1, -1], [before, before + 1, -weight / 6]);
      }
    }
  }
  const matrix = laplacian(fluxes + n * n, edges);
  return withValues(matrix, (i, j, value) => (i !== j ? value : i < fluxes ? weight : 0));
}

describe('solving', () => {
  test('random matrices of every kind, with many zeros on the diagonal', () => {
    const sizes = fc.integer({ min: 2, max: 250 });
    fc.assert(
      fc.property(
        sizes,
        fc.constantFrom(0, 1, 3, 30),
        fc.constantFrom(0, 1e-9, 1),
        fc.boolean(),
        fc.boolean(),
        fc.nat(),
        (half, density, diagonal, symmetric, complex, seed) => {
          const size = 2 * (half >> 1);
          const ends = random(2 * density * size, seed).map((x) => Math.floor(Math.abs(x) * size));
          // Pairs, or one cycle, which no exchange of both rows and columns could factor.
          const mate = (i: number) => (symmetric ? i ^ 1 : (i + 1) % size);
          const edges = Array.from({ length: size }, (_, i): Edge => [i, mate(i), 1]);
          for (let k = 0; k < ends.length; k += 2) edges.push([ends[k], ends[k + 1], 1]);
          const pattern = laplacian(size, edges);
          const part = (offset: number) => {
            const numbers = random(pattern.values.length, seed + offset);
            return withValues(pattern, (i, j) => {
              const x = numbers[symmetric && i < j ? position(pattern, j, i) : position(pattern, i, j)];
              return j === mate(i) ? 2 + x : i === j ? diagonal * x : density ? x : 0;
            });
          };
          expectSolves(part(1), { symmetric, imaginary: complex ? part(2).values : undefined });
        },
      ),
      { seed: 1, numRuns: 120 },
    );
  });

  // With a shift of 2 d the diagonal is zero, and every square part with an odd side resonates.
  test.each([
    [[400], 2],
    [[40, 42], 4],
    [[40, 42], 2],
    [[40, 42], 4 - 4 * Math.cos(Math.PI / 21)],
    [[61, 50], 0.3],
    [[10, 12, 16], 6],
    [[13, 12, 11], 1.7],
  ])('Helmholtz on %j with k² h² = %d, and its inertia', (shape, shift) => {
    const { matrix, positions } = grid(shape, { shift: -shift });
    const [real] = everyKind(matrix, positions).map((options) => expectSolves(matrix, options));
    expect(real.negative).toBe(gridSpectrum(shape).filter((value) => value < shift).length);
  });

  test('Helmholtz with an absorbing side, at an eigenvalue of the closed box', () => {
    const { matrix, positions } = grid([30, 30], { shift: -gridSpectrum([30, 30])[40] });
    expectSolves(matrix, { positions, imaginary: withValues(matrix, (i, j) => (i === j && i < 30 ? -0.7 : 0)).values });
  });

  test.each([1, 1e-20, 1e20])('a saddle point with a zero block and a resistance of %d', (weight) => {
    const matrix = saddlePoint(24, weight);
    const weights = Float64Array.from({ length: matrix.size }, (_, i) => (i < 1200 ? weight : 1));
    const [real] = everyKind(matrix).map((options) => expectSolves(matrix, options, weights));
    expect(real.negative).toBe(24 * 24);
  });

  test.each([1, 1e3, 1e9])('central advection at a cell Péclet number of %d', (peclet) => {
    const { matrix, positions } = grid([40, 40]);
    const wind = (i: number, j: number) => Math.sign(j - i) * (Math.abs(j - i) === 1 ? 1 : 0.6);
    expectSolves(
      withValues(matrix, (i, j, value) => value + peclet * wind(i, j)),
      { symmetric: false, positions },
    );
  });

  test.each([1e8, 1e-8])('an inclusion of contrast %d', (contrast) => {
    const weight = (point: number[]) => (point.every((x) => x > 0.3 && x < 0.6) ? contrast : 1);
    const { matrix, positions } = grid([60, 60], { weight, shift: -0.01 });
    for (const options of everyKind(matrix, positions)) expectSolves(matrix, options);
  });

  test.each([
    ['rows', 60, 0, false],
    ['columns', 0, 12, false],
    ['rows and columns', 12, 12, false],
    ['a symmetric matrix', 60, 60, true],
  ])('badly scaled %s', (_, rowDigits, columnDigits, symmetric) => {
    const { matrix, positions } = grid([30, 30], { shift: -0.9 });
    const left = random(900).map((x) => 10 ** (rowDigits * x));
    const right = symmetric ? left : random(900, 2).map((x) => 10 ** (columnDigits * x));
    expectSolves(
      withValues(matrix, (i, j, value) => left[i] * right[j] * value),
      { symmetric, positions },
      left,
    );
  });

  test.each([1e-280, 1e250])('a matrix scaled by %d', (factor) => {
    const { matrix } = grid([20, 20], { weight: () => factor, shift: -0.9 * factor });
    for (const options of everyKind(matrix)) expectSolves(matrix, options);
  });

  test('a zero load, a point load and no unknowns', () => {
    const { matrix } = grid([40, 40], { shift: 1e6 });
    const x = new Float64Array(3200);
    x[1600] = 1e6;
    factored(matrix).solve(x);
    expect(x.subarray(0, 1600)).toEqual(new Float64Array(1600));
    expect(x[1600]).toBeCloseTo(1 - 4e-6, 9);
    expect(factored(diagonalMatrix(new Float64Array(0))).negative).toBe(0);
  });
});

describe('failures', () => {
  test.each([[[7]], [[300]], [[31, 31]], [[70, 50]], [[9, 10, 11]]])('singular matrices on %j', (shape) => {
    const spectrum = gridSpectrum(shape);
    const rough = (point: number[]) => 1.1 + Math.sin(1e3 * point.reduce((a, b) => 7 * a + b));
    for (const { matrix, positions } of [
      grid(shape, { sides: 'free' }),
      grid(shape, { sides: 'periodic', weight: rough }),
      ...[0, 0.05, 0.3, 0.8].map((share) => grid(shape, { shift: -spectrum[Math.floor(share * spectrum.length)] })),
    ]) {
      for (const options of everyKind(matrix, positions)) expect(() => factored(matrix, options)).toThrow(Singular);
    }
  });

  test.each([1, 7])('a diagonal of %i entries that cancels to rounding is singular beside its terms', (size) => {
    const shift = 2 + 2 * Number.EPSILON;
    const { matrix } = grid([size], { shift: -shift });
    const terms = grid([size], { shift }).matrix.values.map(Math.abs);
    for (const symmetric of [true, false]) {
      const factors = new PivotedFactorization(matrix, { symmetric, complex: false });
      expect(() => factors.factor(matrix.values, undefined, terms)).toThrow(Singular);
    }
  });

  test('a matrix close to an eigenvalue is not singular', () => {
    const spectrum = gridSpectrum([30, 41]);
    for (const side of [0, 1]) {
      const { matrix } = grid([30, 41], { shift: -spectrum[100] - (2 * side - 1) * 1e-11 });
      expect(expectSolves(matrix).negative).toBe(100 + side);
    }
  });

  test.each([0, NaN, Infinity])('a row of %d is named, and the solver recovers', (entry) => {
    const { matrix } = grid([20, 20], { shift: -0.9 });
    const factors = factored(matrix);
    const spoiled = withValues(matrix, (i, j, value) =>
      i === 137 && j === 137 ? entry : i === 137 || j === 137 ? 0 : value,
    );
    expect(() => factors.factor(spoiled.values)).toThrow(expect.objectContaining({ name: 'Singular', row: 137 }));
    expect(() => factors.solve(new Float64Array(400))).toThrow('no factorization');
    factors.factor(matrix.values);
    expect(() => factors.solve(new Float64Array(400).fill(NaN))).toThrow(Singular);
    const x = random(400);
    factors.solve(x);
    expect(backwardError(matrix, x, random(400))).toBeLessThan(1e-14);
  });

  test('wrong arguments are refused', () => {
    const { matrix } = grid([5]);
    expect(() => factored(matrix).factor(new Float64Array(5))).toThrow(RangeError);
    expect(() => factored(matrix).factor(matrix.values, matrix.values)).toThrow(RangeError);
    expect(() => factored(matrix, { imaginary: matrix.values }).solve(new Float64Array(5))).toThrow(RangeError);
    expect(() => factored(matrix, { symmetric: false }).negative).toThrow('inertia');
  });
});
