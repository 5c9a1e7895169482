/** `--out`. This module and those of the export are set up only when it is given. */
import { basename, dirname } from 'node:path';
import type { Result, RunOptions } from '../../solver/run/result.js';
import type { Host } from '../../solver/run/run.js';
import { Export, ExportError } from '../runtime/export/export.js';
import type { Checked } from './json.js';
import { type Source, UsageError } from './source.js';

/** A wrong folder stops the run before it starts. One that fails later does not lose the run's outputs. */
export async function exporting(
  folder: string,
  { path, spec: { text } }: Source,
  { set, force }: RunOptions,
  solve: (onRun: Host['onRun']) => Promise<Result>,
): Promise<Pick<Checked, 'report' | 'exported' | 'error'>> {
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
  const target = attempt(() => new Export(folder, { name: basename(path), text, folder: dirname(path), set, force }));
  if (!target) throw new UsageError(error);
  try {
    const report = await solve((run, soFar) => attempt(() => target.add(run, soFar)));
    const exported = attempt(() => target.finish(report));
    return { report, exported, error };
  } finally {
    target.close();
  }
}
