import { describe, expect, test } from 'vitest';
import { boundsOf, contains, interiorPoint, sideNames } from '../../solver/mesh/domain.js';
import { applyFix, expectClose, findingOf, findingsOf, outputsOf } from '../support.js';
import { planned, problemOn } from './invariants.js';

const { PI, SQRT2, acos, sqrt } = Math;
const square = 'box(0..1, 0..1)';
const lShape = 'box(-1..1, -1..1) - box(0..1, -1..0)';
const fichera = 'box(-1..1, -1..1, -1..1) - box(0..1, 0..1, 0..1)';
const delaunay = 'delaunay(size = 0.3)';

async function measuresOf(domain, mesh, method = 'fem(degree = 4)') {
  const lines = `method ${method}\noutput inside = integral(1)\noutput around = integral(1, all)`;
  return Object.values(await outputsOf(problemOn(domain, mesh) + lines));
}

describe('area and perimeter', () => {
  test.each([
    ['a clockwise polygon, closed', 'polygon([[0, 0], [0, 1], [1, 0], [0, 0]])', 0.5, 2 + SQRT2],
    ['collinear and repeated corners', 'polygon([[0, 0], [0.3, 0], [1, 0], [1, 0], [1, 1], [0, 1]])', 1, 4],
    ['a disc', 'disc([1, 2], 0.5)', PI / 4, PI],
    ['an annulus', 'disc([0, 0], 1) - disc([0, 0], 0.5)', 0.75 * PI, 3 * PI],
    ['a tiny hole', `${square} - disc([0.4, 0.5], 1e-4)`, 1 - PI * 1e-8, 4 + 2e-4 * PI],
    ['a hole close to the edge', `${square} - disc([0.5, 0.25001], 0.25)`, 1 - PI / 16, 4 + PI / 2],
    ['circles close to each other', 'disc([0, 0], 1) - disc([0.3, 0.4], 0.4999)', PI * (1 - 0.4999 ** 2), 2.9998 * PI],
    ['a bite from a corner', `${square} - disc([0, 0], 0.5)`, 1 - PI / 16, 3 + PI / 4],
    ['a crescent', 'disc([0, 0], 1) - disc([1, 0], 1)', PI / 3 + sqrt(3) / 2, 2 * PI],
    ['a segment of a disc', 'disc([0, 0], 1) - box(-2..2, -2..0.6)', acos(0.6) - 0.48, 2 * acos(0.6) + 1.6],
    ['a rounded corner', `${square} - (box(0.5..1, 0.5..1) - disc([0.5, 0.5], 0.5))`, 0.75 + PI / 16, 3 + PI / 4],
    [
      'a shared slanted edge',
      'polygon([[0, 0], [3, 0], [0, 3]]) - polygon([[1, 2], [2, 1], [1, 1]])',
      4,
      8 + 2 * SQRT2,
    ],
    ['holes that touch at a corner', 'box(0..4, 0..4) - box(1..2, 1..2) - box(2..3, 2..3)', 14, 24],
    ['a part that misses', `${square} - disc([3, 3], 1)`, 1, 4],
    ['a slit to the rim', 'disc([0, 0], 1) - slit([0, 0], [2, 1])', PI, 2 * PI + 2],
    ['slits that cross', `${square} - slit([0.2, 0.5], [0.8, 0.5]) - slit([0.5, 0.3], [0.5, 0.7])`, 1, 6],
    [
      'a polygon along a slit and back',
      'polygon([[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1], [1, 0]])',
      2,
      4 * SQRT2 + 2,
    ],
  ])('%s', async (_, domain, area, perimeter) => {
    expectClose(await measuresOf(domain, delaunay), [area, perimeter], 1e-8);
  });

  test.each([
    [lShape, 'grid(4)', 3, 8],
    [lShape, 'simplex(2, 6)', 3, 8],
    [lShape, 'simplex(4, grading = 0.5)', 3, 8],
    ['polygon([[0, 0], [3, 0], [3, 1], [1, 1], [1, 2], [0, 2]])', 'grid(3, 2)', 4, 10],
    [`${square} - slit([0.25, 0.5], [0.75, 0.5])`, 'grid(4)', 1, 5],
    [`${square} - slit([0.3, 0.7], [0.3, 2])`, 'simplex(10)', 1, 4.6],
    [fichera, 'grid(2)', 7, 24],
    [fichera, 'simplex(2)', 7, 24],
    ['box(0..3, 0..3, 0..3) - (box(1..2, 1..2, 0..3) - box(0..3, 0..3, 1..2))', 'grid(3)', 25, 62],
    ['box(0..1) - box(0.75..2)', 'grid(4)', 0.75, 2],
    ['box(0..1) - box(-1..0.123)', delaunay, 0.877, 2],
    ['box(0..2)', delaunay, 2, 2],
  ])('%s with %s', async (domain, mesh, inside, around) => {
    expectClose(await measuresOf(domain, mesh, 'fem(degree = 2, refine = 2)'), [inside, around], 1e-12);
  });
});

