import { unknownName } from './arguments.js';
import type { Catalog } from './entry.js';
import { Evaluator } from './evaluator.js';
import type { Files } from './files.js';
import { type Finding, finding, FindingError } from './finding.js';
import type { Spec, SweepStatement } from './spec.js';
import { childrenOf, expressionsOf, mentionsOf } from './syntax.js';
import { asNumbers, mismatch } from './value.js';
import { counted, listed, nearest } from './words.js';

const runLimit = 100_000;

export interface SweepPlan {
  readonly findings: readonly Finding[];
  /** The swept names, in the order of the text. */
  readonly names: readonly string[];
  /** The values of the params that are set or swept, for each run. The sweep written last runs fastest. */
  readonly runs: readonly ReadonlyMap<string, number>[];
}

function checkTarget(spec: Spec, sweep: SweepStatement): void {
  const { name, declaration } = sweep;
  const { kind } = spec.declarations[declaration];
  if (spec.sweeps.find((other) => other.declaration === declaration) !== sweep) {
    throw new FindingError('name', name.span, `'${name.text}' is swept already.`);
  }
  if (kind === 'sweep' && !mentionsOf(spec, expressionsOf(spec)).declarations.has(declaration)) {
    const params = spec.declarations.filter((d) => d.kind === 'param' || d.kind === 'scale').map((d) => d.name.text);
    throw unknownName(name, `'${name.text}' is not a param, and nothing uses it.`, params);
  }
  if (kind !== 'param' && kind !== 'scale' && kind !== 'sweep') {
    throw new FindingError('name', name.span, `Only a param or a scale can be swept, and '${name.text}' is neither.`);
  }
}

function valuesOf(evaluator: Evaluator, sweep: SweepStatement): number[] {
  const { declarations } = mentionsOf(evaluator.spec, [sweep.values]);
  const swept = evaluator.spec.sweeps.find(({ declaration }) => declarations.has(declaration));
  if (swept) {
    throw new FindingError(
      'value',
      sweep.values.span,
      `These values cannot depend on '${swept.name.text}', which is swept.`,
    );
  }
  const given = evaluator.given(sweep.values);
  const { value, span } = given;
  if (value.kind === 'tensor' && value.shape.length === 1) return asNumbers(evaluator.graph, given);
  if (value.kind !== 'range') throw mismatch(given, 'a list such as [8, 16, 32] or a range such as 1..10');
  if (!Number.isInteger(value.from) || !Number.isInteger(value.to) || value.to < value.from) {
    throw new FindingError('value', span, 'A swept range counts up from one whole number to another.');
  }
  return Array.from({ length: Math.min(value.to - value.from + 1, runLimit + 1) }, (_, k) => value.from + k);
}

/** A param that is set is not swept. */
export function planSweeps(spec: Spec, catalog: Catalog, set: ReadonlyMap<string, number>, files?: Files): SweepPlan {
  const evaluator = new Evaluator(spec, catalog, set, files);
  const names: string[] = [];
  let runs = [set];
  for (const sweep of spec.sweeps) {
    const values = evaluator.attempt(sweep.span, () => {
      checkTarget(spec, sweep);
      return valuesOf(evaluator, sweep);
    });
    if (!values || set.has(sweep.name.text)) continue;
    if (runs.length * values.length > runLimit) {
      evaluator.report(finding('error', 'size', sweep.values.span, `A spec has at most ${counted(runLimit)} runs.`));
      values.length = 1;
    }
    names.push(sweep.name.text);
    runs = runs.flatMap((run) => values.map((value) => new Map([...run, [sweep.name.text, value]])));
  }
  return { findings: evaluator.findings, names, runs };
}

/** The swept params that are named `seed`, or that the seed of a random medium uses. */
export function seedsOf(spec: Spec, { names }: SweepPlan): string[] {
  const all = new Set(expressionsOf(spec));
  for (const expression of all) for (const child of childrenOf(expression)) all.add(child);
  const given = [...all].flatMap((each) =>
    each.kind === 'call' ? each.arguments.flatMap(({ label, value }) => (label?.text === 'seed' ? value : [])) : [],
  );
  const used = [...mentionsOf(spec, given).declarations].map((index) => spec.declarations[index].name.text);
  return names.filter((name) => name === 'seed' || used.includes(name));
}

/** Why a name cannot be given a value from outside, unless it is a param or a scale in one of the specs. */
export function unsettable(specs: readonly Spec[], name: string): string | undefined {
  const settable = specs
    .flatMap((spec) => spec.declarations)
    .filter(({ kind }) => ['param', 'scale', 'sweep'].includes(kind));
  const names = [...new Set(settable.map((declaration) => declaration.name.text))];
  if (names.includes(name)) return undefined;
  const suggestion = nearest(name, names);
  const advice = suggestion
    ? `Did you mean '${suggestion}'?`
    : names.length > 0
      ? `It has ${listed(names, 'and')}.`
      : '';
  return `The spec has no param or scale '${name}'. ${advice}`.trim();
}
