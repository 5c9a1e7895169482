import { describe, expect, test } from 'vitest';
import { expectClose, findingOf, outputsOf, resultOf, runsOf } from '../support.js';

/** With u = x on the boundary, the flux is constant and u = x - eps·cos(2πx/eps)/(4π) up to a constant. */
const laminate = (more, options = 'micro = grid(32), micro_degree = 2', eps = '1e-5') => `
  scale eps = ${eps}  domain box(0..1, 0..1)  mesh simplex(4)
  coefficient a = 1/(2 + sin(2*pi*x/eps))
  unknown u  equation -div(a*grad(u)) = 0  boundary all: u = x
  method hmm(${options})  ${more}`;

describe('fine(u)', () => {
  test('is the closed form at points and in a window', async () => {
    const { wiggle, slope, steepest, flux } = await outputsOf(
      laminate(`let w = box(0.3..0.3 + 2*eps, 0.6..0.6 + eps)
        output wiggle = (fine(u) - u)(0.3 + eps/8, 0.6)/eps  output slope = grad(fine(u))(0.3 + eps/7, 0.6)
        output steepest = maximum(abs(grad(fine(u))), w)  output flux = mean(a*grad(fine(u)).x, w)`),
    );
    expectClose(wiggle, -Math.cos(Math.PI / 4) / (4 * Math.PI), 1e-4);
    expectClose(slope, [1 + Math.sin((2 * Math.PI) / 7) / 2, 0], 2e-3);
    expectClose(steepest, 1.5, 2e-3);
    expectClose(flux, 0.5, 1e-4);
  });

  test(
    "approaches a resolved solution's gradient as the root of eps or faster, and u does not",
    { tags: 'slow' },
    async () => {
      const [coarse, fine] =
        await runsOf(`scale eps = 0.25  sweep eps in [1/4, 1/16]  domain box(0..1, 0..1)  mesh simplex(4)
      coefficient a = 1.1 + sin(2*pi*x/eps)*sin(2*pi*y/eps)*(1 - x/4)  unknown u  equation -div(a*grad(u)) = 1  boundary all: u = 0
      method hmm(degree = 3, micro = grid(12))  reference r = fem(mesh = grid(12/eps))
      output corrected = h1(fine(u) - r)/h1(r)  output plain = h1(u - r)/h1(r)`);
      expect(coarse.corrected / fine.corrected).toBeGreaterThan(2);
      expect(fine.plain / coarse.plain).toBeGreaterThan(0.9);
    },
  );

  test('has the strain of each layer in elasticity', async () => {
    const { shear } = await outputsOf(`scale eps = 1e-4  domain box(0..1, 0..1)  mesh grid(2)
      coefficient mu = if frac(y/eps) < 0.5 then 1 else 4  unknown u: vector
      equation -div(2*mu*sym(grad(u)) + div(u)*I) = 0  boundary all: u = [y, 0]  method hmm(micro = grid(4))
      output shear = [grad(fine(u))(0.3, 0.3 + eps/5)[1, 2], grad(fine(u))(0.3, 0.3 - eps/5)[1, 2]]`);
    expectClose(shear, [1.6, 0.4], 1e-9);
  });

  test('is drawn in the window that it is measured in', async () => {
    const text = laminate('output top = maximum(fine(u), box(0.3..0.3 + 2*eps, 0.6..0.6 + eps))');
    const [{ fields, meshes }] = (await resultOf(text, { fields: true })).runs;
    const { grid } = meshes[fields.find(({ name }) => name === 'fine(u)').mesh];
    expectClose([...grid.lower, ...grid.upper], [0.3, 0.6, 0.30002, 0.60001], 1e-12);
  });

  test.each([
    ['output e = h1(fine(u))', undefined, 'size'],
    ['output e = integral(fine(u), left)', undefined, 'method'],
    ['output e = l2(fine(u), box(0.9..1.1, 0..1))', undefined, 'value'],
    ['output e = fine(u)(0.5, 0.5)', 'coupling = dirichlet, cell = 4*eps', 'method'],
  ])('%s is refused', async (line, options, code) => {
    expect(await findingOf(laminate(line, options))).toMatchObject({ code, severity: 'error' });
  });
});

describe('the estimates', () => {
  const spec = (n, options, eps = 1e-6) => `scale eps = ${eps}  domain box(0..1, 0..1)  mesh simplex(${n})
    coefficient a = 1/(2 + 1.8*sin(2*pi*x/eps))  let exact = sin(pi*x)*sin(pi*y)  let A22 = 1/sqrt(4 - 1.8^2)
    unknown u  equation -div(a*grad(u)) = pi^2*(0.5 + A22)*exact  boundary all: u = 0  method hmm(${options})
    output macro = h1(u - exact)/h1(exact)  output tensor = effective[1, 1]/0.5 - 1`;

  test.each([
    [16, 'micro = simplex(32)', 'mesh', 'macroError', 'macro'],
    [16, 'degree = 3, micro = simplex(16)', 'micro', 'microError', 'tensor'],
    [16, 'degree = 2, micro = simplex(64), coupling = dirichlet, cell = 2*eps', 'cell', 'modelingError', 'tensor'],
  ])(
    'on %i cells with %s say to refine %s, and are within a factor 2',
    async (n, options, refine, estimate, actual) => {
      const [{ stats, outputs }] = (await resultOf(spec(n, options))).runs;
      expect(stats.refine).toBe(refine);
      expect(Math.abs(Math.log2(stats[estimate] / outputs.find(({ name }) => name === actual).value))).toBeLessThan(1);
    },
  );

  test('say to refine nothing where the scale itself is the limit', async () => {
    const [{ stats }] = (await resultOf(spec(8, 'degree = 3, micro_degree = 2', 0.05))).runs;
    expect(stats).toMatchObject({ refine: 'nothing', modelingError: 0.05 });
  });
});
