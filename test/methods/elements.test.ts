import { describe, expect, test } from 'vitest';
import { expectClose, findingOf, ordersOf, outputsOf } from '../support.js';

const shapes = [
  { shape: 'intervals', mesh: 'grid', box: '0..2', known: 'sin(2*x) + exp(x)', n: [16, 8, 8, 8] },
  { shape: 'triangles', mesh: 'simplex', box: '0..2, 0..1', known: 'sin(2*x + y)*exp(y)', n: [16, 8, 6, 6] },
  { shape: 'quadrilaterals', mesh: 'grid', box: '0..2, 0..1', known: 'sin(2*x + y)*exp(y)', n: [16, 8, 6, 6] },
  { shape: 'tetrahedra', mesh: 'simplex', box: '0..1, 0..1, 0..1', known: 'sin(x + y - z)*exp(z/2)', n: [8, 4, 3, 2] },
  { shape: 'hexahedra', mesh: 'grid', box: '0..1, 0..1, 0..1', known: 'sin(x + y - z)*exp(z/2)', n: [6, 3, 2, 2] },
];

describe.each(shapes)('on $shape', ({ mesh, box, known, n }) => {
  test.each([1, 2, 3, 4])('degree %i has its order in both norms', async (degree) => {
    const orders = await ordersOf(`
      sweep n in [${n[degree - 1]}, ${2 * n[degree - 1]}]
      domain box(${box})
      mesh ${mesh}(n)
      coefficient a = 2 + x^2/4
      let known = ${known}
      unknown u
      equation -div(a*grad(u)) + u = -div(a*grad(known)) + known
      boundary all: u = known
      boundary right: flux + u = dot(a*grad(known), normal) + known
      method fem(degree = ${degree})
      output l2_error = l2(u - known)
      output h1_error = h1(u - known)`);
    expect(Math.abs(orders.l2_error - degree - 1)).toBeLessThan(0.15);
    expect(Math.abs(orders.h1_error - degree)).toBeLessThan(0.15);
  });
});

test.each([2, 3, 4])('Gauss-Lobatto lumping keeps the order of degree %i', async (degree) => {
  const orders = await ordersOf(`
    sweep n in [4, 8]
    domain box(0..1, 0..1)
    mesh grid(n)
    let known = sin(pi*x)*cos(2*y)*(1 + t + t^2)
    unknown u
    equation (1 + x)*dtt(u) - laplace(u) = (1 + x)*dtt(known) - laplace(known)
    boundary all: u = known
    initial u = known
    initial dt(u) = dt(known)
    method fem(degree = ${degree}, mass = lumped)
    time leapfrog(end = 0.3, step = 0.003)
    output error = l2(u - known)`);
  expect(Math.abs(orders.error - degree - 1)).toBeLessThan(0.2);
});

test('simplices of higher degree cannot be lumped', async () => {
  const finding = await findingOf(`domain box(0..1, 0..1) mesh simplex(2) unknown u equation dtt(u) = laplace(u)
    method fem(degree = 2, mass = lumped) time leapfrog(end = 1)`);
  expect(finding).toMatchObject({ code: 'method', marked: 'lumped' });
});

test('the maximum of a field of higher degree is found between the nodes', async () => {
  const { peak } = await outputsOf(`domain box(0..1, 0..1) mesh simplex(2) unknown u
    let known = 1 - (x - 0.37)^2 - 2*(y - 0.61)^2
    equation -laplace(u) = 6 boundary all: u = known method fem(degree = 2) output peak = maximum(u)`);
  expectClose(peak, 1);
});

test.each(['grid', 'simplex'])('the sides of a %s in 3D have their names', async (mesh) => {
  const { normals, areas } =
    await outputsOf(`domain box(0..1, 0..2, 0..3) mesh ${mesh}(2, 3, 1) unknown u equation -laplace(u) = 0
    output normals = [${['left', 'right', 'front', 'back', 'bottom', 'top'].map((side) => `mean(normal, ${side})`)}]
    output areas = [integral(1, left), integral(1, back), integral(1, top)]`);
  expectClose(normals, [-1, 0, 0, 1, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, -1, 0, 0, 1]);
  expectClose(areas, [6, 3, 2]);
});
