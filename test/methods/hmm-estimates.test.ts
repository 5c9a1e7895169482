/** The estimates of a run against its true errors, from closed forms. */
import { expect, test } from 'vitest';
import { resultOf } from '../support.js';

async function runOf(text) {
  const { findings, runs } = await resultOf(text);
  expect(findings.filter(({ severity }) => severity === 'error')).toEqual([]);
  return { ...runs[0].stats, ...Object.fromEntries(runs[0].outputs.map(({ name, value }) => [name, value])) };
}

function expectWithin(factor, estimate, actual) {
  expect(Math.abs(Math.log(estimate / actual)), `${estimate} for ${actual}`).toBeLessThan(Math.log(factor));
}

const laminate = (mesh, options, box = '0..1, 0..1') => `scale eps = 1e-9  domain box(${box})  mesh ${mesh}
  let exact = sin(pi*x)${box === '0..1' ? '' : '*sin(pi*y)'}
  let A = ${box === '0..1' ? 0.5 : 'diag([0.5, 1/sqrt(0.76)])'}
  unknown u  equation -div(grad(u)/(2 + 1.8*sin(2*pi*x/eps))) = -div(A*grad(exact))  boundary all: u = 0
  method hmm(${options})  output macro = h1(u - exact)/h1(exact)`;

test.each([
  ['simplex', 'macro = crouzeix_raviart'],
  ['simplex', 'macro = control_volume'],
  ['simplex', 'macro = covolume'],
  ['simplex', 'adapt = doerfler(max_cells = 600)'],
  ['grid', 'macro = finite_difference'],
  ...['simplex', 'grid'].flatMap((mesh) =>
    [1, 2, 3].flatMap((degree) =>
      ['macro = conforming', 'macro = mixed', 'macro = mixed, family = bdm'].map((macro) => [
        mesh,
        `${macro}, degree = ${degree}`,
      ]),
    ),
  ),
])('the macro error on a %s mesh with %s', async (mesh, options) => {
  const run = await runOf(laminate(`${mesh}(12)`, `${options}, micro = grid(64, 8), micro_degree = 4`));
  expectWithin(2, run.macroError, run.macro);
  expect(run.refine).toBe('mesh');
});

test.each([0, 1, 2, 3].map((degree) => `macro = ldg, degree = ${degree}`).concat('degree = 2', 'degree = 4'))(
  'the macro error in 1D with %s',
  async (options) => {
    const run = await runOf(laminate('grid(8)', `${options}, micro = grid(128), micro_degree = 4`, '0..1'));
    expectWithin(2, run.macroError, run.macro);
  },
);

test.each([
  'macro = mixed, degree = 3, micro = simplex(16)',
  'adapt = uniform(max_steps = 2), micro = simplex(16)',
  'tensor = interpolated(), micro = simplex(32)',
])('the micro error with %s', async (options) => {
  const run = await runOf(`${laminate('simplex(4)', options)}  output tensor = effective[1, 1]/0.5 - 1`);
  expectWithin(2, run.microError, run.tensor);
});

test.each([
  ['microError', 'micro = grid(16)'],
  ['modelingError', 'micro = grid(32), micro_degree = 2, coupling = dirichlet, cell = 2*eps'],
])('%s sees a medium that is uniform at the center of the domain', async (stat, options) => {
  const run = await runOf(`scale eps = 1e-9  domain box(0..1, 0..1)  mesh simplex(8)  unknown u
    let swing = if abs(x - 0.5) < 0.25 then 0 else 1.8
    equation -div(grad(u)/(2 + swing*sin(2*pi*x/eps))) = 1  boundary all: u = 0
    method hmm(${options})  output tensor = effective(0.1, 0.5)[1, 1]/0.5 - 1`);
  // Half of the domain has that error.
  expectWithin(2, run[stat], run.tensor / Math.SQRT2);
});

test('a porous cell whose walls a coarser mesh would lose is solved, and found too coarse', async () => {
  const run = await runOf(`scale eps = 1e-9  domain box(0..1, 0..1)  mesh simplex(8)  unknown u
    let wall(s) = abs(frac(s) - 0.33) < 1/32
    equation -div((if wall(x/eps) or wall(y/eps) then 1 else 0)*grad(u)) = 1  boundary all: u = 0
    method hmm(micro = grid(16), sample = center)`);
  expect(run.refine).toBe('micro');
});
