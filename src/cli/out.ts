/** `--out` and `--save`. This module and those of the export are set up only when one is given. */
import { accessSync, constants, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import type { Result, RunOptions } from '../../solver/run/result.js';
import type { Host } from '../../solver/run/run.js';
import { Export, ExportError, type Origin } from '../runtime/export/export.js';
import { reasonFor } from '../runtime/files.js';
import { resultExtension, saveResult } from '../runtime/result-file.js';
import type { Flags } from './flags.js';
import type { Checked } from './json.js';
import { type Source, UsageError } from './source.js';

type Solve = (onRun?: Host['onRun']) => Promise<Result>;
type Written = Pick<Checked, 'exported' | 'error'> & { readonly report: Result };

/** A wrong folder stops the run before it starts. One that fails later does not lose the run's outputs. */
async function exporting(folder: string, origin: Origin, solve: Solve): Promise<Written> {
  let error: string | undefined;
  const attempt = <T>(work: () => T): T | undefined => {
    try {
      return error ? undefined : work();
    } catch (cause) {
      if (!(cause instanceof ExportError)) throw cause;
      error = cause.message;
      return undefined;
    }
  };
  const target = attempt(() => new Export(folder, origin));
  if (!target) throw new UsageError(error);
  try {
    const report = await solve((run, soFar) => attempt(() => target.add(run, soFar)));
    const exported = attempt(() => target.finish(report));
    return { report, exported, error };
  } finally {
    target.close();
  }
}

/** The ending keeps a slip from replacing a spec or its data. */
function checkTarget(path: string): void {
  if (!path.toLowerCase().endsWith(`.${resultExtension}`))
    throw new UsageError(`The file in --save must end in .${resultExtension}.`);
  try {
    accessSync(dirname(path), constants.W_OK);
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Error('it is a folder');
  } catch (error) {
    throw new UsageError(`Cannot write ${path}: ${reasonFor(error)}.`);
  }
}

export async function writing(
  { out, save }: Flags,
  { path, spec: { text } }: Source,
  { set, force }: RunOptions,
  solve: Solve,
): Promise<Written> {
  const origin = { name: basename(path), text, folder: dirname(path), set, force };
  if (save !== undefined) checkTarget(save);
  const written: Written = out === undefined ? { report: await solve() } : await exporting(out, origin, solve);
  try {
    if (save !== undefined && written.report.runs.length > 0)
      await saveResult(save, { origin, result: written.report });
    return written;
  } catch (error) {
    return { ...written, error: `Cannot write ${save}: ${reasonFor(error)}.` };
  }
}
