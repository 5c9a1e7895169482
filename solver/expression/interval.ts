/** Interval arithmetic on real expressions. An enclosure holds every value that the expression has where it is defined. */
import { canJump, type Graph, type Scalar } from './graph.js';
import { isCondition, type Operation } from './operations.js';
import { besselJ, erf } from './special.js';
import { kindOf, type Table } from './tables/index.js';
import type { Variable } from './variable.js';

/** The result of the rule that ran last; a rule gets the bounds of its operands. */
let [low, high] = [0, 0];
type Rule = (a: number, A: number, b: number, B: number, c: number, C: number) => void;

function set(lower: number, upper: number): void {
  low = lower;
  high = upper;
}

function hull(p: number, q: number, r = p, s = q): void {
  set(Math.min(p, q, r, s), Math.max(p, q, r, s));
}

/** 0 · ∞ is 0 here, since the infinite end is never reached. */
const times = (p: number, q: number): number => (p === 0 || q === 0 ? 0 : p * q);
const multiply = (a: number, A: number, b: number, B: number): void =>
  hull(times(a, b), times(a, B), times(A, b), times(A, B));
const least = (a: number, A: number): number => (a > 0 ? a : A < 0 ? -A : 0);
const monotone =
  (f: (x: number) => number, from = -Infinity, to = Infinity): Rule =>
  (a, A) =>
    hull(f(Math.min(to, Math.max(from, a))), f(Math.min(to, Math.max(from, A))));

function divide(a: number, A: number, b: number, B: number): void {
  if (b < 0 && B > 0) set(-Infinity, Infinity);
  else multiply(a, A, B === 0 ? -Infinity : 1 / B, b === 0 ? Infinity : 1 / b);
}

/** Whether the range, widened by what rounding may hide, holds `phase` plus a multiple of the period. */
function meets(a: number, A: number, phase: number, period: number): boolean {
  const slack = 1e-15 * Math.max(Math.abs(a), Math.abs(A));
  return !(Math.ceil((a - slack - phase) / period) > (A + slack - phase) / period);
}

const wave =
  (f: (x: number) => number, crest: number): Rule =>
  (a, A) =>
    set(
      meets(a, A, crest + Math.PI, 2 * Math.PI) ? -1 : Math.min(f(a), f(A)),
      meets(a, A, crest, 2 * Math.PI) ? 1 : Math.max(f(a), f(A)),
    );

function power(a: number, A: number, b: number, B: number): void {
  if (a < 0 && b !== B && Math.ceil(b) <= B) {
    // A negative base counts wherever the exponent is whole.
    power(least(a, A), Math.max(-a, A), b, B);
    set(-high, high);
  } else if (b !== B || !Number.isInteger(b))
    hull(Math.max(0, a) ** b, Math.max(0, a) ** B, Math.max(0, A) ** b, Math.max(0, A) ** B);
  else if (b % 2 === 0) hull(least(a, A) ** b, Math.max(-a, A) ** b);
  else if (b > 0) set(a ** b, A ** b);
  else divide(1, 1, a ** -b, A ** -b);
}

function fraction(a: number, A: number): void {
  if (Math.floor(a) === Math.floor(A)) set(a - Math.floor(a), A - Math.floor(a));
  else set(0, 1);
}

const rules: Readonly<Record<Operation, Rule>> = {
  add: (a, A, b, B) => set(a + b, A + B),
  subtract: (a, A, b, B) => set(a - B, A - b),
  multiply,
  divide,
  negate: (a, A) => set(-A, -a),
  power,
  sin: wave(Math.sin, Math.PI / 2),
  cos: wave(Math.cos, 0),
  tan: (a, A) => (meets(a, A, Math.PI / 2, Math.PI) ? set(-Infinity, Infinity) : set(Math.tan(a), Math.tan(A))),
  asin: monotone(Math.asin, -1, 1),
  acos: monotone(Math.acos, -1, 1),
  atan: monotone(Math.atan),
  atan2: (y, Y, x, X) =>
    x <= 0 && y <= 0 && Y >= 0
      ? set(-Math.PI, Math.PI)
      : hull(Math.atan2(y, x), Math.atan2(y, X), Math.atan2(Y, x), Math.atan2(Y, X)),
  sinh: monotone(Math.sinh),
  cosh: (a, A) => set(Math.cosh(least(a, A)), Math.cosh(Math.max(-a, A))),
  tanh: monotone(Math.tanh),
  exp: monotone(Math.exp),
  log: monotone(Math.log, 0),
  log10: monotone(Math.log10, 0),
  sqrt: monotone(Math.sqrt, 0),
  erf: monotone(erf),
  bessel_j: (order, _, b, B) => {
    // |J| ≤ 1 for these orders, and |J′| ≤ 1 + |order/x|; for whole orders |J′| ≤ 1.
    if (order < 0 && !Number.isInteger(order)) return set(-Infinity, Infinity);
    const radius = ((B - b) / 2) * (Number.isInteger(order) ? 1 : 1 + order / least(b, B)) + 1e-14;
    const middle = radius < 2 ? besselJ(order, (b + B) / 2) : 0;
    return set(Math.max(-1, middle - radius), Math.min(1, middle + radius));
  },
  abs: (a, A) => set(least(a, A), Math.max(-a, A)),
  sign: monotone(Math.sign),
  floor: monotone(Math.floor),
  ceil: monotone(Math.ceil),
  frac: fraction,
  mod: (a, A, b, B) => {
    divide(a, A, b, B);
    const whole = Math.floor(low - 1e-15 * Math.abs(low));
    if (whole !== Math.floor(high + 1e-15 * Math.abs(high))) return set(Math.min(0, b), Math.max(0, B));
    multiply(whole, whole, b, B);
    return set(a - high - 1e-15 * Math.abs(high), A - low + 1e-15 * Math.abs(low));
  },
  min: (a, A, b, B) => set(Math.min(a, b), Math.min(A, B)),
  max: (a, A, b, B) => set(Math.max(a, b), Math.max(A, B)),
  less: (a, A, b, B) => set(Number(A < b), Number(a < B)),
  atMost: (a, A, b, B) => set(Number(A <= b), Number(a <= B)),
  equal: (a, A, b, B) => set(Number(a === B && A === b), Number(a <= B && b <= A)),
  and: (a, A, b, B) => set(a * b, A * B),
  or: (a, A, b, B) => set(Math.max(a, b), Math.max(A, B)),
  not: (a, A) => set(1 - A, 1 - a),
  select: (a, A, b, B, c, C) => (a === 1 ? set(b, B) : A === 0 ? set(c, C) : set(Math.min(b, c), Math.max(B, C))),
  real: set,
  imag: () => set(0, 0),
  conj: set,
};

