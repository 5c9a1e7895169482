import { allocate, type Workspace } from '../kernels/workspace.js';

let factors: Workspace<'numbers', never> | undefined;

/** The kernel works on pairs, so rows of an odd length get a zero. */
function copyRows(rows: Float64Array, length: number, out: Float64Array): void {
  if (length % 2 === 0) return out.set(rows);
  for (let from = 0, to = 0; from < rows.length; out[to++] = 0)
    for (const end = from + length; from < end;) out[to++] = rows[from++];
}

/** A Bᵀ, for matrices that are stored by rows of one length. The next product overwrites it, but may have it as A. */
export function productWithTranspose(a: Float64Array, b: Float64Array, length: number): Float64Array {
  const [m, n, padded] = [a.length / length, b.length / length, length + (length % 2)];
  const needed = (m + n) * padded + m * n;
  if (!factors || factors.reals.numbers.length < needed) factors = allocate({ numbers: 2 * needed }, {});
  const { numbers } = factors.reals;
  const [second, product] = [numbers.subarray(m * padded), numbers.subarray((m + n) * padded, needed)];
  copyRows(a.buffer === numbers.buffer && padded > length ? a.slice() : a, length, numbers);
  copyRows(b, length, second);
  factors.kernels.multiplyRows(product.byteOffset, numbers.byteOffset, second.byteOffset, m, n, padded);
  return product;
}
