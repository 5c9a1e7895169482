// What all scripts share. It imports only Node, since it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const root = dirname(import.meta.dirname);

/**
 * Runs a program in the project's folder, and ends this script if it fails.
 * @param {string} program
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 * @returns {void}
 */
export function execute(program, args, options = {}) {
  const { status, error } = spawnSync(program, args, { cwd: root, stdio: 'inherit', ...options });
  if (error) console.error(`Could not run ${program}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * Runs a script with this Node, which needs no shell on any platform.
 * @param {string} script Relative to the project's folder.
 * @param {string[]} [args]
 * @returns {void}
 */
export function node(script, args = []) {
  execute(process.execPath, [join(root, script), ...args]);
}

/**
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 * @returns {void}
 */
export function npm(args, options = {}) {
  const script = process.env.npm_execpath;
  if (script?.endsWith('npm-cli.js')) execute(process.execPath, [script, ...args], options);
  else execute('npm', args, { shell: process.platform === 'win32', ...options });
}

const stamp = join(root, 'node_modules', '.multiscale-lock');

/** @returns {string} */
function lockDigest() {
  return createHash('sha256')
    .update(readFileSync(join(root, 'package-lock.json')))
    .digest('hex');
}

/**
 * Notes that the installed packages are those of the lock file.
 * @returns {void}
 */
export function markInstalled() {
  if (existsSync(join(root, 'package-lock.json'))) writeFileSync(stamp, lockDigest());
}

/**
 * Installs the packages if they are missing or outdated, and builds.
 * @returns {void}
 */
export function setUp() {
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== lockDigest()) {
    npm(['ci', '--ignore-scripts', '--include=dev']);
    markInstalled();
  }
  node('scripts/build.js');
}
