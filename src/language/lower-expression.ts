import { isCompositeCstNode, isLeafCstNode, type AstNode, type CstNode } from 'langium';
import { join, type Span } from '../../solver/expression/span.js';
import { FindingError, type Finding } from '../../solver/problem/finding.js';
import type { Binding, Expression, Name } from '../../solver/problem/spec.js';
import type * as ast from './generated/ast.js';
import { group, type Item, type Limits } from './precedence.js';
import { isParameter, type Scopes } from './scope.js';
import { deepestNesting, tooDeep } from './syntax/limits.js';
import { syntaxError } from './syntax/tokens.js';

export function spanOf(node: AstNode): Span {
  return extent(node.$cstNode!);
}

export function nameOf(node: ast.Declared | ast.Word): Name {
  return { text: node.$type === 'Declared' ? node.name : node.text, span: spanOf(node) };
}

function extent({ offset, end }: CstNode): Span {
  return { start: offset, end };
}

/** The last character of a node, where a hole in it is said to lie. */
function endOf(node: AstNode): Span {
  const { end } = node.$cstNode!;
  return { start: end - 1, end };
}

/** The tokens that belong to a node itself. Their types name the operators, however these were spelled. */
export function ownTokens({ $cstNode: node }: AstNode): { operator: string; span: Span }[] {
  const leaves = isCompositeCstNode(node) ? Array.from(node.content).filter(isLeafCstNode) : [];
  return leaves.filter((leaf) => !leaf.hidden).map((leaf) => ({ operator: leaf.tokenType.name, span: extent(leaf) }));
}

export class ExpressionLowering implements Limits {
  readonly findings: Finding[] = [];

  constructor(private readonly scopes: Scopes) {}

  /** A whole expression of a statement, which may lack it. */
  lower(node: ast.Expression | ast.Operand | undefined, statement: ast.Statement): Expression {
    try {
      return this.expression(node, statement, 0);
    } catch (error) {
      if (!(error instanceof FindingError)) throw error;
      this.report(error.finding);
      return { kind: 'missing', span: spanOf(node ?? statement) };
    }
  }

  binding(declared: ast.Declared): Binding {
    if (isParameter(declared)) return { kind: 'parameter', index: declared.$containerIndex! };
    return { kind: 'declaration', index: this.scopes.indexOf(declared) };
  }

  deeper(depth: number, span: Span): number {
    if (depth < deepestNesting) return depth + 1;
    throw new FindingError('size', span, tooDeep(span, deepestNesting).message);
  }

  report(finding: Finding): void {
    this.findings.push(finding);
  }

  private expression(node: ast.Expression | ast.Operand | undefined, owner: AstNode, depth: number): Expression {
    if (!node) return { kind: 'missing', span: endOf(owner) };
    const items: Item[] = [];
    const operands = node.$type === 'Operand' ? [node] : node.operands;
    const operators = node.$type === 'Operand' ? [] : ownTokens(node);
    operands.forEach((operand, i) => {
      for (const prefix of operand.prefixes) items.push(this.prefix(prefix));
      if (operand.atom)
        items.push({ kind: 'operand', span: spanOf(operand.atom), lower: (d) => this.operand(operand, d) });
      if (operators[i]) items.push({ kind: 'infix', ...operators[i] });
    });
    return group(items, endOf(node), depth, this);
  }

  private prefix(prefix: ast.Prefix): Item {
    const [{ operator, span }] = ownTokens(prefix);
    if (prefix.$type === 'Unary') return { kind: 'prefix', operator, span };
    return {
      kind: 'branch',
      span,
      condition: (depth) => this.expression(prefix.condition, prefix, depth),
      yes: (depth) => this.expression(prefix.yes, prefix, depth),
    };
  }

  private operand({ atom, suffixes }: ast.Operand, outerDepth: number): Expression {
    // The last suffix is the outermost node, and the atom lies below them all.
    let depth = suffixes.reduce((sum, suffix) => this.deeper(sum, spanOf(suffix)), outerDepth);
    let value = this.atom(atom, depth);
    for (const suffix of suffixes) value = this.suffix(suffix, value, depth--);
    return value;
  }

  private atom(atom: ast.Atom, depth: number): Expression {
    const span = spanOf(atom);
    switch (atom.$type) {
      case 'Numeral': {
        const value = parseFloat(atom.text.replace('\u2212', '-'));
        if (Number.isFinite(value)) return { kind: 'number', value, imaginary: atom.text.endsWith('i'), span };
        this.report(syntaxError(span, 'This number is too large: the largest is about 1.8e308.'));
        return { kind: 'missing', span };
      }
      case 'Quotation':
        return { kind: 'string', value: atom.text, span };
      case 'Use': {
        const declared = this.scopes.resolve(atom);
        return { kind: 'name', name: atom.target.$refText, ...(declared && { binding: this.binding(declared) }), span };
      }
      case 'Group':
        return { ...this.expression(atom.inner, atom, this.deeper(depth, span)), span };
      case 'List': {
        const inner = this.deeper(depth, span);
        return { kind: 'list', entries: atom.entries.map((entry) => this.expression(entry, atom, inner)), span };
      }
    }
  }

  private suffix(suffix: ast.Suffix, target: Expression, depth: number): Expression {
    const span = join(target.span, spanOf(suffix));
    switch (suffix.$type) {
      case 'Call': {
        const lowered = suffix.arguments.map((argument) => ({
          ...(argument.label && { label: nameOf(argument.label) }),
          value: this.expression(argument.value, argument, depth),
        }));
        return { kind: 'call', callee: target, arguments: lowered, span };
      }
      case 'Index':
        return { kind: 'index', target, indices: suffix.indices.map((i) => this.expression(i, suffix, depth)), span };
      case 'Member': {
        if (!suffix.target) return { kind: 'missing', span };
        const member = { text: suffix.target.$refText, span: extent(suffix.target.$refNode!) };
        return { kind: 'member', target, member, span };
      }
    }
  }
}
