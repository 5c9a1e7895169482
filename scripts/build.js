// Builds everything into dist/, or only the steps and bundles that are named: `node scripts/build.js cli worker`.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { build } from 'esbuild';
import { bundle, codeCache } from '../bin/bundle.js';
import { writeNotices } from './notices.js';
import { execute, markInstalled, node, root } from './project.js';

/** Tells the entries of the cache from those of another solver. */
function solverDigest() {
  const folder = join(root, 'solver');
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter(
    (name) => name.endsWith('.ts') && !name.includes('generated'),
  );
  return names
    .sort()
    .reduce((hash, name) => hash.update(readFileSync(join(folder, name))), createHash('sha256'))
    .digest('hex')
    .slice(0, 16);
}

/** @type {import('esbuild').BuildOptions} */
const forNode = {
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  mainFields: ['module', 'main'],
  outExtension: { '.js': '.cjs' },
  external: ['vscode'],
  define: { 'import.meta.dirname': '__dirname', SOLVER_BUILD: JSON.stringify(solverDigest()) },
};

/**
 * Langium's document builder, which the parser never calls, would load the whole protocol for one kind of error.
 * @type {import('esbuild').Plugin}
 */
const withoutProtocol = {
  name: 'without-protocol',
  setup(plugin) {
    plugin.onResolve({ filter: /^vscode-languageserver-protocol$/ }, ({ path }) => ({ path, namespace: 'unused' }));
    plugin.onLoad({ filter: /./, namespace: 'unused' }, () => ({
      contents: 'export const LSPErrorCodes = {}, ResponseError = Error;',
    }));
  },
};

/** @type {Record<string, [string, import('esbuild').BuildOptions]>} */
const bundles = {
  cli: ['src/cli/main.ts', { ...forNode, plugins: [withoutProtocol] }],
  api: ['src/api/index.ts', { ...forNode, plugins: [withoutProtocol] }],
  worker: ['src/runtime/worker.ts', forNode],
  server: ['src/language/server.ts', forNode],
  extension: ['src/extension/main.ts', forNode],
  panel: ['src/panel/main.ts', { platform: 'browser', format: 'iife', target: 'es2022' }],
  bench: ['bench/main.ts', { ...forNode, external: ['playwright-core'] }],
  manual: ['src/manual/main.ts', forNode],
};

const onRequest = ['bench', 'manual'];
const named = process.argv.slice(2);
/** @type {(step: string) => boolean} */
const wanted = (step) => (named.length === 0 ? !onRequest.includes(step) : named.includes(step));

// As `prepare`, this runs right after npm has installed the lock file's packages.
if (process.env.npm_lifecycle_event === 'prepare') markInstalled();
if (wanted('grammar')) node('node_modules/langium-cli/bin/langium.js', ['generate', '--mode=production']);
if (wanted('kernels')) node('scripts/build-kernels.js');
// V8 tells an outdated cache only by the length of the source.
if (wanted('cli')) rmSync(codeCache, { force: true });
await Promise.all(
  Object.entries(bundles)
    .filter(([name]) => wanted(name))
    .map(([name, [entry, options]]) =>
      build({
        absWorkingDir: root,
        entryPoints: { [name]: entry },
        outdir: 'dist',
        bundle: true,
        minifySyntax: true,
        minifyWhitespace: true,
        sourcemap: true,
        logLevel: 'warning',
        ...options,
      }),
    ),
);

if (wanted('api')) node('scripts/declare-api.js');
if (wanted('notices')) writeNotices();
if (wanted('cli')) {
  // V8 keeps a source that is all ASCII in half the memory, and reads it faster.
  writeFileSync(
    bundle,
    readFileSync(bundle, 'utf8').replace(
      /[\u0080-\uffff]/g,
      (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
    ),
  );
  const typical = [
    'test',
    'examples/composite.msc',
    'examples/string.msc',
    'examples/wave.msc',
    'examples/wall.msc',
    'examples/pipe-flow.msc',
    'examples/plane-stress.msc',
    '--json',
    '--threads=1',
    '--no-cache',
  ];
  execute(process.execPath, ['scripts/cache-code.js', ...typical], { stdio: ['ignore', 'ignore', 'inherit'] });
}
