import { describe, expect, test } from 'vitest';
import { expectClose, findingOf, ordersOf, outputsOf, poisson, resultOf } from '../support.js';

const pi2 = Math.PI ** 2;

describe('eigenvalues', () => {
  const membrane = (
    equation,
    boundary,
  ) => `domain box(0..1, 0..1) mesh grid(8) unknown u equation ${equation} ${boundary}
    method fem(degree = 4) output lambda = eigenvalues(5)`;

  test.each([
    ['-laplace(u) = 1', 'boundary all: u = 7', [2, 5, 5, 8, 10]],
    ['-laplace(u) = 0', '', [0, 1, 1, 2, 4]],
    ['-laplace(u) - 3*pi^2*u = 0', 'boundary all: u = 0', [-1, 2, 2, 5, 7]],
    ['4*dtt(u) = laplace(u)', 'boundary all: periodic', [0, 1, 1, 1, 1]],
  ])('%s with %s', async (equation, boundary, multiples) => {
    expectClose(
      (await outputsOf(membrane(equation, boundary))).lambda,
      multiples.map((k) => k * pi2),
      1e-6,
    );
  });

  test('a free body has three rigid modes in the plane', async () => {
    const { lambda } = await outputsOf(`domain box(0..1, 0..1) mesh grid(4) unknown u: vector
      equation dtt(u) - div(2*sym(grad(u))) = 0 method fem(degree = 4) output lambda = eigenvalues(8)`);
    expect(lambda.filter((value) => Math.abs(value) < 1e-9)).toHaveLength(3);
    // Without lambda, a plain compression wave fits the free sides.
    expect(lambda.some((value) => Math.abs(value / (2 * pi2) - 1) < 1e-6)).toBe(true);
  });

  test('the modes are drawn', async () => {
    const [{ fields }] = (await resultOf(membrane('dtt(u) = laplace(u)', 'boundary all: u = 0'), { fields: true }))
      .runs;
    expect(fields.map(({ name }) => name)).toEqual([1, 2, 3, 4, 5].map((k) => `mode ${k}`));
    expectClose(Math.max(...fields[0].frames[0].map(Math.abs)), 2, 1e-6);
  });

  test('an unsymmetric equation is refused', async () => {
    expect(await findingOf(membrane('-laplace(u) + grad(u).x = 0', 'boundary all: u = 0'))).toMatchObject({
      code: 'method',
      marked: 'eigenvalues(5)',
    });
  });
});

/** At the step h, lumped leapfrog in 1D is exact at the nodes. */
const string = `domain box(0..1) mesh grid(20) unknown u equation dtt(u) = laplace(u) boundary all: u = 0 initial u = sin(pi*x)
  method fem(mass = lumped) time leapfrog(end = 1.5, step = 0.05)`;

describe('history', () => {
  test('has a row for each step, and extremes over time', async () => {
    const { middle, lowest } = await outputsOf(
      `${string} output middle = history(u(0.5)) output lowest = minimum(history(u(0.5) + 2))`,
    );
    expectClose(
      middle,
      Array.from({ length: 31 }, (_, k) => [k / 20, Math.cos((Math.PI * k) / 20)]),
    );
    expectClose(lowest, 1);
  });

  test('is drawn over time', async () => {
    const [{ fields, meshes }] = (await resultOf(`${string} output both = history([u(0.5), t])`, { fields: true }))
      .runs;
    const { mesh, frames } = fields.find(({ name }) => name === 'both');
    expect(meshes[mesh].abscissa).toBe('t');
    expectClose([...frames[0].slice(40, 42)], [-1, 1]);
  });

  test('needs time and a value', async () => {
    expect((await findingOf(`${poisson} output h = history(u(0.5, 0.5))`)).code).toBe('method');
    expect(await findingOf(`${string} output h = history(u)`)).toMatchObject({ code: 'shape', marked: 'u' });
  });
});

describe('reference', () => {
  test.each(['fem(refine = 4, degree = 2)', 'fem(mesh = grid(23, 19), degree = 3)'])(
    '%s measures the error as the known solution does',
    async (call) => {
      const { measured, known, point } = await outputsOf(`
      domain box(0..1, 0..1) mesh simplex(6) unknown u
      let s = sin(pi*x)*sin(pi*y)
      equation -laplace(u) = 2*pi^2*s
      boundary all: u = 0
      reference exact = ${call}
      output measured = [10*l2(u - exact), h1(exact.u - coarse(u)), energy(fine(u) - exact)]
      output known = [10*l2(u - s), h1(s - u), energy(u - s)]
      output point = exact(0.5, 0.5)`);
      expectClose(measured, known, 2e-3);
      expectClose(point, 1, 1e-4);
    },
  );

  test('hmm is within O(eps) of the resolved solution', async () => {
    const { gap } = await ordersOf(`
      scale eps = 1/16 sweep eps in [1/32, 1/64]
      domain box(0..1) mesh grid(32) unknown u
      equation -div(grad(u)/(2 + cos(2*pi*x/eps))) = 0
      boundary left: u = 0 boundary right: u = 1
      method hmm()
      reference resolved = fem(refine = 32, degree = 2)
      output gap = l2(u - resolved)`);
    expect(gap).toBeCloseTo(1, 2);
  });

  test('keeps the step, and is judged with it', async () => {
    const finding = await findingOf(`${string} reference finer = fem(refine = 2, mass = lumped)`);
    expect(finding).toMatchObject({ code: 'cfl', marked: '0.05' });
    expect(finding.message).toContain("'finer'");
  });

  test('may take steps of its own', async () => {
    const { value } = await outputsOf(`${string.replace('1.5', '1.25')}
      reference finer = fem(refine = 4, degree = 2, time = leapfrog()) output value = finer(0.5)`);
    expectClose(value, -Math.SQRT1_2, 1e-4);
  });

  test('is followed by a history while it keeps step', async () => {
    const { gap } = await outputsOf(
      `${string} reference same = fem(mass = lumped) output gap = maximum(history(l2(u - same) + t))`,
    );
    expectClose(gap, 1.5);
  });

  test("its options are not the method line's", async () => {
    expect(await findingOf(`${poisson} method fem(mesh = grid(3))`)).toMatchObject({
      code: 'method',
      marked: 'grid(3)',
    });
  });
});