test.each([
  [1e-6, 0],
  [1e6, 0],
  [1, 1e6],
  [1e-3, -1e3],
])('a solution is the same at the scale %d and the offset %d', async (scale, offset) => {
  const spec = (s, o) => `
    let at(a) = ${o} + ${s}*a
    domain box(at(0)..at(1), at(0)..at(1)) - disc([at(1), at(0.9)], 0.35*${s}) - slit([at(0), at(0.3)], [at(0.4), at(0.45)])
    mesh delaunay(size = 0.1*${s}, grading = 0.3)
    unknown u
    equation -laplace(u) = 1/${s}^2
    boundary left, bottom: u = 0
    method fem(degree = 3)
    output area = integral(1)/${s}^2
    output value = u(at(0.7), at(0.3))`;
  const [moved, plain] = [await outputsOf(spec(scale, offset)), await outputsOf(spec(1, 0))];
  expectClose(moved.area, plain.area, 1e-8);
  // Rounding may break ties in the mesh differently.
  expectClose(moved.value, plain.value, 1e-5);
});

describe('sides', () => {
  test.each([
    [lShape, 'grid(4)', [2, 1, 1, 2]],
    [lShape, delaunay, [2, 1, 1, 2]],
    [`${square} - disc([1, 0.5], 0.25)`, delaunay, [1, 0.5, 1, 1]],
    [fichera, 'simplex(2)', [4, 3, 4, 3]],
  ])('%s keeps what remains of them with %s', async (domain, mesh, lengths) => {
    const lines =
      'method fem(refine = 3)\noutput all_four = [integral(1, left), integral(1, right), integral(1, bottom), integral(1, top)]';
    expectClose((await outputsOf(problemOn(domain, mesh) + lines)).all_four, lengths);
  });

  test.each([
    [`${square} - box(0.5..1, 0..1)`, delaunay, 'left, bottom, top and all'],
    ['box(0..1) - box(0.5..1)', 'grid(2)', 'left and all'],
    ['disc([0, 0], 1)', delaunay, 'all'],
  ])('%s has no right side', async (domain, mesh, names) => {
    const { message } = await findingOf(`${problemOn(domain, mesh)}boundary right: u = 0`);
    expect(message).toContain(`no side 'right'. It has ${names}.`);
  });

  test('opposite sides of a Delaunay mesh match, even where one is refined for a hole', async () => {
    const { near, far } =
      await outputsOf(`${problemOn(`${square} - disc([0.21, 0.4], 0.2)`, 'delaunay(size = 0.2)').replace('= 1', '= x + y')}
      boundary left, right, bottom, top: periodic
      output near = [u(0, 0.41), u(0.23, 0)]
      output far = [u(1, 0.41), u(0.23, 1)]`);
    expectClose(near, far);
  });
});

describe('points', () => {
  test.each([
    [
      lShape,
      [
        [0, 0],
        [1, 0],
        [0, -1],
        [-0.5, -0.5],
      ],
      [
        [1, -0.5],
        [1, -1],
        [0.5, -1],
        [1e-6, -1e-6],
      ],
    ],
    [
      'disc([0, 0], 1) - disc([0, 0], 0.999)',
      [
        [0.6, 0.8],
        [0, -0.999],
      ],
      [
        [0, 0],
        [0.6, 0.8001],
        [-2, 1],
        [-2, 0],
      ],
    ],
    [
      `${square} - slit([0, 0.5], [0.5, 0.5])`,
      [
        [0.2, 0.5],
        [0.7, 0.5],
      ],
      [[-0.1, 0.5]],
    ],
    [
      fichera,
      [
        [0, 0, 0],
        [1, 1, 0],
        [-1, 1, 1],
      ],
      [
        [1, 1, 1],
        [0.5, 0.5, 1],
        [0, 0, -1.001],
        [NaN, 2, 2],
      ],
    ],
  ])('%s is closed, and has nothing of what was removed', (text, inside, outside) => {
    const { domain } = planned(text, text === fichera ? 'grid(2)' : delaunay);
    expect([...inside, interiorPoint(domain)].filter((point) => !contains(domain, point))).toEqual([]);
    expect(outside.filter((point) => contains(domain, point))).toEqual([]);
  });

  test('the bounds shrink with the domain', () => {
    const { lower, upper } = boundsOf(planned('disc([0, 0], 1) - box(-2..2, -2..0.6)', delaunay).domain);
    expectClose(
      [lower, upper],
      [
        [-0.8, 0.6],
        [0.8, 1],
      ],
    );
    const { domain } = planned('box(0..2, 0..2, 0..2) - box(0..2, 1..3, 0..2)', 'grid(2)');
    expect(boundsOf(domain).upper).toEqual([2, 1, 2]);
    expect(sideNames(domain)).not.toContain('back');
  });

  test('a point in a hole is refused', async () => {
    const { message } = await findingOf(`${problemOn(lShape, 'grid(2)')}output a = u(0.5, -0.5)`);
    expect(message).toContain('outside the domain');
  });
});

