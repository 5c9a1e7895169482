import { format } from '../language/format.js';
import { reasonFor } from '../runtime/files.js';
import type { Flags } from './flags.js';
import { type Checked, resultJson } from './json.js';
import { plain, Printer } from './print.js';
import { rewrite } from './rewrite.js';
import { loadSource, type Source, specsUnder } from './source.js';

function formatted(source: Source, onlyChecks: boolean): Checked {
  const { path, findings, spec } = source;
  const common = { source, report: { findings }, unformatted: false };
  if (findings.length > 0) return { ...common, status: 1 };
  const text = format(spec.text);
  if (text === spec.text) return { ...common, status: 0 };
  try {
    if (!onlyChecks) rewrite(path, spec.text, text);
    return { ...common, status: Number(onlyChecks), unformatted: true };
  } catch (error) {
    return { ...common, status: 3, error: `Cannot write ${path}: ${reasonFor(error)}.` };
  }
}

/** Gives the exit status. Every file is read before any is written, so a wrong call changes nothing. */
export async function formatCommand(paths: readonly string[], { check = false, json }: Flags): Promise<number> {
  const sources = [...new Set(paths.flatMap(specsUnder))].map(loadSource);
  const all = sources.map((source) => formatted(source, check));
  const [out, errors] = [new Printer(process.stdout), new Printer(process.stderr)];
  if (json) out.line(resultJson(all));
  for (const { source, unformatted, error } of json ? [] : all) {
    for (const finding of source.findings) errors.finding(source, finding);
    if (source.findings.length > 0) errors.line(`${plain(source.path)}: left as it is.`);
    if (unformatted) out.line(`${plain(source.path)}: ${check ? 'not formatted' : 'formatted'}.`);
    if (error) errors.line(`msc: ${plain(error)}`);
  }
  return all.reduce((worst, { status }) => Math.max(worst, status), 0);
}
