import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export interface Measurement {
  readonly seconds: number;
  /** The peak resident memory; NaN without GNU time. */
  readonly megabytes: number;
  /** The processor time of all its threads, in seconds, which other processes hardly change; NaN without GNU time. */
  readonly busy: number;
  readonly output: string;
}

export const root: string = join(import.meta.dirname, '..');

const gnuTime = '/usr/bin/time';
const measuresMemory = process.platform === 'linux' && existsSync(gnuTime);

/** One whole process, from its start to its exit. */
export function measure(command: readonly string[], env: NodeJS.ProcessEnv = {}): Measurement {
  const [program, ...args] = measuresMemory ? [gnuTime, '-f', 'busy %U %S peak %M', ...command] : command;
  const started = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    encoding: 'utf8',
    env: { ...process.env, ...env },
  });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`${command.join(' ')} failed: ${error?.message ?? stderr + stdout}`);
  const [, user, system, peak] = (/busy (\S+) (\S+) peak (\d+)\s*$/.exec(stderr) ?? []).map(Number);
  return { seconds, megabytes: peak / 1024, busy: user + system, output: stdout };
}

export function msc(...args: string[]): Measurement {
  return measure([process.execPath, join(root, 'bin', 'msc.js'), ...args, '--json', '--no-cache']);
}

/** Runs the rivals in turn, so that a change in the machine's load meets all, and gives the median run of each. */
export function sideBySide(rounds: number, rivals: readonly (() => Measurement)[]): Measurement[] {
  const all = Array.from({ length: rounds }, () => rivals.map((rival) => rival()));
  return rivals.map((_, k) => all.map((round) => round[k]).sort((a, b) => a.seconds - b.seconds)[(rounds - 1) >> 1]);
}

export function printTable(header: readonly string[], rows: readonly (readonly string[])[]): void {
  const widths = header.map((title, k) => Math.max(title.length, ...rows.map((row) => row[k].length)));
  for (const row of [header, widths.map((width) => '-'.repeat(width)), ...rows]) {
    console.log(`| ${row.map((cell, k) => cell.padEnd(widths[k])).join(' | ')} |`);
  }
  console.log();
}

export function cost({ seconds, megabytes }: Pick<Measurement, 'seconds' | 'megabytes'>): string {
  return `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;
}

/** Writes the specs to a folder that lasts while the work does. */
export function withSpecs<Name extends string, T>(
  texts: Record<Name, string>,
  work: (paths: Record<Name, string>, folder: string) => T,
): T {
  const folder = mkdtempSync(join(tmpdir(), 'msc-bench-'));
  try {
    const paths = Object.entries<string>(texts).map(([name, text]) => {
      writeFileSync(join(folder, `${name}.msc`), text);
      return [name, join(folder, `${name}.msc`)];
    });
    return work(Object.fromEntries(paths) as Record<Name, string>, folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
