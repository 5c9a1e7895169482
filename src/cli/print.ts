/** Findings and results for a person at a terminal. */
import type { Finding, Severity } from '../../solver/problem/finding.js';
import { counted, figure } from '../../solver/problem/words.js';
import { describeBalance } from '../../solver/run/balance.js';
import type { Run, Statistics } from '../../solver/run/result.js';
import { formatOutput, formatValue } from '../../solver/run/values.js';
import type { AnyResult } from '../runtime/json.js';
import { helpOn } from '../runtime/manual.js';
import { placeOf } from '../runtime/place.js';
import type { Source } from './source.js';

const colors: Readonly<Record<Severity | 'pass' | 'faint', number>> = {
  error: 31,
  warning: 33,
  info: 36,
  hint: 36,
  pass: 32,
  faint: 2,
};
const widest = 160;

/** Control characters in the user's text must not reach the terminal as commands. */
export function plain(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]/gu, '\uFFFD');
}

export class Printer {
  constructor(private readonly stream: NodeJS.WriteStream) {}

  paint(color: keyof typeof colors, text: string): string {
    return this.stream.isTTY && this.stream.hasColors() ? `\u001b[${colors[color]}m${text}\u001b[0m` : text;
  }

  line(text = ''): void {
    this.stream.write(`${text}\n`);
  }

  finding({ path, spec: { text } }: Source, { code, severity, span, message, fixes = [] }: Finding): void {
    const { line, column } = placeOf(text, span.start);
    // Of a very long line, only the stretch around the finding.
    const from = column > widest ? column - 40 : 0;
    const source = text
      .slice(span.start - column + 1 + from)
      .split(/[\r\n]/, 1)[0]
      .slice(0, widest + 40);
    const indent = source.slice(0, column - 1 - from).replace(/[^\t]/g, ' ');
    const marks = '^'.repeat(Math.max(1, Math.min(span.end - span.start, source.length - indent.length)));
    const gutter = ' '.repeat(String(line).length);
    this.line(`${plain(path)}:${line}:${column}: ${this.paint(severity, `${severity} ${code}`)}: ${plain(message)}`);
    this.line(`  ${line} | ${plain(source)}`);
    this.line(`  ${gutter} | ${indent}${this.paint(severity, marks)}`);
    for (const { title } of fixes) this.line(`  ${gutter} = fix: ${plain(title)}`);
    if (!['syntax', 'name', 'expect'].includes(code))
      this.line(this.paint('faint', `  ${gutter} = see: ${helpOn(code)}`));
  }

  results({ runs = [], swept = [], verdicts = [], statistics = [] }: AnyResult): void {
    if (swept.length > 0) this.table(runs, swept);
    else for (const run of runs) this.outputs(run);
    for (const group of statistics) this.statistics(group);
    for (const { passed, text } of verdicts) {
      this.line(
        `${passed ? this.paint('pass', 'pass') : this.paint('error', 'FAIL')}  ${plain(text.replace(/\s+/g, ' '))}`,
      );
    }
  }

  summary({ stats }: Run): void {
    const counts = {
      unknowns: 'unknown',
      cellProblems: 'cell problem',
      steps: 'step',
      refinements: 'refinement',
      newtonIterations: 'Newton iteration',
    };
    const parts = Object.entries(counts).flatMap(([key, noun]) =>
      key in stats ? `${counted(Number(stats[key]))} ${noun}${stats[key] === 1 ? '' : 's'}` : [],
    );
    this.line(
      this.paint(
        'faint',
        `${stats.method}: ${parts.join(', ')}, ${figure(Number(stats.seconds), 2)} s${stats.reused ? ', with the cache' : ''}${stats.resumedAt === undefined ? '' : `, resumed at t = ${figure(Number(stats.resumedAt))}`}`,
      ),
    );
    const balance = describeBalance(stats);
    if (balance) this.line(this.paint('faint', balance));
    const errors = ['macro', 'micro', 'modeling'].flatMap((kind) =>
      `${kind}Error` in stats ? `${kind} ${figure(100 * Number(stats[`${kind}Error`]), 2)}%` : [],
    );
    const advice = stats.refine ? `; refine: ${stats.refine}` : '';
    if (errors.length > 0) this.line(this.paint('faint', `Estimated errors: ${errors.join(', ')}${advice}`));
  }

  private statistics({ params, over, count, outputs }: Statistics): void {
    const given = Object.entries(params).map(([name, value]) => `, with ${name} = ${figure(value, 10)}`);
    this.line(plain(`Over ${count} values of ${over.join(' and ')}${given.join('')}:`));
    for (const { name, mean, confidence, deviation } of outputs)
      this.line(
        `  ${plain(name)} = ${formatValue(mean, 8)} ± ${formatValue(confidence, 3)} (95%), deviation ${formatValue(deviation, 4)}`,
      );
  }

  private outputs({ outputs }: Run): void {
    for (const output of outputs) this.line(`${plain(output.name)} = ${formatOutput(output, 12)}`);
  }

  private table(runs: readonly Run[], swept: readonly string[]): void {
    const header = [...swept, ...(runs[0]?.outputs ?? []).map(({ name }) => name)].map(plain);
    const rows = runs.map(({ params, outputs }) => [
      ...swept.map((name) => figure(params[name], 10)),
      ...outputs.map((output) => formatOutput(output, 10)),
    ]);
    const widths = header.map((title, k) =>
      rows.reduce((width, row) => Math.max(width, row[k]?.length ?? 0), title.length),
    );
    for (const row of runs.length > 0 ? [header, ...rows] : [])
      this.line(
        row
          .map((cell, k) => cell.padEnd(widths[k]))
          .join('  ')
          .trimEnd(),
      );
  }
}
