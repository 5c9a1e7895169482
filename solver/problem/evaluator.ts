import { Graph, GraphTooLarge, type Scalar } from '../expression/graph.js';
import type { Span } from '../expression/span.js';
import { vectorOf } from '../expression/tensor.js';
import { Depends } from '../expression/variable.js';
import { dimensionOf, type Domain } from '../mesh/domain.js';
import { bindArguments, choiceFor } from './arguments.js';
import { declaredValue, solutionValue } from './declarations.js';
import type { Catalog, Category, Parameter } from './entry.js';
import { type Files, type FileUse, noFiles } from './files.js';
import { type Finding, FindingError, type Note } from './finding.js';
import { Call, type LibraryEntry } from './library/call.js';
import { tableAt } from './library/data.js';
import { groupValue, regionOfCell } from './library/gmsh.js';
import { valueAt } from './library/measures.js';
import { checkCallOfValue, checkIndexing, checkRangeDots } from './lookalikes.js';
import * as operators from './operators.js';
import type { Equation, Measure } from './problem.js';
import { Skipped } from './skipped.js';
import type { Expression, ExpressionOf, Spec } from './spec.js';
import { childrenOf } from './syntax.js';
import { undeclared } from './undeclared.js';
import {
  asCondition,
  asNumber,
  asTensor,
  dependencesOf,
  type Given,
  mismatch,
  scalarsOf,
  scalarValue,
  type Tabulated,
  type Value,
} from './value.js';
import { counted } from './words.js';

const expressionCategories: Category[] = ['constant', 'function', 'measure', 'statistic', 'boundary', 'side', 'domain'];
const depthLimit = 700;
const stepLimit = 1_000_000;
/** Of the user's functions, with distinct arguments. */
const callLimit = 50_000;

/** For JSON: what is large stands by its `key`, and a library entry by its name. */
function brief(name: string, part: { key?: string; name?: string } | undefined): unknown {
  return name === 'entry' ? part?.name : (part?.key ?? part);
}

/** Gives the expressions of a spec their values, for one choice of the params. Each declaration is worked out once. */
export class Evaluator {
  readonly graph: Graph = Graph.of();
  readonly findings: Finding[] = [];
  readonly measures: Measure[] = [];
  readonly notes: Note[] = [];
  /** The files that were asked for, whether or not they could be read. */
  readonly fileUses: FileUse[] = [];
  /** Set once a mesh file is asked for. If it is too large to read here, these are the groups that its head names. */
  unreadGroups?: readonly string[];
  /** Set by whoever knows how. */
  readEquation?: () => Equation | undefined;
  private taken?: { equation?: Equation };
  private readonly conditions = new Set<Expression>();
  private readonly declared = new Map<number | 'domain', Value | 'pending' | 'failed'>();
  private readonly values = new Map<Expression, Value>();
  private readonly calls = new Map<string, Value>();
  private readonly calling: number[] = [];
  private parameters: readonly Value[] = [];
  private depth = 0;
  private steps = 0;

  constructor(
    readonly spec: Spec,
    readonly catalog: Catalog,
    readonly overrides: ReadonlyMap<string, number>,
    readonly files: Files = noFiles,
  ) {}

  report(finding: Finding): void {
    // A name that is wrong wherever it stands is one mistake.
    const isOfName = finding.message.includes(`'${this.spec.text.slice(finding.span.start, finding.span.end)}'`);
    const isSame = (other: Finding): boolean =>
      other.code === finding.code &&
      (finding.code === 'size' ||
        other.span.start === finding.span.start ||
        (isOfName && other.message === finding.message));
    if (!this.findings.some(isSame)) this.findings.push(finding);
  }

  /** Does the work of one statement; a mistake in it becomes a finding and gives undefined. */
  attempt<T>(span: Span, work: () => T): T | undefined {
    try {
      this.graph.origin = span;
      return work();
    } catch (error) {
      if (error instanceof FindingError) this.report(error.finding);
      else if (error instanceof GraphTooLarge) this.report(new FindingError('size', span, error.message).finding);
      else if (!(error instanceof Skipped)) throw error;
      return undefined;
    }
  }

