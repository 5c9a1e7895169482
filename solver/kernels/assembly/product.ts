// @inline
function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

// @inline
function total(sum: v128): f64 {
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

/**
 * C = A Bᵀ, all stored by rows, of which those of A and B have an even length. It works in tiles of 2 × 4 dot products.
 * A tile over the edge repeats the last row.
 */
export function multiplyRows(c: usize, a: usize, b: usize, m: usize, n: usize, length: usize): void {
  const row = length << 3;
  for (let j0: usize = 0; j0 < n; j0 += 4) {
    const j1 = min(j0 + 1, n - 1);
    const j2 = min(j0 + 2, n - 1);
    const j3 = min(j0 + 3, n - 1);
    const b0 = b + j0 * row;
    const b1 = b + j1 * row;
    const b2 = b + j2 * row;
    const b3 = b + j3 * row;
    for (let i0: usize = 0; i0 < m; i0 += 2) {
      const i1 = min(i0 + 1, m - 1);
      const a0 = a + i0 * row;
      const a1 = a + i1 * row;
      let top0 = f64x2.splat(0);
      let top1 = top0;
      let top2 = top0;
      let top3 = top0;
      let low0 = top0;
      let low1 = top0;
      let low2 = top0;
      let low3 = top0;
      for (let k: usize = 0; k < row; k += 16) {
        const top = v128.load(a0 + k);
        const low = v128.load(a1 + k);
        let other = v128.load(b0 + k);
        top0 = plusProduct(top0, top, other);
        low0 = plusProduct(low0, low, other);
        other = v128.load(b1 + k);
        top1 = plusProduct(top1, top, other);
        low1 = plusProduct(low1, low, other);
        other = v128.load(b2 + k);
        top2 = plusProduct(top2, top, other);
        low2 = plusProduct(low2, low, other);
        other = v128.load(b3 + k);
        top3 = plusProduct(top3, top, other);
        low3 = plusProduct(low3, low, other);
      }
      const c0 = c + ((i0 * n) << 3);
      const c1 = c + ((i1 * n) << 3);
      store<f64>(c0 + (j0 << 3), total(top0));
      store<f64>(c0 + (j1 << 3), total(top1));
      store<f64>(c0 + (j2 << 3), total(top2));
      store<f64>(c0 + (j3 << 3), total(top3));
      store<f64>(c1 + (j0 << 3), total(low0));
      store<f64>(c1 + (j1 << 3), total(low1));
      store<f64>(c1 + (j2 << 3), total(low2));
      store<f64>(c1 + (j3 << 3), total(low3));
    }
  }
}