describe('refusals', () => {
  test.each([
    ['polygon([[0, 0], [1, 1], [1, 0], [0, 1]])', 'crosses itself at (x, y) = (0.5, 0.5)'],
    ['polygon([[0, 0], [1, 0], [0, 1], [0, 0], [1, 0], [0, 1]])', 'crosses itself'],
    ['polygon([[0, 0], [1, 1], [2, 2]])', 'has no area'],
    ['polygon([[0, 0], [0, 0], [0, 0]])', 'has no area'],
    ['polygon([[0, 0], [2, 0], [1, 0], [0, 1]])', 'spike'],
    ['polygon([[0, 0], [1, 0]])', 'at least three corners'],
    ['polygon([[0, 0, 0], [1, 0, 0], [0, 1, 0]])', 'a list of points in the plane'],
    ['polygon([[0, 0], [1, 0], [1, 1e-6]])', 'The corner at (x, y) = (0, 0) is too sharp'],
    ['disc([0, 0], 0)', "'radius' must be positive"],
    ['disc(0, 1)', 'a point in the plane'],
    ['disc([x, 0], 1)', 'must be a constant'],
    ['slit([0, 0], [1, 0])', 'A slit has no area'],
    [`slit([0, 0], [1, 0]) - ${square}`, 'A slit has no area'],
    [`${square} - slit([0.5, 0.5], [0.5, 0.5])`, 'the same point'],
    [`${square} - ${square}`, 'Nothing is left'],
    [`${square} - disc([0, 0], 2)`, 'Nothing is left'],
    ['box(0..1) - box(0..1)', 'Nothing is left'],
    [`${square} - box(0.4..0.6, -1..2)`, '2 separate pieces'],
    [`${square} - slit([0, 0], [1, 1])`, '2 separate pieces'],
    ['box(0..2, 0..2) - box(0..1, 0..1) - box(1..2, 1..2)', '2 separate pieces'],
    ['box(0..3) - box(1..2)', '2 separate pieces'],
    [`${square} - disc([0.5, 0.25], 0.25)`, 'tangent to the boundary at (x, y) = (0.5, 0)'],
    ['disc([0, 0], 1) - disc([0.3, 0.4], 0.5)', 'tangent to the boundary at (x, y) = (0.6, 0.8)'],
    [`${square} - disc([0.5, 0.5], 1e-12)`, 'The disc at (x, y) = (0.5, 0.5) is too small'],
    [`${square} - box(0..1)`, 'This is 1D, and cannot be removed from a 2D domain'],
    [`${square} + disc([0, 0], 1)`, 'Domains cannot be added'],
    [`${square} - 1`, 'where a domain'],
  ])('%s', async (domain, words) => {
    const { severity, message, marked } = await findingOf(problemOn(domain, delaunay));
    expect(severity).toBe('error');
    expect(message).toContain(words);
    expect(domain).toContain(marked);
  });

  test.each([
    [lShape, 'simplex(5)', 'cut at x = 0, between the lines of this grid. The counts that fit are the multiples of 2.'],
    [`${square} - box(0.25..1, 1/3..1)`, 'grid(8)', 'multiples of 12.'],
    [`${square} - box(0.25..1, 1/3..1)`, 'grid(8, 8)', 'multiples of 4 along x and 3 along y.'],
    [`${square} - box(1/pi..1, 0.5..1)`, 'grid(8)', "No count up to 10000 fits. Use 'delaunay'."],
    [fichera, 'grid(2, 2, 3)', 'cut at z = 0'],
    [`${square} - slit([0.25, 0.5], [0.5, 0.5])`, 'grid(4)', 'only one cell long'],
    ['disc([0, 0], 1)', 'grid(8)', 'cannot follow the curved edge'],
    ['polygon([[0, 0], [1, 0], [0, 1]])', 'simplex(8)', 'cannot follow the slanted edge at (x, y) = (0.5, 0.5)'],
    ['box(0..1, 0..1, 0..1)', delaunay, 'only 1D and 2D'],
  ])('%s with %s, and the fix works', async (domain, mesh, words) => {
    const text = problemOn(domain, mesh);
    const { message, marked, fixes } = await findingOf(text);
    expect(message).toContain(words);
    expect(mesh).toContain(marked);
    for (const fix of fixes)
      expect((await findingsOf(applyFix(text, fix))).filter(({ code }) => code !== 'corner')).toEqual([]);
    expect(fixes.length).toBeGreaterThan(0);
  });

  test.each([
    [square, 'simplex(4, grading = 0.5)', 'no re-entrant corner'],
    [fichera, 'simplex(4, grading = 0.5)', 'graded only in 2D'],
    [lShape, 'grid(4, grading = 0.5)', "no option 'grading'"],
    ['box(0..1, 0..1e-12)', delaunay, 'too thin'],
    ['disc([0, 0], 1e80)', 'delaunay(size = 1e79)', 'too thin, small or large'],
    [square, 'delaunay()', "needs 'size'"],
    [square, 'delaunay(size = 1e-7)', 'unknowns'],
    [`${square} - box(0.1..0.9, 1e-8..0.5)`, delaunay, 'unknowns'],
    [lShape, 'grid(1000000)', 'unknowns'],
  ])('%s with %s', async (domain, mesh, words) => {
    expect((await findingOf(problemOn(domain, mesh))).message).toContain(words);
  });
});
