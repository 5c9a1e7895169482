/** What each name stands for. Lowering, linking, completion and hover all ask here. */
import { AstUtils, type AstNode } from 'langium';
import {
  parameterFor,
  type Category,
  type Entry,
  type Parameter,
  type ParameterType,
} from '../../solver/problem/entry.js';
import { reservedWords } from '../../solver/problem/words.js';
import { catalog } from '../../solver/run/catalog.js';
import * as ast from './generated/ast.js';

const coordinates = ['x', 'y', 'z', 't'];
const anyExpression: ParameterType = { kind: 'expression' };
const place: ParameterType = { kind: 'place' };

const statementTypes: Readonly<Partial<Record<ast.Statement['word'], ParameterType>>> = {
  mesh: { kind: 'entry', category: 'mesh' },
  method: { kind: 'entry', category: 'method' },
  reference: { kind: 'entry', category: 'method' },
  time: { kind: 'entry', category: 'scheme' },
  side: place,
};

/** The library names that any expression can use, unless the user's own hide them. */
const expressionCategories: Category[] = ['constant', 'function', 'measure', 'statistic', 'boundary', 'side', 'domain'];

export function statementOf(node: AstNode): ast.Statement {
  return AstUtils.getContainerOfType(node, ast.isStatement)!;
}

export function isParameter(declared: ast.Declared): boolean {
  return declared.$containerProperty === 'parameters';
}

export function isOutput(declared: ast.Declared): boolean {
  return declared.$container.word === 'output';
}

export function isCallee(use: ast.Use): boolean {
  return ast.isCall(use.$container.suffixes[0]);
}

/** Whether `node` lies in what an `expect` tests. */
export function inSubject(node: AstNode): boolean {
  return AstUtils.hasContainerOfType(node, (outer) => outer.$containerProperty === 'subject');
}

/** The name that a call applies, if it applies a name. */
export function calleeOf(call: ast.Call): ast.Use | undefined {
  const { atom } = call.$container;
  return call.$containerIndex === 0 && ast.isUse(atom) ? atom : undefined;
}

/** The whole argument or value of a statement that a name makes up, bare or called, with nothing around it. */
export function headed(use: ast.Use): ast.Expression | undefined {
  let operand = use.$container;
  if (operand.suffixes.length > (isCallee(use) ? 1 : 0)) return undefined;
  for (;;) {
    const expression = operand.$container;
    if (operand.prefixes.length > 0 || !ast.isExpression(expression) || expression.operands.length > 1)
      return undefined;
    if (!ast.isGroup(expression.$container)) return expression;
    operand = expression.$container.$container;
    if (operand.suffixes.length > 0) return undefined;
  }
}

export class Scopes {
  /** In the order of the text, with repeats. A sweep is here only if nothing else declares its name. */
  readonly declarations: readonly ast.Declared[];
  private readonly values = new Map<string, ast.Declared>();
  private readonly outputs = new Map<string, ast.Declared>();
  private readonly entries = new Map<ast.Use, Entry | undefined>();
  private readonly parameters = new Map<ast.Argument, Parameter | undefined>();
  private readonly indices: ReadonlyMap<ast.Declared, number>;
  private static readonly known = new WeakMap<AstNode, Scopes>();

  static of(node: AstNode): Scopes {
    const document = AstUtils.findRootNode(node) as ast.Document;
    if (!Scopes.known.has(document)) Scopes.known.set(document, new Scopes(document));
    return Scopes.known.get(document)!;
  }

  private constructor(document: ast.Document) {
    const all = document.statements.flatMap((statement) => {
      if (ast.isUnknowns(statement)) return statement.names;
      return 'declared' in statement && statement.declared ? [statement.declared] : [];
    });
    const swept = (declared: ast.Declared): boolean => ast.isSweep(declared.$container);
    for (const declared of [...all.filter((d) => !swept(d)), ...all.filter(swept)]) {
      const names = isOutput(declared) ? this.outputs : this.values;
      if (!names.has(declared.name)) names.set(declared.name, declared);
    }
    this.declarations = all.filter((declared) => this.original(declared) === declared);
    this.indices = new Map(this.declarations.map((declared, index) => [declared, index]));
  }

