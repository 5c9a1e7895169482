/** The values of `--set`. */
import { Evaluator } from '../../solver/problem/evaluator.js';
import type { Spec } from '../../solver/problem/spec.js';
import { unsettable } from '../../solver/problem/sweeps.js';
import { asNumber } from '../../solver/problem/value.js';
import { catalog } from '../../solver/run/catalog.js';
import { parse } from '../language/parse.js';
import { UsageError } from './source.js';

function constantOf(text: string): number | undefined {
  const { spec, findings } = parse(`param value = ${text}`);
  const [declaration] = spec.declarations;
  if (findings.length > 0 || declaration.kind !== 'param' || declaration.span.end < spec.text.trimEnd().length)
    return undefined;
  const evaluator = new Evaluator(spec, catalog, new Map());
  return evaluator.attempt(declaration.span, () => asNumber(evaluator.graph, evaluator.given(declaration.value)));
}

/** Each name must be a param or a scale in one of the specs. A spec with syntax errors may have lost some. */
export function settingsOf(
  assignments: readonly string[],
  specs: readonly Spec[],
  trustNames: boolean,
): Record<string, number> {
  const entries = assignments.map((assignment) => {
    const [, name, text] = /^\s*`?(.+?)`?\s*=(.*)$/s.exec(assignment) ?? [];
    if (!name) throw new UsageError(`--set takes name=value, as in --set n=64, and this is '${assignment}'.`);
    const complaint = trustNames && unsettable(specs, name);
    if (complaint) throw new UsageError(complaint);
    const value = constantOf(text);
    if (value === undefined)
      throw new UsageError(`--set ${name} needs a number, such as 64 or 1/64, and this is '${text}'.`);
    return [name, value];
  });
  return Object.fromEntries(entries);
}
