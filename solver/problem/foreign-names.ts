/** What to write for a name from Python, MATLAB or paper. */
import type { Expression, ExpressionOf, Spec } from './spec.js';
import { childrenOf, mentionsOf } from './syntax.js';
import { fromSuperscript } from './words.js';

/** `term` is the part of the text that is wrong: the name, or more. */
export interface Translation {
  readonly term: Expression;
  readonly advice: string;
  readonly text?: string;
}

export interface Surroundings {
  readonly spec: Spec;
  parentOf(expression: Expression): Expression | undefined;
  /** Whether the user or the library has such a name. */
  isKnown(name: string): boolean;
}

const modules = [
  'np',
  'numpy',
  'math',
  'Math',
  'cmath',
  'sp',
  'scipy',
  'sympy',
  'special',
  'ufl',
  'jnp',
  'torch',
  'std',
];

/** Our name first, and then those of others. */
const synonyms = [
  'asin arcsin',
  'acos arccos',
  'atan arctan',
  'atan2 arctan2',
  'abs fabs absolute norm',
  'sign sgn',
  'bessel_j besselj jv',
  'inverse inv',
  'trace tr',
  'dot inner',
  'clamp clip',
  'conj conjugate',
  'grad gradient nabla',
  'div divergence',
  'curl rot',
  'laplace laplacian lap Δ',
  'integral integrate',
  'mean average avg',
  'box rectangle rect interval',
  'disc disk circle',
  'pi π',
].map((line) => line.split(' '));

const advice = new Map(
  Object.entries({
    'square cube': "Write 'box(0..1, 0..1)', with a range for each coordinate.",
    sum: "For a sum over the domain, write 'integral(…)'.",
    'range linspace arange': "Write a range as '1..5', with both ends in it, or list the values as '[8, 16, 32]'.",
    'rand randn random': "A random medium is 'random_field(length = 0.05)' or 'random_checkerboard(size = 0.05)'.",
    'zeros ones': "Write the entries out, as in '[1, 1]'. A plain 0 fits any shape.",
    'True False true false': "Use 1 and 0 as values, and a comparison such as 'x < 0.5' as a condition.",
    'diff derivative': "Derivatives are written 'grad(u)', 'grad(u).x', 'laplace(u)', 'dt(u)' and 'dtt(u)'.",
    'load loadtxt csvread imread': 'A file is read with data("rock.csv") or series("rain.csv").',
  }).flatMap(([names, sentence]) => names.split(' ').map((name) => [name, sentence] as const)),
);

function source({ text }: Spec, { span }: Expression): string {
  return text.slice(span.start, span.end);
}

function isAtom(spec: Spec, expression: Expression): boolean {
  return (
    ['name', 'number', 'call', 'list', 'index', 'member'].includes(expression.kind) ||
    /^\([^()]*\)$/.test(source(spec, expression))
  );
}

function bare(spec: Spec, expression: Expression): string {
  return source(spec, expression).replace(/^\(([^()]*)\)$/, '$1');
}

function written(term: Expression, text: string): Translation {
  return { term, text, advice: `Write '${text}'.` };
}

/** A function whose call has another form here. */
function ofCall(name: string, call: ExpressionOf<'call'>, { spec, parentOf }: Surroundings): Translation | undefined {
  const given = childrenOf(call).slice(1);
  const [a, b, c] = given.map((argument) => source(spec, argument));
  const grouped = (k: number): string => (isAtom(spec, given[k]) ? [a, b][k] : `(${[a, b][k]})`);
  const loose = (text: string): Translation => written(call, parentOf(call) ? `(${text})` : text);
  switch (`${name.toLowerCase()} ${given.length}`) {
    case 'pow 2':
    case 'power 2': {
      const power = `${grouped(0)}^${grouped(1)}`;
      return parentOf(call)?.kind === 'power' ? loose(power) : written(call, power);
    }
    case 'where 3':
    case 'ifelse 3':
    case 'conditional 3':
      return loose(`if ${a} then ${b} else ${c}`);
    case 'heaviside 1':
      return loose(`if ${a} > 0 then 1 else 0`);
    case 'round 1':
      return written(call, `floor(${grouped(0)} + 0.5)`);
    case 'array 1':
    case 'as_vector 1':
    case 'as_matrix 1':
    case 'constant 1':
      return written(call, grouped(0));
    case 'eye 1':
    case 'identity 1':
      return written(call, 'I');
    case 'diff 2':
      return b === 't' ? written(call, `dt(${a})`) : /^[xyz]$/.test(b) ? written(call, `grad(${a}).${b}`) : undefined;
    case 'norm 1': {
      const { span } = call;
      const inOutput = spec.declarations.some(
        (d) => d.kind === 'output' && d.span.start < span.start && span.end <= d.span.end,
      );
      const isField = [...mentionsOf(spec, given).declarations].some((k) => spec.declarations[k].kind === 'unknown');
      return inOutput && isField && !parentOf(call) ? written(call.callee, 'l2') : undefined;
    }
    default:
      return undefined;
  }
}

