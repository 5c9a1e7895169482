/** Groups a row of operators and operands by precedence climbing. */
import { join, type Span } from '../../solver/expression/span.js';
import type { Finding } from '../../solver/problem/finding.js';
import type { Comparison, Expression } from '../../solver/problem/spec.js';
import { syntaxError } from './syntax/tokens.js';

/** Operands are lowered on demand, when their depth is known. */
export type Deferred = (depth: number) => Expression;

export type Item = { readonly span: Span } & (
  | { readonly kind: 'operand'; readonly lower: Deferred }
  | { readonly kind: 'prefix' | 'infix'; readonly operator: string }
  | { readonly kind: 'branch'; readonly condition: Deferred; readonly yes: Deferred }
);

export interface Limits {
  /** The depth one level further in. Throws where that is too deep. */
  deeper(depth: number, span: Span): number;
  report(finding: Finding): void;
}

const levels = [['or'], ['and'], ['<', '<=', '>', '>=', '==', '!='], ['..'], ['+', '-'], ['*', '/'], ['^']];
const levelOf = new Map(levels.flatMap((operators, level) => operators.map((operator) => [operator, level])));
const [comparisonLevel, powerLevel] = [levelOf.get('<')!, levelOf.get('^')!];

/** After a syntax error the row may end anywhere; `end` is where its holes lie. */
export function group(items: readonly Item[], end: Span, outerDepth: number, limits: Limits): Expression {
  let next = 0;

  function infix(): { operator: string; level: number; span: Span } | undefined {
    const item = items[next];
    return item?.kind === 'infix' ? { ...item, level: levelOf.get(item.operator)! } : undefined;
  }

  function operand(depth: number): Expression {
    const item = items[next++];
    if (!item) return { kind: 'missing', span: end };
    if (item.kind === 'operand') return item.lower(depth);
    const inner = limits.deeper(depth, item.span);
    if (item.kind === 'branch') {
      const [condition, yes, no] = [item.condition(inner), item.yes(inner), climb(0, inner)];
      return { kind: 'if', condition, yes, no, span: join(item.span, no.span) };
    }
    const value = climb(item.operator === 'not' ? comparisonLevel : powerLevel, inner);
    const span = join(item.span, value.span);
    if (item.operator === '+') return { ...value, span };
    return { kind: item.operator === 'not' ? 'not' : 'negate', operand: value, span };
  }

  function climb(loosest: number, depth: number): Expression {
    let left = operand(depth);
    for (let first = infix(); first && first.level >= loosest; first = infix()) {
      const operands = [left];
      const operators: string[] = [];
      for (let link = infix(); link?.level === first.level; link = infix()) {
        next++;
        if (link.operator === '..' && operators.length === 1) {
          limits.report(
            syntaxError(link.span, "A range has two ends and no step. List the values, as in '[1, 3, 5]'."),
          );
        }
        operators.push(link.operator);
        const power = link.level === powerLevel;
        operands.push(power ? climb(powerLevel, limits.deeper(depth, link.span)) : climb(link.level + 1, depth));
      }
      left = chain(operands, operators);
    }
    return left;
  }

  return climb(0, outerDepth);
}

function chain(operands: Expression[], operators: string[]): Expression {
  const span = join(operands[0].span, operands.at(-1)!.span);
  const [operator] = operators;
  switch (operator) {
    case 'or':
    case 'and':
      return { kind: operator, operands, span };
    case '..':
      return { kind: 'range', from: operands[0], to: operands[1], span };
    case '^':
      return { kind: 'power', base: operands[0], exponent: operands[1], span };
    case '+':
    case '-':
      return { kind: 'sum', operands, operators: operators as ('+' | '-')[], span };
    case '*':
    case '/':
      return { kind: 'product', operands, operators: operators as ('*' | '/')[], span };
    default:
      return { kind: 'comparison', operands, operators: operators as Comparison[], span };
  }
}
