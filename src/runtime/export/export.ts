/** Writes a result to a folder, for `--out` and for the Export command alike. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { counted, listed } from '../../../solver/problem/words.js';
import { type FieldEntry, writeFields } from '../../../solver/run/export/run-files.js';
import { outputTable, statisticsTable } from '../../../solver/run/export/tables.js';
import { solvedRuns } from '../../../solver/run/kept.js';
import type { Result, Run } from '../../../solver/run/result.js';
import { locate, reasonFor } from '../files.js';
import { reportJson } from '../json.js';
import { ExportFolder, signature } from './folder.js';
import { reportPage } from './report.js';

/** What made a result. */
export interface Origin {
  /** The spec's file name, and its text as it ran. */
  readonly name: string;
  readonly text: string;
  /** Where the paths in the spec start. */
  readonly folder?: string;
  readonly set?: Readonly<Record<string, number>>;
  readonly force?: boolean;
}

export interface Exported {
  /** From the top of the folder; none if nothing was written. */
  readonly files: readonly string[];
  /** Sentences on what is not as the user would take it to be. */
  readonly notices: readonly string[];
}

/** The folder cannot take the results. */
export class ExportError extends Error {}

const reasons: Readonly<Record<string, string>> = {
  ENOTDIR: 'a part of its path is not a folder',
  ENOENT: 'no folder can be made there',
  ENOSPC: 'the disk is full',
  EROFS: 'the disk is read-only',
  EPERM: 'permission is denied',
  EBUSY: 'another program has one of its files open',
  ENAMETOOLONG: 'its name is too long',
};

/** A file that ships with the bundles. */
function shipped(...path: string[]): string {
  return readFileSync(join(import.meta.dirname, '..', ...path), 'utf8');
}

/** Takes the runs one by one, so that a sweep need not hold the fields of all. `close` must follow in any case. */
export class Export {
  private readonly folder: ExportFolder;
  private readonly runs: { times: readonly number[]; fields: FieldEntry[] }[] = [];

  constructor(
    private readonly path: string,
    private readonly origin: Origin,
  ) {
    if (path === '') throw new ExportError('The folder for the results needs a name.');
    this.folder = this.writing(() => new ExportFolder(path));
  }

  /** The result is the one so far. */
  add(run: Run, { swept, inputs = [] }: Result): void {
    const { folder, runs } = this;
    if (run.failed) return;
    this.writing(() => {
      folder.protect(inputs.flatMap((input) => locate(this.origin, input) ?? []));
      const sink = swept.length > 0 ? folder.top.folder(`run-${String(runs.length + 1).padStart(3, '0')}`) : folder.top;
      runs.push({ times: run.times, fields: writeFields(run, sink) });
    });
  }

  /** What is left of a sweep in which a run failed does not replace earlier results. */
  finish(result: Result): Exported {
    const { folder, origin, path } = this;
    const runs = solvedRuns(result);
    if (runs.length === 0 || (result.status !== 'solved' && folder.holdsResults)) {
      const why = runs.length === 0 ? 'no run was solved' : 'not every run was solved, and it holds earlier results';
      return { files: [], notices: [`Nothing was written to ${path}: ${why}.`] };
    }
    const style = shipped('media', 'panel.css').replace(/@import '(.+)';/g, (_, file: string) =>
      shipped('media', file),
    );
    const panel = { script: shipped('dist', 'panel.js'), style };
    this.writing(() => {
      const table = outputTable(runs, result.swept);
      if (table) folder.top.write('outputs', '.csv', table);
      if (result.statistics?.length) folder.top.write('statistics', '.csv', statisticsTable(result.statistics));
      folder.commit(reportPage(origin.name, { text: origin.text, result, set: origin.set }, panel), (files) => [
        `${JSON.stringify(this.index({ ...result, runs }, files), undefined, 2)}\n`,
      ]);
    });
    const bare = this.runs.filter(({ fields }) => fields.length === 0).length;
    const notices = [
      result.status !== 'solved' && 'The runs that were not solved are left out.',
      bare > 0 &&
        `The fields of ${counted(bare)} of the runs were too large to keep; 'msc run --out' writes those of all.`,
      folder.yielded.length > 0 &&
        `Left as they are, with a number added to the new names: ${listed(folder.yielded.slice(0, 10), 'and')}.`,
    ];
    return { files: folder.files, notices: notices.filter((notice) => notice !== false) };
  }

  close(): void {
    this.folder.close();
  }

  /** Scripts and later versions rely on these fields: they may be added to, never renamed or removed. */
  private index(result: Result, files: readonly string[]): object {
    const { name, text, set = {}, force = false } = this.origin;
    const { version } = JSON.parse(shipped('package.json')) as { version: string };
    const report = reportJson(name, text, result);
    return {
      ...signature,
      version,
      spec: { name, text, inputs: result.inputs ?? [] },
      set,
      force,
      status: result.status,
      swept: result.swept,
      ...report,
      // The address of the manual holds on this machine only.
      diagnostics: report.diagnostics.map((diagnostic) => ({ ...diagnostic, help: undefined })),
      runs: report.runs.map((run, k) => ({ ...run, ...this.runs[k] })),
      files,
    };
  }

  private writing<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      const reason = reasons[(error as NodeJS.ErrnoException).code ?? ''] ?? reasonFor(error);
      throw new ExportError(`Cannot write to ${this.path}: ${reason}.`, { cause: error });
    }
  }
}

/** Writes a result that holds the fields of its runs. */
export function exportResult(path: string, origin: Origin, result: Result): Exported {
  const target = new Export(path, origin);
  try {
    for (const run of result.runs) target.add(run, result);
    return target.finish(result);
  } finally {
    target.close();
  }
}