/** `u_t`, `u_xx`, `Δu`, `du/dt`, `dudt`. */
function ofDerivative(name: string, use: Expression, { spec, parentOf }: Surroundings): Translation | undefined {
  const parent = parentOf(use);
  const factor = parent?.kind === 'negate' ? parent : use;
  const product = parentOf(factor);
  const k = product?.kind === 'product' ? product.operands.indexOf(factor) : -1;
  const below = product?.kind === 'product' && product.operators[k] === '/' ? product.operands[k + 1] : undefined;
  const whole = below ? `${name}/${source(spec, below)}` : name;
  const term = below ? { ...use, span: { start: use.span.start, end: below.span.end } } : use;
  for (const { name: unknown } of spec.declarations.filter(({ kind }) => kind === 'unknown')) {
    const u = unknown.text;
    if (name === `Δ${u}`) return written(use, `laplace(${u})`);
    const subscript = name.startsWith(u) ? /^_?(tt?|[xyz]{1,2})$/.exec(name.slice(u.length))?.[1] : undefined;
    const [, twice, of, by] = /^d([2²]?)(.+?)[/_]?d([txyzn])(?:\^?2|²)?$/.exec(whole) ?? [];
    const axes = subscript ?? (of === u && by.repeat(twice ? 2 : 1));
    if (!axes) continue;
    const marked = subscript ? use : term;
    if (axes[0] === 't') return written(marked, `d${axes}(${u})`);
    if (axes[0] === 'n') return { term: marked, advice: `Write 'flux', which is a ∂${u}/∂n for '-div(a*grad(${u}))'.` };
    if (axes.length === 1) return written(marked, `grad(${u}).${axes}`);
    return { term: marked, advice: `Second derivatives in space are written 'laplace(${u})' or 'div(a*grad(${u}))'.` };
  }
  return undefined;
}

function ofName(name: string, use: Expression, surroundings: Surroundings): Translation | undefined {
  const { spec, parentOf, isKnown } = surroundings;
  const parent = parentOf(use);
  const isCalled = parent?.kind === 'call' && parent.callee === use;
  const recast = isCalled ? ofCall(name, parent, surroundings) : undefined;
  if (recast) return recast;
  if (name === 'ln') return { term: use, text: 'log', advice: 'The natural logarithm is log.' };
  if (name === 'i') return { term: use, text: '1i', advice: 'The imaginary unit is 1i.' };
  if (name === 'e' && parent?.kind === 'power' && parent.base === use)
    return written(parent, `exp(${bare(spec, parent.exponent)})`);
  if (name === 'e') return { term: use, text: 'exp(1)', advice: "Euler's number is exp(1)." };
  const ours = synonyms.find((names) => names.includes(name, 1))?.[0];
  if (ours && isCalled !== (ours === 'pi')) return written(use, ours);
  if (advice.has(name) && isCalled !== /^(true|false)$/i.test(name)) return { term: use, advice: advice.get(name)! };
  const derivative = ofDerivative(name, use, surroundings);
  if (derivative || isCalled) return derivative;
  const [, base, raised] = /^(.+?)([⁰¹²³⁴-⁹]+)$/.exec(name) ?? [];
  if (base && isKnown(base)) return written(use, `${base}^${fromSuperscript(raised)}`);
  // A coordinate that is run together with its factor, as in `kx`.
  const factor = name.slice(0, -1).replace(/^π$/, 'pi');
  const isLoose =
    parent?.kind !== 'power' &&
    !(parent?.kind === 'product' && parent.operators[parent.operands.indexOf(use) - 1] === '/');
  const isFactor =
    /^([xyz]|pi)$/.test(factor) ||
    spec.declarations.some((d) => (d.kind === 'param' || d.kind === 'let') && d.name.text === factor);
  return /[xyzt]$/.test(name) && isFactor && isLoose ? written(use, `${factor}*${name.at(-1)}`) : undefined;
}

/** For a use of a name that is not declared. */
export function translate(use: ExpressionOf<'name'>, surroundings: Surroundings): Translation | undefined {
  const { parentOf, isKnown, spec } = surroundings;
  let [path, name]: [Expression, string] = [use, use.name];
  for (let outer = parentOf(path); outer?.kind === 'member'; outer = parentOf(path))
    [path, name] = [outer, outer.member.text];
  if (path === use) return ofName(name, use, surroundings);
  const call = parentOf(path);
  if (call?.kind === 'call' && call.callee !== path && /^(data|series|gmsh)$/.test(source(spec, call.callee)))
    return { term: path, text: `"${source(spec, path)}"`, advice: 'The name of a file stands in double quotes.' };
  if (!modules.includes(use.name)) return undefined;
  // NumPy's `maximum` compares its arguments, as our `max` does.
  const own = /^m(ax|in)imum$/.test(name) ? name.slice(0, 3) : name;
  return (
    (isKnown(own) ? written(path, own) : ofName(name, path, surroundings)) ?? {
      term: path,
      advice: `The library has no '${name}', and its names need no prefix.`,
    }
  );
}
