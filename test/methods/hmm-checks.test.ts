import { describe, expect, test } from 'vitest';
import { applyFix, expectClose, findingOf, findingsOf, outputsOf } from '../support.js';

const square = 'domain box(0..1, 0..1) mesh simplex(4)';
const ell = 'domain box(0..1, 0..1) - box(0.5..1, 0.5..1)';
const smooth = '2 + sin(2*pi*x/eps)';
const layers = (share) => `if frac(x/eps) < ${share} then 1 else 3`;
const conductor = (a, options, setting = square) =>
  `scale eps = 1e-6  ${setting}  coefficient a = ${a}  unknown u  equation -div(a*grad(u)) = 1  boundary all: u = 0  method hmm(${options})`;
const body = (mu, options, { ratio = 1, setting = square, sides = 'boundary all: u = 0' } = {}) =>
  `scale eps = 1e-6  ${setting}  coefficient mu = ${mu}  unknown u: vector
  equation -div(2*mu*sym(grad(u)) + ${ratio}*mu*div(u)*I) = [0, -1]  ${sides}  method hmm(${options})`;
const pulled = (load) => ({ sides: `boundary left: u = 0  boundary right: flux = [${load}, 0]` });
const voigt = `scale eps = 1e-6  ${square}  coefficient C = [[${smooth} + 2, min(1, 2), 0], [0.5, 3, 0], [0, 0, 1]]  unknown u: vector
  let e = sym(grad(u))  let s = C*[e[1, 1], e[2, 2], 2*e[1, 2]]
  equation -div([[s[1], s[3]], [s[3], s[2]]]) = 0  boundary all: u = 0  method hmm()`;

test.each([
  ['less than a period', conductor(smooth, 'cell = eps/2'), 'cell', 'error', 1],
  ['an unsymmetric medium', conductor(`[[${smooth}, 0.5], [0, 2]]`, ''), 'cell', 'hint', 1],
  ['an unsymmetric stiffness', voigt, 'method', 'error', 1],
  ['few nodes', conductor(smooth, 'micro = grid(3)'), 'resolution', 'warning', 1],
  ['few nodes in a solid', body(smooth, 'micro = grid(6)'), 'resolution', 'warning', 1],
  [
    'coarse cells in a solid',
    body(smooth, 'degree = 2, micro = grid(8)', { setting: square.replace('4', '12') }),
    'resolution',
    'warning',
    2,
  ],
  [
    'coarse cells for l2',
    `${conductor(smooth, 'micro = grid(8)', square.replace('4', '16'))} output e = l2(u)`,
    'resolution',
    'hint',
    2,
  ],
  ['linear cells under cubic elements', conductor(smooth, 'degree = 3'), 'resolution', 'hint', 1],
  ['quadratic cells across a jump', conductor(layers(0.3), 'micro_degree = 2'), 'resolution', 'hint', 2],
  ['a jump within the elements of a solid', body(layers(0.3), ''), 'resolution', 'hint', 1],
  ['locking', body(smooth, '', { ratio: 12 }), 'locking', 'warning', 1],
  ['locking of the cells', body(smooth, 'degree = 2', { ratio: 100 }), 'locking', 'warning', 1],
  [
    'a re-entrant corner',
    body(smooth, 'degree = 2', { setting: `${ell} mesh delaunay(size = 0.25)` }),
    'resolution',
    'hint',
    1,
  ],
  [
    'a re-entrant edge',
    body(layers(0.5), 'degree = 2', {
      setting: 'domain box(0..1, 0..1, 0..1) - box(0.5..1, 0.5..1, 0..1) mesh grid(2)',
    }).replace('[0, -1]', '0'),
    'resolution',
    'hint',
    0,
  ],
  ['a clamped side beside a free one', body(smooth, 'degree = 2', pulled(1)), 'resolution', 'hint', 0],
  ['GPa under Pa', body(`80*(${smooth})`, '', pulled(1e6)), 'value', 'hint', 0],
  ['kN under N', body(`15*(${smooth})`, '', pulled(5)), 'value', 'hint', 0],
  [
    'a fit on a domain that is not convex',
    conductor(smooth, 'tensor = least_squares()', `${ell} mesh simplex(8)`),
    'resolution',
    'hint',
    0,
  ],
  [
    'a cubic fit on a graded mesh',
    conductor(smooth, 'tensor = least_squares(degree = 3)', `${ell} mesh delaunay(size = 0.2, grading = 0.3)`),
    'cell',
    'hint',
    1,
  ],
  ['too few layers', conductor(smooth, 'tensor = least_squares(degree = 3, layers = 1)'), 'method', 'error', 1],
])('%s draws one finding, which each of its fixes mends', async (_, text, code, severity, fixes) => {
  const found = await findingOf(text);
  expect(found).toMatchObject({ code, severity });
  expect(found.fixes ?? []).toHaveLength(fixes);
  for (const fix of found.fixes ?? []) expect(await findingsOf(applyFix(text, fix))).toEqual([]);
});

test.each([
  ['half a scale that is a whole period', conductor('2 + sin(4*pi*x/eps)', 'cell = eps/2')],
  ['jumps along the lines of a grid', body(layers(0.25), 'micro_degree = 2')],
  ['jumps along the diagonals of simplices', body('if frac((x - y)/eps) < 0.5 then 1 else 3', '')],
  ['moduli and loads of 1', body(smooth, '', pulled(1))],
  ['steel in Pa', body(`4e10*(${smooth})`, '', pulled(1e8))],
  [
    'rollers beside a free side',
    body(smooth, 'degree = 2', { sides: 'boundary left: u.x = 0  boundary bottom: u.y = 0' }),
  ],
  [
    'a round hole',
    conductor(
      smooth,
      'tensor = least_squares()',
      'domain box(0..1, 0..1) - disc([0.5, 0.5], 0.2) mesh delaunay(size = 0.1)',
    ),
  ],
])('%s draws nothing', async (_, text) => expect(await findingsOf(text)).toEqual([]));

describe('wider patches', () => {
  const total = async (s, layers) =>
    (
      await outputsOf(
        `${conductor(`(${s})*(${smooth})`, `tensor = least_squares(layers = ${layers})`)} output total = energy(y)^2`,
      )
    ).total;

  test('still return a polynomial, and fit anything else otherwise', async () => {
    expectClose(await total('1 + x*y', 3), 2 * 1.25, 1e-9);
    expect(Math.abs((await total('exp(2*x)', 3)) - (await total('exp(2*x)', 2)))).toBeGreaterThan(1e-5);
  });
});
