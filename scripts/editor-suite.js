// Runs the suite that lives inside the extension host, in desktop VS Code or else in code-server.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { format } from 'node:util';
import { downloadAndUnzipVSCode, runTests } from '@vscode/test-electron';
import { unzipSync } from 'fflate';
import { launchBrowser } from './browser.js';
import { installCodeServer, startCodeServer } from './code-server.js';
import { hasDisplay } from './programs.js';
import { root } from './project.js';
import { vsix } from './vsix.js';

/**
 * @typedef {{ passed: number, failed: number }} Tally
 * @typedef {{ extension: string, suite: string, workspace: string, profile: string }} Places
 */

const patienceMs = 600_000;

/**
 * Tests the contents of the .vsix. A host that ends without a tally counts as one failure.
 * @param {string} suite The bundled suite.
 * @param {string} scratch An empty folder.
 * @param {boolean} desktop Whether to try desktop VS Code first.
 * @returns {Promise<Tally>}
 */
export async function runSuite(suite, scratch, desktop) {
  for (const [name, bytes] of Object.entries(unzipSync(readFileSync(vsix)))) {
    mkdirSync(dirname(join(scratch, name)), { recursive: true });
    writeFileSync(join(scratch, name), bytes);
  }
  const [extension, workspace, profile, tally] = ['extension', 'workspace', 'profile', 'tally.json'].map((name) =>
    join(scratch, name),
  );
  mkdirSync(workspace);
  process.env.MULTISCALE_TALLY = tally;
  const places = { extension, suite, workspace, profile };
  const executable = desktop && hasDisplay() ? await download() : undefined;
  await (executable ? inDesktop(executable, places) : inCodeServer(places)).catch(console.error);
  return existsSync(tally) ? JSON.parse(readFileSync(tally, 'utf8')) : { passed: 0, failed: 1 };
}

/** @returns {Promise<string | undefined>} */
async function download() {
  try {
    return await downloadAndUnzipVSCode({ version: '1.100.3', cachePath: join(root, '.vscode-test') });
  } catch {
    console.log('VS Code could not be downloaded, so the suite runs in code-server.');
    return undefined;
  }
}

/** @type {(executable: string, places: Places) => Promise<void>} */
async function inDesktop(executable, { extension, suite, workspace, profile }) {
  await runTests({
    vscodeExecutablePath: executable,
    extensionDevelopmentPath: extension,
    extensionTestsPath: suite,
    launchArgs: [workspace, '--disable-extensions', `--user-data-dir=${profile}`],
  });
}

/** @type {(places: Places) => Promise<void>} */
async function inCodeServer({ extension, suite, workspace, profile }) {
  installCodeServer();
  const browser = await launchBrowser();
  let server;
  try {
    const { url } = (server = await startCodeServer({ profile }));
    const page = await browser.newPage();
    /** @type {(path: string) => string} */
    const remote = (path) => `vscode-remote://${new URL(url).host}${path}`;
    const payload = JSON.stringify([
      ['extensionDevelopmentPath', remote(extension)],
      ['extensionTestsPath', remote(suite)],
    ]);
    /** @type {(level: string, args: unknown[]) => void} */
    const log = (level, args) => {
      // Mocha indents its lines, and the workbench's chatter is not indented.
      if (level === 'error' || !/^\S/.test(format(...args))) console.log(...args);
    };
    // The workbench calls these two hooks where they exist.
    await page.exposeFunction('codeAutomationLog', log);
    await new Promise((resolve, reject) => {
      setTimeout(() => reject(new Error('The suite did not finish.')), patienceMs).unref();
      page
        .exposeFunction('codeAutomationExit', resolve)
        .then(() => page.goto(`${url}?${new URLSearchParams({ folder: workspace, payload })}`, { timeout: 0 }))
        .catch(reject);
    });
  } finally {
    await browser.close();
    await server?.stop();
  }
}
