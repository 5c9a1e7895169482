/** What to say of a name that has no value where it stands. */
import { unknownName } from './arguments.js';
import type { Category } from './entry.js';
import type { Evaluator } from './evaluator.js';
import { FindingError } from './finding.js';
import { describeGroups } from './library/gmsh.js';
import type { Name } from './spec.js';

/** `categories` are those of the library names that could have stood there. */
export function undeclared(
  evaluator: Evaluator,
  { text: name, span }: Name,
  isCalled: boolean,
  categories: readonly Category[],
): FindingError {
  const { spec, catalog } = evaluator;
  const { declarations } = spec;
  if (declarations.some((declaration) => declaration.kind === 'output' && declaration.name.text === name)) {
    return new FindingError('name', span, `'${name}' is an output, which only other outputs and 'expect' can use.`);
  }
  const misplaced = catalog.find(name);
  if (misplaced) return new FindingError('name', span, `'${name}' is a ${misplaced.category} and cannot stand here.`);
  const enclosing = declarations.find((d) => d.span.start <= span.start && span.end <= d.span.end);
  const seesOutputs =
    enclosing?.kind === 'output' || spec.expects.some((e) => e.span.start < span.start && span.end <= e.span.end);
  const domain = isCalled ? undefined : evaluator.knownDomain();
  const mesh = domain?.kind === 'imported' ? domain : undefined;
  const candidates = [
    ...(mesh?.groups.keys() ?? []),
    ...(enclosing && 'parameters' in enclosing ? (enclosing.parameters ?? []) : []).map(({ text }) => text),
    ...declarations.filter((d) => d !== enclosing && (d.kind !== 'output' || seesOutputs)).map((d) => d.name.text),
    ...catalog.of(...categories).map((entry) => entry.name),
  ];
  const advice = {
    i: 'The imaginary unit is 1i.',
    e: "Euler's number is exp(1).",
    ln: 'The natural logarithm is log.',
  };
  const own = Object.hasOwn(advice, name) ? advice[name as keyof typeof advice] : undefined;
  return unknownName(
    { text: name, span },
    `'${name}' is not declared.`,
    own ? [] : candidates,
    own ?? (mesh && describeGroups(mesh)),
  );
}
