/** What `--json` prints. Scripts rely on these fields: they may be added to, never renamed or removed. */
import type { Exported } from '../runtime/export/export.js';
import { type AnyResult, reportJson } from '../runtime/json.js';
import type { Source } from './source.js';

export interface Checked {
  readonly source: Source;
  readonly report: AnyResult;
  readonly status: number;
  /** What `--out` wrote, or why it could not. */
  readonly exported?: Exported;
  readonly error?: string;
  /** Of `format`: whether the file was not in the house style. */
  readonly unformatted?: boolean;
}

const format = 1;

/** With several files, the lists run through all of them, and `files` has each apart. */
export function resultJson(checked: readonly Checked[]): string {
  const files = checked.map(({ source: { path, spec }, report, status }) => ({
    file: path,
    status,
    ...reportJson(path, spec.text, report),
  }));
  return JSON.stringify({
    format,
    diagnostics: files.flatMap(({ diagnostics }) => diagnostics),
    stability: files.length === 1 ? files[0].stability : undefined,
    runs: files.flatMap(({ runs }) => runs),
    expects: files.flatMap(({ expects }) => expects),
    statistics: files.length === 1 ? files[0].statistics : undefined,
    files: files.length > 1 ? files : undefined,
    written: checked[0]?.exported?.files,
    unformatted: checked.some(({ unformatted }) => unformatted !== undefined)
      ? checked.filter(({ unformatted }) => unformatted).map(({ source }) => source.path)
      : undefined,
    error: checked.find(({ error }) => error)?.error,
  });
}

/** For a command that works on no spec, or leaves before it has a result. */
export function plainJson(fields: object): string {
  return JSON.stringify({ format, diagnostics: [], runs: [], expects: [], ...fields });
}
