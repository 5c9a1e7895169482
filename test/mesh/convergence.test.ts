import { describe, expect, test } from 'vitest';
import { expectClose, ordersOf, outputsOf } from '../support.js';

describe.each([
  ['a disc', 'disc([0, 0], 1)', 'x < 0'],
  ['an annulus', 'disc([0, 0], 1) - disc([0, 0], 0.4)', 'abs([x, y]) < 0.5'],
])('on %s', (_, domain, free) => {
  // The data are right only on the true circles, so a wrong shape shows.
  const spec = (degree, sweep, mesh, refine) => `
    param n = 1
    sweep n in ${sweep}
    domain ${domain}
    mesh ${mesh}
    side free = ${free}
    let known = (1 - x^2 - y^2)*(x^2 + y^2 - 0.16)*exp(x)*cos(y)
    unknown u
    equation -laplace(u) = -laplace(known)
    boundary all: u = 0
    ${domain.includes('-') ? 'boundary free: flux = -dot(grad(known), [x, y]/0.4)' : ''}
    method fem(degree = ${degree}, refine = ${refine})
    output error = l2(u - known)
    output slope = h1(u - known)`;

  test.each([1, 2, 3, 4])('degree %d has its full order under refinement', async (degree) => {
    const { error, slope } = await ordersOf(spec(degree, '[3, 6]', 'delaunay(size = 0.3)', 'n'));
    expect(error).toBeCloseTo(degree + 1, 0.7);
    expect(slope).toBeCloseTo(degree, 0.7);
  });

  test.each([3, 4])('degree %d has its full order as the size falls', async (degree) => {
    // The error constant differs by tens of percent between unrelated meshes, so they span two halvings.
    const { error, slope } = await ordersOf(spec(degree, '[8, 32]', 'delaunay(size = 1/n)', 1));
    expect(error / 2).toBeGreaterThan(degree + 0.8);
    expect(slope / 2).toBeGreaterThan(degree - 0.2);
  });
});

test('the normal is that of the circle', async () => {
  const { turned } = await outputsOf(`
    domain disc([1, 0], 2)
    mesh delaunay(size = 0.5)
    unknown u
    equation -laplace(u) + u = 1
    method fem(degree = 4)
    output turned = integral(abs(normal - [x - 1, y]/2), all)`);
  // Chords would miss by a quarter of their sweep on average, 0.06, on a length of 4π.
  expect(turned).toBeLessThan(1e-4);
});

describe('at a corner', () => {
  const spec = (domain, known, mesh, degree) => `
    param n = 1
    sweep n in [32, 64]
    domain ${domain}
    mesh ${mesh}
    let known = ${known}
    unknown u
    equation -laplace(u) = 0
    boundary all: u = known
    method fem(degree = ${degree})
    output slope = h1(u - known)`;
  const lShape = ['box(-1..1, -1..1) - box(0..1, -1..0)', 'abs([x, y])^(2/3)*cos(2/3*atan2(-x - y, y - x))'];
  const slit = ['box(-1..1, -1..1) - slit([0, 0], [1, 0])', 'abs([x, y])^(1/2)*cos(atan2(y, -x)/2)'];

  test.each([
    ['the L-shape', 'grid(n)', 1, 2 / 3, lShape],
    ['the L-shape', 'simplex(n)', 2, 2 / 3, lShape],
    ['the L-shape', 'simplex(n, grading = 0.5)', 1, 1, lShape],
    ['the L-shape', 'simplex(n, grading = 0.25)', 2, 2, lShape],
    ['the L-shape', 'delaunay(size = 2/n, grading = 0.5)', 1, 1, lShape],
    ['the L-shape', 'delaunay(size = 2/n, grading = 0.25)', 2, 2, lShape],
    ['a slit', 'simplex(n)', 1, 1 / 2, slit],
    ['a slit', 'simplex(n, grading = 0.3)', 1, 1, slit],
  ])('%s with %s and degree %d has the order %d', async (_, mesh, degree, order, [domain, known]) => {
    expect((await ordersOf(spec(domain, known, mesh, degree))).slope).toBeCloseTo(order, 0.7);
  });
});

test.each([
  ['grid(4)', 'fem(degree = 3, refine = 2)'],
  ['simplex(4, grading = 0.5)', 'fem(degree = 2, refine = 3)'],
  ['delaunay(size = 5)', 'fem(degree = 4)'],
])('the faces of an inner slit stay apart with %s and %s', async (mesh, method) => {
  const { faces } = await outputsOf(`
    domain box(-2..2, -2..2) - slit([-1, 0], [1, 0])
    mesh ${mesh}
    side upper = abs([x, y]) < 1 and normal.y < 0
    side lower = abs([x, y]) < 1 and normal.y > 0
    unknown u
    equation -laplace(u) = 0
    boundary upper: u = 1 - x^2
    boundary lower: u = x^2 - 1
    method ${method}
    output faces = [integral(u, upper), integral(u, lower)]`);
  expectClose(faces, [4 / 3, -4 / 3]);
});

test('a reference on another mesh is compared point by point', async () => {
  const { measured, actual } = await outputsOf(`
    domain disc([0, 0], 1) - disc([0.2, 0], 0.3) - slit([-1, 0.1], [-0.5, 0])
    mesh delaunay(size = 0.2, grading = 0.5)
    let known = sin(2*x)*exp(y)
    unknown u
    equation -laplace(u) = -laplace(known)
    boundary all: u = known
    method fem(degree = 2)
    reference fine = fem(degree = 4, refine = 3)
    output measured = [l2(u - fine), h1(u - fine)/50]
    output actual = [l2(u - known), h1(u - known)/50]`);
  expectClose(measured, actual, 5e-3);
});
