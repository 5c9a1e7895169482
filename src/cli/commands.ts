/** `check`, `run` and `test`. Each gives the exit status. */
import { dirname, resolve } from 'node:path';
import { hasErrors } from '../../solver/problem/finding.js';
import { counted, figure } from '../../solver/problem/words.js';
import { check } from '../../solver/run/check.js';
import type { Result } from '../../solver/run/result.js';
import { type Host } from '../../solver/run/run.js';
import { execute } from '../runtime/execute.js';
import { filesAt } from '../runtime/files.js';
import { machineMemory } from '../runtime/memory.js';
import { withPool } from '../runtime/pool.js';
import { sweepBytes } from '../runtime/result-file.js';
import { type Flags, hostOptionsOf } from './flags.js';
import { type Checked, resultJson } from './json.js';
import { plain, Printer } from './print.js';
import { withProgressBar } from './progress.js';
import { settingsOf } from './settings.js';
import { loadSource, type Source, specsUnder, UsageError } from './source.js';

const [out, errors] = [new Printer(process.stdout), new Printer(process.stderr)];

/** Works on each file in turn, and shows each as it is done unless JSON is wanted. */
async function overFiles(
  paths: readonly string[],
  flags: Flags,
  solves: boolean,
  show: (checked: Checked) => void,
): Promise<Checked[]> {
  const sources = paths.map(loadSource);
  const specs = sources.map(({ spec }) => spec);
  const set = settingsOf(flags.set ?? [], specs, !sources.some(({ findings }) => hasErrors(findings)));
  const reportOn = async (source: Source): Promise<Omit<Checked, 'source' | 'status'>> => {
    const { spec, findings, path } = source;
    const [host, folder] = [hostOptionsOf(flags, path), resolve(dirname(path))];
    if (hasErrors(findings)) return { report: { findings } };
    if (!solves)
      return {
        report: await withPool(flags.threads, (executor) =>
          check(spec, { set, files: filesAt({ folder }), memory: machineMemory() }, executor),
        ),
      };
    const writes = flags.out !== undefined || flags.save !== undefined;
    const options = {
      ...host,
      set,
      folder,
      force: flags.force,
      fields: writes,
      sweepBytes: flags.save === undefined ? 0 : sweepBytes,
    };
    const solve = (onRun?: Host['onRun']): Promise<Result> =>
      withProgressBar((onProgress) => execute({ spec, options }, { onProgress, onRun }));
    return writes ? (await import('./out.js')).writing(flags, source, options, solve) : { report: await solve() };
  };
  const all: Checked[] = [];
  for (const source of sources) {
    const { report, exported, error } = await reportOn(source);
    const status = report.status === 'failed' || error ? 3 : Number(hasErrors(report.findings));
    all.push({ source, report, status, exported, error });
    if (!flags.json) show(all[all.length - 1]);
  }
  if (flags.json) out.line(resultJson(all));
  return all;
}

function worst(all: readonly Checked[]): number {
  return all.reduce((status, checked) => Math.max(status, checked.status), 0);
}

export async function checkCommand(paths: readonly string[], flags: Flags): Promise<number> {
  const all = await overFiles(
    paths.flatMap(specsUnder),
    flags,
    false,
    ({ source, report: { findings, stability } }) => {
      for (const finding of findings) out.finding(source, finding);
      const limit = stability ? ` The step limit is ${figure(stability.limit)}.` : '';
      if (findings.length === 0) out.line(`${plain(source.path)}: no findings.${limit}`);
    },
  );
  return worst(all);
}

export async function runCommand(path: string, flags: Flags): Promise<number> {
  const all = await overFiles([path], flags, true, ({ source, report }) => {
    for (const finding of report.findings) errors.finding(source, finding);
    out.results(report);
    if (report.runs?.length === 1) errors.summary(report.runs[0]);
    if (
      report.status === 'refused' &&
      report.findings.some(({ code, severity }) => code === 'cfl' && severity === 'error')
    ) {
      errors.line('To run it all the same, add --force.');
    }
  });
  const [{ exported, error }] = all;
  if (exported?.files.length) errors.line(plain(`Wrote ${counted(exported.files.length)} files to ${flags.out}.`));
  for (const notice of exported?.notices ?? []) errors.line(plain(notice));
  if (error) errors.line(`msc: ${plain(error)}`);
  return worst(all);
}

export async function testCommand(paths: readonly string[], flags: Flags): Promise<number> {
  const files = paths.flatMap(specsUnder);
  if (files.length === 0) throw new UsageError(`There is no .msc file in ${paths.join(', ')}.`);
  const all = await overFiles(files, flags, true, ({ source, report: { findings, verdicts = [] }, status }) => {
    const count = `${verdicts.filter(({ passed }) => passed).length} of ${verdicts.length} expectations`;
    const detail = verdicts.length > 0 ? count : status === 0 ? 'no expectations' : 'not solved';
    out.line(
      `${status === 0 ? out.paint('pass', 'pass') : out.paint('error', 'FAIL')}  ${plain(source.path)} (${detail})`,
    );
    for (const finding of findings) if (finding.severity === 'error') out.finding(source, finding);
  });
  const failed = all.filter(({ status }) => status !== 0).length;
  if (!flags.json) out.line(`${all.length - failed} passed, ${failed} failed`);
  return worst(all);
}
