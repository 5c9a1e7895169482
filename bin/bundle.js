// Runs dist/cli.cjs, from V8's compiled code where the build left that: compiling is much of a small run's time.
// This folder is CommonJS, which Node starts faster than a module.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const folder = join(__dirname, '..', 'dist');
const bundle = join(folder, 'cli.cjs');
const codeCache = join(folder, 'cli.cache');

/** Most calls use none of these, and together they take 20 ms to load. */
const seldom = ['node:child_process', 'node:crypto', 'node:fs/promises', 'node:worker_threads', 'readline'];

/** @type {(name: string) => unknown} */
const lazily = (name) =>
  seldom.includes(name) ? new Proxy({}, { get: (_, key) => Reflect.get(Object(require(name)), key) }) : require(name);

/** @returns {Script} */
function start() {
  // V8 ignores a cache that another version made.
  const cachedData = existsSync(codeCache) ? readFileSync(codeCache) : undefined;
  const source = `(function (require, module, __dirname) {${readFileSync(bundle, 'latin1')}\n})`;
  const script = new Script(source, { filename: bundle, cachedData });
  script.runInThisContext()(lazily, { exports: {} }, folder);
  return script;
}

module.exports = { bundle, codeCache, start };
