/** The folder of an export. Files gather in a hidden folder inside it, and take their places once all are whole. */
import {
  closeSync,
  fsyncSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join, posix, resolve } from 'node:path';
import type { Content } from '../../../solver/formats/export/bytes.js';
import { fileStem } from '../../../solver/formats/export/names.js';
import type { Sink } from '../../../solver/run/export/sink.js';

/** These two names never yield to another file. The index lists the files, and so tells them from the user's. */
export const [indexFile, reportFile] = ['result.json', 'report.html'];
export const signature = { format: 1, generator: 'multiscale' } as const;

/** An index may have been edited: it is believed only as far as it names what an export could have written. */
const exportedPath = /^([\p{L}\p{M}\p{N}_-]+\/){0,2}[\p{L}\p{M}\p{N}_-]+\.(vtu|pvd|npy|csv|html)$/u;
const stagePrefix = `.msc-${fileStem(hostname())}-`;

/** Windows and macOS take these for one name. */
function folded(path: string): string {
  return path.normalize('NFC').toUpperCase().toLowerCase();
}

function identityOf(location: string): string | undefined {
  const status = statSync(location, { bigint: true, throwIfNoEntry: false });
  return status && `${status.dev} ${status.ino}`;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** The folders on the way to a path, the innermost first. */
function foldersOf(path: string): string[] {
  const folder = posix.dirname(path);
  return folder === '.' ? [] : [folder, ...foldersOf(folder)];
}

function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It holds something, which is to stay.
  }
}

