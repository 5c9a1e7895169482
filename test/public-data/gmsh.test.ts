/** Meshes that other projects made, with the measures that their folder's README gives. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { filesAt } from '../../src/runtime/files.js';
import { expectClose, outputsOf } from '../support.js';

const folder = join(process.env.MSC_PUBLIC_DATA ?? '', 'gmsh');
const options = { files: filesAt({ folder }) };

const measured = async (name, expression) =>
  (
    await outputsOf(
      `domain gmsh("${name}.msh")\nunknown u\nequation -laplace(u) + u = 1\noutput value = ${expression}`,
      options,
    )
  ).value;

const measures = {
  'periodic-rve-coarse': 1,
  mesh2d_p1_v2: 2,
  mesh2d_p1_v4: 2,
  mesh2d_p2_v4: 2,
  annulus: 0.7352671,
  mixedtriquad: 0.38644408,
  beams: 0.12,
  cylinder_stokes: 48.45047094,
  'test_2.2_ascii': 2,
  'test_2.2_bin': 2,
  'test_4.1_ascii': 2,
  'test_4.1_bin': 2,
};

test('every file has a measure', () => {
  expect(readdirSync(folder).sort()).toEqual(
    Object.keys(measures)
      .map((name) => `${name}.msh`)
      .sort(),
  );
});

// The solution is 1, and the README's shortest figure has seven digits.
test.each(Object.entries(measures))('%s measures %d', async (name, measure) => {
  expectClose(await measured(name, 'integral(u)'), measure, 1e-7);
});

test.each(['mesh2d_p1_v2', 'mesh2d_p1_v4', 'mesh2d_p2_v4'])('%s has the groups that nutils tests', async (name) => {
  const places = ['left', 'right', 'neumann', 'dirichlet', 'extra', 'extra and neumann', 'extra and dirichlet'];
  expectClose(await measured(name, `[${places.map((place) => `integral(1, ${place})`)}]`), [1, 1, 2, 4, 2, 1, 1]);
});

test('groups with reserved names can be used', async () => {
  expectClose(await measured('beams', 'integral(1, `all`)'), 0.12);
  expectClose(await measured('annulus', 'integral(1, all) - integral(1, exter) + 1 - integral(1, inter)'), 1);
  expectClose(await measured('mixedtriquad', 'integral(1, `domain`)'), 0.38644408, 1e-7);
});

test("the periodic cell has the stiffness of Ferrite's homogenization tutorial", async () => {
  const column = (strain) =>
    outputsOf(
      `domain gmsh("periodic-rve-coarse.msh")
      coefficient mu = if matrix then 7e9 else 7e10
      coefficient lambda = if matrix then 1e10 else 1e11
      unknown u: vector
      let e = sym(grad(u)) + ${strain}
      let s = 2*mu*e + lambda*trace(e)*I
      equation -div(s) = 0
      boundary left, right, bottom, top: periodic
      output c = [mean(s[1, 1]), mean(s[2, 2]), mean(s[1, 2])]
      output fraction = integral(1, matrix)`,
      options,
    );
  const [xx, yy, xy] = [
    await column('[[1, 0], [0, 0]]'),
    await column('[[0, 0], [0, 1]]'),
    await column('[[0, 0.5], [0.5, 0]]'),
  ];
  expectClose(xx.fraction, 0.64796265456868, 1e-12);
  const entries = [xx.c[0], yy.c[1], yy.c[0], xy.c[2], xy.c[0], xy.c[1]].map((c) => Number(c.toPrecision(6)));
  expect(entries).toEqual([4.30443e10, 4.30725e10, 1.43401e10, 1.16827e10, -8.09961e5, -2.18543e6]);
});
