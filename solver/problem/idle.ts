import { type Finding, finding } from './finding.js';
import type { Selection } from './problem.js';

/** For those of these options that were written, though the problem has no use for them. */
export function idleOptions(selection: Selection, names: readonly string[], reason: string): Finding[] {
  return names.flatMap((name) =>
    selection.spans[name]
      ? finding('info', 'method', selection.spans[name], `${reason}, so this changes nothing.`)
      : [],
  );
}
