/** Inverts the d × d matrix `j` into `inverse` from `at` on, and gives its determinant. */
export function invertJacobian(j: Float64Array, d: number, inverse: Float64Array, at: number): number {
  if (d === 1) {
    inverse[at] = 1 / j[0];
    return j[0];
  }
  if (d === 2) {
    const determinant = j[0] * j[3] - j[1] * j[2];
    const r = 1 / determinant;
    inverse[at] = j[3] * r;
    inverse[at + 1] = -j[1] * r;
    inverse[at + 2] = -j[2] * r;
    inverse[at + 3] = j[0] * r;
    return determinant;
  }
  const c0 = j[4] * j[8] - j[5] * j[7];
  const c1 = j[5] * j[6] - j[3] * j[8];
  const c2 = j[3] * j[7] - j[4] * j[6];
  const determinant = j[0] * c0 + j[1] * c1 + j[2] * c2;
  const r = 1 / determinant;
  inverse[at] = c0 * r;
  inverse[at + 1] = (j[2] * j[7] - j[1] * j[8]) * r;
  inverse[at + 2] = (j[1] * j[5] - j[2] * j[4]) * r;
  inverse[at + 3] = c1 * r;
  inverse[at + 4] = (j[0] * j[8] - j[2] * j[6]) * r;
  inverse[at + 5] = (j[2] * j[3] - j[0] * j[5]) * r;
  inverse[at + 6] = c2 * r;
  inverse[at + 7] = (j[1] * j[6] - j[0] * j[7]) * r;
  inverse[at + 8] = (j[0] * j[4] - j[1] * j[3]) * r;
  return determinant;
}

/**
 * Writes ∂x_a/∂ξ_b to `jacobian[a * d + b]`, from the `n` nodes of a cell that start at `base` in `nodes` and the
 * reference gradients that start at `at`. Offsets from the first node keep the digits of a small cell far from 0.
 */
export function fillJacobian(
  jacobian: Float64Array,
  d: number,
  points: Float64Array,
  nodes: Int32Array,
  base: number,
  n: number,
  gradients: Float64Array,
  at: number,
): void {
  const origin = nodes[base] * d;
  for (let k = 0; k < d * d; k++) jacobian[k] = 0;
  for (let i = 1; i < n; i++) {
    const node = nodes[base + i] * d;
    for (let a = 0; a < d; a++) {
      const offset = points[node + a] - points[origin + a];
      for (let b = 0; b < d; b++) jacobian[a * d + b] += offset * gradients[at + i * d + b];
    }
  }
}
