import { describe, expect, test } from 'vitest';
import { expectClose, findingOf, ordersOf, outputsOf } from '../support.js';

describe.each(['grid', 'simplex'])('on %s meshes', (mesh) => {
  test('a matrix coefficient with Dirichlet, flux and Robin sides converges at the full order', async () => {
    const orders = await ordersOf(`
      sweep n in [16, 32]
      domain box(-1..1, 2..3)
      mesh ${mesh}(2*n, n)
      coefficient a = [[3 + x, 0.5*x], [0.5*x, y]]
      let known = sin(2*x)*cos(y) + x
      unknown u
      equation -div(a*grad(u)) + y*u = -div(a*grad(known)) + y*known
      boundary left, bottom: u = known
      boundary right: flux = dot(a*grad(known), normal)
      boundary top: 2*flux + 3*u = 2*dot(a*grad(known), normal) + 3*known
      output l2_error = l2(u - known)
      output h1_error = h1(u - known)
      output energy_error = energy(u - known)`);
    expect(orders.l2_error).toBeCloseTo(2, 1);
    expect(orders.h1_error).toBeCloseTo(1, 1);
    expect(orders.energy_error).toBeCloseTo(1, 1);
  });

  test('a linear solution is exact, and so is all that is measured of it', async () => {
    const outputs = await outputsOf(`
      domain box(0..2, 0..1)
      mesh ${mesh}(8, 5)
      region near = x < 0.5
      side upper = right and y > 0.6
      unknown u
      equation -div([[2, 1], [1, 3]]*grad(u)) = 0
      boundary all: u = 1 + x + 2*y
      output point = [u(0.33, 0.71), grad(u)(0.33, 0.71).y]
      output means = [mean(u), mean(u, near), mean(u, upper), integral(1, all)]
      output extremes = [minimum(u), maximum(u), maximum(u, near), maximum(u, bottom), maximum(u*(2 - x), bottom)]
      output fluxes = [integral(flux, left), integral(flux, top), integral(flux, upper)]
      output norms = [h1(u)^2, energy(u)^2]`);
    expectClose(outputs.point, [2.75, 2]);
    expectClose(outputs.means, [3, 2.25, 4.6, 6]);
    expectClose(outputs.extremes, [1, 5, 3.5, 3, 2.25]);
    expectClose(outputs.fluxes, [-4, 14, 1.6]);
    expectClose(outputs.norms, [10, 36]);
  });

  test('the flux through the boundary balances the source to rounding', async () => {
    const { total } = await outputsOf(`
      domain box(0..1, 0..1)
      mesh ${mesh}(7)
      unknown u
      equation -div(exp(3*x*y)*grad(u)) = 6*x
      boundary all: u = y
      boundary top: flux = 2
      boundary right: flux + 5*u = 1
      output total = integral(flux, all)`);
    expectClose(total, -3, 1e-12);
  });

  test('with only flux sides, the solution has mean zero', async () => {
    const outputs = await outputsOf(`
      domain box(0..1, 0..1)
      mesh ${mesh}(32)
      let known = cos(pi*x)*cos(2*pi*y) + x - 0.5
      unknown u
      equation -laplace(u) = -laplace(known)
      boundary all: flux = dot(grad(known), normal)
      output average = mean(u)
      output error = l2(u - known)`);
    expect(Math.abs(outputs.average)).toBeLessThan(1e-13);
    expect(outputs.error).toBeLessThan(5e-3);
  });
});

test('simplex cuts each square from its lowest corner to its highest', async () => {
  const { middle } = await outputsOf(`
    domain box(0..1, 0..1)
    mesh simplex(1)
    unknown u
    equation -laplace(u) = 0
    boundary all: u = x*y
    output middle = u(0.5, 0.5)`);
  expect(middle).toBeCloseTo(0.5, 14);
});

test('sample = center holds the coefficient constant on each cell', async () => {
  const rod = (sample) => `
    domain box(0..1)
    mesh grid(1)
    unknown u
    equation -div((1 + 12*x^2)*grad(u)) = 0
    boundary left: u = 0
    boundary right: flux = 1
    method fem(sample = ${sample})
    output tip = u(1)`;
  expectClose((await outputsOf(rod('center'))).tip, 1 / 4);
  expectClose((await outputsOf(rod('quadrature'))).tip, 1 / 5);
});

describe('which condition holds', () => {
  const square = 'domain box(0..1, 0..1) mesh grid(4) unknown u equation -laplace(u) = 0\n';

  test('a named side overrides all, in any order, and a value holds at a node between two', async () => {
    const { values } = await outputsOf(`${square}
      boundary left: u = 1
      boundary top: flux = 0
      boundary all: u = 0
      output values = [u(0, 0.5), u(0, 0), u(0, 1), u(1, 1)]`);
    expectClose(values, [1, 1, 1, 0]);
  });

  test('of overlapping sides the later holds, with a warning', async () => {
    const spec = `${square}
      side inlet = left and y < 0.5
      boundary left: u = 1
      boundary inlet: u = 2
      output values = [u(0, 0.25), u(0, 0.75)]`;
    expect(await findingOf(spec)).toMatchObject({
      code: 'boundary',
      severity: 'warning',
      marked: 'boundary inlet: u = 2',
    });
    expectClose((await outputsOf(spec)).values, [2, 1]);
  });

  test.each(['1', 'if x < 0.3 then 1 else 0'])(
    'with only flux sides, the source %s is refused before the run',
    async (source) => {
      const finding = await findingOf(square.replace('= 0', `= ${source}`).replace('grid(4)', 'grid(20)'));
      expect(finding).toMatchObject({ code: 'singular', severity: 'error' });
    },
  );

  test('a balanced source with a jump between the nodes is not refused', async () => {
    const { average } = await outputsOf(
      `${square.replace('= 0', '= if x < 0.3 then 7 else -3')} output average = mean(u)`,
    );
    expect(Math.abs(average)).toBeLessThan(1e-13);
  });
});
