import { describe, expect, test } from 'vitest';
import {
  applyFix,
  beside,
  expectClose,
  findingOf,
  findingsOf,
  ordersOf,
  outputsOf,
  resultOf,
  runsOf,
} from '../support.js';

const meshes = {
  crouzeix_raviart: 'simplex',
  control_volume: 'simplex',
  mixed: 'simplex',
  covolume: 'simplex',
  finite_difference: 'grid',
};
const l2Orders = { crouzeix_raviart: 2, control_volume: 2, mixed: 1, covolume: 1, finite_difference: 2, ldg: 2 };
const solvers = [...Object.entries(meshes), ['mixed', 'grid']];

describe.each(solvers)('%s on a %s mesh', (macro, mesh) => {
  // Layers along the diagonal give a full tensor: √3 across them and 2 along them.
  const oblique = (lines, options = '', slow = '(1 + x*y)') => `
    scale eps = 1e-6  param n = 8
    domain box(0..1, 0..2)  mesh ${mesh}(n)
    coefficient a = (2 + sin(2*pi*(x - y)/eps))*${slow}
    let A = (2*I + (sqrt(3) - 2)/2*[[1, -1], [-1, 1]])*${slow}
    unknown u
    method hmm(macro = ${macro}, micro = simplex(12), micro_degree = 3 ${options})
    ${lines}`;
  const manufactured = `
    let exact = exp(x)*cos(y) + x*y
    let F = A*grad(exact)
    equation -div(a*grad(u)) + (2 + cos(2*pi*x/eps))*u = -div(F) + 2*exact
    boundary left, bottom: u = exact
    boundary right: flux = F.x
    boundary top: flux + 3*u = F.y + 3*exact
    sweep n in [8, 16]
    output e = l2(u - exact)  output h = h1(u - exact)`;

  test.each(['', ', tensor = least_squares(degree = 2)', ', tensor = interpolated()'])(
    'converges with a full tensor, a reaction and all kinds of sides%s',
    async (options) => {
      const { e, h } = await ordersOf(oblique(manufactured, options));
      expect(Math.abs(e - l2Orders[macro])).toBeLessThan(0.15);
      expect(h).toBeGreaterThan(0.85);
    },
  );

  test('has a gradient where a finer reference asks for it', async () => {
    const lines = `equation -div(a*grad(u)) = 1  boundary all: u = 0  sweep n in [8, 16]
      reference better = hmm(degree = 2, mesh = simplex(32), micro = simplex(12), micro_degree = 3)
      output h = h1(u - better)`;
    expect((await ordersOf(oblique(lines))).h).toBeGreaterThan(0.85);
  });

  test('balances the source with the flux through the sides', async () => {
    const lines = `equation -div(a*grad(u)) = 1 + x  boundary left: u = y  boundary top: flux = 2
      output left_flux = integral(flux, left)  output top_flux = integral(flux, top)  output none = integral(flux, right)`;
    expectClose(Object.values(await outputsOf(oblique(lines))), [-5, 2, 0], 1e-9);
  });

  test('gives the solution of mean zero between periodic and insulated sides', async () => {
    const lines = `let exact = sin(2*pi*x + 1)*cos(pi*y/2)
      equation -div(a*grad(u)) = -div(A*grad(exact))
      boundary left, right: periodic  boundary top, bottom: flux = dot(A*grad(exact), normal)
      sweep n in [16, 32]  output e = l2(u - exact)  output level = mean(u)`;
    const [coarse, fine] = await runsOf(oblique(lines, '', '1'));
    expect(Math.abs(Math.log2(coarse.e / fine.e) - l2Orders[macro])).toBeLessThan(0.15);
    expect(fine.level).toBeCloseTo(0, 10);
  });

  test.each([
    ['0..2', '[[2]]', '1 + x', 2],
    ['0..2, 0..1', '[[2, 1], [0.5, 3]]', '1 + x - 3*y', -1],
    ['0..2, 0..1, 0..1', '[[2, 1, 0], [1, 3, 1], [0, 1, 4]]', '1 + x + 2*y - z', 4],
  ])('is exact for a linear solution on box(%s)', async (box, tensor, exact, through) => {
    const outputs = await outputsOf(`
      domain box(${box})  mesh ${mesh}(3)  unknown u
      equation -div(${box === '0..2' ? 2 : tensor}*grad(u)) = 0  boundary all: u = ${exact}
      method hmm(macro = ${macro}, cell = 1e-4, micro = grid(2))
      output h = h1(u - (${exact}))  output level = mean(u - (${exact}))
      output through = integral(flux, right) + integral(flux, all)`);
    expectClose([outputs.h, outputs.level], [0, 0], 1e-9);
    expectClose(outputs.through, through, 1e-9);
  });

  test('has the flux of two materials in series', async () => {
    const { q } = await outputsOf(`
      domain box(0..1, 0..1)  mesh ${mesh}(4)  unknown u
      scale eps = 1e-5  region hard = x < 0.5
      equation -div((if hard then 100 else 1)*(2 + sin(2*pi*y/eps))*grad(u)) = 0
      boundary left: u = 0  boundary right: u = 1
      method hmm(macro = ${macro}, micro = grid(8))  output q = integral(flux, right)`);
    expectClose(q, 2 / (0.5 / 100 + 0.5), 1e-9);
  });

  test.each(['multigrid', 'minres', 'gmres'])('gives the same with solver = %s', async (solver) => {
    const lines = 'equation -div(a*grad(u)) + u = 1  boundary left: u = y  output e = l2(u)';
    const [own, direct] = [await outputsOf(oblique(lines, `, solver = ${solver}`)), await outputsOf(oblique(lines))];
    expectClose(own.e, direct.e, 1e-7);
  });

  test('draws the solution where it belongs', async () => {
    const lines = 'equation -div(a*grad(u)) = 0  boundary all: u = x + 2*y';
    const [run] = (await resultOf(oblique(lines, '', '1'), { fields: true })).runs;
    const field = run.fields.find(({ name }) => name === 'u');
    const { points, blocks } = run.meshes[field.mesh];
    const corners = mesh === 'grid' ? 4 : 3;
    const [{ vertices }] = blocks;
    expect(vertices).toHaveLength(corners * run.stats.cells);
    for (let first = 0; first < vertices.length; first += corners) {
      const misses = [...vertices.subarray(first, first + corners)].map(
        (v) => field.frames[0][v] - points[2 * v] - 2 * points[2 * v + 1],
      );
      expect(misses.reduce((sum, miss) => sum + miss)).toBeCloseTo(0, 9);
    }
  });
});

