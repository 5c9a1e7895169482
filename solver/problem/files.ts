/** How a spec reaches the files that it names. The solver itself knows no file system. */
import type { Span } from '../expression/span.js';
import { DataError } from '../formats/data-error.js';
import { FindingError } from './finding.js';

export interface OpenFile {
  /** Differs from file to file, and changes when the file does. */
  readonly identity: string;
  readonly size: number;
  /** All of it, or at most the first `length` bytes. */
  read(length?: number): Uint8Array;
}

export interface Files {
  /** Takes the path as the spec writes it. Throws a DataError that says why it cannot. */
  open(path: string): OpenFile;
  /** A file of more bytes is left unread, and what depends on it is skipped. For a thread that must answer at once. */
  readonly limit?: number;
}

export interface FileUse {
  readonly path: string;
  readonly span: Span;
}

export const noFiles: Files = {
  open() {
    throw new DataError('No files can be read here.');
  },
};

/** What was made of the files read last, or what was wrong with them: a spec is elaborated at every keystroke. */
const parsed = new Map<string, { outcome: unknown; size: number }>();
const [keptFiles, keptBytes] = [32, 256e6];

/** `reading` tells apart the ways in which one file is parsed. The key is unique to the outcome. */
export function parseOnce<T>(file: OpenFile, reading: string, parse: (bytes: Uint8Array, key: string) => T): T {
  const key = `${file.identity} ${reading}`;
  let entry = parsed.get(key);
  parsed.delete(key);
  if (!entry) {
    const bytes = file.read();
    try {
      entry = { outcome: parse(bytes, key), size: file.size };
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      entry = { outcome: error, size: 0 };
    }
  }
  let held = [...parsed.values()].reduce((sum, { size }) => sum + size, entry.size);
  for (const [oldest, { size }] of parsed) {
    if (parsed.size < keptFiles && held <= keptBytes) break;
    parsed.delete(oldest);
    held -= size;
  }
  parsed.set(key, entry);
  if (entry.outcome instanceof DataError) throw entry.outcome;
  return entry.outcome as T;
}

/** Pins what is wrong with a file to the place that names it. */
export function blamingFile<T>({ path, span }: FileUse, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    throw new FindingError('data', span, `${path}: ${error.message}`, { data: { path } });
  }
}
