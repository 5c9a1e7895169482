// Under `ulimit -v`, WebAssembly cannot reserve its 10 GB of guard pages, and only a flag at the start does without them.
const { existsSync, readFileSync } = require('node:fs');

const flag = '--disable-wasm-trap-handler';

/** @returns {boolean} */
function needsRestart() {
  if (process.execArgv.includes(flag) || !existsSync('/proc/self/limits')) return false;
  return /^Max address space +\d/m.test(readFileSync('/proc/self/limits', 'latin1'));
}

/** @returns {void} */
function restart() {
  const args = [flag, ...process.execArgv, ...process.argv.slice(1)];
  const child = require('node:child_process').spawn(process.execPath, args, { stdio: 'inherit' });
  /** @type {NodeJS.Signals[]} */
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
  for (const signal of signals) process.on(signal, () => child.kill(signal));
  child.on('exit', (status) => process.exit(status ?? 3));
}

module.exports = { needsRestart, restart };
