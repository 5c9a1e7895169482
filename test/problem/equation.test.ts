import { expect, test } from 'vitest';
import { expectClose, findingOf, outputsOf } from '../support.js';

/** -(2u')' = 4 with u(0) = 0 and 2u'(1) = 6 has u = 5x - x², which linear elements hit at the nodes. */
const rod = (equation) => `
  domain box(0..1)
  mesh grid(4)
  coefficient a = 2
  let q = -a*grad(u)
  let stress(w) = a*grad(w)
  unknown u
  equation ${equation}
  boundary left: u = 0
  boundary right: flux = 6
  output result = [u(1), integral(flux, left)]`;

test.each([
  '-div(a*grad(u)) = 4',
  'div(-a*grad(u)) = 4',
  'div(a*grad(u)) = -4',
  '4 = -div(a*grad(u))',
  '0 = div(a*grad(u)) + 4',
  '-2*laplace(u) = 4',
  '-(a*laplace(u) + 3) = 1',
  'div(q) = 4',
  '-div(q) + 4 = 0',
  '-div(stress(u)) = 4',
  'laplace(u) - 3*laplace(u) = 4',
  'div(grad(u) - 3*grad(u)) = 4',
  '-laplace(u) = 4 + laplace(u)',
])('%s is the same problem, with the same flux', async (equation) => {
  expectClose((await outputsOf(rod(equation))).result, [4, -10]);
});

test('a part of the flux without the unknown counts at the boundary', async () => {
  expectClose((await outputsOf(rod('-div(a*grad(u + x)) = 4'))).result, [3, -10]);
});

test.each(['-div(a*grad(u)) = 4', 'div(a*grad(u)) = 4', 'div(q) = 4'])(
  'a negative coefficient in %s is no moved sign',
  async (equation) => {
    expect(await findingOf(rod(equation).replace('a = 2', 'a = -2'))).toMatchObject({
      code: 'coercivity',
      marked: '-2',
    });
  },
);
