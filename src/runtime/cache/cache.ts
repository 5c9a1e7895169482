/** The store on this machine's disk. An entry is one file, so processes share the folder without a lock. */
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type { Store } from '../../../solver/methods/store.js';
import { digest } from './digest.js';
import { build, readSealed, writeSealed } from './sealed.js';

/** Plain data, to pass between threads. */
export interface CacheOptions {
  readonly folder: string;
  readonly mostBytes: number;
}

export interface Usage {
  readonly entries: number;
  readonly bytes: number;
}

const usualGigabytes = 2;
const blockBytes = 4096;
/** Nothing else in the folder is ever removed. The longer name is that of an entry which is being written. */
const entryName = /^[\da-f]{40}(\.[\da-f]{12})?$/;
const abandonedMs = 3_600_000;

function userFolder({ LOCALAPPDATA, XDG_CACHE_HOME }: NodeJS.ProcessEnv): string {
  if (process.platform === 'win32') return LOCALAPPDATA || join(homedir(), 'AppData', 'Local');
  return process.platform === 'darwin'
    ? join(homedir(), 'Library', 'Caches')
    : XDG_CACHE_HOME || join(homedir(), '.cache');
}

export function cacheOptions(env: NodeJS.ProcessEnv = process.env): CacheOptions {
  const gigabytes = Number(env.MSC_CACHE_GB || NaN);
  return {
    folder: resolve(env.MSC_CACHE_DIR || join(userFolder(env), 'multiscale')),
    mostBytes: 1e9 * (gigabytes >= 0 ? gigabytes : usualGigabytes),
  };
}

/** Level by level: Node's recursive `mkdir` never returns where a file system answers ENOENT, as Linux's proc does. */
export function makeFolder(folder: string): void {
  if (existsSync(folder)) return;
  if (dirname(folder) !== folder) makeFolder(dirname(folder));
  try {
    mkdirSync(folder, { mode: 0o700 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
}

/** A cache that cannot be used costs time, and must not cost a run. */
function ifPossible(work: () => void): void {
  try {
    work();
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).code) throw error;
  }
}

function onDisk(bytes: number): number {
  return blockBytes * Math.ceil(bytes / blockBytes);
}

export class Cache implements Store {
  readonly interval: number = 1000;
  private readonly entries: string;
  /** Each write adds a line with its size, so that the folder is counted only once it may be full. */
  private readonly ledger: string;

  constructor(private readonly options: CacheOptions) {
    this.entries = join(options.folder, 'entries');
    this.ledger = join(this.entries, 'sizes');
  }

  digest(content: unknown): string {
    return digest([build, content]);
  }

  read<Value>(key: string): Value | undefined {
    const path = join(this.entries, key);
    const value = existsSync(path) ? readSealed<Value>(path, key) : undefined;
    if (value !== undefined) ifPossible(() => utimesSync(path, new Date(), new Date()));
    return value;
  }

  write(entries: readonly (readonly [string, unknown])[]): void {
    ifPossible(() => {
      makeFolder(this.entries);
      appendFileSync(
        this.ledger,
        `${entries.reduce((sum, [key, value]) => sum + onDisk(writeSealed(join(this.entries, key), key, value)), 0)}\n`,
      );
      const sizes = readFileSync(this.ledger, 'latin1').split('\n');
      if (sizes.length > 2000 || !(sizes.reduce((sum, line) => sum + Number(line), 0) <= this.options.mostBytes))
        this.trim();
    });
  }

  remove(key: string): void {
    ifPossible(() => rmSync(join(this.entries, key), { force: true }));
  }

  usage(): Usage {
    const files = this.files();
    return { entries: files.length, bytes: files.reduce((sum, { bytes }) => sum + bytes, 0) };
  }

  /** Gives what it held. */
  clear(): Usage {
    const usage = this.usage();
    for (const path of [...this.files().map((file) => file.path), this.ledger]) rmSync(path, { force: true });
    return usage;
  }

  /** The most recently used come first. */
  private files(): { path: string; bytes: number; used: number }[] {
    const names = existsSync(this.entries) ? readdirSync(this.entries).filter((name) => entryName.test(name)) : [];
    return names
      .flatMap((name) => {
        const path = join(this.entries, name);
        const status = statSync(path, { throwIfNoEntry: false });
        const isAbandoned = status && name.includes('.') && status.mtimeMs < Date.now() - abandonedMs;
        return status?.isFile() ? { path, bytes: onDisk(status.size), used: isAbandoned ? 0 : status.mtimeMs } : [];
      })
      .sort((a, b) => b.used - a.used);
  }

  /** A full cache is cut to well below its cap, so that it is seldom counted. */
  private trim(): void {
    const files = this.files();
    const { mostBytes } = this.options;
    const room = files.reduce((sum, { bytes }) => sum + bytes, 0) > mostBytes ? 0.75 * mostBytes : mostBytes;
    let kept = 0;
    for (const { path, bytes, used } of files) {
      if (used > 0 && kept + bytes <= room) kept += bytes;
      else rmSync(path, { force: true });
    }
    writeFileSync(this.ledger, `${kept}\n`);
  }
}