  /** The value of a declaration. `use` is blamed if the declaration turns out to need itself. */
  declaration(index: number, use: Span): Value {
    const declaration = this.spec.declarations[index];
    return this.once(index, `'${declaration.name.text}'`, use, declaration.span, () => declaredValue(this, index));
  }

  domain(): Domain {
    const [statement] = this.spec.domains;
    if (!statement) throw new Skipped();
    const value = this.once('domain', 'The domain', this.graph.origin ?? statement.span, statement.span, () => {
      const given = this.given(statement.value);
      if (given.value.kind !== 'domain') throw mismatch(given, 'a domain such as box(0..1, 0..1)');
      return given.value;
    });
    return (value as Value & { kind: 'domain' }).domain;
  }

  /** The equation taken apart, unless it is wrong or itself being worked out. The shapes of some outputs follow from it. */
  equation(): Equation | undefined {
    if (this.taken) return this.taken.equation;
    const outer = this.graph.origin;
    this.taken = {};
    this.taken = { equation: this.within([], () => this.readEquation?.()) };
    this.graph.origin = outer;
    return this.taken.equation;
  }

  dimension(): number {
    return dimensionOf(this.domain());
  }

  /** The domain, unless it is missing, wrong, or itself being worked out. */
  knownDomain(): Domain | undefined {
    if (this.declared.get('domain') === 'pending') return undefined;
    return this.attempt(this.graph.origin ?? { start: 0, end: 0 }, () => this.domain());
  }

  /** The variables that will hold the entries of a measure. */
  measure(measure: Measure): readonly Scalar[] {
    const index = this.measures.push(measure) - 1;
    return vectorOf(measure.size, (entry) => this.graph.variable({ kind: 'measure', index, entry })).entries;
  }

  given(expression: Expression): Given {
    const { span } = expression;
    if (this.depth >= depthLimit) throw new FindingError('size', span, 'The definitions are nested too deeply here.');
    if (this.steps++ >= stepLimit) throw new FindingError('size', span, new GraphTooLarge().message);
    const outer = this.graph.origin;
    this.graph.origin = span;
    this.depth++;
    try {
      const value = operators.shaped(span, () => this.valueOf(expression));
      this.values.set(expression, value);
      return { value, span };
    } finally {
      this.depth--;
      this.graph.origin = outer;
    }
  }

  /** Notes that an expression stands where a condition is needed, so that a name there prefers a group of the mesh. */
  asPlace(expression: Expression): Expression {
    this.conditions.add(expression);
    return expression;
  }

  /** The value of an expression that `subject` says may not depend on `bits`; else the smallest term that does is marked. */
  without(expression: Expression, bits: number, subject: string): Given {
    const given = this.given(expression);
    const scalars = (part: Expression): readonly Scalar[] => {
      const value = this.values.get(part);
      return value ? scalarsOf(value) : [];
    };
    const offends = (part: Expression): boolean => this.graph.depends(scalars(part), bits);
    if (!offends(expression)) return given;
    let culprit = expression;
    for (let part: Expression | undefined = culprit; part; part = childrenOf(part).find(offends)) culprit = part;
    const [dependence] = dependencesOf(this.graph, scalars(culprit), bits);
    throw new FindingError('value', culprit.span, `${subject} cannot depend on ${dependence}.`);
  }

  /** The body of a function of the user's, for these arguments. */
  applyFunction(index: number, values: readonly Value[], use: Span): Value {
    const declaration = this.spec.declarations[index];
    if (!('value' in declaration)) throw new Skipped();
    if (this.calling.includes(index)) {
      throw new FindingError('name', use, `'${declaration.name.text}' is defined in terms of itself.`);
    }
    const key = `${index} ${JSON.stringify(values, brief)}`;
    let result = this.calls.get(key);
    if (result) return result;
    if (this.calls.size >= callLimit)
      throw new FindingError(
        'size',
        use,
        `Written out in full, this spec calls its functions more than ${counted(callLimit)} times.`,
      );
    this.calling.push(index);
    try {
      result = this.named(this.within(values, () => this.given(declaration.value).value));
    } finally {
      this.calling.pop();
    }
    this.calls.set(key, result);
    return result;
  }

