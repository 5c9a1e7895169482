import { describe, expect, test } from 'vitest';
import { Cholesky } from '../../solver/algebra/cholesky.js';
import { NotConverged } from '../../solver/algebra/krylov/iteration.js';
import { Multigrid } from '../../solver/algebra/multigrid/multigrid.js';
import { dot } from '../../solver/algebra/vector.js';
import { discretize, distance, failureOf, jitter, media } from './elements.js';
import { grid, random } from './matrices.js';

const CONTRAST = 1e6;
/** The aim of 1e-9 is an estimate. */
const ACCURATE = 5e-9;
/** A stiff region that floats loses the digits of the contrast and of the cells across it, in any solver. */
const FLOATING = CONTRAST * 1e3 * Number.EPSILON;

function factored({ matrix, structure, load }) {
  const factor = new Cholesky(matrix, structure?.positions);
  factor.factor(matrix.values);
  const exact = load.slice();
  factor.solve(exact);
  return exact;
}

function solved({ matrix, structure, load }, hints = {}) {
  const multigrid = new Multigrid(matrix, { ...structure, ...hints });
  const x = new Float64Array(matrix.size);
  return { x, iterations: multigrid.solve(load, x), hint: multigrid.hint };
}

/** Solves within the iterations, to the solution that a factorization gives. */
function expectSolves(system, most, tolerance = ACCURATE, hints = {}) {
  const result = solved(system, hints);
  expect(result.iterations).toBeLessThanOrEqual(most);
  expect(distance(result.x, factored(system))).toBeLessThan(tolerance);
  return result;
}

/** Twenty iterations for nine digits are a factor of 0.35 in each. */
function expectBoth(model, { tolerance = ACCURATE, onLattice = 20 } = {}) {
  const system = discretize(model);
  expectSolves(system, 20, tolerance, { lattice: undefined });
  expect(expectSolves(system, onLattice, tolerance).hint).toBe('lattice');
}

const shapes = [{ simplex: true }, { simplex: false }];

describe('diffusion', () => {
  test.each([[[8000]], [[75, 76]], [[1500, 4]], [[17, 18, 19]], [[60, 4, 21]], [[2, 80, 81]]])(
    'on %j cells',
    (cells) => {
      for (const shape of shapes) expectBoth({ cells, ...shape });
    },
  );

  test('takes no more iterations on finer meshes', () => {
    const [coarse, fine] = [70, 280].map((n) => ({ ...grid([n, n]), load: random(n * n), n }));
    for (const onLattice of [false, true]) {
      const count = (system) => solved(system, onLattice ? { lattice: [system.n, system.n] } : {}).iterations;
      expect(count(fine)).toBeLessThanOrEqual(count(coarse) + 2);
    }
  });

  describe.each(Object.keys(media))('with %s at a contrast of 1e6', { tags: 'slow' }, (medium) => {
    const coefficient = media[medium](CONTRAST);
    test.each([
      { cells: [70, 70], simplex: true },
      { cells: [140, 140], simplex: false },
      { cells: [18, 18, 18], simplex: true },
    ])('%j', (mesh) => {
      const system = discretize({ ...mesh, coefficient });
      expectSolves(system, 20, FLOATING, { lattice: undefined });
      expectSolves(system, 80, FLOATING);
    });
  });

  test('is as accurate in stiff regions as in soft ones, whichever carries the load', () => {
    const system = discretize({ cells: [80, 80], coefficient: (p) => (p[0] < 0.41 ? CONTRAST : 1) });
    const isStiff = (i) => system.structure.positions.points[2 * i] < 0.39;
    const load = system.load.map((_, i) => (isStiff(i) ? CONTRAST : 1));
    const exact = factored({ ...system, load });
    for (const hints of [{}, { lattice: undefined }]) {
      const { x } = solved({ ...system, load }, hints);
      for (const stiff of [true, false]) {
        const part = (vector) => vector.filter((_, i) => isStiff(i) === stiff);
        expect(distance(part(x), part(exact))).toBeLessThan(ACCURATE);
      }
    }
  });

  test.each(shapes)('on stretched and on graded cells, %j', (shape) => {
    expectBoth({ cells: [80, 80], ...shape, map: ([x, y]) => [x, 100 * y] });
    expectBoth({ cells: [18, 18, 18], ...shape, map: ([x, y, z]) => [30 * x, y, z] });
    const graded = discretize({ cells: [100, 100], ...shape, map: (p) => p.map((c) => 1e-6 ** (1 - c)) });
    expectSolves(graded, 20, ACCURATE, { lattice: undefined });
    expect(expectSolves(graded, 80).hint).toBeUndefined();
  });

  test('with a rotated anisotropy, and on irregular triangles', () => {
    const tensor = [
      [0.75, 0.43],
      [0.43, 0.25],
    ];
    expectBoth({ cells: [80, 80], tensor }, { onLattice: 40 });
    expectBoth({ cells: [80, 80], simplex: true, map: jitter(80, 0.25) });
  });

  test('with free sides and one diagonal entry doubled', () => {
    expectBoth({ cells: [80, 80], sides: 'free' });
    expectBoth({ cells: [16, 16, 16], sides: 'free', simplex: true });
  });

  test.each([1, 1e4, 1e10])('with a mass term of %d', (mass) => {
    expectBoth({ cells: [80, 80], mass, sides: 'free' });
  });

  test('passes over a lattice that the matrix does not have', () => {
    const periodic = { ...grid([80, 80], { sides: 'periodic', shift: 1e-3 }), load: random(6400) };
    expect(expectSolves(periodic, 20, ACCURATE, { lattice: [80, 80] }).hint).toBeUndefined();
    for (const lattice of [
      [100, 64],
      [80, 81],
    ]) {
      expect(expectSolves({ ...grid([80, 80]), load: periodic.load }, 20, ACCURATE, { lattice }).hint).toBeUndefined();
    }
  });

  test.each([1e-60, 1e60])('in units of %d', (unit) => {
    expectBoth({ cells: [70, 70], coefficient: () => unit });
  });

  test.each([2, 3, 4])('of degree %d', { tags: 'slow' }, (degree) => {
    const cells = [96 / degree, 96 / degree];
    expect(expectSolves(discretize({ cells, degree }), 20).hint).toBe('linear');
    expectSolves(discretize({ cells, degree, coefficient: media.checkerboard(CONTRAST) }), 40, FLOATING);
    expectSolves(discretize({ cells, degree, map: ([x, y]) => [50 * x, y] }), 80);
  });
});

