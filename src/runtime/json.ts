import type { Result } from '../../solver/run/result.js';
import { helpOn } from './manual.js';
import { placeOf } from './place.js';
import type { ReportJson } from './report.js';

export type AnyResult = Pick<Result, 'findings' | 'stability'> & Partial<Result>;

export function reportJson(file: string, specText: string, report: AnyResult): ReportJson {
  return {
    diagnostics: report.findings.map(({ code, severity, span, message, data = {} }) => {
      const { line: endLine, column: endColumn } = placeOf(specText, span.end);
      return {
        code,
        severity,
        file,
        ...placeOf(specText, span.start),
        endLine,
        endColumn,
        message,
        data,
        help: helpOn(code),
      };
    }),
    stability: report.stability,
    runs: (report.runs ?? []).map(({ params, outputs, stats, adaptation }) => ({
      params,
      outputs: Object.fromEntries(outputs.map(({ name, value }) => [name, value])),
      stats,
      ...(adaptation && { adaptation }),
    })),
    statistics: report.statistics?.map(({ outputs, ...rest }) => ({
      ...rest,
      outputs: Object.fromEntries(outputs.map(({ name, ...moments }) => [name, moments])),
    })),
    expects: (report.verdicts ?? []).map(({ span, text, passed, actual }) => ({
      file,
      line: placeOf(specText, span.start).line,
      text,
      passed,
      actual,
    })),
  };
}