  private within<T>(parameters: readonly Value[], work: () => T): T {
    const outer = this.parameters;
    this.parameters = parameters;
    try {
      return work();
    } finally {
      this.parameters = outer;
    }
  }

  private once(key: number | 'domain', subject: string, use: Span, span: Span, work: () => Value): Value {
    let state = this.declared.get(key);
    if (state === 'pending') throw new FindingError('name', use, `${subject} is defined in terms of itself.`);
    if (state === undefined) {
      const outer = this.graph.origin;
      this.declared.set(key, 'pending');
      state = this.attempt(span, () => this.named(this.within([], work))) ?? 'failed';
      this.declared.set(key, state);
      this.graph.origin = outer;
    }
    if (state === 'failed') throw new Skipped();
    return state;
  }

  /** A minus inside the definition of a coefficient belongs to the coefficient, not to the equation. */
  private named(value: Value): Value {
    const isDatum = value.kind === 'tensor' && !this.graph.depends(value.entries, Depends.unknown);
    return isDatum ? { ...value, sign: undefined } : value;
  }

  private valueOf(expression: Expression): Value {
    const { graph } = this;
    const all = (parts: readonly Expression[]): Given[] => parts.map((part) => this.given(part));
    switch (expression.kind) {
      case 'number': {
        const number = graph.constant(expression.value);
        return scalarValue(expression.imaginary ? graph.multiply(number, graph.imaginaryUnit()) : number);
      }
      case 'string':
        return { kind: 'text', text: expression.value };
      case 'name':
        return this.name(expression, false);
      case 'list':
        return operators.listOf(graph, all(expression.entries), expression.span);
      case 'negate':
        return operators.negated(graph, asTensor(this.given(expression.operand)));
      case 'not':
        return {
          kind: 'condition',
          scalar: graph.apply('not', asCondition(this.given(this.asPlace(expression.operand)))),
        };
      case 'sum':
        return operators.sumOf(graph, all(expression.operands), expression.operators);
      case 'product':
        return operators.productOf(
          graph,
          all(expression.operands),
          expression.operators,
          expression.operands.map(({ kind }) => kind === 'negate'),
        );
      case 'comparison':
        return operators.comparisonOf(graph, all(expression.operands), expression.operators);
      case 'and':
      case 'or': {
        const conditions = all(expression.operands.map((operand) => this.asPlace(operand))).map(asCondition);
        return { kind: 'condition', scalar: conditions.reduce((a, b) => graph.apply(expression.kind, a, b)) };
      }
      case 'power':
        return operators.powerOf(graph, this.given(expression.base), this.given(expression.exponent));
      case 'range': {
        checkRangeDots(this, expression);
        const [from, to] = all([expression.from, expression.to]).map((end) => asNumber(graph, end));
        return { kind: 'range', from, to };
      }
      case 'if': {
        this.asPlace(childrenOf(expression)[0]);
        const [condition, yes, no] = all(childrenOf(expression));
        return operators.choiceOf(graph, condition, yes, no);
      }
      case 'call':
        return this.call(expression);
      case 'index': {
        const target = this.given(expression.target);
        checkIndexing(this, expression, target);
        return operators.entryOf(graph, target, all(expression.indices));
      }
      case 'member':
        return this.member(expression);
      case 'missing':
        throw new Skipped();
    }
  }

