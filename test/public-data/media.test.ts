/** Specs on files written by others, against the values in the README of the folder MSC_PUBLIC_DATA. */
import { expect, test } from 'vitest';
import { filesAt } from '../../src/runtime/files.js';
import { expectClose, findingOf, findingsOf, outputsOf } from '../support.js';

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
