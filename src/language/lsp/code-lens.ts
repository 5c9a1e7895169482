import type { CodeLensProvider } from 'langium/lsp';
import { counted } from '../../../solver/problem/words.js';
import type { Estimate } from '../../../solver/run/estimate/estimate.js';
import { runCommand } from '../requests.js';
import { treeOf } from './analysis.js';
import type { Notes } from './notes.js';

function rounded(value: number, digits: number): string {
  const near = Number(value.toPrecision(digits));
  return near < 10 ? String(near) : counted(near);
}

function duration(seconds: number): string {
  if (seconds < 1) return 'under 1 s';
  const units = Object.entries({ days: 86_400, h: 3600, min: 60 });
  const [unit, length] = units.find(([, size]) => seconds >= 2 * size) ?? ['s', 1];
  return `${rounded(seconds / length, 1)} ${unit}`;
}

/** The figures have no more digits than they deserve. */
function describeEstimate({ unknowns, steps, cellProblems, runs, bytes, seconds }: Estimate): string {
  const some = (count: number | undefined, noun: string): string[] =>
    count !== undefined && count > 1 ? [`${rounded(count, 3)} ${noun}`] : [];
  return [
    `≈ ${rounded(unknowns, 3)} unknown${unknowns === 1 ? '' : 's'}`,
    ...some(cellProblems, 'cell problems'),
    ...some(steps, 'steps'),
    ...(runs > 1 ? [`${counted(runs)} runs`] : []),
    bytes < 995e6 ? `${rounded(bytes / 1e6, 2)} MB` : `${rounded(bytes / 1e9, 2)} GB`,
    duration(seconds),
  ].join(' · ');
}

/** Run, and beside it what that will take. */
export function runLenses(notes: Notes): CodeLensProvider {
  return {
    async provideCodeLens(document, { textDocument: { uri } }) {
      const { statements } = treeOf(document).value;
      const anchor =
        statements.find(({ word }) => word === 'method') ?? statements.find(({ word }) => word === 'equation');
      if (!anchor) return [];
      const { start } = anchor.$cstNode!.range;
      const range = { start, end: { line: start.line, character: start.character + anchor.word.length } };
      const { estimate } = await notes.reportOn(document.textDocument.uri);
      return [
        { range, command: { title: 'Run', command: runCommand, arguments: [uri] } },
        // Without a command, a lens is plain text.
        ...(estimate ? [{ range, command: { title: describeEstimate(estimate), command: '' } }] : []),
      ];
    },
  };
}
