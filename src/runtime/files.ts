/** The files that a spec names, on this machine's disk. */
import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { DataError } from '../../solver/formats/data-error.js';
import type { Files } from '../../solver/problem/files.js';

/** Where a spec stands. Plain data, to pass between threads. */
export interface Whereabouts {
  /** Absent for a spec that is not on disk. */
  readonly folder?: string;
  /** Set while the workspace is not trusted. */
  readonly restricted?: boolean;
}

const reasons: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ERR_FS_FILE_TOO_LARGE: 'it is larger than 2 GB',
};

export function reasonFor(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return reasons[code] ?? message;
}

function reading<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new DataError(`The file cannot be read: ${reasonFor(error)}.`);
  }
}

/** Either slash separates folders, so that a spec moves between systems. Undefined if the path leads nowhere. */
export function locate({ folder, restricted }: Whereabouts, path: string): string | undefined {
  const slashed = path.replaceAll('\\', '/');
  if (restricted || path.includes('\0') || (folder === undefined && !isAbsolute(slashed))) return undefined;
  return resolve(folder ?? '', slashed);
}

/** macOS and Windows may store an accent in another form than the one typed. */
function stored(location: string): string {
  const forms = [location, location.normalize('NFC'), location.normalize('NFD')];
  return forms.find((form) => statSync(form, { throwIfNoEntry: false })) ?? location;
}

function headOf(location: string, length: number): Uint8Array {
  const [descriptor, bytes] = [openSync(location, 'r'), new Uint8Array(length)];
  try {
    return bytes.subarray(0, readSync(descriptor, bytes));
  } finally {
    closeSync(descriptor);
  }
}

export function filesAt(whereabouts: Whereabouts): Files {
  return {
    open(path) {
      if (whereabouts.restricted) throw new DataError('No file is read until the workspace is trusted.');
      const wanted = path.includes('\0') ? '' : locate(whereabouts, path);
      if (wanted === undefined) throw new DataError('Paths are relative to the spec, so save it to disk first.');
      const location = reading(() => stored(wanted));
      const status = reading(() => statSync(location));
      // A device or a pipe might never end.
      if (!status.isFile()) throw new DataError(`This is ${status.isDirectory() ? 'a folder' : 'no ordinary file'}.`);
      return {
        identity: `${location} ${status.size} ${status.mtimeMs} ${status.ctimeMs}`,
        size: status.size,
        read: (length) => reading(() => (length === undefined ? readFileSync(location) : headOf(location, length))),
      };
    },
  };
}
