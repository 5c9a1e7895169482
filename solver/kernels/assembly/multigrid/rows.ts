// A symmetric matrix is its diagonal D and the compressed rows of its strict lower triangle L. Each pass reads a row
// of L once, and uses it as a column of Lᵀ as well. Indices are stored in bytes.

function at(array: usize, i: usize): usize {
  return load<usize>(array + (i << 2));
}

// @inline
function gather(from: usize, to: usize, indices: usize, values: usize, x: usize): f64 {
  let sum: f64 = 0;
  for (let k = from; k < to; k++) sum += load<f64>(values + (k << 3)) * load<f64>(x + at(indices, k));
  return sum;
}

// @inline
function scatter(from: usize, to: usize, indices: usize, values: usize, factor: f64, y: usize): void {
  for (let k = from; k < to; k++) {
    const target = y + at(indices, k);
    store<f64>(target, load<f64>(target) + factor * load<f64>(values + (k << 3)));
  }
}

/** y = A x. */
export function multiplyLower(
  size: usize,
  starts: usize,
  indices: usize,
  values: usize,
  diagonal: usize,
  x: usize,
  y: usize,
): void {
  for (let i: usize = 0, k: usize = 0; i < size; i++) {
    const own = load<f64>(x + (i << 3));
    let sum = own * load<f64>(diagonal + (i << 3));
    for (const end = at(starts, i + 1); k < end; k++) {
      const j = at(indices, k);
      const entry = load<f64>(values + (k << 3));
      sum += entry * load<f64>(x + j);
      store<f64>(y + j, load<f64>(y + j) + entry * own);
    }
    store<f64>(y + (i << 3), sum);
  }
}

/** Gauss-Seidel from zero, x = (D + L)⁻¹ b, and its residual r = −Lᵀ x. */
export function sweepForward(
  size: usize,
  starts: usize,
  indices: usize,
  values: usize,
  diagonal: usize,
  b: usize,
  x: usize,
  r: usize,
): void {
  for (let i: usize = 0; i < size; i++) {
    const from = at(starts, i);
    const to = at(starts, i + 1);
    const own = (load<f64>(b + (i << 3)) - gather(from, to, indices, values, x)) * (1 / load<f64>(diagonal + (i << 3)));
    store<f64>(x + (i << 3), own);
    store<f64>(r + (i << 3), 0);
    scatter(from, to, indices, values, -own, r);
  }
}

/** Gauss-Seidel from the last row to the first. `rest` is a work array. */
export function sweepBackward(
  size: usize,
  starts: usize,
  indices: usize,
  values: usize,
  diagonal: usize,
  b: usize,
  x: usize,
  rest: usize,
): void {
  memory.copy(rest, b, size << 3);
  for (let i = size; i-- > 0;) {
    const from = at(starts, i);
    const to = at(starts, i + 1);
    const own =
      (load<f64>(rest + (i << 3)) - gather(from, to, indices, values, x)) * (1 / load<f64>(diagonal + (i << 3)));
    store<f64>(x + (i << 3), own);
    scatter(from, to, indices, values, -own, rest);
  }
}

/** coarse += Pᵀ fine. */
export function restrictRows(
  size: usize,
  starts: usize,
  indices: usize,
  values: usize,
  fine: usize,
  coarse: usize,
): void {
  for (let i: usize = 0; i < size; i++) {
    scatter(at(starts, i), at(starts, i + 1), indices, values, load<f64>(fine + (i << 3)), coarse);
  }
}

/** fine += P coarse. */
export function interpolateRows(
  size: usize,
  starts: usize,
  indices: usize,
  values: usize,
  fine: usize,
  coarse: usize,
): void {
  for (let i: usize = 0; i < size; i++) {
    const target = fine + (i << 3);
    store<f64>(target, load<f64>(target) + gather(at(starts, i), at(starts, i + 1), indices, values, coarse));
  }
}
