/** Each call has a cap on its memory and its processor time, at which the system would end it. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { beside, expectClose } from '../support.js';

const bin = join(import.meta.dirname, '..', '..', 'bin', 'msc.js');

function capped(command, text) {
  const { folder } = beside({ 'a.msc': text });
  const call = [process.execPath, bin, command, 'a.msc', '--json', '--no-cache'];
  const { status, stdout, stderr } = spawnSync('sh', ['-c', 'ulimit -v 4000000; ulimit -t 30; "$@"', 'sh', ...call], {
    cwd: folder,
    encoding: 'utf8',
  });
  expect(stderr).toBe('');
  return { status, ...JSON.parse(stdout) };
}

const lines = (count, line) => Array.from({ length: count }, (_, k) => line(k + 1)).join('\n');
const spec = ({ domain = 'box(0..1, 0..1)', mesh = 'grid(4)', a = '1', inertia = '', rest = '' }) =>
  `scale eps = 1/64 domain ${domain} mesh ${mesh} unknown u
  equation ${inertia} - div((${a})*grad(u)) = 1 boundary all: u = 0 ${rest}`;

describe.runIf(process.platform === 'linux')('under a cap', { tags: 'slow' }, () => {
  test.each([
    ['unknowns', { mesh: 'grid(1e6)' }, /the most is 30,000,000/],
    ['memory', { mesh: 'simplex(5000)' }, /this machine allows 3 GB/],
    ['memory for an unstructured mesh', { domain: 'disc([0, 0], 1)', mesh: 'delaunay(size = 6e-4)' }, /GB of memory/],
    [
      'memory for a factor',
      { domain: 'box(0..1, 0..1, 0..1)', mesh: 'grid(150)', rest: 'method fem(solver = direct)' },
      /GB of memory/,
    ],
    ['memory for a reference', { rest: 'reference r = fem(refine = 1200) output e = l2(u - r)' }, /GB of memory/],
    ['a cell', { a: '2 + sin(2*pi*x/eps)', rest: 'method hmm(micro = grid(1e5))' }, /Each cell/],
    ['given steps', { inertia: 'dt(u)', rest: 'time bdf2(end = 1, step = 1e-12)' }, /steps; the most/],
    ['chosen steps', { inertia: 'dtt(u)', rest: 'time leapfrog(end = 1e12)' }, /steps; the most/],
    ['runs', { mesh: 'grid(n)', a: 'p', rest: 'sweep n in 1..1000 sweep p in 1..1e12' }, /100,000 runs/],
    ['nesting', { a: `${'('.repeat(5e4)}1${')'.repeat(5e4)}` }, /nested/],
    [
      'calls',
      { a: '2 + f60(x)', rest: `let f0(s) = sin(s) ${lines(60, (k) => `let f${k}(s) = f${k - 1}(f${k - 1}(s))`)}` },
      /50,000 times/,
    ],
  ])('too much of %s is a size error', (_, parts, message) => {
    for (const command of ['check', 'run']) {
      const { status, diagnostics } = capped(command, spec(parts));
      expect([status, diagnostics]).toMatchObject([1, [{ code: 'size', message: expect.stringMatching(message) }]]);
    }
  });

  test.each(['let p = q let q = p', 'let p = f(9) let f(s) = if s < 0 then 1 else f(s - 1) + f(s - 2)'])(
    '%s is refused',
    (rest) => {
      const { status, diagnostics } = capped('run', spec({ a: 'p', rest }));
      expect([status, diagnostics]).toMatchObject([1, [{ code: 'name' }]]);
    },
  );

  // Each coefficient is 1 in disguise, so the rod's middle is at 1/8.
  test.each([
    ['a sum of 2,000 terms', { a: `(${lines(1000, (k) => `sin(${k}*x)^2 + cos(${k}*x)^2 +`)} 0)/1000` }],
    [
      'names that double 200 times',
      { a: 'p200', rest: `let p0 = 1 + x ${lines(200, (k) => `let p${k} = (1 + p${k - 1})/(p${k - 1} + 1)`)}` },
    ],
  ])('%s is solved', (_, parts) => {
    const { runs } = capped(
      'run',
      spec({ ...parts, domain: 'box(0..1)', rest: `${parts.rest ?? ''} output middle = u(0.5)` }),
    );
    expectClose(runs[0].outputs.middle, 1 / 8);
  });
});
