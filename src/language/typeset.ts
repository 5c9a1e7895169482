/** An expression as on paper, in Unicode, since hovers render no formulas. */
import type { Expression, ExpressionOf } from '../../solver/problem/spec.js';
import { childrenOf } from '../../solver/problem/syntax.js';

/** How tightly a piece of text holds together. */
const Level = { choice: 0, logic: 1, relation: 2, sum: 3, product: 4, operator: 5, power: 6, atom: 7 } as const;

interface Setting {
  readonly text: string;
  readonly level: number;
}

const letters = new Map(
  (
    'alpha α beta β gamma γ delta δ eps ε epsilon ε zeta ζ eta η theta θ kappa κ lambda λ mu μ nu ν xi ξ pi π rho ρ ' +
    'sigma σ tau τ phi φ chi χ psi ψ omega ω Gamma Γ Theta Θ Lambda Λ Phi Φ Psi Ψ Omega Ω'
  )
    .match(/\S+ \S/g)!
    .map((pair) => pair.split(' ') as [string, string]),
);

const relations: Readonly<Record<string, string>> = { '<=': '≤', '>=': '≥', '==': '=', '!=': '≠' };
const prefixes = new Map(Object.entries({ grad: '∇', div: '∇·', curl: '∇×', laplace: 'Δ', sqrt: '√' }));

function digitsAs(alphabet: string, text: string): string {
  return text.replace(/\d/g, (digit) => alphabet[Number(digit)]).replace('−', '⁻');
}

const raised = (text: string): string => digitsAs('⁰¹²³⁴⁵⁶⁷⁸⁹', text);
const lowered = (text: string): string => digitsAs('₀₁₂₃₄₅₆₇₈₉', text);

function symbol(name: string): string {
  const [, stem = name, digits = ''] = /^(\p{L}+)_?(\d+)$/u.exec(name) ?? [];
  const letter = letters.get(stem) ?? stem;
  return letter.length === 1 ? letter + lowered(digits) : name;
}

function within(level: number, expression: Expression): string {
  const set = setting(expression);
  return set.level < level ? `(${set.text})` : set.text;
}

function list(expressions: readonly Expression[]): string {
  return expressions.map(typeset).join(', ');
}

/** Single letters stand side by side; words and numbers need a space or a dot between them. */
function times(left: string, right: string): string {
  if (/^\d/.test(right)) return `${left}·${right}`;
  const isWordy = /\p{L}{2}[\d_]*$/u.test(left) || /^[\p{L}_]{2}/u.test(right.replace('Δ', '∇'));
  return left + (isWordy || right.startsWith('∂') ? ' ' : '') + right;
}

function product({ operands, operators }: ExpressionOf<'product'>): Setting {
  const [first] = operands;
  const sign = first.kind === 'negate' ? '−' : '';
  const factors = operands.map((operand, k) => {
    const own = k === 0 && first.kind === 'negate' ? first.operand : operand;
    return within(operators[k - 1] === '/' ? Level.power : Level.operator, own);
  });
  const text = factors.slice(1).reduce((whole, factor, k) => {
    if (operators[k] === '/') return `${whole}/${factor}`;
    // Without brackets, a quotient or a derivative would seem to reach over the next factor.
    if (operators[k - 1] === '/') return times(`(${whole})`, factor);
    const [before, last] = [whole.slice(0, -factors[k].length), factors[k]];
    if (/^[∇Δ∂√]/.test(last)) return `${before}(${last})${/^\d/.test(factor) ? '·' : ''}${factor}`;
    return before + times(last, factor);
  }, factors[0]);
  return { text: sign + text, level: sign ? Level.sum : Level.product };
}