describe.each(['raviart_thomas', 'bdm'])('mixed with family = %s', (family) => {
  const cases = ['simplex', 'grid'].flatMap((mesh) => [1, 2, 3].map((degree) => [degree, mesh]));
  const method = (degree, options) => `method hmm(macro = mixed, family = ${family}, degree = ${degree}, ${options})`;
  const fluxOrder = (degree) => degree + Number(family === 'bdm');

  test.each(cases)('of degree %i has the rates (6.7) on a %s mesh', { tags: 'slow' }, async (degree, mesh) => {
    const { e, q } = await ordersOf(`
      scale eps = 1e-9  param n = 8  sweep n in [8, 16]
      domain box(0..1, 0..1)  mesh ${mesh}(n)  unknown u
      coefficient a = (2 + sin(2*pi*x/eps))*(1 + x*y)
      let exact = exp(x)*cos(2*y) + sin(3*x*y)  let A = diag([sqrt(3), 2])*(1 + x*y)  let F = A*grad(exact)
      equation -div(a*grad(u)) = -div(F) + (2 + y)*sin(2*pi*y/eps)
      boundary left, bottom: u = exact  boundary right: flux = F.x  boundary top: flux + 3*u = F.y + 3*exact
      ${method(degree, 'micro = grid(16, 2), micro_degree = 4')}
      output e = l2(u - exact)  output q = l2(A*grad(u - exact))`);
    expect(Math.abs(e - degree), `u: ${e}`).toBeLessThan(0.15);
    expect(Math.abs(q - fluxOrder(degree)), `flux: ${q}`).toBeLessThan(0.15);
  });

  test.each(cases)(
    'of degree %i holds every flux of its order in 3D, on a %s mesh',
    { tags: 'slow' },
    async (degree, mesh) => {
      const { q, outflow, moment } = await outputsOf(`
      domain box(0..2, 0..1, 0..1)  mesh ${mesh}(2)  unknown u
      let exact = ((1 + x - 2*y + 3*z)/4)^${fluxOrder(degree)}  let A = [[2, 1, 0], [1, 3, 1], [0, 1, 4]]
      equation -div(A*grad(u)) = -div(A*grad(exact))
      boundary all: u = exact  boundary top: flux = dot(A*grad(exact), normal)
      ${method(degree, 'cell = 1e-4, micro = grid(2)')}
      output q = h1(u - exact)  output moment = integral(x^${degree - 1}*(u - exact))
      output outflow = integral(abs(flux - dot(A*grad(exact), normal)), all)`);
      expectClose([q, outflow, moment], [0, 0, 0], 1e-8);
    },
  );

  test.each(['simplex', 'grid'])('ties periodic sides of a %s mesh, and has a reaction', async (mesh) => {
    const { e } = await ordersOf(`param n = 8  sweep n in [8, 16]
      domain box(0..1, 0..1)  mesh ${mesh}(n)  unknown u  let exact = sin(2*pi*x + 1)*cos(2*pi*y + 2)
      equation -laplace(u) + u = (8*pi^2 + 1)*exact  boundary all: periodic
      ${method(3, 'cell = 1e-4, micro = grid(2)')}  output e = l2(u - exact)`);
    expect(Math.abs(e - 3)).toBeLessThan(0.15);
  });
});

