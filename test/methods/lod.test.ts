import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { inline } from '../../solver/methods/context.js';
import { designOf } from '../../solver/methods/lod/design.js';
import { FineField } from '../../solver/methods/lod/fine-fields.js';
import { multiscaleSpace } from '../../solver/methods/lod/space.js';
import { checkedProblem } from '../../solver/run/check.js';
import { run } from '../../solver/run/run.js';
import { Pool } from '../../src/runtime/pool.js';
import { beside, expectClose, outputsOf, resultOf, runsOf, specOf } from '../support.js';

const rough = (coordinates = 'x*y') => `coefficient a = exp(2*sin(40*${coordinates} + 31*x))`;
const scalar = (f = '1 + x') => `unknown u  equation -div(a*grad(u)) = ${f}`;
const elastic = 'unknown u: vector  equation -div(2*a*sym(grad(u)) + 3*div(u)*I) =';
const square = 'domain box(0..1, 0..1)';
const cube = 'domain box(0..1, 0..1, 0..1)';
const ell = 'domain box(-1..1, -1..1) - box(0..1, -1..0)';

/** Each with the options that make its fine mesh. */
const problems = {
  'an interval': [
    `domain box(0..1) mesh grid(5) ${rough('x')} ${scalar()} boundary left: u = 2 boundary right: flux = 3`,
    'refine = 6',
  ],
  'a grid with data on all sides': [
    `${square} mesh grid(4, 3) ${rough()} ${scalar()} boundary left: u = sin(9*y) boundary top: flux = cos(7*x) boundary right: flux + 2*u = y`,
    'refine = 4',
  ],
  'triangles cut in two': [`${square} mesh simplex(4) ${rough()} ${scalar()} boundary all: u = x*x`, 'refine = 2'],
  'a disc': [
    `domain disc([0, 0], 1) mesh delaunay(size = 0.5) ${rough()} ${scalar()} boundary all: u = x^3`,
    'refine = 4',
  ],
  'a slit': [
    `${square} - slit([0.5, 0.5], [1, 0.5]) mesh simplex(4) ${rough()} ${scalar()} boundary left: u = y^2`,
    'refine = 3',
  ],
  'a side that ends inside a cell': [
    `${square} mesh grid(3) side part = left and y < 0.5 ${rough()} ${scalar()} boundary part: u = 1 + y^2`,
    'refine = 4',
  ],
  'periodic sides': [
    `${square} mesh grid(4, 1) ${rough()} ${scalar('x + y')} boundary top, bottom: periodic boundary left: u = 1`,
    'refine = 4',
  ],
  'no prescribed value': [`${square} mesh grid(3) ${rough()} ${scalar('1')} boundary left: flux = -1`, 'refine = 4'],
  'a reaction, and a load in the flux': [
    `${square} mesh grid(3) ${rough()} unknown u equation -div(a*(grad(u) + [0, 1])) + 5*u = 1 boundary top: u = 0`,
    'refine = 4',
  ],
  hexahedra: [
    `${cube} mesh grid(2) ${rough('y*z')} ${scalar()} boundary left: u = y*z^2 boundary top: flux = 1`,
    'refine = 3',
  ],
  tetrahedra: [`${cube} mesh simplex(2) ${rough('y*z')} ${scalar()} boundary left: u = y*z^2`, 'refine = 4'],
  elasticity: [
    `${square} mesh simplex(3) ${rough()} ${elastic} [0, -1] boundary left: u = [y^2, 0] boundary bottom: u.y = 0 boundary right: flux = [y, 1]`,
    'refine = 4',
  ],
  'a free elastic body': [
    `${square} mesh grid(3) ${rough()} ${elastic} 0 boundary left: flux = [-1, 0] boundary right: flux = [1, 0]`,
    'refine = 3',
  ],
  'elasticity in 3D': [
    `${cube} mesh grid(2) ${rough('y*z')} ${elastic} [0, 0, -1] boundary left: u = 0 boundary top: flux = [x, 0, 0]`,
    'refine = 3',
  ],
};

