/** From a Spec to the Problem of one run. */
import { coefficientsOf } from '../assembly/form.js';
import { expandDivergences } from '../expression/derivative.js';
import type { Graph, Scalar } from '../expression/graph.js';
import type { Span } from '../expression/span.js';
import type { Tensor } from '../expression/tensor.js';
import { Depends } from '../expression/variable.js';
import { dimensionOf, type Domain } from '../mesh/domain.js';
import { groupNames } from '../mesh/imported.js';
import { boundaryOf, initialsOf } from './conditions.js';
import { checkDeclaredNames, describeDeclarations, unknownOf } from './declarations.js';
import type { Catalog, Category, Entry } from './entry.js';
import { takeApart } from './equation.js';
import { Evaluator } from './evaluator.js';
import { expectationOf } from './expectations.js';
import type { Files, FileUse } from './files.js';
import { type Finding, finding, type FindingDetails, hasErrors, type Note } from './finding.js';
import { gmsh } from './library/gmsh.js';
import { planMesh } from './library/meshes.js';
import { systemOf } from './maxwell/system.js';
import type { Coefficient } from './problem.js';
import { formsOf, type Problem, type Selection } from './problem.js';
import { defaultSelection, select } from './select.js';
import type { Declaration, Setting, Spec } from './spec.js';
import { lineBefore } from './syntax.js';
import { impliedUnknown } from './undeclared.js';
import { written } from './words.js';

export interface Elaboration {
  readonly findings: readonly Finding[];
  /** Absent if there is an error. */
  readonly problem?: Problem;
  readonly domain?: Domain;
  /** The names in the head of a mesh file that was left unread. */
  readonly unreadGroups?: readonly string[];
  /** A few words on each declaration. */
  readonly descriptions: readonly (string | undefined)[];
  readonly notes: readonly Note[];
  /** The regions of each mesh that has a name of its own. */
  readonly cells: ReadonlyMap<string, readonly string[]>;
  readonly fileUses: readonly FileUse[];
}

/** Where to say that a statement is missing: on the equation, or else on the first word. */
function anchor({ equations, text }: Spec): Span {
  const start = equations[0]?.span.start ?? Math.max(0, text.search(/^[^\S\n]*[a-z]/m));
  return { start, end: start + (/^\s*\w+/.exec(text.slice(start))?.[0].length ?? 0) };
}

function checkStatementCounts(evaluator: Evaluator, needsMesh: boolean): void {
  const { spec } = evaluator;
  const unknowns = spec.declarations.filter(({ kind }) => kind === 'unknown');
  const refuse = (span: Span | undefined, message: string, details?: FindingDetails): void =>
    span && evaluator.report(finding('error', 'method', span, message, details));
  const singles = { domain: spec.domains, mesh: spec.meshes, method: spec.methods, time: spec.times };
  for (const [word, statements] of Object.entries(singles)) {
    refuse(statements[1]?.span, `There is a '${word}' line already; a file holds one problem.`);
  }
  const counts =
    unknowns.length === 1
      ? 'There is one unknown, and it has its equation already.'
      : 'Each unknown has its equation already.';
  if (unknowns.length > 0) refuse(spec.equations[unknowns.length]?.span, counts);
  if (spec.equations.length > 0)
    refuse(unknowns[spec.equations.length]?.name.span, 'Each unknown needs an equation, and this one has none.');
  const missing = [
    spec.domains.length === 0 ? 'domain box(0..1, 0..1)' : '',
    needsMesh && spec.meshes.length === 0 ? 'mesh grid(32)' : '',
    unknowns.length === 0 ? `unknown ${written(impliedUnknown(spec) ?? 'u')}` : '',
    spec.equations.length === 0 ? 'equation -laplace(u) = 1' : '',
  ].find(Boolean);
  if (!missing) return;
  const message = `The spec has no '${missing.split(' ')[0]}' line. Add one, such as: ${missing}`;
  refuse(anchor(spec), message, { fixes: [lineBefore(spec.text, anchor(spec), missing)] });
}

interface Declared {
  readonly index: number;
  readonly name: string;
  readonly declaration: Declaration;
  readonly value: Tensor & { kind: 'tensor' | 'history' };
}

/** The declarations of these kinds that have a number, a vector or a matrix as their value. */
function tensorsDeclared(evaluator: Evaluator, ...kinds: Declaration['kind'][]): Declared[] {
  return evaluator.spec.declarations.flatMap((declaration, index) => {
    if (!kinds.includes(declaration.kind)) return [];
    const value = evaluator.attempt(declaration.span, () => evaluator.declaration(index, declaration.name.span));
    return value?.kind === 'tensor' || value?.kind === 'history'
      ? { index, name: declaration.name.text, declaration, value }
      : [];
  });
}

function namedField({ name, declaration, value: { shape, entries } }: Declared): Coefficient {
  return { name, shape, entries, span: 'value' in declaration ? declaration.value.span : declaration.span };
}

/** Whether expressions are a field that a solution gives on its cells. */
function isDrawable(graph: Graph, entries: readonly Scalar[]): boolean {
  if (!graph.depends(entries, Depends.unknown | Depends.stress)) return false;
  if (graph.depends(entries, Depends.flux | Depends.normal | Depends.side)) return false;
  return graph.variables(expandDivergences(graph, entries)).every((v) => v.kind !== 'unknown' || v.axes.length < 2);
}