describe('the cell problems', () => {
  // The fast factor has the harmonic mean 1, which the cells give to 1e-9.
  const rod = (method, slow, n = 2) => `scale eps = 1e-7  domain box(0..1)  mesh grid(${n})  unknown u
    equation -div((${slow})*(2 + sin(2*pi*x/eps))/sqrt(3)*grad(u)) = 0  boundary left: u = 0  boundary right: u = 1
    method hmm(macro = ${method}, micro = grid(32), micro_degree = 4)  output q = integral(flux, right)`;

  test.each([
    // The resistance is Σ w/A at the points of each.
    ['finite_difference', 1 / 4 + 1 / 2 / 1.5 + 1 / 4 / 2],
    ['covolume', [1, 3, 5, 7].reduce((sum, k) => sum + 1 / 4 / (1 + k / 8), 0)],
    ['ldg, degree = 0', 1 / 2 + 1 / 2 / 1.5],
  ])('of %s lie where the paper has them', async (method, resistance) => {
    expectClose((await outputsOf(rod(method, '1 + x'))).q, 1 / resistance, 1e-8);
  });

  test.each(['finite_difference', 'mixed', 'ldg, degree = 2'])('of %s see a jump from each side', async (method) => {
    for (const slow of ['if x < 0.5 then 100 else 1', 'if x <= 0.5 then 100 else 1'])
      expectClose((await outputsOf(rod(method, slow))).q, 1 / 0.505, 1e-8);
  });

  test.each(solvers)('of %s on a %s mesh do not reach across a jump without fast coordinates', async (macro, mesh) => {
    const { q } = await outputsOf(`domain box(0..1, 0..1)  mesh ${mesh}(4)  unknown u
      equation -div((if x < 0.5 then 100 else 1)*grad(u)) = 0  boundary left: u = 0  boundary right: u = 1
      method hmm(macro = ${macro}, cell = 1e-3, micro = grid(4))  output q = integral(flux, right)`);
    expectClose(q, 1 / 0.505, 1e-9);
  });

  test.each([
    ['mixed', 'simplex', 56],
    ['finite_difference', 'grid', 40],
    ['covolume', 'simplex', 96],
  ])('of %s are one to an edge, or to a part of a triangle', async (macro, mesh, count) => {
    const { runs } = await resultOf(`scale eps = 1e-6  domain box(0..1, 0..1)  mesh ${mesh}(4)  unknown u
      equation -div((3 + (x + y/pi)*sin(2*pi*x/eps))*grad(u)) = 1  boundary all: u = 0
      method hmm(macro = ${macro}, micro = grid(8))`);
    expect(runs[0].stats.cellProblems).toBe(count);
  });

  test('of mixed see each region of a mesh file from its own side', async () => {
    const sections = {
      MeshFormat: '2.2 0 8',
      PhysicalNames: '2\n2 1 "hard"\n2 2 "soft"',
      Nodes: '6\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 0 1 0\n5 1 1 0\n6 2 1 0',
      Elements: '4\n1 2 2 1 1 1 2 5\n2 2 2 1 1 1 5 4\n3 2 2 2 2 2 3 6\n4 2 2 2 2 2 6 5',
    };
    const file = Object.entries(sections).map(([name, lines]) => `$${name}\n${lines}\n$End${name}\n`);
    const { h } = await outputsOf(
      `scale eps = 1e-6  domain gmsh("two.msh")  unknown u  let exact = if x < 1 then x else 100*x - 99
      equation -div((if hard then 100 else 1)*(2 + sin(2*pi*y/eps))*grad(u)) = 0  boundary all: u = exact
      method hmm(macro = mixed, micro = grid(8))  output h = h1(u - exact)`,
      beside({ 'two.msh': file.join('') }),
    );
    expect(h).toBeLessThan(1e-8);
  });

  test('keep covolume stable where the medium jumps within its cells', async () => {
    const { q } = await outputsOf(`scale eps = 1e-6  domain box(0..1, 0..1)  mesh simplex(16)  unknown u
      equation -div((if x < 0.52 then 1e4 else 1)*(2 + sin(2*pi*y/eps))*grad(u)) = 0
      boundary left: u = 0  boundary right: u = 1
      method hmm(macro = covolume, micro = grid(8))  output q = integral(flux, right)`);
    expectClose(q, 2 / 0.48, 1 / 16);
  });
});

