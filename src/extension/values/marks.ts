/** What a result says beside the `output` and `expect` lines. */
import type { Span } from '../../../solver/expression/span.js';
import type { Finding } from '../../../solver/problem/finding.js';
import { counted, figure } from '../../../solver/problem/words.js';
import type { Output, OutputValue, Result, Run, Verdict } from '../../../solver/run/result.js';
import { formatValue } from '../../../solver/run/values.js';
import type { Snapshot } from '../snapshot.js';

export interface Mark {
  /** The whole statement, in the text as it ran. */
  readonly span: Span;
  readonly kind: 'value' | 'passed' | 'failed';
  /** One short line. */
  readonly label: string;
  /** Plain text for a fixed-width font. */
  readonly detail: string;
}

const widestLabel = 48;
/** A hover with more rows would be slow to open. */
const mostRows = 1000;
const allDigits = 12;

type List = readonly OutputValue[];
const isList = (value: OutputValue): value is List => Array.isArray(value);

/** Gives up digits first, and entries last. */
function short(value: OutputValue): string {
  const fitting = [6, 4].map((digits) => formatValue(value, digits)).find(({ length }) => length <= widestLabel);
  if (fitting || !isList(value)) return fitting ?? formatValue(value, 4);
  const [first] = value;
  if (isList(first)) return `${counted(value.length)} × ${counted(first.length)} matrix`;
  return `[${formatValue(first, 4)}, …, ${formatValue(value[value.length - 1], 4)}], ${counted(value.length)} entries`;
}

function table(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, k) => rows.reduce((width, row) => Math.max(width, row[k]?.length ?? 0), 0));
  const lines = rows.map((row) => row.map((cell, k) => cell.padEnd(widths[k] ?? 0)).join('  '));
  const omitted = lines.length - mostRows;
  if (omitted > 1) lines.splice(mostRows / 2, omitted, `… ${counted(omitted)} more rows, which an export holds`);
  return lines.map((line) => line.trimEnd()).join('\n');
}

/** A row for each row of a matrix or entry of a vector. */
function whole(value: OutputValue): string {
  if (!isList(value) || value.length === 0) return formatValue(value, allDigits);
  return table(value.map((row) => (isList(row) ? row : [row]).map((entry) => formatValue(entry, allDigits))));
}

/** Of a history, the last row stands for it. */
function endOf({ value, history }: Output, format: (value: OutputValue) => string): string {
  if (!history) return format(value);
  const [time, ...entries] = (value as readonly List[]).at(-1) ?? [];
  return `${format(entries.length === 1 ? entries[0] : entries)} at t = ${formatValue(time, 6)}`;
}

function wholeOutput({ name, value, history }: Output): string {
  if (!history) return whole(value);
  return table([['t', name], ...(value as readonly List[]).map((row) => row.map((x) => formatValue(x, allDigits)))]);
}

function ofOneRun(output: Output): Mark {
  const times = output.history ? `, last of ${counted((output.value as List).length)} times` : '';
  return { span: output.span, kind: 'value', label: endOf(output, short) + times, detail: wholeOutput(output) };
}

function ofSweep(runs: readonly Run[], swept: readonly string[], index: number): Mark {
  const outputs = runs.map((run) => run.outputs[index]);
  const last = outputs[outputs.length - 1];
  const params = runs.map((run) => swept.map((name) => figure(run.params[name], 10)));
  const listable = swept.length === 1 && runs.length <= 5 && !isList(last.value);
  const all = listable
    ? `${outputs.map(({ value }) => formatValue(value, 4)).join(', ')} for ${swept[0]} = ${params.join(', ')}`
    : undefined;
  const place = swept.map((name, k) => `${name} = ${params[params.length - 1][k]}`).join(', ');
  const label =
    all && all.length <= widestLabel + 16
      ? all
      : `${endOf(last, short)} for ${place}, last of ${counted(runs.length)} runs`;
  const rows = outputs.map((output, k) => [...params[k], endOf(output, (value) => formatValue(value, allDigits))]);
  const history = last.history ? `\n\nFor ${place}:\n${wholeOutput(last)}` : '';
  return { span: last.span, kind: 'value', label, detail: table([[...swept, last.name], ...rows]) + history };
}

/** The finding that says why an `expect` failed. */
export function failureOf({ findings }: Result, { span }: Verdict): Finding | undefined {
  return findings.find((found) => found.code === 'expect' && found.span.start === span.start);
}

function ofVerdict(result: Result, verdict: Verdict): Mark {
  const { span, passed, actual } = verdict;
  const expected = failureOf(result, verdict)?.data?.expected as OutputValue | undefined;
  const named = (name: string, value: OutputValue): string => `${name}:${isList(value) ? '\n' : ' '}${whole(value)}`;
  const lines = [passed ? 'Passed' : 'Failed', named('Actual', actual)];
  if (expected !== undefined) lines.push(named('Compared with', expected));
  return { span, kind: passed ? 'passed' : 'failed', label: short(actual), detail: lines.join('\n') };
}

export function marksOf(result: Result): Mark[] {
  const runs = result.runs.filter(({ failed }) => !failed);
  const values = (runs[0]?.outputs ?? []).map((output, index) =>
    result.swept.length > 0 ? ofSweep(runs, result.swept, index) : ofOneRun(output),
  );
  return [...values, ...result.verdicts.map((verdict) => ofVerdict(result, verdict))];
}

function linesAround(text: string, { start, end }: Span): string {
  const [from, to] = [text.lastIndexOf('\n', start) + 1, text.indexOf('\n', end)];
  return text.slice(from, to < 0 ? undefined : to).trim();
}

/** Where a mark stands in the text as it is now. Nowhere once its own lines have changed. */
export function offsetOf({ span }: Mark, snapshot: Snapshot, now: string): number | undefined {
  const current = snapshot.current(span);
  const intact =
    now.slice(current.start, current.end) === snapshot.text.slice(span.start, span.end) &&
    linesAround(now, current) === linesAround(snapshot.text, span);
  return intact ? current.end : undefined;
}
