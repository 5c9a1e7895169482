/** Specs on files written by others, against the values in the README of the folder MSC_PUBLIC_DATA. */
import { expect, test } from 'vitest';
import { filesAt } from '../../src/runtime/files.js';
import { expectClose, findingOf, findingsOf, outputsOf, runsOf } from '../support.js';

const options = { files: filesAt({ folder: process.env.MSC_PUBLIC_DATA }) };

test.each([
  ['left', 'right', '2500/50', 131.768],
  ['bottom', 'top', '50/2500', 3.21327],
])('SPE10 model 1 from %s to %s', async (inlet, outlet, aspect, expected) => {
  const { upscaled } = await outputsOf(
    `domain box(0..2500, 0..50)  mesh grid(100, 20)
    coefficient k = data("spe10/PERM_SPE10MODEL1.INC", key = "PERMX", shape = [100, 20])
    unknown p  equation -div(k*grad(p)) = 0  boundary ${inlet}: p = 1  boundary ${outlet}: p = 0
    output upscaled = integral(flux, ${inlet})*${aspect}`,
    options,
  );
  expect(Number(upscaled.toPrecision(6))).toBe(expected);
});

test('lod converges on SPE10 model 1 exponentially with its layers', async () => {
  const runs = await runsOf(
    `param l = 1  sweep l in [1, 2, 3, 4, 5, 6]  domain box(0..2500, 0..50)  mesh grid(20, 4)
    coefficient k = data("spe10/PERM_SPE10MODEL1.INC", key = "PERMX", shape = [100, 20])
    unknown p  equation -div(k*grad(p)) = 0  boundary left: p = 1  boundary right: p = 0
    method lod(refine = 20, layers = l)  reference resolved = fem(refine = 20)
    output error = energy(p - resolved)/energy(resolved)  output upscaled = integral(flux, left)*2500/50`,
    options,
  );
  expect(runs[0].error).toBeLessThan(0.1);
  runs.slice(1).forEach(({ error }, k) => expect(error).toBeLessThan(runs[k].error / 3));
  // The upper end of the range in the README, which is for these very elements.
  expectClose(runs[5].upscaled, 130.16, 1e-4);
});

test("chfem's picture has its published conductivity", async () => {
  const { tensor } = await outputsOf(
    `scale eps = 1e-3  domain box(0..1, 0..1)  mesh simplex(2)
    let cell = data("microstructure/100x100.raw", shape = [100, 100], type = uint8)
    coefficient a = phases(cell(x/eps, y/eps), [0, 1], [255, 10])
    unknown u  equation -div(a*grad(u)) = 1  boundary all: u = 0
    method hmm(micro = grid(100))  output tensor = effective`,
    options,
  );
  expectClose(tensor[0][0], 1.175475, 2e-5);
});

test('a field with negative values or zeros is not coercive, and its exponential is', async () => {
  const medium = (a) => `domain box(0..1, 0..1)  mesh grid(200)  coefficient a = ${a}
    unknown u  equation -div(a*grad(u)) = 1  boundary all: u = 0`;
  const field = 'data("fields/randomfield64x64", shape = [128, 128])';
  for (const a of [field, 'data("fields/res21_2d_sand_prop_map.npy")'])
    expect(await findingOf(medium(a), options)).toMatchObject({ code: 'coercivity', severity: 'error' });
  expect(await findingsOf(medium(`exp(${field})`), options)).toEqual([]);
});

const cell = (setting, medium, unknown, flux, option = '') =>
  outputsOf(
    `${setting}  ${medium}  unknown ${unknown}  equation -div(${flux}) = 0  method homogenize(${option})`,
    options,
  );
const hooke = '2*mu*sym(grad(u)) + lambda*div(u)*I';

test("Ferrite's cell has its published stiffness, to all digits", async () => {
  const medium = 'let mu = if matrix then 7e9 else 7e10  let lambda = mu*10/7';
  const { effective: C } = await cell('domain gmsh("gmsh/periodic-rve-coarse.msh")', medium, 'u: vector', hooke);
  const entries = [C[0][0], C[1][1], C[0][1], C[2][2], C[0][2], C[1][2]].map((c) => Number(c.toPrecision(6)));
  expect(entries).toEqual([4.30443e10, 4.30725e10, 1.43401e10, 1.16827e10, -8.09961e5, -2.18543e6]);
});

test("chfem's picture has its published stiffness", async () => {
  const medium = `let scan = data("microstructure/100x100.raw", shape = [100, 100])
    let E = phases(scan, [0, 1], [255, 10])  let nu = phases(scan, [0, 0.3], [255, 0.1])
    let mu = E/(2*(1 + nu))  let lambda = 2*mu*nu/(1 - 2*nu)`;
  const { effective: C } = await cell('domain box(0..1, 0..1) mesh grid(100)', medium, 'u: vector', hooke);
  [1.510875, 0.63429, 0.444851].forEach((value, k) => expectClose([C[0][0], C[0][1], C[2][2]][k], value, 2e-5));
});

test("chfem's scan has its published conductivity", async () => {
  const medium =
    'let a = phases(data("microstructure/ggg40_100.raw", shape = [100, 100, 100]), [87, 129], [182, 80.4])';
  const { effective } = await cell('domain box(0..1, 0..1, 0..1) mesh grid(100)', medium, 'u', 'a*grad(u)');
  expectClose(effective[0][0], 85.249267, 2e-5);
});