test('covolume tests with the values at the facets', async () => {
  // With a = f = 1 on one interval, the flux is 1/2 - x. Tested at the ends, U is 1/8, where `mixed` has the mean 1/12.
  const { level } = await outputsOf(`domain box(0..1)  mesh simplex(1)  unknown u  equation -laplace(u) = 1
    boundary all: u = 0  method hmm(macro = covolume, cell = 1e-4)  output level = mean(u)`);
  expectClose(level, 1 / 8);
});

test('control volumes take the source over the median dual', async () => {
  // With a = 1 on two intervals, 4 U = ∫ x² over [1/4, 3/4].
  const { middle } = await outputsOf(`
    domain box(0..1)  mesh simplex(2)  unknown u  equation -laplace(u) = x^2  boundary all: u = 0
    method hmm(macro = control_volume, cell = 1e-4)  output middle = u(0.5)`);
  expectClose(middle, 26 / 64 / 3 / 4);
});

describe('ldg', () => {
  const line = (degree, lines) => `
    scale eps = 1e-6  param n = 16
    domain box(0..2*pi)  mesh grid(n)  unknown u
    method hmm(macro = ldg, degree = ${degree}, micro = grid(64), micro_degree = 4)
    ${lines}`;

  describe.each([0, 1, 2, 3, 4])('of degree %i', (degree) => {
    test.each([
      'boundary all: u = exact',
      'boundary left: flux = -F  boundary right: u = exact',
      'boundary left: u = exact  boundary right: flux + u = F + exact',
    ])('has its order with a varying tensor and %s', async (sides) => {
      const lines = `let exact = cos(x) + x  let F = sqrt(3)*(2 + sin(x))*(1 - sin(x))
        equation -div((2 + sin(2*pi*x/eps))*(2 + sin(x))*grad(u)) + u = sqrt(3)*cos(x)*(1 + 2*sin(x)) + exact
        ${sides}  sweep n in [32, 64]  output e = l2(u - exact)  output h = h1(u - exact)`;
      const { e, h } = await ordersOf(line(degree, lines));
      expectClose([e - degree, h - degree], [1, 1], 0.15);
    });
  });
});

