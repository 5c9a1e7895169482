/** Special functions to double precision. */

export function erf(x: number): number {
  if (Math.abs(x) >= 6) return Math.sign(x);
  // erf x = 2/√π e^(-x²) Σ 2ⁿ x^(2n+1) / (2n+1)!!, whose terms do not cancel.
  let sum = x;
  for (let n = 1, term = x; Math.abs(term) > 1e-17 * Math.abs(sum); n++) {
    term *= (2 * x * x) / (2 * n + 1);
    sum += term;
  }
  return Math.max(-1, Math.min(1, (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum));
}

/** Stirling's series, after raising the argument by Γ(x + 1) = x Γ(x). */
function gamma(x: number): number {
  let product = 1;
  for (; x < 16; x++) product *= x;
  const r = 1 / (x * x);
  const series = (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r / 1188)))) / x;
  return (Math.sqrt((2 * Math.PI) / x) * (x / Math.E) ** x * Math.exp(series)) / product;
}

/** Hankel's expansion, for x well above the square of the order. */
function besselFar(order: number, x: number): number {
  const phase = x - (order / 2 + 1 / 4) * Math.PI;
  const waves = [Math.cos(phase), -Math.sin(phase), -Math.cos(phase), Math.sin(phase)];
  let sum = 0;
  for (let k = 0, term = 1; k < 40 && Math.abs(term) > 1e-17; k++) {
    sum += term * waves[k % 4];
    term *= (4 * order * order - (2 * k + 1) ** 2) / (8 * x * (k + 1));
  }
  return Math.sqrt(2 / (Math.PI * x)) * sum;
}

/** Miller's downward recurrence, scaled by (x/2)^μ = Σ (μ + 2k) Γ(μ + k)/k! J_(μ+2k)(x), with μ the order's fraction. */
function besselNear(order: number, x: number): number {
  const whole = Math.floor(order);
  const mu = order - whole;
  const top = 2 * Math.ceil((Math.max(x, whole) + 20 + 12 * Math.cbrt(x)) / 2);
  let [above, here, wanted, sum] = [0, 1e-100, 0, 0];
  for (let n = top; ; n--) {
    if (n === whole) wanted = here;
    // Horner's rule, with Γ(μ + k)/k! divided by Γ(μ + 1).
    if (n > 0 && n % 2 === 0) sum = (mu + n) * here + (sum * (mu + n / 2)) / (n / 2 + 1);
    if (n === 0) sum += here;
    if (n <= Math.min(0, whole)) break;
    [above, here] = [here, ((2 * (mu + n)) / x) * here - above];
    if (Math.abs(here) > 1e100) [above, here, wanted, sum] = [above, here, wanted, sum].map((v) => v * 1e-100);
  }
  return (wanted * (x / 2) ** mu) / (sum * gamma(mu + 1));
}

/** The Bessel function of the first kind, of any real order. */
export function besselJ(order: number, x: number): number {
  if (!Number.isFinite(x) || !(Math.abs(order) < 1000)) return NaN;
  const parity = order % 2 === 0 ? 1 : -1;
  if (Number.isInteger(order) && order < 0) return parity * besselJ(-order, x);
  if (x < 0) return Number.isInteger(order) ? parity * besselJ(order, -x) : NaN;
  if (x < 1e-100) return order > 100 ? 0 : (x / 2) ** order / gamma(order + 1);
  return x > 30 + order * order ? besselFar(order, x) : besselNear(order, x);
}