  private member({ target, member }: ExpressionOf<'member'>): Value {
    const { declarations } = this.spec;
    const given = this.given(target);
    if (given.value.kind === 'domain' && given.value.domain.kind === 'imported')
      return regionOfCell(given.value.domain, member);
    const binding = target.kind === 'name' ? target.binding : undefined;
    const isReference = binding?.kind === 'declaration' && declarations[binding.index].kind === 'reference';
    const unknown = declarations.find(({ kind, name }) => kind === 'unknown' && name.text === member.text);
    if (!isReference || !unknown) return operators.memberOf(given, member, this.spec.text);
    const solution = declarations.filter(({ kind }) => kind === 'reference').indexOf(declarations[binding.index]) + 1;
    return solutionValue(this, unknown, solution);
  }

  /** A group of the mesh hides a library name, unless that is a value which fits here, or a bare `all`. */
  private group(expression: ExpressionOf<'name'>, entry: LibraryEntry | undefined): Value | undefined {
    const { name, span } = expression;
    const isQuoted = this.spec.text[span.start] === '`';
    const isValue = entry && entry.category !== 'side' && (!entry.parameters || entry.bare);
    if (!isQuoted && (name === 'all' || (isValue && !this.conditions.has(expression)))) return undefined;
    if (this.declared.get('domain') === 'pending') return undefined;
    const domain = this.knownDomain();
    if (domain?.kind === 'imported') return groupValue(this.graph, domain, name, span);
    // Until the file is read, nobody knows which names it brings.
    if (!domain && this.unreadGroups) throw new Skipped();
    return undefined;
  }

  private name(expression: ExpressionOf<'name'>, isCalled: boolean): Value {
    const { name, binding, span } = expression;
    if (binding)
      return binding.kind === 'parameter' ? this.parameters[binding.index] : this.declaration(binding.index, span);
    const entry = this.catalog.find(name, ...expressionCategories) as LibraryEntry | undefined;
    const group = isCalled ? undefined : this.group(expression, entry);
    if (group) return group;
    if (!entry) throw undeclared(this, expression, isCalled, expressionCategories);
    const standsAlone = !entry.parameters || (entry.bare && !isCalled);
    return standsAlone ? entry.apply(new Call(this, entry, span, new Map())) : { kind: 'library', entry };
  }

  private argument({ name, type }: Parameter, expression: Expression): Given {
    if (type.kind === 'place') this.asPlace(expression);
    if (type.kind !== 'choice') return this.given(expression);
    return { value: { kind: 'text', text: choiceFor(name, type, expression) }, span: expression.span };
  }

  private call(call: ExpressionOf<'call'>): Value {
    const { callee, arguments: given, span } = call;
    const target = callee.kind === 'name' ? this.name(callee, true) : this.given(callee).value;
    if (target.kind === 'library') {
      const bound = [...bindArguments(target.entry, given, span)];
      const values = new Map(
        bound.map(([parameter, parts]) => [parameter.name, parts.map((part) => this.argument(parameter, part))]),
      );
      return target.entry.apply(new Call(this, target.entry, span, values));
    }
    if (target.kind !== 'function' && target.kind !== 'tensor' && target.kind !== 'table')
      throw mismatch({ value: target, span: callee.span }, 'a function');
    const label = given.find((argument) => argument.label)?.label;
    if (label) throw new FindingError('name', label.span, 'Only the options of library functions have labels.');
    const values = given.map(({ value }) => this.given(value));
    if (target.kind === 'table' || (target.kind === 'tensor' && target.source))
      return tableAt(this.graph, target.source as Tabulated, values, span);
    if (target.kind === 'tensor') {
      checkCallOfValue(this, call, target, values);
      return valueAt(this, { value: target, span: callee.span }, values, span);
    }
    const declaration = this.spec.declarations[target.declaration];
    const count = ('parameters' in declaration && declaration.parameters?.length) || 0;
    if (values.length !== count) {
      const takes = `'${declaration.name.text}' takes ${count} argument${count === 1 ? '' : 's'}`;
      throw new FindingError('shape', span, `${takes}, and here it has ${values.length}.`);
    }
    return this.applyFunction(
      target.declaration,
      values.map(({ value }) => value),
      callee.span,
    );
  }
}