export function constantsDeclared(
  evaluator: Evaluator,
  ...kinds: Declaration['kind'][]
): { name: string; value: number }[] {
  return tensorsDeclared(evaluator, ...kinds).flatMap(({ name, value: { shape, entries } }) => {
    const value = shape.length === 0 ? evaluator.graph.value(entries[0]) : undefined;
    return value === undefined ? [] : { name, value };
  });
}

function cellsDeclared(evaluator: Evaluator): Map<string, string[]> {
  const cells = new Map<string, string[]>();
  evaluator.spec.declarations.forEach(({ name, span }, index) => {
    const value = evaluator.attempt(span, () => evaluator.declaration(index, name.span));
    if (value?.kind === 'domain' && value.domain.kind === 'imported')
      cells.set(name.text, groupNames(value.domain, 'region'));
  });
  return cells;
}

export function elaborate(
  spec: Spec,
  catalog: Catalog,
  overrides: ReadonlyMap<string, number>,
  files?: Files,
): Elaboration {
  const evaluator = new Evaluator(spec, catalog, overrides, files);
  const { graph, findings, notes, fileUses } = evaluator;
  const each = <S extends { span: Span }, T>(statements: readonly S[], read: (statement: S) => T | T[]): T[] =>
    statements.flatMap((statement) => evaluator.attempt(statement.span, () => read(statement)) ?? []);
  const chosen = (category: Category, statements: readonly Setting[]): Selection | undefined =>
    each(statements.slice(0, 1), ({ value }) => select(evaluator, category, value))[0];

  checkDeclaredNames(evaluator);
  const domain = evaluator.knownDomain();
  checkStatementCounts(evaluator, domain ? domain.kind !== 'imported' : !evaluator.unreadGroups);
  const unknowns = each(spec.declarations, (d) => (d.kind === 'unknown' ? unknownOf(evaluator, d) : []));
  evaluator.readEquation = () => {
    const indices = tensorsDeclared(evaluator, 'coefficient').map(({ index }) => index);
    if (unknowns.length === 1)
      return each(spec.equations, (statement) => takeApart(evaluator, statement, unknowns[0], indices))[0];
    const sides = each(
      spec.equations.flatMap(({ left, right }) => [left, right]),
      (side) => evaluator.given(side),
    );
    const isWhole =
      unknowns.length > 1 && sides.length === 2 * unknowns.length && spec.equations.length === unknowns.length;
    return isWhole ? evaluator.attempt(spec.equations[0].span, () => systemOf(evaluator, unknowns)) : undefined;
  };
  const descriptions = describeDeclarations(evaluator);
  const mesh =
    domain?.kind === 'imported' && spec.meshes.length === 0
      ? defaultSelection(gmsh, spec.domains[0].value.span)
      : chosen('mesh', spec.meshes);
  if (domain && mesh) evaluator.attempt(mesh.span, () => planMesh(domain, mesh));
  const method = chosen('method', spec.methods);
  const time = chosen('scheme', spec.times);
  const references = each(spec.declarations, (d) =>
    d.kind === 'reference'
      ? { name: d.name.text, method: select(evaluator, 'method', d.value, { end: time?.options.end ?? 1 }) }
      : [],
  );
  const coefficients = tensorsDeclared(evaluator, 'coefficient');
  const equation = evaluator.equation();
  const boundaries = each(spec.boundaries, (statement) => boundaryOf(evaluator, statement, equation));
  const initials = each(spec.initials, (statement) => initialsOf(evaluator, statement));
  const expectations = each(spec.expects, (statement) => expectationOf(evaluator, statement));

  const isWhole = descriptions.every(Boolean) && boundaries.length === spec.boundaries.length;
  const partial = {
    cells: cellsDeclared(evaluator),
    findings,
    domain,
    unreadGroups: evaluator.unreadGroups,
    descriptions,
    notes,
    fileUses,
  };
  if (hasErrors(findings) || !domain || !mesh || !equation || !isWhole) return partial;

  const data = [
    ...(equation.system ? [...equation.system.mass, ...equation.system.reaction, ...equation.system.sources] : []),
    ...formsOf({ equation, boundaries }).flatMap((f) =>
      coefficientsOf([...f.mass, ...f.damping, ...f.stiffness, ...f.load, ...(f.law?.terms ?? [])]),
    ),
    ...boundaries.flatMap(({ conditions }) => conditions.flatMap((c) => (c.kind === 'value' ? c.value : []))),
    ...initials.map(({ value }) => value),
  ];
  const problem: Problem = {
    text: spec.text,
    nodes: graph.nodes,
    params: Object.fromEntries(constantsDeclared(evaluator, 'param', 'scale', 'sweep').map((p) => [p.name, p.value])),
    scales: constantsDeclared(evaluator, 'scale'),
    dimension: dimensionOf(domain),
    domain,
    mesh,
    unknowns,
    components: unknowns.reduce((count, { shape }) => count + (shape[0] ?? 1), 0),
    complex: graph.depends(data, Depends.imaginary),
    coefficients: coefficients.map(namedField),
    derived: tensorsDeclared(evaluator, 'let')
      .filter(({ value }) => isDrawable(graph, value.entries))
      .map(namedField),
    equation,
    boundaries,
    initials,
    method: method ?? defaultSelection(catalog.find('fem', 'method') as Entry, equation.origins.flux.span),
    time,
    references,
    measures: evaluator.measures,
    outputs: tensorsDeclared(evaluator, 'output').map(({ name, declaration, value: { kind, shape, entries } }) => {
      return { name, shape, entries, span: declaration.span, history: kind === 'history' };
    }),
    expectations,
  };
  return { ...partial, problem };
}
