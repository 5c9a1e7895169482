/** Files written by others, against the measures in the README of the folder MSC_PUBLIC_DATA. */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readRaster } from '../../solver/formats/raster.js';
import { readSeries } from '../../solver/formats/series.js';

const folder = process.env.MSC_PUBLIC_DATA;
if (!folder) throw new Error('Set MSC_PUBLIC_DATA to the folder of public files.');

const bytesOf = (path) => readFileSync(join(folder, path));
function read(path, options = {}) {
  const { shape, values } = readRaster(bytesOf(path), path, options);
  return { shape, values: Float64Array.from(values) };
}

const sum = (values) => values.reduce((a, b) => a + b, 0);
const mean = (values) => sum(values) / values.length;
const range = (values) => [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
const digits = (values, count) => values.map((value) => Number(value.toPrecision(count)));
const means = (k) => digits([1 / mean(k.map((v) => 1 / v)), Math.exp(mean(k.map(Math.log))), mean(k)], 6);
function census(values) {
  const counts = {};
  for (const value of values) counts[value] = (counts[value] ?? 0) + 1;
  return counts;
}

const checks = {
  'spe10/PERM_SPE10MODEL1.INC'(path) {
    for (const key of ['PERMX', 'PERMY', 'PERMZ']) {
      const { values } = read(path, { key, shape: [100, 20] });
      expect(range(values)).toEqual([0.001, 998.9154]);
      expect(means(values)).toEqual([0.523935, 19.7153, 162.897]);
    }
  },
  'spe10/permx.geos'(path) {
    const { values } = read(path, { shape: [60, 220, 2] });
    const [first, second] = [values.subarray(0, 13200), values.subarray(13200)];
    expect([...range(first), ...means(first)]).toEqual([0.002272, 20000, 0.280935, 37.2297, 554.545]);
    expect([...range(second), ...means(second)]).toEqual([0.000665, 20000, 0.241037, 34.0936, 576.599]);
  },
  'microstructure/100x100.raw'(path) {
    expect(census(read(path, { shape: [100, 100] }).values)).toEqual({ 0: 9032, 255: 968 });
  },
  'microstructure/ggg40_100.raw'(path) {
    expect(census(read(path, { shape: [100, 100, 100] }).values)).toEqual({ 87: 113944, 182: 886056 });
  },
  'microstructure/default_2D.tiff'(path) {
    const { shape, values } = read(path);
    expect(shape).toEqual([518, 518]);
    expect(census(values)).toEqual({ 85: 171764, 170: 93073, 255: 3487 });
  },
  'fields/randomfield64x64'(path) {
    const { shape, values } = read(path);
    expect(shape).toEqual([128 * 128]);
    expect(digits(range(values), 4)).toEqual([-2.679, 3.624]);
    expect(mean(values)).toBeCloseTo(0.0803, 4);
  },
  'fields/res21_ai_map.npy'(path) {
    const { shape, values } = read(path);
    expect(shape).toEqual([200, 200]);
    expect(digits(range(values), 5)).toEqual([7.1634e6, 7.6983e6]);
    expect(mean(values)).toBeCloseTo(7417056.64, 2);
  },
  'fields/res21_2d_sand_prop_map.npy'(path) {
    const { shape, values } = read(path);
    expect(shape).toEqual([200, 200]);
    expect(digits([...range(values), mean(values)], 6)).toEqual([0, 0.632653, 0.200142]);
    expect(census(values)[0]).toBe(6111);
  },
  'richards/infiltration.dat'(path) {
    const { xs, ys } = readSeries(bytesOf(path), path, { column: 2 });
    expect([...xs]).toEqual([...Array(3653).keys()]);
    // The published run ends on the last date, before that day's rain.
    expect(sum(ys.subarray(0, -1))).toBeCloseTo(4842.32, 2);
  },
  'richards/psi.npy'(path) {
    const { shape, values } = read(path);
    expect(shape).toEqual([15, 3653]);
    for (const head of values.subarray(0, 15)) expect(head).toBeCloseTo(-3.59, 2);
  },
};

test.each(Object.keys(checks))('%s', (path) => checks[path](path));

test('no file is left out', () => {
  const paths = readdirSync(folder, { recursive: true })
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => !/\.(?:msh|md)$/.test(path) && statSync(join(folder, path)).isFile());
  expect(paths.sort()).toEqual(Object.keys(checks).sort());
});
