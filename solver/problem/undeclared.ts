/** What to say of a name that has no value where it stands. */
import type { Span } from '../expression/span.js';
import { sideNames } from '../mesh/domain.js';
import type { Category } from './entry.js';
import type { Evaluator } from './evaluator.js';
import { FindingError, type Fix, replacement } from './finding.js';
import { type Surroundings, translate } from './foreign-names.js';
import { describeGroups } from './library/gmsh.js';
import { Skipped } from './skipped.js';
import type { Expression, ExpressionOf, Spec } from './spec.js';
import { childrenOf, expressionsOf, lineBefore } from './syntax.js';
import { listed, nearest, written } from './words.js';

interface Tree {
  readonly parents: ReadonlyMap<Expression, Expression>;
  /** Of the names that no declaration binds. */
  readonly uses: ReadonlyMap<string, readonly ExpressionOf<'name'>[]>;
}

const trees = new WeakMap<Spec, Tree>();

function treeOf(spec: Spec): Tree {
  if (trees.has(spec)) return trees.get(spec)!;
  const [parents, uses] = [new Map<Expression, Expression>(), new Map<string, ExpressionOf<'name'>[]>()];
  const all = expressionsOf(spec);
  for (const expression of all) {
    for (const child of childrenOf(expression)) {
      parents.set(child, expression);
      all.push(child);
    }
    if (expression.kind !== 'name' || expression.binding) continue;
    if (!uses.get(expression.name)?.push(expression)) uses.set(expression.name, [expression]);
  }
  return trees.set(spec, { parents, uses }).get(spec)!;
}

/** The name that is differentiated and never declared, which an `unknown` line would be for. */
export function impliedUnknown(spec: Spec): string | undefined {
  const { parents, uses } = treeOf(spec);
  const operands = ['grad', 'laplace', 'dtt', 'dt']
    .flatMap((operator) => uses.get(operator) ?? [])
    .map((use) => childrenOf(parents.get(use) ?? use)[1]);
  return operands.flatMap((operand) => (operand?.kind === 'name' && !operand.binding ? operand.name : []))[0];
}

function candidatesFor(evaluator: Evaluator, span: Span, categories: readonly Category[]): string[] {
  const { spec, catalog } = evaluator;
  const { declarations } = spec;
  const enclosing = declarations.find((d) => d.span.start <= span.start && span.end <= d.span.end);
  const seesOutputs =
    enclosing?.kind === 'output' || spec.expects.some((e) => e.span.start < span.start && span.end <= e.span.end);
  return [
    ...(enclosing && 'parameters' in enclosing ? (enclosing.parameters ?? []) : []).map(({ text }) => text),
    ...declarations.filter((d) => d !== enclosing && (d.kind !== 'output' || seesOutputs)).map((d) => d.name.text),
    ...catalog.of(...categories).map((entry) => entry.name),
  ];
}

/** How the name could be brought into being, where it stands. */
function remedy(evaluator: Evaluator, name: string, span: Span): { advice: string; fixes?: Fix[] } {
  const { spec, catalog } = evaluator;
  const holds = (outer: { span: Span }): boolean => outer.span.start <= span.start && span.end <= outer.span.end;
  if (spec.boundaries.some(({ sides }) => sides.some((side) => side.span === span))) {
    const domain = evaluator.knownDomain();
    const sides = ['all', ...(domain ? sideNames(domain) : [])].filter((side) => catalog.find(side, 'side'));
    return { advice: `Use ${listed(sides)}, or declare it, as in 'side ${written(name)} = all and x < 0.5'.` };
  }
  const isScale = /^(eps|epsilon|ε)$/.test(name);
  const isCount = spec.meshes.some(holds);
  const line = isScale ? `scale ${name} = 1/64` : isCount ? `param ${written(name)} = 32` : `let ${written(name)} = 1`;
  const statement = [
    spec.declarations,
    spec.domains,
    spec.meshes,
    spec.methods,
    spec.times,
    spec.equations,
    spec.boundaries,
    spec.initials,
  ]
    .flat()
    .find(holds);
  return { advice: `Declare it, as in '${line}'.`, fixes: statement && [lineBefore(spec.text, statement.span, line)] };
}