describe('checks', () => {
  const spec = ({
    method,
    domain = 'box(0..1, 0..1)',
    mesh = 'simplex(4)',
    unknown = 'u',
    equation = '-div(a*grad(u)) = 1',
    sides = 'u = 0',
    eps = 1e-4,
    more = '',
  }) => `scale eps = ${eps}  domain ${domain}  mesh ${mesh}  coefficient a = 2 + sin(2*pi*x/eps)
    unknown ${unknown}  equation ${equation}  boundary all: ${sides}  method hmm(${method})  ${more}`;

  test.each([
    ['method', /simplices/, { method: 'macro = crouzeix_raviart', mesh: 'grid(4)' }],
    ['method', /simplices/, { method: 'macro = covolume', mesh: 'grid(4)' }],
    ['method', /uniform grid/, { method: 'macro = finite_difference' }],
    [
      'method',
      /uniform grid/,
      { method: 'macro = finite_difference', domain: 'disc([0, 0], 1)', mesh: 'delaunay(size = 0.3)' },
    ],
    ['method', /one dimension/, { method: 'macro = ldg, degree = 0' }],
    ['method', /lowest order/, { method: 'macro = covolume, degree = 2' }],
    ['method', /up to 3/, { method: 'macro = mixed, family = bdm, degree = 4' }],
    ['value', /'bdm' needs a degree of at least 1/, { method: 'macro = mixed, family = bdm, degree = 0' }],
    ['method', /Only macro = mixed/, { method: 'family = bdm' }],
    ['value', /at least 1/, { method: 'degree = 0' }],
    ['method', /lump/, { method: 'macro = mixed, mass = lumped' }],
    ['method', /advection/, { method: 'macro = control_volume', equation: '-div(a*grad(u)) + grad(u).x = 1' }],
    ['method', /eigenvalues/, { method: 'macro = mixed', more: 'output low = eigenvalues(2)' }],
    [
      'method',
      /time/,
      { method: 'macro = mixed', equation: 'dt(u) - div(a*grad(u)) = 1', more: 'time bdf2(end = 1, step = 0.1)' },
    ],
    [
      'method',
      /vector/,
      { method: 'macro = crouzeix_raviart', unknown: 'u: vector', equation: '-div(a*sym(grad(u))) = [0, 1]' },
    ],
    [
      'singular',
      /reaction/,
      { method: 'macro = ldg', domain: 'box(0..1)', equation: '-div(a*grad(u)) = sin(2*pi*x)', sides: 'periodic' },
    ],
    ['cell', /ratio/, { method: 'macro = finite_difference', mesh: 'grid(4)', eps: 0.05 }],
  ])('%s %s, with fixes that work', async (code, message, parts) => {
    const text = spec(parts);
    const found = await findingOf(text);
    expect(found).toMatchObject({ code, severity: code === 'cell' ? 'warning' : 'error' });
    expect(found.message).toMatch(message);
    expect(found.fixes.length).toBeGreaterThan(0);
    for (const fix of found.fixes)
      expect((await findingsOf(applyFix(text, fix))).filter(({ severity }) => severity === 'error')).toEqual([]);
  });

  test.each([
    [/would do as well/, { method: 'degree = 2, micro_degree = 2', mesh: 'simplex(32)', eps: 0.01 }],
    [/32 times as long/, { method: '', mesh: 'simplex(64, 2)' }],
  ])('the hint %s, with a fix that clears it', async (message, parts) => {
    const found = await findingOf(spec(parts));
    expect(found).toMatchObject({ severity: 'hint', marked: parts.mesh, message: expect.stringMatching(message) });
    expect(await findingsOf(applyFix(spec(parts), found.fixes[0]))).toEqual([]);
  });

  test('a sliver in a mesh from a file draws a hint', async () => {
    const nodes = '$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 0.5 0.01 0\n4 0.5 -1 0\n$EndNodes';
    const cells = '$Elements\n2\n1 2 0 1 2 3\n2 2 0 1 4 2\n$EndElements';
    const files = beside({ 'part.msh': `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${nodes}\n${cells}\n` });
    const text = spec({ method: '', domain: 'gmsh("part.msh")' }).replace('mesh simplex(4)', '');
    const { severity, data } = await findingOf(text, files);
    expect(severity).toBe('hint');
    expectClose(data.point, [0.5, 0.01 / 3]);
  });

  test('a mesh that is too large for the facets is refused', async () => {
    const text = spec({ method: 'macro = mixed', domain: 'box(0..1, 0..1, 0..1)', mesh: 'simplex(100)' });
    expect(await findingOf(text, { quick: true })).toMatchObject({ code: 'size', marked: 'simplex(100)' });
  });

  test('the fine view names the solvers that have one', async () => {
    const { message } = await findingOf(spec({ method: 'macro = mixed', more: 'output p = fine(u)(0.5, 0.5)' }));
    expect(message).toContain('crouzeix_raviart');
  });
});
