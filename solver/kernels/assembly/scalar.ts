// A scalar fills a register: a complex one as its two parts, a real one twice. In memory the imaginary part lies
// `imaginary` bytes after the real part, and a distance of 0 means that the number is real.

// @inline
export function loadScalar(at: usize, imaginary: usize): v128 {
  return f64x2(load<f64>(at), load<f64>(at + imaginary));
}

// @inline
export function realPart(z: v128): f64 {
  return f64x2.extract_lane(z, 0);
}

// @inline
export function imaginaryPart(z: v128): f64 {
  return f64x2.extract_lane(z, 1);
}

// @inline
export function storeScalar(at: usize, imaginary: usize, z: v128): void {
  store<f64>(at + imaginary, imaginaryPart(z));
  store<f64>(at, realPart(z));
}

// @inline
export function swapScalars(a: usize, b: usize, imaginary: usize): void {
  const first = loadScalar(a, imaginary);
  storeScalar(a, imaginary, loadScalar(b, imaginary));
  storeScalar(b, imaginary, first);
}

// @inline
export function timesI(z: v128): v128 {
  return f64x2(-imaginaryPart(z), realPart(z));
}

// @inline
export function product(a: v128, b: v128, complex: bool): v128 {
  if (!complex) return f64x2.mul(a, b);
  return f64x2.add(f64x2.mul(f64x2.splat(realPart(a)), b), f64x2.mul(f64x2.splat(imaginaryPart(a)), timesI(b)));
}

/** The larger of the two parts, which is within √2 of the modulus. */
// @inline
export function magnitude(z: v128): f64 {
  const size = f64x2.abs(z);
  return realPart(f64x2.pmax(size, f64x2.splat(imaginaryPart(size))));
}

// @inline
export function reciprocal(z: v128, complex: bool): v128 {
  if (!complex) return f64x2.splat(1 / realPart(z));
  const square = f64x2.mul(z, z);
  return f64x2.div(f64x2(realPart(z), -imaginaryPart(z)), f64x2.splat(realPart(square) + imaginaryPart(square)));
}
