import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { decodeResult } from '../../src/runtime/result-file.js';
import { commandIn } from './call.js';

const folder = mkdtempSync(join(tmpdir(), 'msc test '));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, content) {
  writeFileSync(join(folder, name), content);
  return name;
}

const msc = commandIn(folder);

const rod = `param f = 8
domain box(0..1)
mesh grid(4)
unknown u
equation -laplace(u) = f
boundary all: u = 0
output middle = u(0.5)
`;
const wave = `domain box(0..1)
mesh grid(100)
unknown u
equation dtt(u) = laplace(u)
initial u = x
method fem(mass = lumped)
time leapfrog(end = 10, step = 0.02)
`;

describe('run', () => {
  test('prints the outputs, and writes nothing beside the spec', () => {
    const before = [file('rod.msc', rod), ...readdirSync(folder)];
    expect(msc('run', 'rod.msc', '--no-cache')).toMatchObject({ status: 0, stdout: 'middle = 1\n' });
    expect(before).toEqual(expect.arrayContaining(readdirSync(folder)));
  });

  test('--json has params, matrices and complex numbers, and --set takes an expression', () => {
    const { status, json } = msc(
      'run',
      file('set.msc', `${rod} output m = I output c = 2 + 3i`),
      '--json',
      '--set',
      'f=1/2',
    );
    expect(status).toBe(0);
    expect(json).toMatchObject({
      format: 1,
      diagnostics: [],
      runs: [{ params: { f: 0.5 }, outputs: { m: [[1]], c: { re: 2, im: 3 } } }],
    });
    expect(json.runs[0].outputs.middle).toBeCloseTo(1 / 16, 14);
  });

  test('an unstable step is refused with its source line, and blows up if forced', () => {
    const { status, stderr } = msc('run', file('wave.msc', wave));
    expect(status).toBe(1);
    expect(stderr).toContain('wave.msc:7:32: error cfl');
    expect(stderr).toContain(`  7 | time leapfrog(end = 10, step = 0.02)\n    | ${' '.repeat(31)}^^^^\n`);
    expect(msc('run', 'wave.msc', '--force', '--json')).toMatchObject({
      status: 3,
      json: { diagnostics: [{ code: 'cfl' }] },
    });
  });

  test('a failed expect is status 1 and keeps the outputs', () => {
    const { status, json } = msc('run', file('wrong.msc', `${rod}expect middle = 2 within 1%`), '--json');
    expect(status).toBe(1);
    expect(json).toMatchObject({
      diagnostics: [{ code: 'expect', line: 8 }],
      runs: [{}],
      expects: [{ passed: false }],
    });
  });

  test('the digits do not depend on the number of threads', () => {
    file(
      'cells.msc',
      `scale eps = 1e-3 domain box(0..1, 0..1) mesh simplex(32) unknown u boundary all: u = 0 method hmm()
      equation -div((3 + x*sin(2*pi*x/eps) + y*cos(2*pi*y/eps))*grad(u)) = 1 output middle = u(0.5, 0.5)`,
    );
    const [one, three] = ['1', '3'].map(
      (threads) => msc('run', 'cells.msc', '--json', '--threads', threads).json.runs[0].outputs,
    );
    expect(three).toEqual(one);
    expect(one.middle).toBeGreaterThan(0);
  });

  test.each([
    ['a byte-order mark and Windows line ends', Buffer.from(`\uFEFF${rod.replaceAll('\n', '\r\n')}`)],
    ['UTF-16', Buffer.from(`\uFEFF${rod}`, 'utf16le')],
    ['a Windows code page', Buffer.from(`// W\xe4rme\n${rod}`, 'latin1')],
  ])('reads %s', (_, bytes) => expect(msc('run', file('saved.msc', bytes)).stdout).toBe('middle = 1\n'));
});

describe('check', () => {
  test('gives the step limit and the place of a finding', () => {
    const { status, json } = msc('check', file('wave.msc', wave), '--json');
    expect(status).toBe(1);
    expect(json.diagnostics).toMatchObject([{ code: 'cfl', severity: 'error', line: 7, column: 32 }]);
    expect(json.stability.limit).toBeCloseTo(0.01, 4);
  });

  test('takes several files', () => {
    const { status, json } = msc('check', file('rod.msc', rod), file('broken.msc', 'mesh grid(4'), '--json');
    expect(status).toBe(1);
    expect(json.diagnostics).toMatchObject([{ code: 'syntax', file: 'broken.msc' }]);
  });
});

test('test runs the specs below a folder', () => {
  mkdirSync(join(folder, 'suite', 'deeper'), { recursive: true });
  file(join('suite', 'good.msc'), `${rod}expect middle = 1`);
  expect(msc('test', 'suite').status).toBe(0);
  file(join('suite', 'deeper', 'bad.msc'), `${rod}expect middle < 0`);
  const { status, stdout } = msc('test', 'suite');
  expect(status).toBe(1);
  expect(stdout).toMatch(/middle is 1; expected below 0\.[^]*1 passed, 1 failed\n$/);
});

test.each([
  [['run', 'missing.msc'], /no such file/],
  [['run'], /argument/],
  [['walk', 'rod.msc'], /unknown command/],
  [['run', 'rod.msc', '--fast'], /unknown option/],
  [['run', 'rod.msc', '--threads', '0'], /at least 1/],
  [['run', 'rod.msc', '--set', 'ff=1'], /Did you mean 'f'/],
  [['run', 'rod.msc', '--set', 'f=many'], /needs a number/],
  [['run', 'rod.msc', '--set', 'f'], /name=value/],
])('%j is a wrong call', (args, message) => {
  file('rod.msc', rod);
  const { status, stderr, json } = msc(...args, '--json');
  expect([status, json.format]).toEqual([2, 1]);
  expect(stderr).toMatch(message);
});

describe('--save', () => {
  test('writes a result that opens whole, with no path of this machine', async () => {
    expect(msc('run', file('saved.msc', `${rod} sweep f in [8, 16]`), '--save', 'rod.mscr').status).toBe(0);
    const bytes = readFileSync(join(folder, 'rod.mscr'));
    const { origin, result } = await decodeResult(bytes);
    expect(origin.text).toContain(rod);
    expect(result.runs.map(({ fields }) => fields[0].frames[0][2])).toEqual([
      expect.closeTo(1, 6),
      expect.closeTo(2, 6),
    ]);
    expect(bytes.includes(folder)).toBe(false);
  });

  test.each(['rod.msc', 'nowhere/rod.mscr'])('refuses %s before the run', (target) => {
    expect(msc('run', file('rod.msc', rod), '--save', target)).toMatchObject({ status: 2, stdout: '' });
    expect(readFileSync(join(folder, 'rod.msc'), 'utf8')).toBe(rod);
  });
});

test("Slurm's flags need --on slurm, and that needs Slurm", () => {
  expect(msc('run', file('rod.msc', rod), '--partition=a')).toMatchObject({
    status: 2,
    stderr: 'msc: --partition needs --on slurm.\n',
  });
  expect(commandIn(folder, { PATH: folder })('run', 'rod.msc', '--on=slurm')).toMatchObject({
    status: 3,
    stderr: expect.stringContaining("There is no 'squeue' here"),
  });
});