function inTable(table: Table, count: number): Rule {
  return (a, A, b, B, c, C) =>
    set(...kindOf(table).enclose(table, [a, b, c].slice(0, count), [A, B, C].slice(0, count)));
}

const square: Rule = (a, A) => power(a, A, 2, 2);
const unrounded: ReadonlySet<string> = new Set<Operation>([
  'negate',
  'abs',
  'sign',
  'floor',
  'ceil',
  'min',
  'max',
  'select',
]);
/** A few units in the last place cover the rounding of every operation. */
const outward = 1e-15;

interface Instruction {
  readonly rule: Rule;
  readonly operands: readonly [number, number, number];
  readonly target: number;
  readonly rounds: boolean;
  readonly operation: string;
  readonly jumps: boolean;
}

/** Encloses some expressions over boxes of their variables. */
export class IntervalProgram {
  readonly variables: readonly Variable[];
  /** The places of the conditions that choose between values, for `assume`. */
  readonly choices: readonly number[];
  /** The work of one evaluation. */
  readonly cost: number;
  /** Whether nothing could jump in the last box. */
  continuous = true;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly inputs: readonly number[];
  private readonly outputs: readonly number[];
  private readonly instructions: readonly Instruction[];

  constructor(graph: Graph, roots: readonly Scalar[]) {
    const scalars = graph.reachable(roots, (scalar) => graph.value(scalar) === undefined);
    const places = new Map(scalars.map((scalar, k) => [scalar, k]));
    const place = (scalar: Scalar): number => places.get(scalar) ?? 0;
    const nodes = scalars.map((scalar) => graph.nodes[scalar]);
    this.lower = Float64Array.from(nodes, ({ value }) => value ?? 0);
    this.upper = this.lower.slice();
    this.variables = nodes.flatMap(({ variable }) => variable ?? []);
    this.inputs = nodes.flatMap(({ variable }, k) => (variable ? k : []));
    this.outputs = roots.map(place);
    this.choices = [
      ...new Set(nodes.flatMap(({ operation, operands }) => (operation === 'select' ? place(operands[0]) : []))),
    ];
    this.instructions = nodes.flatMap((node, target) => {
      const { operation, operands, value, variable, table } = node;
      const [a, b, c] = operands;
      if (value !== undefined || variable) return [];
      const plain = operation === 'multiply' && a === b ? square : rules[operation as Operation];
      return {
        rule: table ? inTable(table, operands.length) : plain,
        jumps: canJump(node),
        operands: [place(a), place(b), place(c)] as const,
        target,
        operation,
        rounds: table ? !canJump(node) : !unrounded.has(operation) && !isCondition(operation),
      };
    });
    this.cost = this.instructions.length + 5 + 20 * nodes.filter(({ table }) => table).length;
  }

  /** The bounds go by `variables`. `assumed` fixes some choices; false if the box contradicts that. */
  evaluate(from: ArrayLike<number>, to: ArrayLike<number>, assumed?: ReadonlyMap<number, number>): boolean {
    const { lower, upper } = this;
    this.inputs.forEach((place, k) => ([lower[place], upper[place]] = [from[k], to[k]]));
    this.continuous = true;
    for (const { rule, operands, target, rounds, operation, jumps } of this.instructions) {
      const a = operands[0];
      rule(lower[a], upper[a], lower[operands[1]], upper[operands[1]], lower[operands[2]], upper[operands[2]]);
      const value = assumed?.get(target);
      if (value !== undefined && (value < low || value > high)) return false;
      if (value !== undefined) set(value, value);
      if (this.continuous && low !== high && mayJump(operation, jumps, lower[operands[1]], upper[operands[1]]))
        this.continuous = false;
      lower[target] = Number.isNaN(low) ? -Infinity : rounds ? low * (low > 0 ? 1 - outward : 1 + outward) : low;
      upper[target] = Number.isNaN(high) ? Infinity : rounds ? high * (high > 0 ? 1 + outward : 1 - outward) : high;
    }
    return true;
  }

  /** Of a root, after `evaluate`. */
  bounds(root: number): [number, number] {
    return [this.lower[this.outputs[root]], this.upper[this.outputs[root]]];
  }

  isOpen(choice: number): boolean {
    return this.lower[choice] !== this.upper[choice];
  }
}

/** For an operation whose result, in `low` and `high`, is no single value; `b` and `B` bound its second operand. */
function mayJump(operation: string, jumps: boolean, b: number, B: number): boolean {
  if (operation === 'frac') return high - low === 1;
  if (operation === 'mod') return low === Math.min(0, b) && high === Math.max(0, B);
  if (operation === 'atan2') return high - low === 2 * Math.PI;
  return jumps || !Number.isFinite(high - low);
}
