/** What `--json` prints. Scripts rely on these fields: they may be added to, never renamed or removed. */
import type { Result } from '../../solver/run/result.js';
import { helpOn } from '../runtime/manual.js';
import { placeOf, type Source } from './source.js';

export type Report = Pick<Result, 'findings' | 'stability'> & Partial<Result>;

export interface Checked {
  readonly source: Source;
  readonly report: Report;
  readonly status: number;
}

const format = 1;

function fileObject({
  source: { path, spec },
  report,
  status,
}: Checked): { diagnostics: object[]; runs: object[]; expects: object[]; stability?: object } & Record<
  string,
  unknown
> {
  const file = path;
  return {
    file,
    status,
    diagnostics: report.findings.map(({ code, severity, span, message, data = {} }) => {
      const { line: endLine, column: endColumn } = placeOf(spec.text, span.end);
      return {
        code,
        severity,
        file,
        ...placeOf(spec.text, span.start),
        endLine,
        endColumn,
        message,
        data,
        help: helpOn(code),
      };
    }),
    stability: report.stability,
    runs: (report.runs ?? []).map(({ params, outputs, stats }) => ({
      params,
      outputs: Object.fromEntries(outputs.map(({ name, value }) => [name, value])),
      stats,
    })),
    expects: (report.verdicts ?? []).map(({ span, text, passed, actual }) => ({
      file,
      line: placeOf(spec.text, span.start).line,
      text,
      passed,
      actual,
    })),
  };
}

/** With several files, the lists run through all of them, and `files` has each apart. */
export function resultJson(checked: readonly Checked[]): string {
  const files = checked.map(fileObject);
  return JSON.stringify({
    format,
    diagnostics: files.flatMap(({ diagnostics }) => diagnostics),
    stability: files.length === 1 ? files[0].stability : undefined,
    runs: files.flatMap(({ runs }) => runs),
    expects: files.flatMap(({ expects }) => expects),
    files: files.length > 1 ? files : undefined,
  });
}

/** For a call that got to no spec. */
export function errorJson(message: string): string {
  return JSON.stringify({ format, diagnostics: [], runs: [], expects: [], error: message });
}