/** `categories` are those of the library names that could have stood there. A fix mends every use of the name. */
export function undeclared(
  evaluator: Evaluator,
  use: ExpressionOf<'name'>,
  isCalled: boolean,
  categories: readonly Category[],
): FindingError {
  const { spec, catalog } = evaluator;
  const { declarations } = spec;
  const { name, span } = use;
  if (declarations.some((declaration) => declaration.kind === 'output' && declaration.name.text === name)) {
    const call = isCalled && treeOf(spec).parents.get(use);
    if (
      call &&
      call.kind === 'call' &&
      call.arguments.length > 0 &&
      call.arguments.every(({ value }) => value.kind === 'number' && Number.isInteger(value.value) && value.value > 0)
    ) {
      const entry = `${written(name)}[${call.arguments.map(({ value: { span } }) => spec.text.slice(span.start, span.end)).join(', ')}]`;
      const fixes = [replacement(`Change to ${entry}`, call.span, entry)];
      return new FindingError('name', call.span, `'${name}' is an output. For its entry, write '${entry}'.`, { fixes });
    }
    return new FindingError('name', span, `'${name}' is an output, which only other outputs and 'expect' can use.`);
  }
  const misplaced = catalog.find(name);
  if (misplaced) return new FindingError('name', span, `'${name}' is a ${misplaced.category} and cannot stand here.`);
  // The missing line has a finding of its own.
  if (!declarations.some(({ kind }) => kind === 'unknown') && impliedUnknown(spec) === name) throw new Skipped();

  const { parents, uses } = treeOf(spec);
  const all = uses.get(name) ?? [use];
  const domain = isCalled ? undefined : evaluator.knownDomain();
  const mesh = domain?.kind === 'imported' ? domain : undefined;
  const candidates = [...(mesh?.groups.keys() ?? []), ...candidatesFor(evaluator, span, categories)];
  const surroundings: Surroundings = {
    spec,
    parentOf: (part) => parents.get(part),
    isKnown: (other) => candidates.includes(other),
  };
  const foreign = translate(use, surroundings);
  if (foreign) {
    const cut = ({ span: { start, end } }: Expression): string => spec.text.slice(start, end);
    const { term, text, advice } = foreign;
    const alike = all
      .flatMap((other) => translate(other, surroundings) ?? [])
      .filter((other) => cut(other.term) === cut(term) || (other.term.kind === 'member' && term.kind === 'member'));
    const edits = alike.flatMap((other) =>
      other.text === undefined ? [] : { span: other.term.span, text: other.text },
    );
    const title = `Change to '${text}'${edits.length > 1 ? ', and the others alike' : ''}`;
    const fixes = text === undefined ? undefined : [{ title, edits }];
    return new FindingError(
      'name',
      term.span,
      `'${cut(term)}' is not ${term === use ? 'declared' : 'known here'}. ${advice}`,
      fixes && { fixes },
    );
  }
  const complaint = `'${name}' is not declared.`;
  const fits = (other: string): boolean =>
    isCalled || declarations.some((d) => d.name.text === other) || !catalog.find(other, 'function')?.parameters;
  const suggestion = nearest(name, candidates.filter(fits));
  if (suggestion !== undefined) {
    const edits = all.map((other) => ({ span: other.span, text: written(suggestion) }));
    const fixes = [{ title: `Change to '${suggestion}'`, edits }];
    return new FindingError('name', span, `${complaint} Did you mean '${suggestion}'?`, {
      data: { suggestion },
      fixes,
    });
  }
  const { advice, fixes } = mesh
    ? { advice: describeGroups(mesh), fixes: undefined }
    : isCalled
      ? { advice: '', fixes: undefined }
      : remedy(evaluator, name, span);
  return new FindingError('name', span, `${complaint} ${advice}`.trim(), fixes && { fixes });
}
