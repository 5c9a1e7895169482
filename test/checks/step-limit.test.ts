/** At `safeStep` a run stays bounded, and at 1.02 times `limit` it grows. STABILITY_CASES sets how many are tried. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checked, resultOf } from '../support.js';

const between = (min, max) => fc.integer({ min, max });

const geometry = fc.oneof(
  between(4, 60).map((n) => ({ d: 1, text: `domain box(0..1) mesh grid(${n})`, grid: true })),
  fc.tuple(between(2, 9), between(2, 9), fc.boolean()).map(([nx, ny, grid]) => ({
    d: 2,
    grid,
    text: `domain box(0..1, 0..0.7) mesh ${grid ? 'grid' : 'simplex'}(${nx}, ${ny})`,
  })),
  fc
    .tuple(between(2, 3), fc.boolean())
    .map(([n, grid]) => ({ d: 3, grid, text: `domain box(0..1, 0..1, 0..1) mesh ${grid ? 'grid' : 'simplex'}(${n})` })),
  between(5, 10).map((g) => ({
    d: 2,
    text: `domain box(0..1, 0..1) - box(0.5..1, 0..0.5) mesh simplex(4, grading = ${g / 10})`,
  })),
  between(5, 25).map((r) => ({
    d: 2,
    text: `domain box(0..1, 0..1) - disc([0.5, 0.4], ${r / 100}) mesh delaunay(size = 0.3)`,
  })),
);

const medium = fc
  .tuple(between(0, 3), between(1, 20), between(1, 9))
  .map(
    ([kind, k, at]) =>
      [
        `${k}`,
        `1.1 + sin(${k}*x)`,
        `exp(3*cos(${k}*x + ${at}))`,
        `if abs(x - ${at / 10}) < 0.08 then ${50 * k} else 1`,
      ][kind],
  );

const scheme = fc.oneof(
  fc
    .constantFrom(
      'leapfrog(',
      'rk4(',
      'newmark(beta = 1/12,',
      'newmark(beta = 1/6,',
      'newmark(beta = 0.1, gamma = 0.6,',
    )
    .map((call) => ({ call, order: 2 })),
  fc.constantFrom('euler(', 'rk4(').map((call) => ({ call, order: 1 })),
  fc.tuple(between(1, 8), between(0, 8)).map(([m, k]) => ({
    call: `modified_equation(order = ${2 * m}, extra = ${k},`,
    order: 2,
    undamped: true,
    window: k === 0 && (m === 5 || m === 7),
  })),
  fc
    .constantFrom('terms = 0', 'terms = 1', 'terms = 2', 'terms = 3', 'variant = implicit')
    .map((option) => ({ call: `damped4(${option},`, order: 2, lumped: true })),
);

const cases = fc.record({
  geometry,
  scheme,
  stiffness: medium,
  density: medium,
  damping: fc.constantFrom('0', '0', '3', '20*x^2', '(if x < 0.3 then 300 else 0)'),
  degree: between(1, 4),
  lumped: fc.boolean(),
  elastic: fc.constantFrom(false, false, false, true),
  boundary: fc.constantFrom('', 'boundary left: u = 0', 'boundary left: u = 0 boundary right: flux + 40*u = 0'),
});

function specOf(
  { geometry: { d, text, grid }, scheme, stiffness, density, damping, elastic, boundary, ...choice },
  step,
  steps,
) {
  const lumped = choice.lumped || scheme.lumped;
  const degree = lumped && !grid ? 1 : Math.min(choice.degree, [4, 3, 2][d - 1]);
  const isVector = elastic && d > 1;
  const noise = (k) =>
    `sin(${977 + 31 * k}*(x + 1.3)^3${d > 1 ? ' + 613*(y + 0.7)^2' : ''}${d > 2 ? ' + 401*z^2' : ''})`;
  const inertia = scheme.order === 1 ? 'rho*dt(u)' : `rho*dtt(u) + ${scheme.undamped ? 0 : damping}*dt(u)`;
  return `${text} coefficient a = ${stiffness} coefficient rho = ${density} unknown u${isVector ? ': vector' : ''}
    equation ${inertia} = div(a*${isVector ? '(2*sym(grad(u)) + 3*div(u)*I)' : 'grad(u)'}) ${boundary}
    initial u = ${isVector ? `[${[0, 1, 2].slice(0, d).map(noise)}]` : noise(0)}
    method fem(degree = ${degree}, mass = ${lumped ? 'lumped' : 'consistent'})
    time ${scheme.call} end = ${steps * step}, step = ${step})
    output size = l2(sqrt(rho)*u)/sqrt(integral(rho))`;
}

/** The size at the end, against data of size 1; Infinity if the run blew up. */
async function sizeAt(sample, step, steps = 1500) {
  const { status, runs, findings } = await resultOf(specOf(sample, step, steps), { force: true });
  if (status === 'solved') return runs[0].outputs[0].value;
  expect(findings.map(({ message }) => message).join()).toMatch(/blew up/);
  return Infinity;
}

/** A mode that lies in heavy damping grows by little in each step, and takes more of them to show. */
async function sizeBeyond(sample, limit) {
  const size = await sizeAt(sample, 1.02 * limit);
  return size > 1e3 ? size : sizeAt(sample, 1.02 * limit, 100_000);
}

test('no step limit is wrong', async () => {
  const misses = [];
  for (const sample of fc.sample(cases, { seed: 20260, numRuns: Number(process.env.STABILITY_CASES ?? 24) })) {
    const { stability } = await checked(specOf(sample, 1e-9, 10));
    const [safe, beyond] = [
      await sizeAt(sample, stability.safeStep),
      sample.scheme.window ? Infinity : await sizeBeyond(sample, stability.limit),
    ];
    if (!(safe < 10 && beyond > 1e3))
      misses.push({ spec: specOf(sample, stability.limit, 1500), stability, safe, beyond });
  }
  expect(misses).toEqual([]);
}, 3_600_000);
