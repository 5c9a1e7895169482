// Tests the packaged extension in a real VS Code. docs/editor.md describes the parts and the flags.
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { root, setUp } from './project.js';
import { writeVsix } from './vsix.js';

const allParts = ['suite', 'writing', 'panel', 'workbench', 'views', 'data', 'export', 'start', 'verdicts', 'trust'];
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { screenshot: { type: 'boolean' }, 'code-server': { type: 'boolean' }, 'no-build': { type: 'boolean' } },
});
if (positionals.some((part) => ![...allParts, 'cluster'].includes(part))) {
  console.error(`The parts of the editor tests are ${allParts.join(', ')} and cluster.`);
  process.exit(2);
}
const parts = values.screenshot ? [...positionals, 'screenshot'] : positionals.length > 0 ? positionals : allParts;

if (!values['no-build']) setUp();
if (parts.some((part) => part !== 'panel')) writeVsix();
// These need packages, which are there only now.
const { build } = await import('esbuild');
const { default: Mocha } = await import('mocha');
const { runSuite } = await import('./editor-suite.js');

/**
 * Bundles a test next to the packages that it needs. Scripts stay where they are, since they find the project by that.
 * @param {string} entry
 * @param {string} name
 * @returns {Promise<string>}
 */
async function bundle(entry, name) {
  const outfile = join(root, '.editor', 'tests', name);
  /** @type {import('esbuild').Plugin} */
  const scripts = {
    name: 'scripts',
    setup: ({ onResolve }) =>
      onResolve({ filter: /\/scripts\// }, ({ path, resolveDir }) => ({
        path: pathToFileURL(join(resolveDir, path)).href,
        external: true,
      })),
  };
  const format = name.endsWith('.cjs') ? 'cjs' : 'esm';
  await build({
    entryPoints: [join(root, 'test', 'editor', entry)],
    outfile,
    format,
    bundle: true,
    platform: 'node',
    packages: 'external',
    sourcemap: 'inline',
    plugins: [scripts],
  });
  return outfile;
}

/** @type {(part: string, attempt: number) => Promise<import('./editor-suite.js').Tally>} */
async function runInBrowser(part, attempt) {
  const mocha = new Mocha({ timeout: 600_000, slow: 600_000 });
  mocha.addFile(await bundle(`ui/${part}.test.ts`, `${part}-${attempt}.mjs`));
  await mocha.loadFilesAsync();
  return new Promise((resolve) => {
    const runner = mocha.run((failed) => resolve({ passed: runner.stats?.passes ?? 0, failed }));
  });
}

process.setSourceMapsEnabled(true);
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'multi scale ')));
let [passed, failed] = [0, 0];
try {
  for (const part of parts) {
    let tally = await (part === 'suite'
      ? runSuite(await bundle('suite/index.ts', 'suite.cjs'), scratch, !values['code-server'])
      : runInBrowser(part, 1));
    // The workbench moves the focus and stores its state when it likes, and one lost key fails the steps after it.
    if (part !== 'suite' && tally.failed > 0) {
      console.log(`The part '${part}' failed, and is tried once more in a fresh editor.`);
      tally = await runInBrowser(part, 2);
    }
    passed += tally.passed;
    // A part in which nothing ran has failed.
    failed += tally.failed || Number(tally.passed === 0);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
}
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
