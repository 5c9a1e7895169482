// Runs dist/cli.cjs, from V8's compiled code where the build left that: compiling is much of a small run's time.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';

const folder = join(import.meta.dirname, '..', 'dist');
export const bundle = join(folder, 'cli.cjs');
export const codeCache = join(folder, 'cli.cache');

/** @returns {Script} */
export function start() {
  // V8 ignores a cache that another version made.
  const cachedData = existsSync(codeCache) ? readFileSync(codeCache) : undefined;
  const source = `(function (require, module, __dirname) {${readFileSync(bundle, 'utf8')}\n})`;
  const script = new Script(source, { filename: bundle, cachedData });
  script.runInThisContext()(createRequire(bundle), { exports: {} }, folder);
  return script;
}
