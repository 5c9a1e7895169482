/** Judges the `expect` lines. */
import { type Finding, finding } from '../problem/finding.js';
import type { Expectation } from '../problem/problem.js';
import { figure } from '../problem/words.js';
import type { Verdict } from './result.js';
import { momentOf } from './statistics.js';
import { complexOf, type Entry, formatValue, nested } from './values.js';

/** The two sides of an `expect` in one run. */
export interface Reading {
  readonly subject: readonly Entry[];
  readonly value: readonly Entry[];
}

/** The subject in other runs of a sweep. */
export interface Across {
  /** The run before the last, and how far the swept param moved: |log(p₂/p₁)|. */
  readonly previous?: { readonly subject: readonly Entry[]; readonly logRatio: number };
  samples(): Entry[];
}

const moments = { sample_mean: 'mean', sample_deviation: 'deviation', confidence: 'confidence' } as const;

function distance(a: Entry, b: Entry = 0): number {
  return Math.hypot(complexOf(a).re - complexOf(b).re, complexOf(a).im - complexOf(b).im);
}

/** Of a vector or matrix every entry counts, and a percentage is one of the largest expected entry. */
function holds(
  { relation, tolerance, relative }: Expectation,
  actual: readonly Entry[],
  expected: readonly Entry[],
): boolean {
  const slack = tolerance * (relative ? Math.max(...expected.map((entry) => distance(entry))) : 1);
  if (relation === '=') return actual.every((entry, k) => distance(entry, expected[k]) <= slack);
  const [a, b] = [complexOf(actual[0]), complexOf(expected[0])];
  const margin = (relation.startsWith('<') ? b.re - a.re : a.re - b.re) + slack;
  return a.im === 0 && b.im === 0 && (margin > 0 || (margin === 0 && relation.endsWith('=')));
}

export function judge(
  text: string,
  expectation: Expectation,
  reading: Reading,
  { previous, samples }: Across,
): { verdict: Verdict; failure?: Finding } {
  const { span, subjectSpan, subject, relation, statistic, tolerance, relative } = expectation;
  const rate = (): number =>
    previous ? Math.log(distance(previous.subject[0]) / distance(reading.subject[0])) / previous.logRatio : NaN;
  const entries = statistic
    ? [statistic === 'rate' ? rate() : momentOf(samples(), moments[statistic])]
    : reading.subject;
  const actual = nested(subject.shape, entries);
  const verdict = {
    span,
    text: text.slice(subjectSpan.start, span.end),
    passed: holds(expectation, entries, reading.value),
    actual,
  };
  if (verdict.passed) return { verdict };
  const expected = nested(subject.shape, reading.value);
  const within = tolerance > 0 ? ` within ${relative ? `${figure(100 * tolerance)}%` : figure(tolerance)}` : '';
  const demand = { '=': '', '<': 'below ', '<=': 'at most ', '>': 'above ', '>=': 'at least ' }[relation];
  const message =
    statistic === 'rate' && !previous
      ? 'A rate needs two values of the sweep that is written last.'
      : `${text.slice(subjectSpan.start, subjectSpan.end)} is ${formatValue(actual, 10)}; expected ${demand}${formatValue(expected, 10)}${within}.`;
  return { verdict, failure: finding('error', 'expect', span, message, { data: { actual, expected } }) };
}
