import { describe, expect, test } from 'vitest';
import { conjugateGradients } from '../../solver/algebra/krylov/cg.js';
import { gmres } from '../../solver/algebra/krylov/gmres.js';
import { NotConverged } from '../../solver/algebra/krylov/iteration.js';
import { minres } from '../../solver/algebra/krylov/minres.js';
import { Multigrid } from '../../solver/algebra/multigrid/multigrid.js';
import { multiply } from '../../solver/algebra/sparse.js';
import { discretize, distance, failureOf, media } from './elements.js';
import { grid, random } from './matrices.js';

const identity = (x, y) => y.set(x);
const mapOf = (matrix) => (x, y) => multiply(matrix, x, y);
const diagonalMap = (entry) => (x, y) => x.forEach((value, i) => (y[i] = entry(i) * value));

/** Solves for a known random solution. */
function recover(method, apply, precondition, size, options = {}) {
  const [exact, b, x] = [random(size), new Float64Array(size), new Float64Array(size)];
  apply(exact, b);
  const iterations = method(apply, precondition, b, x, options);
  return { iterations, error: distance(x, exact) };
}

describe.each([conjugateGradients, minres, gmres].map((method) => [method.name, method]))('%s', (_, method) => {
  const { matrix } = grid([20, 20]);
  const apply = mapOf(matrix);
  const solve = (b, x = new Float64Array(400), options = {}) => method(apply, identity, b, x, options);

  test('takes as many iterations as there are eigenvalues', () => {
    const { iterations, error } = recover(
      method,
      diagonalMap((i) => 1 + (i % 5)),
      identity,
      100,
    );
    expect(iterations).toBe(5);
    expect(error).toBeLessThan(1e-12);
  });

  test.each([1e-30, 1, 1e30])('does not depend on a factor %d in the preconditioner', (factor) => {
    expect(
      recover(
        method,
        apply,
        diagonalMap(() => factor),
        400,
      ).error,
    ).toBeLessThan(1e-8);
  });

  test('stops earlier for a wider tolerance, and reports its progress', () => {
    const fractions = [];
    const rough = recover(method, apply, identity, 400, { tolerance: 1e-4, onProgress: (f) => fractions.push(f) });
    expect(rough.error).toBeLessThan(1e-3);
    expect(rough.iterations).toBeLessThan(recover(method, apply, identity, 400).iterations);
    expect(fractions).toEqual([...fractions].sort((a, b) => a - b));
    expect(fractions.at(-1)).toBeGreaterThan(0.8);
    expect(fractions.at(-1)).toBeLessThanOrEqual(1);
  });

  test('gives zero for no load, and keeps a start that is the solution', () => {
    const x = random(400);
    expect(solve(new Float64Array(400), x)).toBe(0);
    expect(x).toEqual(new Float64Array(400));
    const b = new Float64Array(400);
    apply(random(400), b);
    expect(solve(b, random(400))).toBe(0);
  });

  test('fails at its limit, on NaN, and on a tolerance below rounding', () => {
    const limited = failureOf(() => solve(random(400), undefined, { maxIterations: 3 }));
    expect(limited).toBeInstanceOf(NotConverged);
    expect(limited).toMatchObject({ reason: 'limit', iterations: 3 });
    expect(failureOf(() => solve(random(400).fill(NaN, 7, 8))).reason).toBe('not finite');
    expect(failureOf(() => solve(random(400), undefined, { tolerance: 1e-19 })).reason).toBe('stagnation');
  });

  test('fails where there is no solution', () => {
    const singular = mapOf(grid([12, 12], { sides: 'free' }).matrix);
    const b = random(144).map(Math.abs);
    expect(() => method(singular, identity, b, new Float64Array(144))).toThrow(NotConverged);
  });

  test('believes the true residual, not its recurrence', () => {
    const rounded = (x, y) => {
      apply(x, y);
      y.forEach((value, i) => (y[i] = value * (1 + 1e-3 * Math.sin(1e9 * value))));
    };
    expect(() => method(rounded, identity, random(400), new Float64Array(400))).toThrow(NotConverged);
  });
});

describe('with multigrid for a nearby matrix', () => {
  const helmholtz = (n) => mapOf(discretize({ cells: [n, n], mass: -110 }).matrix);
  const cycleOf = (model) => new Multigrid(discretize(model).matrix).precondition;

  test.each([minres, gmres])('an indefinite matrix takes few iterations on any mesh (%#)', (method) => {
    for (const n of [50, 100]) {
      const { iterations, error } = recover(method, helmholtz(n), cycleOf({ cells: [n, n], mass: 110 }), (n - 1) ** 2);
      expect(iterations).toBeLessThan(70);
      expect(error).toBeLessThan(1e-8);
    }
  });

  test('conjugate gradients refuse it', () => {
    expect(failureOf(() => recover(conjugateGradients, helmholtz(20), identity, 361)).reason).toBe('indefinite');
  });

  test('GMRES solves advection at high contrast', () => {
    const model = { cells: [60, 60], coefficient: media.holes(1e6) };
    const { matrix } = discretize(model);
    const apply = (x, y) => {
      multiply(matrix, x, y);
      for (let i = 0; i < x.length; i++) y[i] += 0.5 * ((x[i + 1] ?? 0) - (x[i - 1] ?? 0));
    };
    const { iterations, error } = recover(gmres, apply, cycleOf(model), matrix.size);
    expect(iterations).toBeLessThan(40);
    expect(error).toBeLessThan(1e-8);
  });
});

test('GMRES goes on across restarts', () => {
  const { iterations, error } = recover(
    gmres,
    diagonalMap((i) => 1 + 2 * i),
    identity,
    3000,
  );
  expect(iterations).toBeGreaterThan(200);
  expect(error).toBeLessThan(1e-6);
});
