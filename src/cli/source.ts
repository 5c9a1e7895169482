import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from '../language/parse.js';
import type { Parsed } from '../language/requests.js';
import { reasonFor } from '../runtime/files.js';
import { readText } from '../runtime/read-text.js';

/** A wrong call of the command: exit status 2. */
export class UsageError extends Error {}

export interface Source extends Parsed {
  readonly path: string;
}

function reading<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new UsageError(`Cannot read ${path}: ${reasonFor(error)}.`);
  }
}

export function loadSource(path: string): Source {
  return { path, ...parse(reading(path, () => readText(path))) };
}

/** The file itself, or the specs in a folder and below it, in the order of their names. */
export function specsUnder(path: string): string[] {
  if (!reading(path, () => statSync(path)).isDirectory()) return [path];
  return reading(path, () => readdirSync(path, { withFileTypes: true }))
    .filter((entry) =>
      entry.isDirectory() ? !entry.name.startsWith('.') && entry.name !== 'node_modules' : entry.name.endsWith('.msc'),
    )
    .map(({ name }) => join(path, name))
    .sort()
    .flatMap(specsUnder);
}