describe('elasticity', () => {
  test.each(shapes)('takes few iterations on any mesh, %j', { tags: 'slow' }, (shape) => {
    for (const cells of [
      [30, 30],
      [90, 90],
      [9, 9, 9],
    ]) {
      expectSolves(discretize({ cells, ...shape, poisson: 0.45, sides: 'left' }), 45);
    }
  });

  test.each(Object.keys(media))('with %s at a contrast of 1e6', (medium) => {
    const model = { cells: [60, 60], poisson: 0.3, coefficient: media[medium](CONTRAST) };
    expectSolves(discretize(model), 30, FLOATING);
    expectSolves(discretize({ ...model, simplex: true }), 80, FLOATING);
  });

  test('with stiff tetrahedra that hang on vertices and edges', () => {
    const model = { cells: [11, 11, 11], simplex: true, poisson: 0.3 };
    const inclusions = media.inclusions(CONTRAST);
    expectSolves(discretize({ ...model, coefficient: (p) => inclusions(p.map((c) => 0.6 * c)) }), 30, FLOATING);
    // With gaps of less than a cell no node is soft, so there is no skin: slow, but still right.
    const unresolved = discretize({ ...model, coefficient: inclusions });
    expect(distance(solved(unresolved).x, factored(unresolved))).toBeLessThan(FLOATING);
  });

  test('of degree 2, and without rigid motions', () => {
    expectSolves(discretize({ cells: [30, 30], degree: 2, poisson: 0.3 }), 30);
    expectSolves(discretize({ cells: [50, 50], poisson: 0.3 }), 45, ACCURATE, { nearKernel: undefined });
  });
});

test.each([{}, { poisson: 0.3 }])('a cycle is symmetric and positive, %j', (physics) => {
  const { matrix, structure } = discretize({ cells: [70, 70], coefficient: media.holes(CONTRAST), ...physics });
  const { precondition } = new Multigrid(matrix, structure);
  const [u, v, mu, mv] = [1, 2, 3, 4].map((seed) => random(matrix.size, seed));
  precondition(u, mu);
  precondition(v, mv);
  expect(Math.abs(dot(u, mv) - dot(v, mu))).toBeLessThan(1e-10 * Math.sqrt(dot(u, mu) * dot(v, mv)));
});

describe.each([{}, { lattice: undefined }])('with the hints %o', (hints) => {
  const cells = [70, 70];

  test('solves again and again, the same each time, and sooner from a good start', () => {
    const system = discretize({ cells, coefficient: media.lognormal(1e3) });
    const multigrid = new Multigrid(system.matrix, { ...system.structure, ...hints });
    const [x, again] = [0, 1].map(() => new Float64Array(system.matrix.size));
    const cold = multigrid.solve(system.load, x);
    multigrid.solve(system.load, again);
    expect(distance(again, x)).toBe(0);
    const load = system.load.map((entry, i) => entry + 1e-4 * Math.sin(i));
    expect(multigrid.solve(load, x)).toBeLessThan(cold);
    expect(distance(x, factored({ ...system, load }))).toBeLessThan(ACCURATE);
    expect(multigrid.solve(load.fill(0), x)).toBe(0);
    expect(dot(x, x)).toBe(0);
  });

  test('ends at the level of rounding, wherever a stiff part floats', () => {
    for (const at of random(8, 3)) {
      const coefficient = ([x, y]) => (Math.abs(x - 0.6 - 0.2 * at) < 0.15 && Math.abs(y - 0.5) < 0.2 ? CONTRAST : 1);
      expectSolves(discretize({ cells: [125, 20], sides: 'left', coefficient }), 40, 1e-6, hints);
    }
  });

  test.each([-25, -3000, -1e6])('refuses a matrix that a mass term of %d makes indefinite', (mass) => {
    expect(failureOf(() => solved(discretize({ cells, mass }), hints))).toMatchObject({ reason: 'indefinite' });
  });

  test.each([[[70, 70]], [[17, 17, 17]]])('refuses a singular matrix on %j points', (lattice) => {
    for (const weight of [() => 1, ([x, y]) => 1.1 + Math.sin(9 * x * y)]) {
      const { matrix } = grid(lattice, { sides: 'free', weight });
      const system = { matrix, structure: { lattice }, load: random(matrix.size) };
      expect(() => solved(system, hints)).toThrow(NotConverged);
    }
  });

  test('refuses numbers that are not finite, and keeps to its limit', () => {
    const system = discretize({ cells });
    const { matrix, structure, load } = system;
    const limited = () =>
      new Multigrid(matrix, { ...structure, ...hints }).solve(load, load.slice(), { maxIterations: 2 });
    expect(failureOf(limited)).toMatchObject({ reason: 'limit', iterations: 2 });
    expect(failureOf(() => solved({ ...system, load: load.slice().fill(NaN, 9, 10) }, hints)).reason).toBe(
      'not finite',
    );
    matrix.values[999] = Infinity;
    expect(failureOf(() => solved(system, hints)).reason).toBe('not finite');
  });
});
