import { expect, test } from 'vitest';
import { checked, resultOf } from '../support.js';

const square = 'domain box(0..1, 0..1) mesh simplex(8) unknown u';
const steady = `${square} equation -laplace(u) = 1 boundary all: u = 0`;
const medium = (a) => `${square} scale eps = 1e-3 equation -div((${a})*grad(u)) = 1 boundary all: u = 0 method hmm()`;
const estimateOf = async (text) => (await checked(text, { estimate: true })).estimate;

test.each([
  [steady, 7 * 7],
  [`${steady} method fem(degree = 2, refine = 2)`, 31 * 31],
  [`${steady} boundary left: flux = 0`, 8 * 7],
  [`${steady} boundary left, right: periodic`, 8 * 7],
  [`${steady} method lod(refine = 4)`, 7 * 7],
  [`${square}: vector equation -laplace(u) = [0, 1] boundary left: u = 0`, 2 * 8 * 9],
])('%s has %i unknowns', async (text, unknowns) => expect(await estimateOf(text)).toMatchObject({ unknowns, runs: 1 }));

test('a cell is counted for each triangle, unless all differ only by a factor', async () => {
  expect((await estimateOf(medium('2 + x + y^2 + sin(2*pi*x/eps)'))).cellProblems).toBe(2 * 8 * 8);
  expect((await estimateOf(medium('(1 + x)*(2 + sin(2*pi*x/eps))'))).cellProblems).toBe(1);
});

test.each(['leapfrog(end = 3)', 'leapfrog(end = 1, step = 0.01)', 'newmark(end = 5)'])(
  'the steps of %s are those of the run',
  async (scheme) => {
    const text = `${square} equation dtt(u) = laplace(u) boundary all: u = 0 time ${scheme}`;
    const { steps } = (await resultOf(text)).runs[0].stats;
    expect((await estimateOf(text)).steps / steps).toBeCloseTo(1, 1);
  },
);

test('sweeps add time and no memory, and references add both', async () => {
  const large = `param f = 1 ${steady.replace('= 1 b', '= f b')} method fem(refine = 200)`;
  const [one, swept, twice] = await Promise.all(
    ['', 'sweep f in 1..10', 'reference r = fem(refine = 200)'].map(
      async (line) => (await checked(`${large} ${line}`, { estimate: true, quick: true })).estimate,
    ),
  );
  expect(swept).toMatchObject({ runs: 10, bytes: one.bytes });
  expect(swept.seconds / one.seconds).toBeGreaterThan(7);
  expect(Math.min(twice.seconds / one.seconds, twice.bytes / one.bytes)).toBeGreaterThan(1.6);
});

test('a spec with an error has no estimate', async () =>
  expect(await estimateOf(`${steady} let a = b`)).toBeUndefined());
