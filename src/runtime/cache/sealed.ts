/** Files that only this build reads back: a line that names them, the value as V8 clones it, and the SHA-256 of both. */
import { createHash, randomBytes } from 'node:crypto';
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';

/** A digest of the solver's source, which the build fills in. A fix in the solver must not meet answers from before it. */
declare const SOLVER_BUILD: string | undefined;
export const build: string = typeof SOLVER_BUILD === 'string' ? SOLVER_BUILD : 'source';

const hashBytes = 32;

function headOf(name: string): Buffer {
  return Buffer.from(`multiscale-entry 1 ${build} ${name}\n`);
}

/** Readers see all of it or nothing, also if this process is killed. Gives its size. */
export function writeSealed(path: string, name: string, value: unknown): number {
  const parts = [headOf(name), serialize(value)];
  const bytes = Buffer.concat([...parts, createHash('sha256').update(parts[0]).update(parts[1]).digest()]);
  const partial = `${path}.${randomBytes(6).toString('hex')}`;
  try {
    writeFileSync(partial, bytes, { flag: 'wx' });
    renameSync(partial, path);
  } catch (error) {
    rmSync(partial, { force: true });
    throw error;
  }
  return bytes.length;
}

/** Undefined if it is missing, damaged, of another build or under another name. */
export function readSealed<Value>(path: string, name: string): Value | undefined {
  try {
    const [bytes, head] = [readFileSync(path), headOf(name)];
    const body = bytes.subarray(0, -hashBytes);
    const isSound =
      head.equals(body.subarray(0, head.length)) &&
      createHash('sha256').update(body).digest().equals(bytes.subarray(-hashBytes));
    return isSound ? (owning(deserialize(body.subarray(head.length))) as Value) : undefined;
  } catch {
    return undefined;
  }
}

/** V8 gives arrays as views into the whole file, which each would take along to another thread. */
function owning(value: unknown, seen = new Set<unknown>()): unknown {
  if (ArrayBuffer.isView(value)) return (value as Float64Array).slice();
  if (typeof value !== 'object' || value === null || seen.has(value)) return value;
  seen.add(value);
  const record = value as Record<string, unknown>;
  for (const name of Object.keys(record)) record[name] = owning(record[name], seen);
  return value;
}
