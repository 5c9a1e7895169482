import { nestedDissection } from '../ordering/dissection.js';
import type { Positions } from '../ordering/planes.js';
import type { Pattern } from '../sparse.js';
import { findSupernodes, type Supernodes } from './supernodes.js';

/** Matrices that share the arrays of their pattern, such as a mass and its sums with the stiffness, share its analysis. */
const analyses = new WeakMap<Int32Array, Supernodes>();

/** The next keystroke, or the next run of a sweep, mostly has the same pattern in new arrays. */
let last: { readonly inputs: readonly ArrayLike<number>[]; readonly supernodes: Supernodes } | undefined;
/** Smaller ones are quick, and larger ones are not worth their memory. */
const [leastKept, mostKept] = [1e5, 4e6];

function isSame(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

export function analysisOf(pattern: Pattern, positions?: Positions): Supernodes {
  const { rowStart, columns } = pattern;
  const inputs = [rowStart, columns, positions?.points ?? []];
  const supernodes =
    analyses.get(columns) ??
    (last?.inputs.every((input, k) => isSame(input, inputs[k]))
      ? last.supernodes
      : findSupernodes(pattern, nestedDissection(pattern, positions)));
  analyses.set(columns, supernodes);
  if (columns.length >= leastKept && columns.length <= mostKept) last = { inputs, supernodes };
  return supernodes;
}
