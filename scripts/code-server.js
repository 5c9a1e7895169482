// VS Code in a browser, for where the desktop editor is not to be had. It is installed from npm into .editor/.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execute, npm, root } from './project.js';
import { findProgram } from './programs.js';

/** VS Code 1.100, the oldest that the extension supports and the last that runs on Node 20. */
const version = '4.100.3';
const home = join(root, '.editor', 'code-server');
const installed = join(home, 'node_modules', 'code-server');

/** @type {Record<string, unknown>} */
const quietSettings = {
  'workbench.startupEditor': 'none',
  'workbench.enableExperiments': false,
  'workbench.tips.enabled': false,
  'telemetry.telemetryLevel': 'off',
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'files.autoSave': 'off',
  'git.enabled': false,
};

/**
 * Installs code-server unless it is there. Its addons are compiled, so that nothing comes from outside npm.
 * @returns {void}
 */
export function installCodeServer() {
  const stamp = join(home, `installed-${version}-${process.versions.modules}`);
  if (existsSync(stamp)) return;
  const ripgrep = findProgram(['rg']);
  if (!ripgrep || process.platform === 'win32') {
    console.error('Without desktop VS Code, this needs Linux or macOS with ripgrep, python3, make and a C++ compiler.');
    process.exit(1);
  }
  console.log(`Installing code-server ${version} into .editor/. This takes a minute or two, once.`);
  rmSync(home, { recursive: true, force: true });
  mkdirSync(home, { recursive: true });
  writeFileSync(join(home, 'package.json'), '{ "private": true }\n');
  // Unoptimized addons compile faster, and none of them is hot.
  const env = { ...process.env, JOBS: 'max', CXXFLAGS: '-O0', npm_config_build_from_source: 'true' };
  const quietly = ['--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  const workbench = join(installed, 'lib', 'vscode');
  npm(['install', ...quietly, '--save-exact', `code-server@${version}`], { cwd: home, env });
  npm(['rebuild', 'argon2'], { cwd: home, env });
  // Not `npm ci`: the shrinkwrap that it ships is incomplete.
  npm(['install', ...quietly, '--omit=dev'], { cwd: workbench, env });
  npm(['rebuild', '@vscode/spdlog', 'native-watchdog'], { cwd: workbench, env });
  const bin = join(workbench, 'node_modules', '@vscode', 'ripgrep', 'bin');
  mkdirSync(bin, { recursive: true });
  symlinkSync(ripgrep, join(bin, 'rg'));
  rmSync(join(workbench, 'node_modules.asar'), { force: true });
  symlinkSync('node_modules', join(workbench, 'node_modules.asar'));
  writeFileSync(stamp, '');
}

/**
 * @typedef {object} ServerOptions
 * @property {string} profile The folder for all of its settings and state.
 * @property {string} [vsix] An extension to install first.
 * @property {Record<string, unknown>} [settings] User settings, for a new profile.
 * @property {string} [password] Asked for in the browser. Only tests go without.
 * @property {boolean} [askForTrust] Folders start untrusted.
 *
 * @typedef {object} Server
 * @property {string} url
 * @property {() => Promise<void>} stop Ends the server and all that it started.
 */

/**
 * Starts code-server on a free port of the loopback interface, with no marketplace.
 * @param {ServerOptions} options
 * @returns {Promise<Server>}
 */
export async function startCodeServer({ profile, vsix, settings, password, askForTrust }) {
  const user = join(profile, 'data', 'User');
  mkdirSync(user, { recursive: true });
  if (!existsSync(join(user, 'settings.json'))) {
    writeFileSync(join(user, 'settings.json'), JSON.stringify({ ...quietSettings, ...settings }, undefined, 2));
  }
  const config = join(profile, 'config.yaml');
  writeFileSync(config, password ? `auth: password\npassword: "${password}"\n` : 'auth: none\n', { mode: 0o600 });
  // These would override the address and the password, or hand the call to an editor that is already open.
  const overriding = /^(PORT|(HASHED_)?PASSWORD|CODE_SERVER_.*|VSCODE_.*)$/;
  const env = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !overriding.test(name))),
    EXTENSIONS_GALLERY: '{}',
    XDG_DATA_HOME: profile,
    XDG_CONFIG_HOME: profile,
    XDG_CACHE_HOME: profile,
  };
  const command = [
    join(installed, 'out', 'node', 'entry.js'),
    ...['--config', config, '--user-data-dir', join(profile, 'data'), '--extensions-dir', join(profile, 'extensions')],
  ];
  if (vsix) {
    execute(process.execPath, [...command, '--install-extension', vsix, '--force'], {
      env,
      stdio: ['ignore', 'ignore', 'inherit'],
    });
  }
  const disabled = ['telemetry', 'update-check', 'getting-started-override', 'proxy'];
  if (!askForTrust) disabled.push('workspace-trust');
  const flags = ['--bind-addr', '127.0.0.1:0', ...disabled.map((feature) => `--disable-${feature}`)];
  // Detached, it leads a process group, and one signal reaches the extension hosts too.
  const child = spawn(process.execPath, [...command, ...flags], { env, detached: true, stdio: 'pipe' });
  const ended = once(child, 'exit');
  const kill = () => {
    try {
      if (child.pid) process.kill(-child.pid, 'SIGKILL');
    } catch {
      // It has ended already.
    }
  };
  const interrupt = () => process.exit(130);
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
  process.on('exit', kill);
  for (const signal of signals) process.on(signal, interrupt);
  const stop = async () => {
    process.off('exit', kill);
    for (const signal of signals) process.off(signal, interrupt);
    kill();
    await ended;
  };

  let log = '';
  /** @type {string} */
  const url = await new Promise((resolve, reject) => {
    /** @type {(chunk: Buffer) => void} */
    const read = (chunk) => {
      log = (log + chunk).slice(-10_000);
      const address = /HTTP server listening on (http:\/\/127\.0\.0\.1:\d+\/)/.exec(log);
      if (address) resolve(address[1]);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    ended.then(() => reject(new Error(`code-server did not start:\n${log}`)), reject);
  });
  return { url, stop };
}
