import { besselJ, erf } from './special.js';

/** What each operation does to real numbers. A condition is 1 or 0. */
export const arithmetic = {
  add: (a: number, b: number): number => a + b,
  subtract: (a: number, b: number): number => a - b,
  multiply: (a: number, b: number): number => a * b,
  divide: (a: number, b: number): number => a / b,
  negate: (a: number): number => -a,
  power: Math.pow,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  atan2: Math.atan2,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  exp: Math.exp,
  log: Math.log,
  log10: Math.log10,
  sqrt: Math.sqrt,
  erf,
  bessel_j: besselJ,
  abs: Math.abs,
  sign: Math.sign,
  floor: Math.floor,
  ceil: Math.ceil,
  frac: (a: number): number => a - Math.floor(a),
  mod: (a: number, b: number): number => {
    const rest = a % b;
    return rest !== 0 && rest < 0 !== b < 0 ? rest + b : rest;
  },
  min: (a: number, b: number): number => Math.min(a, b),
  max: (a: number, b: number): number => Math.max(a, b),
  less: (a: number, b: number): number => (a < b ? 1 : 0),
  atMost: (a: number, b: number): number => (a <= b ? 1 : 0),
  equal: (a: number, b: number): number => (a === b ? 1 : 0),
  and: (a: number, b: number): number => a * b,
  or: (a: number, b: number): number => a + b - a * b,
  not: (a: number): number => 1 - a,
  select: (condition: number, yes: number, no: number): number => (condition !== 0 ? yes : no),
  real: (a: number): number => a,
  imag: (): number => 0,
  conj: (a: number): number => a,
} as const;

export type Operation = keyof typeof arithmetic;

export function calculate(operation: Operation, values: readonly number[]): number {
  return (arithmetic[operation] as (...values: number[]) => number)(...values);
}

const conditions: ReadonlySet<string> = new Set<Operation>(['less', 'atMost', 'equal', 'and', 'or', 'not']);

export function isCondition(operation: string): boolean {
  return conditions.has(operation);
}

/** Whether the result can jump although the operands do not. */
export function jumps(operation: string): boolean {
  return conditions.has(operation) || ['sign', 'floor', 'ceil', 'frac', 'mod', 'atan2'].includes(operation);
}
