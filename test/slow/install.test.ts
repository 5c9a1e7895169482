/**
 * The three ways to install, each in a folder with spaces.
 * @module-tag slow
 */
import { unzipSync } from 'fflate';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { vsix, writeVsix } from '../../scripts/vsix.js';
import { beside, expectClose } from '../support.js';

const root = join(import.meta.dirname, '..', '..');
const call = (cwd, program, ...args) => execFileSync(program, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
const npm = (cwd, ...args) => call(cwd, process.execPath, process.env.npm_execpath, ...args);

const script = `import { run, type Report } from 'multiscale';
const report: Report = await run({ file: 'node_modules/multiscale/examples/composite.msc' }, { set: { n: 8 } });
// @ts-expect-error The options have types.
export const wrong = () => run('', { threads: 'two' });
console.log(JSON.stringify(report.runs[0].outputs.tensor));
`;

function tryOut(sourceIn) {
  const { folder } = beside({ 'my work/package.json': '{ "type": "module" }', 'my work/use.ts': script });
  const cwd = join(folder, 'my work');
  npm(cwd, 'install', '--no-audit', '--no-fund', sourceIn(folder));
  const msc = (...args) => npm(cwd, 'exec', '--offline', '--', 'msc', ...args);
  expect(msc('test', 'node_modules/multiscale/examples/scan.msc')).toContain('1 passed');
  msc('run', 'node_modules/multiscale/examples/wall.msc', '--out', 'the results');
  expect(statSync(join(cwd, 'the results', 'report.html')).size).toBeGreaterThan(1e5);
  call(
    cwd,
    process.execPath,
    join(root, 'node_modules/typescript/bin/tsc'),
    '--strict',
    '--module',
    'nodenext',
    'use.ts',
  );
  expectClose(JSON.parse(call(cwd, process.execPath, 'use.js')), [1.5 * Math.sqrt(3), 0, 0, 3], 1e-3);
  expect(existsSync(join(cwd, 'node_modules', 'multiscale', 'solver'))).toBe(false);
}

test('from `npm pack`', () =>
  tryOut((folder) =>
    join(folder, npm(root, 'pack', '--ignore-scripts', '--pack-destination', folder).trim().split('\n').at(-1)),
  ));

test('from a git address', { timeout: 900_000 }, () =>
  tryOut((folder) => {
    const clone = join(folder, 'clone');
    cpSync(root, clone, {
      recursive: true,
      filter: (path) => !/^(\.git|\.editor|\.vscode-test|node_modules|dist)$/.test(relative(root, path)),
    });
    const git = (...args) =>
      call(clone, 'git', '-c', 'user.name=Test', '-c', 'user.email=test@example.invalid', ...args);
    git('init');
    git('add', '.');
    git('commit', '--no-gpg-sign', '--message=All');
    return `git+${pathToFileURL(clone)}`;
  }),
);

test('the extension is under 10 MB, and has no native code', () => {
  writeVsix();
  expect(statSync(vsix).size).toBeLessThan(1e7);
  const kinds = Object.keys(unzipSync(readFileSync(vsix))).map((name) => name.split('.').at(-1));
  expect(kinds).toContain('cjs');
  expect(kinds.filter((kind) => /^(node|so|dll|dylib|exe)$/.test(kind))).toEqual([]);
});
