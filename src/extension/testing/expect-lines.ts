/** The `expect` lines of a spec as tests, and what a result says of each. */
import type { Span } from '../../../solver/expression/span.js';
import type { Finding } from '../../../solver/problem/finding.js';
import type { ExpectStatement, Spec } from '../../../solver/problem/spec.js';
import type { OutputValue, Result } from '../../../solver/run/result.js';
import { formatValue } from '../../../solver/run/values.js';
import { failureOf } from '../values/marks.js';

export interface ExpectLine {
  /** Lasts while the line's own text does, so that a verdict stays with it when lines move. */
  readonly id: string;
  readonly label: string;
  readonly statement: ExpectStatement;
}

export type Judgment =
  | { readonly state: 'passed'; readonly actual: string }
  | { readonly state: 'failed'; readonly message: string; readonly expected: string; readonly actual: string }
  | { readonly state: 'errored'; readonly errors: readonly Pick<Finding, 'span' | 'message'>[] };

function oneLine(text: string, { start, end }: Span): string {
  return text.slice(start, end).replace(/\s+/g, ' ').trim();
}

export function expectLines({ text, expects }: Spec): ExpectLine[] {
  const seen = new Map<string, number>();
  return expects.map((statement) => {
    const label = oneLine(text, statement.span).replace(/^expect ?(?=.)/, '');
    seen.set(label, (seen.get(label) ?? 0) + 1);
    return { id: `${seen.get(label)} ${label}`, label, statement };
  });
}

/** As for `msc test`, no line passes in a spec that has an error, even in a run of a sweep that is not judged. */
export function judgmentOf(text: string, { relation, value, span }: ExpectStatement, result: Result): Judgment {
  const errors = result.findings.filter(({ severity, code }) => severity === 'error' && code !== 'expect');
  if (errors.length > 0) return { state: 'errored', errors };
  const verdict = result.verdicts.find((each) => each.span.start === span.start);
  if (!verdict) return { state: 'errored', errors: [{ span, message: 'The run ended before this line was judged.' }] };
  const actual = formatValue(verdict.actual, 10);
  if (verdict.passed) return { state: 'passed', actual };
  const failure = failureOf(result, verdict);
  const target = formatValue((failure?.data?.expected as OutputValue | undefined) ?? NaN, 10);
  const tolerance = oneLine(text, { start: value.span.end, end: span.end });
  const expected = [relation === '=' ? '' : relation, target, tolerance].join(' ').trim();
  return { state: 'failed', message: failure?.message ?? 'This does not hold.', expected, actual };
}