async function spaceOf(text) {
  const { problem, findings } = checkedProblem(specOf(text), new Map(), 'thorough');
  expect(findings.filter(({ severity }) => severity === 'error')).toEqual([]);
  return multiscaleSpace(problem, problem.method, designOf(problem, problem.method), {
    executor: inline,
    progress() {},
  });
}

async function expectInterpolatedToUnits(text) {
  const space = await spaceOf(text);
  for (let k = 0; k < space.data.count; k++) {
    const amplitudes = new Float64Array(space.data.count).fill(1, k, k + 1);
    const misses = space.coarse
      .interpolate(new FineField(space, amplitudes).whole())
      .map((x, j) => Math.abs(x - amplitudes[j]));
    expect(Math.max(...misses)).toBeLessThan(1e-9);
  }
}

describe('the identities', () => {
  test.each(Object.keys(problems))('I_H B = I, and I_H takes the data to 0, with %s', (name) =>
    expectInterpolatedToUnits(
      `${problems[name][0]} method lod(${problems[name][1]}, layers = 1, source_correction = all)`,
    ),
  );

  test.each([
    `${ell} mesh simplex(8) method lod(grading = 0.4, layers = 1)`,
    `${ell} mesh delaunay(size = 0.4) method lod(grading = 0.5, refine = 2, layers = 1)`,
    `${square} mesh grid(4) method lod(moments = 0, refine = 4, layers = 1)`,
    `${square} mesh grid(3) method lod(moments = 2, refine = 6, layers = 1)`,
    `${cube} mesh grid(2) method lod(moments = 1, refine = 4, layers = 1)`,
  ])('I_H B = I for %s', (lines) =>
    expectInterpolatedToUnits(`${lines} ${rough()} ${scalar()} boundary left: u = y^2`),
  );

  test.each(Object.keys(problems))('global correctors give the fine solution, with %s', async (name) => {
    const [text, options] = problems[name];
    const exact = `${options}, correctors = global, source_correction = all`;
    const outputs = await outputsOf(`${text} method lod(${exact})
      reference other = lod(${exact}, form = petrov_galerkin)  reference resolved = fem(${options})
      output galerkin = l2(u - resolved)/l2(resolved)  output petrov = l2(other - resolved)/l2(resolved)`);
    expect(outputs.galerkin).toBeLessThan(1e-9);
    expect(outputs.petrov).toBeLessThan(1e-9);
  });

  test('so they do on a Gmsh mesh of triangles and quadrilaterals, with its regions', async () => {
    const mesh = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n1 1 "wall"\n2 2 "core"\n$EndPhysicalNames
$Nodes\n8\n1 0 0 0\n2 1 0 0\n3 2.2 0 0\n4 3 0 0\n5 0 1 0\n6 1.2 1.1 0\n7 2 0.9 0\n8 3 1 0\n$EndNodes
$Elements\n5\n1 1 2 1 1 1 5\n2 3 2 3 1 1 2 6 5\n3 2 2 2 2 2 3 6\n4 2 2 2 2 3 7 6\n5 3 2 3 1 3 4 8 7\n$EndElements\n`;
    const { error } = await outputsOf(
      `domain gmsh("part.msh")  coefficient a = (if core then 10 else 1)*(2 + sin(20*x*y))  ${scalar()}  boundary wall: u = y^2
      method lod(refine = 5, layers = 3, source_correction = all)  reference resolved = fem(refine = 5)
      output error = h1(u - resolved)/h1(resolved)`,
      beside({ 'part.msh': mesh }),
    );
    expect(error).toBeLessThan(1e-9);
  });

  test.each([0, 1, 2])('so they do with moments = %i', async (moments) => {
    const { error } = await outputsOf(`${problems['a grid with data on all sides'][0]}
      method lod(refine = 6, moments = ${moments}, layers = 4, source_correction = all)  reference resolved = fem(refine = 6)
      output error = l2(u - resolved)/l2(resolved)`);
    expect(error).toBeLessThan(1e-9);
  });

  test('with no source, boundary correctors alone are exact', async () => {
    const { error } = await outputsOf(`${square} mesh simplex(3) ${rough()} ${elastic} 0
      boundary left: u = [sin(5*y), 0]  boundary right: flux = [y, 1]
      method lod(refine = 4, correctors = global)  reference resolved = fem(refine = 4)  output error = h1(u - resolved)/h1(resolved)`);
    expect(error).toBeLessThan(1e-9);
  });

  test('on a graded mesh, local correctors are the global ones, and reach the graded solution', async () => {
    const outputs = await outputsOf(`${ell} mesh simplex(12) coefficient a = 1 ${scalar()} boundary all: u = x*y^2
      method lod(grading = 0.5, correctors = local)  reference whole = lod(grading = 0.5, correctors = global)
      reference exact = lod(grading = 0.5, correctors = local, source_correction = all)
      reference graded = fem(mesh = simplex(12, grading = 0.5))
      output apart = h1(u - whole)  output error = h1(exact - graded)`);
    expect(outputs.apart).toBeLessThan(1e-9);
    expect(outputs.error).toBeLessThan(1e-9);
  });

  test.each(['', ', moments = 1', ', form = petrov_galerkin'])(
    'one layer%s keeps a constant, and the balance',
    async (option) => {
      const spec = (
        f,
        g,
      ) => `${square} mesh grid(5) ${rough()} ${scalar(f)} boundary left: u = ${g} boundary right: u = 300
      method lod(refine = 4, layers = 1${option})  output miss = maximum(abs(u - 300))  output outflow = integral(flux, all)`;
      expect((await outputsOf(spec('0', '300'))).miss).toBeLessThan(1e-8);
      expectClose((await outputsOf(spec('1 + x', '300 + sin(8*y)'))).outflow, -1.5, 1e-8);
    },
  );
});

describe('steady benchmarks, against an independent implementation', () => {
  test('the checkerboard', async () => {
    const runs = await runsOf(`param n = 4  sweep n in [4, 16]  ${square}  mesh grid(n)
      coefficient a = 1 + 9*mod(floor(32*x) + floor(32*y), 2)  ${scalar('1')}  boundary all: u = 0
      method lod(refine = 64/n, layers = 1)  reference f = fem(refine = 64/n)
      reference two = lod(refine = 64/n, layers = 2)  reference pg = lod(refine = 64/n, layers = 2, form = petrov_galerkin)
      output errors = [energy(u - f), energy(two - f), energy(pg - f)]/energy(f)`);
    expectClose(runs[0].errors, [0.2295, 0.21454, 0.21471], 1e-4);
    expectClose(runs[1].errors, [0.06086, 0.02841, 0.0285], 2e-4);
  });

  test('elasticity with equal Lamé constants', async () => {
    const runs = await runsOf(`param n = 2  sweep n in [2, 4, 8]  ${square}  mesh simplex(n)  unknown u: vector
      equation -div(2*sym(grad(u)) + div(u)*I) = [1, 1]  boundary all: u = 0
      method lod(refine = 64/n, layers = if n < 8 then 1 else 2)  reference f = fem(refine = 64/n)  output error = h1(u - f)/h1(f)`);
    [0.7084, 0.3109, 0.1165].forEach((expected, k) => expectClose(runs[k].error, expected, 1e-3));
  });
});

describe('the engine', () => {
  const periodic = (medium) => `scale eps = 1/24  ${square}  mesh grid(12)  coefficient a = ${medium}
    ${scalar()} boundary all: u = 0  method lod(refine = 8, layers = 1)  output center = u(0.5, 0.5)`;

  test('solves equal patches once, to the digits of solving all', async () => {
    const cell = '2 + sin(2*pi*x/eps)*cos(2*pi*y/eps)';
    const [same, apart] = await Promise.all(
      [cell, `(${cell})*(1 + 1e-6*(x + pi*y))`].map((a) => resultOf(periodic(a))),
    );
    // The corners, the sides and the inside, each with the boundary 0, 1 or more cells away.
    expect(same.runs[0].stats.patchProblems).toBeLessThanOrEqual(25);
    expect(apart.runs[0].stats.patchProblems).toBeGreaterThan(100);
    expectClose(same.runs[0].outputs[0].value, apart.runs[0].outputs[0].value, 4e-6);
  });

  test('gives the same digits on two threads', async () => {
    const spec = specOf(periodic('2 + sin(90*x*y)').replace('layers = 1', 'layers = 3'));
    const pool = new Pool(2, join(import.meta.dirname, '..', '..', 'dist', 'worker.cjs'));
    const shared = await run(spec, {}, { executor: pool }).finally(() => pool.stop());
    expect(shared.runs[0].outputs).toEqual((await run(spec, {})).runs[0].outputs);
  });

  test('chooses more layers for channels of a high contrast, and enough of them', async () => {
    const spec = (a) => `${square} mesh grid(12) coefficient a = ${a} ${scalar('1')} boundary all: u = 0
      method lod(refine = 4)  reference ideal = lod(refine = 4, correctors = global)  reference f = fem(refine = 4)
      output layers = localization(layers)  output ratio = energy(u - f)/energy(ideal - f)`;
    const mild = await outputsOf(spec('2 + sin(90*x*y)'));
    const channels = await outputsOf(spec('if mod(floor(48*y), 5) == 0 and 0.1 < x < 0.9 then 1e3 else 1'));
    expect(channels.layers).toBeGreaterThan(mild.layers);
    for (const { ratio } of [mild, channels]) expect(ratio).toBeLessThan(1.1);
  });
});

describe('the views', () => {
  test('coarse(u) is the quasi-interpolation, and with moments the projection', async () => {
    const spec = (option) => `domain box(0..1) mesh grid(4) coefficient a = 1 ${scalar('2')} boundary all: u = 0
      method lod(refine = 64, layers = 4${option})  output vertex = coarse(u)(0.5)  output inside = coarse(u)(0.3)`;
    // The projection of x (1 - x) onto lines lies H²/6 above it at the vertices.
    expectClose((await outputsOf(spec(', source_correction = all'))).vertex, 0.25 + 1 / 96, 1e-4);
    expectClose((await outputsOf(spec(', moments = 2'))).inside, 0.21, 1e-4);
  });

  test('a basis function, its patch and its decay are fields', async () => {
    const text = `${square} mesh grid(12) ${rough()} ${scalar()} boundary all: u = 0 method lod(refine = 4, layers = 3, inspect = [0.42, 0.5])`;
    const [{ fields, meshes }] = (await resultOf(text, { fields: true })).runs;
    const [basis, patch, decay] = ['basis function', 'patch', 'decay'].map((name) =>
      fields.find((f) => f.name === name),
    );
    expect(basis.caption).toContain('(0.416667, 0.5)');
    expect(patch.frames[0].filter((layer) => layer >= 0)).toHaveLength(64);
    const { points } = meshes[basis.mesh];
    basis.frames[0].forEach((value, k) => {
      if (Math.max(Math.abs(points[2 * k] - 5 / 12), Math.abs(points[2 * k + 1] - 0.5)) > 4 / 12 - 1e-9)
        expect(value).toBe(0);
    });
    const tails = [...decay.frames[0]];
    expect(tails).toHaveLength(4);
    tails.slice(1).forEach((tail, k) => expect(tail).toBeLessThan(0.6 * tails[k]));
  });
});

test('coarse(stress) is the law of the coarse field, and coarse(flux) is refused', async () => {
  const text = `${square} mesh grid(4) unknown u: vector
    let law(v) = (4 + 2*sin(40*x)*cos(30*y))*sym(grad(v)) + div(v)*I
    equation -div(law(u)) = [0, -1] boundary left: u = 0 method lod(refine = 8, layers = 1)
    output off = l2(coarse(stress) - law(coarse(u))) output apart = l2(coarse(stress) - stress)`;
  const { off, apart } = await outputsOf(text);
  expect([off < 1e-12, apart > 0.1]).toEqual([true, true]);
  const { findings } = await run(specOf(`${text} output pull = integral(coarse(flux), left)`), {});
  expect(findings).toContainEqual(
    expect.objectContaining({ code: 'method', message: expect.stringContaining('Write the other out') }),
  );
});
