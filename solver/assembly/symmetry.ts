import type { SparseMatrix } from '../algebra/sparse.js';
import { type FormTerm, sameSlot } from './form.js';

/** Whether each term has its mirror image with the very same coefficient. A form may be symmetric without that. */
export function isPlainlySymmetric(terms: readonly FormTerm[]): boolean {
  return terms.every(({ test, trial, coefficient }) =>
    terms.some(
      (other) => other.coefficient === coefficient && sameSlot(other.test, trial) && sameSlot(other.trial, test),
    ),
  );
}

/** Whether a matrix equals its transpose to within the rounding of its assembly. */
export function isSymmetricMatrix({ size, rowStart, columns, values }: SparseMatrix): boolean {
  const mirror = rowStart.slice(0, size);
  for (let row = 0; row < size; row++) {
    let largest = 0;
    let difference = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      largest = Math.max(largest, Math.abs(values[k]));
      difference = Math.max(difference, Math.abs(values[k] - values[mirror[columns[k]]++]));
    }
    if (difference > 1e-13 * largest) return false;
  }
  return true;
}