  /** The place of one of `declarations` among them. */
  indexOf(declared: ast.Declared): number {
    return this.indices.get(declared)!;
  }

  /** The name in a `sweep` stands for the declaration that is swept; any other stands for itself. */
  original(declared: ast.Declared): ast.Declared {
    return ast.isSweep(declared.$container) ? this.values.get(declared.name)! : declared;
  }

  /** The user's declaration that `name` means in the place of `use`. */
  resolve(use: ast.Use, name: string = use.target.$refText): ast.Declared | undefined {
    const { kind } = this.typeAt(use);
    if (kind === 'choice' || kind === 'entry') return undefined;
    if (kind === 'place' && name === 'all' && !isCallee(use)) return undefined;
    if (reservedWords.includes(use.$cstNode!.text) && ast.isArgument(headed(use)?.$container)) return undefined;
    const statement = statementOf(use);
    const parameter = ast.isDefinition(statement) && statement.parameters.find((declared) => declared.name === name);
    if (parameter) return parameter;
    if (coordinates.includes(name)) return undefined;
    const value = this.values.get(name);
    const output = this.outputs.get(name);
    if (!output || output.$container === statement || isCallee(use)) return value;
    if ((statement.word !== 'output' && statement.word !== 'expect') || this.inPlace(use)) return value;
    return inSubject(use) ? output : (value ?? output);
  }

  /** In `exact.E`, the unknown `E`. */
  resolveMember(member: ast.Member, name: string): ast.Declared | undefined {
    const { atom } = member.$container;
    if (member.$containerIndex !== 0 || !ast.isUse(atom)) return undefined;
    const unknown = this.values.get(name);
    return this.resolve(atom)?.$container.word === 'reference' && ast.isUnknowns(unknown?.$container)
      ? unknown
      : undefined;
  }

  /** The user's declarations that can be named in the place of `use`. */
  visible(use: ast.Use): ast.Declared[] {
    const statement = statementOf(use);
    const candidates = [...(ast.isDefinition(statement) ? statement.parameters : []), ...this.declarations];
    return candidates.filter((declared) => this.resolve(use, declared.name) === declared);
  }

  /** The library's entry that a name means. */
  entry(use: ast.Use): Entry | undefined {
    if (!this.entries.has(use)) this.entries.set(use, this.findEntry(use));
    return this.entries.get(use);
  }

  /** The library's entry that a call applies. */
  called(call: ast.Call): Entry | undefined {
    const callee = calleeOf(call);
    return callee && this.entry(callee);
  }

  /** The library's parameter that takes an argument. */
  parameterOf(argument: ast.Argument): Parameter | undefined {
    if (!this.parameters.has(argument)) {
      const entry = this.called(argument.$container);
      let position = 0;
      for (const each of argument.$container.arguments) {
        this.parameters.set(each, entry && parameterFor(entry, each.label?.text, each.label ? 0 : position++));
      }
    }
    return this.parameters.get(argument);
  }

  /** What the statement or the option asks for, where `use` heads its whole value. */
  typeAt(use: ast.Use): ParameterType {
    const expression = headed(use);
    return expression ? this.typeOf(expression) : anyExpression;
  }

  /** Whether `node` lies in an argument or list that names a region or a side. */
  inPlace(node: AstNode): boolean {
    return AstUtils.hasContainerOfType(node, (outer) => ast.isExpression(outer) && this.typeOf(outer).kind === 'place');
  }

  private findEntry(use: ast.Use): Entry | undefined {
    const name = use.target.$refText;
    const type = this.typeAt(use);
    if (type.kind === 'entry') return catalog.find(name, type.category);
    if (type.kind === 'choice' || this.resolve(use)) return undefined;
    return catalog.find(name, ...expressionCategories);
  }

  private typeOf(expression: ast.Expression): ParameterType {
    const owner = expression.$container;
    if (expression.$containerProperty === 'sides') return place;
    if (ast.isStatement(owner)) return statementTypes[owner.word] ?? anyExpression;
    return (ast.isArgument(owner) && this.parameterOf(owner)?.type) || anyExpression;
  }
}
