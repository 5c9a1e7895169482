import type { Fix } from '../../solver/problem/finding.js';
import type { Expression, Spec } from '../../solver/problem/spec.js';

/** Uses every statement and every kind of expression. */
export const everything = `// A comment
param n = 8 /* another */
scale eps = 1e-2
domain box(0..1, 0..1)
mesh simplex(n)
region core = 0.25 < x < 0.75 and not y > .5
side \`in let\` = left or y == 1.
let g(s, w) = if s < 0 then -s^2 else w.x + 2i
let file = data("a\\b.csv", shape = [2, 2])
coefficient a = [[2, 1], [1, 3]] * (2 + sin(2*pi*x/eps))
unknown u, v: vector
equation dtt(u) - div(a*grad(u)) = 1
boundary left, right: periodic
boundary \`in let\`: flux + u = 0
initial dt(u) = 0
method hmm(micro = grid(4), sample = center)
time leapfrog(end = 1)
reference exact = fem(refine = 2, time = leapfrog())
output error = l2(u - exact.u)
sweep n in [8, 16]
expect rate(error) = 2 within 5%
expect error[1] < 1
`;

/** With every node in brackets, and each bound name followed by the kind of what it is bound to. */
export function show(node: Expression, spec?: Spec): string {
  const s = (inner) => show(inner, spec);
  switch (node.kind) {
    case 'number':
      return node.value + (node.imaginary ? 'i' : '');
    case 'string':
      return `"${node.value}"`;
    case 'name':
      if (!node.binding || !spec) return node.name;
      return `${node.name}@${node.binding.kind === 'parameter' ? node.binding.index : spec.declarations[node.binding.index].kind}`;
    case 'list':
      return `[${node.entries.map(s).join(', ')}]`;
    case 'negate':
    case 'not':
      return `(${node.kind} ${s(node.operand)})`;
    case 'sum':
    case 'product':
    case 'comparison':
      return `(${node.operands.map((operand, i) => (i ? `${node.operators[i - 1]} ` : '') + s(operand)).join(' ')})`;
    case 'and':
    case 'or':
      return `(${node.operands.map(s).join(` ${node.kind} `)})`;
    case 'power':
      return `(${s(node.base)} ^ ${s(node.exponent)})`;
    case 'range':
      return `(${s(node.from)} .. ${s(node.to)})`;
    case 'if':
      return `(if ${s(node.condition)} then ${s(node.yes)} else ${s(node.no)})`;
    case 'call':
      return `${s(node.callee)}(${node.arguments.map(({ label, value }) => (label ? `${label.text} = ` : '') + s(value)).join(', ')})`;
    case 'index':
      return `${s(node.target)}[${node.indices.map(s).join(', ')}]`;
    case 'member':
      return `${s(node.target)}.${node.member.text}`;
    case 'missing':
      return '?';
  }
}

export function applied(text: string, { edits }: Fix): string {
  return edits
    .toSorted((a, b) => b.span.start - a.span.start)
    .reduce(
      (result, { span, text: inserted }) => result.slice(0, span.start) + inserted + result.slice(span.end),
      text,
    );
}