function writeWhole(location: string, content: Content): void {
  mkdirSync(dirname(location), { recursive: true });
  const file = openSync(location, 'wx');
  try {
    for (const piece of content) writeFileSync(file, piece);
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

export class ExportFolder {
  readonly top: Sink = this.sinkAt('');
  /** The files so far, in the order in which they were written. */
  readonly files: string[] = [];
  /** Names that a file of the user's has, so that ours got another. */
  readonly yielded: string[] = [];
  private readonly location: string;
  /** The files of the export that is there already. */
  private readonly earlier = new Set<string>();
  private readonly claimed = new Set<string>();
  private readonly inputs = new Set<string | undefined>();
  private stage?: string;
  /** The folders that had to be made, the innermost first. */
  private readonly made: string[] = [];

  /** Throws if no export can go there. Leaves nothing behind, so that an interrupted run does not either. */
  constructor(path: string) {
    this.location = resolve(path);
    if (statSync(this.location, { throwIfNoEntry: false })?.isDirectory() === false)
      throw new Error('it is not a folder');
    try {
      this.staged('');
    } finally {
      this.close();
    }
    if (this.status(indexFile)) this.readIndex();
    this.demandFree(reportFile);
  }

  get holdsResults(): boolean {
    return this.earlier.has(indexFile);
  }

  /** These files stay, even if an earlier export wrote them. */
  protect(locations: readonly string[]): void {
    for (const location of locations) this.inputs.add(identityOf(location));
  }

  /** Puts the files in their places and removes those of the earlier export. If that fails, all is put back. */
  commit(report: Content, index: (files: readonly string[]) => Content): void {
    const files = [...this.files, reportFile];
    writeWhole(this.staged(`new/${reportFile}`), report);
    writeWhole(this.staged(`new/${indexFile}`), index(files));
    for (const path of [...files, indexFile]) this.demandFree(path);
    const stale = [...this.earlier].filter((path) => path !== indexFile && this.isOurs(path));
    const moves = [
      ...stale.map((path, k) => [join(this.location, path), this.staged(`old-${k}`)]),
      ...[...files, indexFile].map((path) => [this.staged(`new/${path}`), join(this.location, path)]),
    ];
    let done = 0;
    try {
      for (const [from, to] of moves) {
        mkdirSync(dirname(to), { recursive: true });
        renameSync(from, to);
        done++;
      }
    } catch (error) {
      // Should this fail too, the earlier files must outlast `close`.
      const { stage } = this;
      this.stage = undefined;
      for (const [from, to] of moves.slice(0, done).reverse()) renameSync(to, from);
      this.stage = stage;
      throw error;
    }
    this.files.push(reportFile, indexFile);
    for (const folder of [...new Set(stale.flatMap(foldersOf))].sort().reverse())
      removeIfEmpty(join(this.location, folder));
    this.removeAbandoned();
  }

  /** Removes what was not committed. */
  close(): void {
    if (this.stage) rmSync(this.stage, { recursive: true, force: true });
    for (const folder of this.made.splice(0)) removeIfEmpty(folder);
    this.stage = undefined;
  }

  private sinkAt(path: string): Sink {
    return {
      path,
      write: (stem, extension, content) => {
        const name = this.claim(path, stem, extension, (file) => this.isFree(file));
        writeWhole(this.staged(`new/${path}${name}`), content);
        this.files.push(path + name);
        return name;
      },
      folder: (stem) =>
        this.sinkAt(`${path}${this.claim(path, stem, '', (folder) => this.status(folder)?.isDirectory() ?? true)}/`),
    };
  }

  private claim(folder: string, stem: string, extension: string, isFree: (path: string) => boolean): string {
    for (let n = 1; ; n++) {
      const name = `${fileStem(stem)}${n > 1 ? `-${n}` : ''}${extension}`;
      if (this.claimed.has(folded(folder + name))) continue;
      this.claimed.add(folded(folder + name));
      if (isFree(folder + name)) return name;
      this.yielded.push(folder + name);
    }
  }

  private staged(path: string): string {
    for (let tries = 1; !this.stage; tries++) {
      try {
        this.make(this.location);
        this.stage = mkdtempSync(join(this.location, `${stagePrefix}${process.pid}-`));
      } catch (error) {
        // Another run may just have removed a parent that it had made and left empty.
        if ((error as NodeJS.ErrnoException).code !== 'ENOENT' || tries === 5) throw error;
      }
    }
    return join(this.stage, path);
  }

  /** Level by level: Node's recursive `mkdir` never returns where a file system answers ENOENT, as Linux's proc does. */
  private make(folder: string): void {
    if (statSync(folder, { throwIfNoEntry: false })) return;
    if (dirname(folder) !== folder) this.make(dirname(folder));
    try {
      mkdirSync(folder);
      this.made.unshift(folder);
    } catch (error) {
      // Runs that start together may share a parent.
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }

  /** What an export on this machine had gathered when its process was ended. */
  private removeAbandoned(): void {
    for (const name of readdirSync(this.location).filter((each) => each.startsWith(stagePrefix))) {
      const [, pid] = /^(\d+)-\w{6}$/.exec(name.slice(stagePrefix.length)) ?? [];
      if (pid && !isRunning(Number(pid))) rmSync(join(this.location, name), { recursive: true, force: true });
    }
  }

  private readIndex(): void {
    let index: { format?: unknown; generator?: unknown; files?: unknown } | undefined;
    try {
      if (this.status(indexFile)?.isFile()) index = JSON.parse(readFileSync(join(this.location, indexFile), 'utf8'));
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
    if (index?.generator !== signature.generator) return this.demandFree(indexFile);
    if (index.format !== signature.format || !Array.isArray(index.files))
      throw new Error('it holds results in a format that this version does not know');
    for (const path of index.files) if (typeof path === 'string' && exportedPath.test(path)) this.earlier.add(path);
    this.earlier.add(indexFile);
  }

  private status(path: string): Stats | undefined {
    return lstatSync(join(this.location, path), { throwIfNoEntry: false });
  }

  /** No link is followed, so nothing outside the folder is touched. */
  private isOurs(path: string): boolean {
    return (
      this.earlier.has(path) &&
      foldersOf(path)
        .reverse()
        .every((folder) => this.status(folder)?.isDirectory()) &&
      this.status(path)?.isFile() === true &&
      !this.inputs.has(identityOf(join(this.location, path)))
    );
  }

  private isFree(path: string): boolean {
    return !this.status(path) || this.isOurs(path);
  }

  private demandFree(path: string): void {
    if (!this.isFree(path)) throw new Error(`its ${path} is not that of an earlier export, and would be lost`);
  }
}
