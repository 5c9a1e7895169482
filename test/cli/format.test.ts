import { spawnSync } from 'node:child_process';
import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { beside } from '../support.js';

const [untidy, tidy] = ['// 20 °C\r\nlet a=1+x\r\n', '// 20 °C\r\nlet a = 1 + x\r\n'];

function format(folder, ...args) {
  const bin = join(import.meta.dirname, '..', '..', 'bin', 'msc.js');
  return spawnSync(process.execPath, [bin, 'format', ...args], { cwd: folder, encoding: 'utf8' });
}

test('each file keeps its encoding, its byte-order mark and its line ends', () => {
  const encodings = {
    'plain.msc': (text) => Buffer.from(text),
    'marked.msc': (text) => Buffer.from(`\uFEFF${text}`),
    'little.msc': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
    'big.msc': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
    'windows.msc': (text) => Buffer.from(text.replace('C', '\x80'), 'latin1'),
  };
  const { folder } = beside(
    Object.fromEntries(Object.entries(encodings).map(([name, encode]) => [name, encode(untidy)])),
  );
  expect(format(folder, '.').status).toBe(0);
  for (const [name, encode] of Object.entries(encodings))
    expect(readFileSync(join(folder, name))).toEqual(encode(tidy));
  expect(readdirSync(folder).sort()).toEqual(Object.keys(encodings).sort());
});

test('--check names the files that would change, and writes nothing', () => {
  const { folder } = beside({ 'a.msc': untidy, 'b.msc': tidy });
  const { status, stdout } = format(folder, '--check', '--json', 'a.msc', 'b.msc');
  expect([status, JSON.parse(stdout).unformatted]).toEqual([1, ['a.msc']]);
  expect(readFileSync(join(folder, 'a.msc'), 'utf8')).toBe(untidy);
  expect(format(folder, '--check', 'b.msc')).toMatchObject({ status: 0, stdout: '' });
});

test('a spec with a syntax error is reported and left, and the others are formatted', () => {
  const { folder } = beside({ 'a.msc': 'let a=(1', 'b.msc': untidy });
  expect(format(folder, 'a.msc', 'b.msc')).toMatchObject({ status: 1, stderr: expect.stringContaining('a.msc:1:7') });
  expect(['a.msc', 'b.msc'].map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual(['let a=(1', tidy]);
});

test('a missing file is a wrong call, which changes no other', () => {
  const { folder } = beside({ 'a.msc': untidy });
  expect(format(folder, 'a.msc', 'none.msc').status).toBe(2);
  expect(readFileSync(join(folder, 'a.msc'), 'utf8')).toBe(untidy);
});

test.skipIf(process.platform === 'win32')('a link stays a link, and the file keeps its permissions', () => {
  const { folder } = beside({ 'a.msc': untidy });
  chmodSync(join(folder, 'a.msc'), 0o640);
  symlinkSync('a.msc', join(folder, 'link.msc'));
  expect(format(folder, 'link.msc').status).toBe(0);
  expect(lstatSync(join(folder, 'link.msc')).isSymbolicLink()).toBe(true);
  expect(statSync(join(folder, 'a.msc')).mode & 0o777).toBe(0o640);
  expect(readFileSync(join(folder, 'a.msc'), 'utf8')).toBe(tidy);
});
