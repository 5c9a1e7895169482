import { figure } from '../../solver/problem/words.js';

/** A number for a spec, with all its digits. One that is not to count as whole keeps a point. */
export function literalOf(value: number, whole: boolean): string {
  const text = whole && Number.isSafeInteger(value) ? String(value) : figure(value, 17);
  return whole || /[.e]/.test(text) ? text : `${text}.0`;
}
