/** The API as it is built. */
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandIn } from '../cli/call.js';
import { beside, expectClose, poisson } from '../support.js';

const { check, run } = createRequire(import.meta.url)('multiscale');

// Linear elements are exact at the nodes of a rod, where u = load x (1 - x)/(2 k).
const rod = (k) => `param load = 1  domain box(0..1)  mesh grid(4)  unknown u
equation -div(${k}*grad(u)) = load  boundary all: u = 0  output middle = u(0.5)`;

test('calls at the same time each get their own answer', async () => {
  const reports = await Promise.all([1, 2, 3].map((load) => run(rod(1), { set: { load } })));
  expect(reports).toMatchObject(Array(3).fill({ ok: true, status: 'solved', diagnostics: [] }));
  expectClose(
    reports.map(({ runs }) => runs[0].outputs.middle),
    [1 / 8, 2 / 8, 3 / 8],
  );
});

test('a file finds its data beside it, and its report is that of the command', async () => {
  const { folder } = beside({
    'a b/rod.msc': `${rod('data("k.csv")')} expect middle = 1 within 1%`,
    'a b/k.csv': '4 4',
  });
  const file = join(folder, 'a b', 'rod.msc');
  const report = await run({ file });
  const { diagnostics, expects } = commandIn(folder)('run', file, '--json').json;
  expect(report).toMatchObject({ ok: false, status: 'solved', diagnostics, expects });
  expectClose(report.expects[0].actual, 1 / 32);
  expect((await run(rod('data("k.csv")'), { folder: join(folder, 'a b') })).ok).toBe(true);
});

test('what is wrong with a spec is in its report', async () => {
  const unstable = `${poisson.replace('-laplace', 'dtt(u) - laplace')} time leapfrog(end = 1, step = 0.5)`;
  expect(await check(poisson)).toMatchObject({ ok: true, status: 'checked' });
  expect(await run('let a = (')).toMatchObject({
    ok: false,
    status: 'refused',
    diagnostics: [{ code: 'syntax', line: 1 }],
  });
  expect(await check(unstable)).toMatchObject({ status: 'refused', diagnostics: [{ code: 'cfl' }], stability: {} });
  expect(await run(unstable, { force: true })).toMatchObject({ ok: false, status: 'failed' });
});

test.each([
  ['rod.msc', {}, /\{ file: path \}/],
  [{ file: 'no such.msc' }, {}, /ENOENT/],
  [rod(1), { set: { lead: 2 } }, /Did you mean 'load'/],
  [rod(1), { set: { load: '2' } }, /finite number/],
  [rod(1), { thread: 1 }, /no option 'thread'/],
  [rod(1), { threads: 0 }, /at least 1/],
])('a wrong call rejects: %j with %j', (source, options, message) =>
  expect(run(source, options)).rejects.toThrow(message),
);

test('a signal stops a run, and the next one works', async () => {
  const stopper = new AbortController();
  const endless = `${poisson.replace('-laplace', 'dtt(u) - laplace')} time leapfrog(end = 1e6, step = 0.002)`;
  const onProgress = ({ stage }) => stage === 'Stepping in time' && stopper.abort(new Error('enough'));
  await expect(run(endless, { signal: stopper.signal, onProgress, cache: false })).rejects.toThrow('enough');
  expectClose((await run(rod(2))).runs[0].outputs.middle, 1 / 16);
});
