import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run } from '../../solver/run/run.js';
import { Cache } from '../../src/runtime/cache/cache.js';
import { filesAt } from '../../src/runtime/files.js';
import { commandIn, digitsOf } from '../cli/call.js';
import { beside, specOf } from '../support.js';

const specWith = (method, { a = '2 + sin(2*pi*x/eps)*cos(2*pi*y/eps) + x*y', f = '1', eps = '1/16' } = {}) => `
scale eps = ${eps}
domain box(0..1, 0..1)
mesh grid(8)
coefficient a = ${a}
unknown u
equation -div(a*grad(u)) = ${f}
boundary all: u = 0
method ${method}
output middle = u(0.5, 0.5)
`;
const [hmm, lod] = ['hmm(micro = grid(8))', 'lod(refine = 8, layers = 1)'];

/** Runs with a cache of its own, and holds each result against that of a run without one. */
function cached(contents = {}, mostBytes = 1e9) {
  const { folder } = beside(contents);
  const store = new Cache({ folder: join(folder, 'cache'), mostBytes });
  const solve = async (text) => {
    const [own, plain] = [
      await run(specOf(text), { files: filesAt({ folder }) }, { store }),
      await run(specOf(text), { files: filesAt({ folder }) }),
    ];
    expect(own.status).toBe('solved');
    expect(own.runs.map(({ outputs }) => outputs)).toEqual(plain.runs.map(({ outputs }) => outputs));
    return own.runs.at(-1).stats.reused ?? 0;
  };
  const entries = () =>
    readdirSync(join(folder, 'cache', 'entries'))
      .filter((name) => name !== 'sizes')
      .map((name) => join(folder, 'cache', 'entries', name));
  return { folder, store, solve, entries };
}

describe.each([hmm, lod, 'lod(refine = 8, layers = 1, moments = 1)'])('%s', (method) => {
  test('reuses all of its offline stage under another source, output, scheme or name', async () => {
    const { solve, store } = cached();
    await solve(specWith(method));
    const { entries } = store.usage();
    const heat = (scheme, start) =>
      `${specWith(method).replace('-div', 'dt(u) - div')} initial u = ${start} time ${scheme}(end = 0.1, step = 0.05)`;
    expect(await solve(specWith(method, { f: 'x' }))).toBe(entries);
    expect(await solve(`// Moved down.\n${specWith(method).replace(/\ba\b/g, 'kappa')} output all = integral(u)`)).toBe(
      entries,
    );
    expect(store.usage().entries).toBe(entries);
    await solve(heat('bdf2', '0'));
    expect(await solve(heat('crank_nicolson', 'x*(1 - x)*y*(1 - y)'))).toBeGreaterThan(0);
  });

  test('reuses nothing under another coefficient or fine mesh', async () => {
    const { solve } = cached();
    await solve(specWith(method));
    expect(await solve(specWith(method, { a: '2 + sin(2*pi*x/eps)*cos(2*pi*y/eps) + 1.000001*x*y' }))).toBe(0);
    expect(await solve(specWith(method.replace('8', '10')))).toBe(0);
  });
});

test('a change within one coarse cell redoes the nine patches around it', async () => {
  const { solve } = cached();
  const defect = (value) =>
    specWith(lod, {
      a: `2 + sin(2*pi*x/eps) + x*y + (if abs(x - 0.44) < 0.04 and abs(y - 0.44) < 0.04 then ${value} else 0)`,
    });
  await solve(defect(1));
  expect(await solve(defect(5))).toBe(64 - 9);
});

test('a data file counts by its content, not its name or its time', async () => {
  const { folder, solve } = cached({ 'a.csv': '1 2\n3 4\n', 'b.csv': '1 2\n3 4\n' });
  const using = (name) =>
    specWith(hmm, { a: `x + tile(x/eps, y/eps)` }).replace(
      'coefficient a',
      `let tile = data("${name}")\ncoefficient a`,
    );
  await solve(using('a.csv'));
  expect(await solve(using('b.csv'))).toBeGreaterThan(0);
  writeFileSync(join(folder, 'a.csv'), '1 2\n3 7\n');
  expect(await solve(using('a.csv'))).toBe(0);
});

