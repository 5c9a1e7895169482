import { expect, test } from 'vitest';
import { checked, expectClose, findingOf, outputsOf } from '../support.js';

const cells = [8000, 56, 11];

/** On a box so large that its quadrature points are all but independent samples. */
const sampled = (dimension, lines, n = cells[dimension - 1]) => `
  domain box(${Array(dimension).fill(`0..${n * 7.3}`)})
  mesh grid(${n})
  unknown u
  equation -laplace(u) + u = 1
  ${lines}
`;
const shifted = (dimension, by) =>
  `g(${['x', 'y', 'z'].slice(0, dimension).map((axis, k) => `${axis} + ${by[k] ?? 0}`)})`;
/** Four standard errors of a mean over 20,000 samples of variance 2. There are three points to a cell and axis. */
const noise = 0.04;

test.each([
  [1, 'gaussian', (r) => Math.exp(-r * r)],
  [2, 'gaussian', (r) => Math.exp(-r * r)],
  [3, 'gaussian', (r) => Math.exp(-r * r)],
  [1, 'exponential', (r) => Math.exp(-r)],
  [2, 'exponential', (r) => Math.exp(-r)],
])('a field in %iD is standard normal, with the %s covariance', async (dimension, covariance, correlation) => {
  const lags = [0.2, 1, 2];
  const products = lags.map((r) => `mean(g*${shifted(dimension, Array(3).fill((0.5 * r) / Math.sqrt(dimension)))})`);
  const { moments } = await outputsOf(
    sampled(
      dimension,
      `let g = random_field(length = 0.5, seed = 7, covariance = ${covariance})
      output moments = [mean(g), mean(g^2), mean(g^4)/7, mean(if g > 1 then 1 else 0), ${products}]`,
    ),
  );
  expectClose(moments, [0, 1, 3 / 7, 0.158655, ...lags.map(correlation)], noise);
});

test('the lengths go with the axes, which the angle turns', async () => {
  const [c, s] = [Math.cos(0.5), Math.sin(0.5)];
  const { found } = await outputsOf(
    sampled(
      2,
      `let g = random_field(length = [2, 0.5], angle = 0.5)
      output found = [mean(g^2), mean(g*${shifted(2, [c, s])}), mean(g*${shifted(2, [-s, c])})]`,
    ),
  );
  expectClose(found, [1, Math.exp(-1 / 4), Math.exp(-4)], noise);
});

test('seeds are independent, and the mesh changes nothing', async () => {
  const lines = `let g = random_field(length = 0.5, seed = 1)
    output across = mean(g*random_field(length = 0.5, seed = 2))  output at = g(3, 4)`;
  const [fine, coarse] = [await outputsOf(sampled(2, lines)), await outputsOf(sampled(2, lines, 3))];
  expect(Math.abs(fine.across)).toBeLessThan(noise);
  expect(fine.at).toBe(coarse.at);
});

test('derivatives agree with differences', async () => {
  const { exact, difference } = await outputsOf(
    sampled(
      2,
      `let g = random_field(length = 0.5)  let h = 1e-4  output exact = [grad(g)(3, 4).y, laplace(g)(3, 4)]
      output difference = [(g(3, 4 + h) - g(3, 4 - h))/(2*h), (g(3, 4 + h) + g(3, 4 - h) + g(3 + h, 4) + g(3 - h, 4) - 4*g(3, 4))/h^2]`,
      2,
    ),
  );
  expectClose(exact, difference, 1e-5);
});

test('a checkerboard is constant on its cells and takes its values equally often', async () => {
  const { shares, at } = await outputsOf(
    sampled(
      2,
      `let g = random_checkerboard(size = 0.5)  let three = random_checkerboard(size = 0.5, values = [1, 2, 9])
      output shares = [mean(g), mean(g^2), mean(g*g(x + 0.5, y)), mean(three)/4]  output at = [g(1.01, 1.01), g(1.49, 1.49), g(1.51, 1.49)]`,
    ),
  );
  expectClose(shares, [1 / 2, 1 / 3, 1 / 4, 1], noise / 2);
  expect(at[0]).toBe(at[1]);
  expect(at[2]).not.toBe(at[1]);
});

test.each([1, 2, 3].flatMap((dimension) => ['poisson', 'jittered'].map((placement) => [dimension, placement])))(
  'inclusions in %iD, %s, cover their fraction',
  async (dimension, placement) => {
    const { share } = await outputsOf(
      sampled(
        dimension,
        `output share = mean(random_inclusions(radius = 0.2037, fraction = 0.4, placement = ${placement}))`,
      ),
    );
    expect(Math.abs(share - 0.4)).toBeLessThan(0.014);
  },
);

test('overlapping inclusions have their radius', async () => {
  // In the Boolean model, two points at the distance r are both uncovered with the chance q^(1 + r/(2R)) on a line.
  const { both } = await outputsOf(
    sampled(1, 'let g = 1 - random_inclusions(radius = 0.3, fraction = 0.5)  output both = mean(g*g(x + 0.3))'),
  );
  expect(Math.abs(both - 0.5 ** 1.5)).toBeLessThan(0.014);
});

const medium = (a, n = 64) => `domain box(0..1, 0..1)  mesh grid(${n})  coefficient a = ${a}  unknown u
  equation -div(a*grad(u)) = 1  boundary all: u = 0`;

test('a log-normal medium is coercive, and a normal one is not', async () => {
  expect((await checked(medium('exp(2*random_field(length = 0.1, covariance = exponential))'))).findings).toEqual([]);
  expect(await findingOf(medium('1 + random_field(length = 0.1)'))).toMatchObject({
    code: 'coercivity',
    severity: 'error',
  });
});

test.each([
  ['exp(random_field(length = 0.01))', 'resolution'],
  ['1 + random_checkerboard(size = 1/32)', 'resolution'],
  ['exp(random_field(length = -1))', 'value'],
  ['exp(random_field(length = [1, 2, 3]))', 'shape'],
  ['1 + random_inclusions(radius = 0.1, fraction = 0.9, placement = jittered)', 'value'],
])('%s on a mesh of 16 draws %s', async (a, code) => {
  expect(await findingOf(medium(a, 16))).toMatchObject({ code });
});