function call(expression: ExpressionOf<'call'>): Setting {
  const { callee } = expression;
  const given = childrenOf(expression).slice(1);
  const name = callee.kind === 'name' && !callee.binding ? callee.name : '';
  const prefix = prefixes.get(name);
  if (given.length === 1) {
    const operand = (level: number): string => within(level, given[0]);
    if (prefix) return { text: prefix + operand(name === 'sqrt' ? Level.atom : Level.operator), level: Level.operator };
    if (name === 'dt') return { text: `∂${operand(Level.atom)}/∂t`, level: Level.operator };
    if (name === 'dtt') return { text: `∂²${operand(Level.atom)}/∂t²`, level: Level.operator };
    if (name === 'abs') return { text: `|${typeset(given[0])}|`, level: Level.atom };
    if (name === 'transpose') return { text: `${operand(Level.atom)}ᵀ`, level: Level.power };
  }
  if (given.length === 2 && (name === 'dot' || name === 'cross')) {
    const text = given.map((factor) => within(Level.operator, factor)).join(name === 'dot' ? '·' : '×');
    return { text, level: Level.product };
  }
  const parts = expression.arguments.map(({ label, value }) => (label ? `${label.text} = ` : '') + typeset(value));
  return { text: `${within(Level.atom, callee)}(${parts.join(', ')})`, level: Level.atom };
}

function setting(expression: Expression): Setting {
  const atom = (text: string): Setting => ({ text, level: Level.atom });
  const chain = (level: number, signs: readonly string[]): Setting => {
    const terms = childrenOf(expression).map((term, k) =>
      k === 0 ? within(level, term) : ` ${signs[k - 1]} ${within(level + 1, term)}`,
    );
    return { text: terms.join(''), level };
  };
  switch (expression.kind) {
    case 'number': {
      const { value, imaginary } = expression;
      const [digits, exponent] = String(value).replace('e+', 'e').replace('-', '−').split('e');
      const text = (imaginary && value === 1 ? '' : digits) + (exponent ? `×10${raised(exponent)}` : '');
      const isCompound = exponent || (imaginary && value !== 1);
      return { text: text + (imaginary ? 'i' : ''), level: isCompound ? Level.operator : Level.atom };
    }
    case 'string':
      return atom(`"${expression.value}"`);
    case 'name':
      return atom(symbol(expression.name));
    case 'list':
      return atom(`[${list(expression.entries)}]`);
    case 'negate':
      return { text: `−${within(Level.product, expression.operand)}`, level: Level.sum };
    case 'not':
      return { text: `not ${within(Level.relation, expression.operand)}`, level: Level.relation };
    case 'sum':
      return chain(
        Level.sum,
        expression.operators.map((sign) => sign.replace('-', '−')),
      );
    case 'product':
      return product(expression);
    case 'comparison':
      return chain(
        Level.relation,
        expression.operators.map((sign) => relations[sign] ?? sign),
      );
    case 'and':
    case 'or': {
      const text = expression.operands.map((operand) => within(Level.relation, operand)).join(` ${expression.kind} `);
      return { text, level: Level.logic };
    }
    case 'power': {
      const exponent = typeset(expression.exponent);
      const power = /^−?\d+$/.test(exponent) ? raised(exponent) : `^${within(Level.atom, expression.exponent)}`;
      // An exponent on the line would seem to take in the next factor.
      return {
        text: within(Level.atom, expression.base) + power,
        level: power[0] === '^' ? Level.product : Level.power,
      };
    }
    case 'range':
      return chain(Level.relation, ['..']);
    case 'if': {
      const [condition, yes] = [expression.condition, expression.yes].map((part) => within(Level.logic, part));
      return { text: `${yes} if ${condition}, else ${typeset(expression.no)}`, level: Level.choice };
    }
    case 'call':
      return call(expression);
    case 'index': {
      const indices = expression.indices.map(typeset);
      const tail = indices.every((index) => /^\d$/.test(index)) ? lowered(indices.join('')) : `[${indices.join(', ')}]`;
      return atom(within(Level.atom, expression.target) + tail);
    }
    case 'member':
      return atom(`${within(Level.atom, expression.target)}.${expression.member.text}`);
    case 'missing':
      return atom('…');
  }
}

export function typeset(expression: Expression): string {
  return setting(expression).text;
}

export function typesetEquality(left: Expression, right: Expression): string {
  return [left, right].map((side) => within(Level.sum, side)).join(' = ');
}
