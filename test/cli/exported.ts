/** Runs `msc run --out` in a folder that lasts for one test. */
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { beside } from '../support.js';

export function workplace(contents = {}) {
  const { folder } = beside(contents);
  const at = (path) => join(folder, path);
  const run = (spec, out = 'out', ...flags) => {
    writeFileSync(at('spec.msc'), spec);
    const bin = join(import.meta.dirname, '..', '..', 'bin', 'msc.js');
    const args = [bin, 'run', 'spec.msc', '--out', out, ...flags];
    return spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
  };
  /** Every file below a folder, hidden ones too. */
  const list = (path = 'out') =>
    readdirSync(at(path), { recursive: true, encoding: 'utf8' })
      .filter((name) => !statSync(join(at(path), name)).isDirectory())
      .map((name) => name.replaceAll('\\', '/'))
      .sort();
  return { at, run, list, text: (path) => readFileSync(at(path), 'utf8'), bytes: (path) => readFileSync(at(path)) };
}

export function exported(spec, ...flags) {
  const place = workplace();
  const { status, stderr } = place.run(spec, 'out', ...flags);
  expect(status, stderr).toBe(0);
  return place;
}
