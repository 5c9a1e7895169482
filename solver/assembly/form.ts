import type { Scalar } from '../expression/graph.js';

/** In a Slot: the function itself and not a derivative of it. */
export const VALUE = -1;

/** One component of a test or trial function, or its derivative along an axis. */
export interface Slot {
  readonly component: number;
  readonly axis: number;
}

/** ∫ coefficient · test. A list of these is a linear form. */
export interface LoadTerm {
  readonly test: Slot;
  readonly coefficient: Scalar;
}

/** ∫ coefficient · trial · test. A list of these is a bilinear form. */
export interface FormTerm extends LoadTerm {
  readonly trial: Slot;
}

export function isDiffusion({ test, trial }: FormTerm): boolean {
  return test.axis !== VALUE && trial.axis !== VALUE;
}

export function isReaction({ test, trial }: FormTerm): boolean {
  return test.axis === VALUE && trial.axis === VALUE;
}

export function sameSlot(a: Slot, b: Slot): boolean {
  return a.component === b.component && a.axis === b.axis;
}

export function coefficientsOf(terms: readonly LoadTerm[]): Scalar[] {
  return terms.map(({ coefficient }) => coefficient);
}

/** The same terms with other coefficients. */
export function withCoefficients<Term extends LoadTerm>(
  terms: readonly Term[],
  coefficients: readonly Scalar[],
): Term[] {
  return terms.map((term, k) => ({ ...term, coefficient: coefficients[k] }));
}