test('a damaged, cut, swapped or foreign entry is computed anew', async () => {
  const { solve, entries } = cached();
  await solve(specWith(lod));
  const [flipped, cut, swapped, foreign, empty, sound] = entries();
  writeFileSync(
    flipped,
    readFileSync(flipped).map((byte, k) => (k === 300 ? byte ^ 1 : byte)),
  );
  writeFileSync(cut, readFileSync(cut).subarray(0, -1));
  copyFileSync(sound, swapped);
  writeFileSync(foreign, 'multiscale-entry 2 something else');
  writeFileSync(empty, '');
  expect(await solve(specWith(lod))).toBe(64 - 5);
  expect(await solve(specWith(lod))).toBe(64);
});

test('it stays below its cap, and keeps what was used last', async () => {
  const { solve, store } = cached({}, 1.5e6);
  const medium = (k) => specWith(lod, { a: `${k} + 2 + sin(2*pi*x/eps) + x*y` });
  for (let k = 0; k < 6; k++) {
    await solve(medium(k));
    expect(store.usage().bytes).toBeLessThanOrEqual(1.5e6);
  }
  expect([await solve(medium(5)), await solve(medium(0))]).toEqual([64, 0]);
});

test('a folder that cannot be made costs no run', async () => {
  const { solve } = cached({ cache: 'a file' });
  expect([await solve(specWith(lod)), await solve(specWith(lod))]).toEqual([0, 0]);
});

test('several processes share it, and `msc cache` shows and clears only its entries', async () => {
  const { folder } = beside({ 'a.msc': specWith(lod), 'cache/entries/notes.txt': 'mine' });
  const msc = commandIn(folder, { MSC_CACHE_DIR: join(folder, 'cache') });
  const alone = digitsOf(msc('run', 'a.msc', '--json', '--no-cache'));
  expect(msc('cache', '--json').json.cache).toMatchObject({ folder: join(folder, 'cache'), entries: 0 });
  for (const ended of await Promise.all([1, 2, 3].map(() => msc.start('run', 'a.msc', '--json').done)))
    expect(digitsOf(ended)).toEqual(alone);
  expect(msc('cache').stdout).toContain('64 entries');
  expect(msc('cache', '--clear', '--json').json.cache).toMatchObject({ entries: 0, cleared: { entries: 64 } });
  expect(existsSync(join(folder, 'cache', 'entries', 'notes.txt'))).toBe(true);
});

test('homogenize reuses its cell under other outputs, and not under another medium, mesh or option', async () => {
  const { solve, store } = cached();
  const cell = (mesh = 'grid(6)', a = '2 + sin(6*x*y)', options = '') =>
    `domain box(0..1, 0..1) mesh ${mesh} unknown u equation -div((${a})*grad(u)) = 0 method homogenize(${options})`;
  expect([await solve(cell()), await solve(`${cell()} output k = effective[1, 1]`)]).toEqual([0, 1]);
  const others = [
    cell('simplex(6)'),
    cell('grid(6, 7)'),
    cell('delaunay(size = 0.3)', undefined, 'coupling = dirichlet'),
    cell('delaunay(size = 0.2)', undefined, 'coupling = dirichlet'),
    cell(undefined, '2 + sin(7*x*y)'),
    ...['degree = 2', 'refine = 2', 'coupling = neumann', 'sample = center'].map((option) =>
      cell(undefined, undefined, option),
    ),
  ];
  for (const text of others) expect(await solve(text), text).toBe(0);
  const drawn = async (host) => (await run(specOf(cell()), { fields: true }, host)).runs[0].fields;
  const plain = await drawn({});
  expect([await drawn({ store }), await drawn({ store })]).toEqual([plain, plain]);
});
