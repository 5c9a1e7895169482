import { describe, expect, test } from 'vitest';
import { applyFix, expectClose, findingOf, findingsOf, ordersOf, outputsOf, resultOf } from '../support.js';

/** Layers of s and s + 3 have the tensor diag(2s(s + 3)/(2s + 3), s + 1.5), which the cell's mesh gives exactly. */
const layered = (options, mesh = 'simplex(n)', sizes = '[4, 8]') => `
  scale eps = 1e-6  sweep n in ${sizes}  domain box(0..1, 0..1)  mesh ${mesh}
  let s = exp(x*y + x)
  coefficient a = s + (if frac(x/eps) < 0.5 then 0 else 3)
  let exact = sin(3*x)*exp(y)
  let A = [[2*s*(s + 3)/(2*s + 3), 0], [0, s + 1.5]]
  unknown u
  equation -div(a*grad(u)) = -div(A*grad(exact))
  boundary all: u = exact
  method hmm(micro = grid(4), ${options})
  output l2 = l2(u - exact)  output h1 = h1(u - exact)`;

describe('the order of elements of degree k', () => {
  const cases = [1, 2, 3, 4].flatMap((k) => ['simplex(n)', 'grid(n)'].map((mesh) => [k, mesh]));

  test.each(cases)('is kept for k = %i on %s', async (k, mesh) => {
    const { l2, h1 } = await ordersOf(layered(`degree = ${k}`, mesh));
    expect(l2).toBeGreaterThan(k + 0.85);
    expect(h1).toBeGreaterThan(k - 0.15);
  });

  test.each([2, 3].flatMap((k) => ['constrained', 'free'].map((fit) => [k, fit])))(
    'is kept for k = %i by a %s fit of that degree',
    async (k, fit) => {
      const { l2, h1 } = await ordersOf(
        layered(`degree = ${k}, tensor = least_squares(degree = ${k}, fit = ${fit})`, undefined, '[8, 16]'),
      );
      expect(l2).toBeGreaterThan(k + 0.7);
      expect(h1).toBeGreaterThan(k - 0.3);
    },
  );
});

describe('least squares', () => {
  const spec = (medium, options, mesh = 'simplex(6)') => `scale eps = 1e-6  domain box(0..1, 0..1)  mesh ${mesh}
    coefficient a = (${medium})*(if frac(y/eps) < 0.5 then 1 else 3)  unknown u  equation -div(a*grad(u)) = 1
    boundary all: u = 0  method hmm(micro = grid(4), ${options})  output total = energy(x)^2`;

  test.each(['constrained', 'free'])('%s returns a polynomial to rounding', async (fit) => {
    const { total } = await outputsOf(
      spec('1 + x^3 + x*y^2', `degree = 2, tensor = least_squares(degree = 3, fit = ${fit})`),
    );
    expectClose(total, 2 * (1 + 1 / 4 + 1 / 6), 1e-11);
  });

  test('solves one cell for each vertex', async () => {
    const { runs } = await resultOf(
      layered('degree = 3, tensor = least_squares(degree = 3)').replace('x*y + x', 'x + y/pi'),
    );
    expect(runs.map(({ stats }) => stats.cellProblems)).toEqual([25, 81]);
  });

  test.each([
    ['degree = 3, tensor = least_squares(degree = 1)', 'simplex(6)', 'warning'],
    ['tensor = least_squares(degree = 1)', 'grid(6)', 'error'],
  ])('%s on %s draws a finding with a fix', async (options, mesh, severity) => {
    const text = spec('1 + x', options, mesh);
    const found = await findingOf(text);
    expect(found.severity).toBe(severity);
    expect(await findingsOf(applyFix(text, found.fixes[0]))).toEqual([]);
  });

  test('is refused where the vertices lie on too few lines', async () => {
    expect(await findingOf(spec('1 + x', 'tensor = least_squares(degree = 3)', 'simplex(20, 2)'))).toMatchObject({
      code: 'method',
    });
  });

  test('fails rather than use a fit that is not positive', async () => {
    const { status, findings } = await resultOf(spec('if x < 0.4 then 1e-3 else 1', 'tensor = least_squares()'));
    expect([status, findings.at(-1).code]).toEqual(['failed', 'coercivity']);
  });
});

describe('interpolation', () => {
  async function compared(text) {
    const [direct, interpolated] = [
      await resultOf(text.replace('TENSOR', 'direct')),
      await resultOf(text.replace('TENSOR', 'interpolated(tolerance = 1e-7)')),
    ];
    direct.runs.forEach(({ outputs }, k) =>
      expectClose(
        interpolated.runs[k].outputs.map(({ value }) => value),
        outputs.map(({ value }) => value),
        1e-7,
      ),
    );
    return [direct, interpolated].map(({ runs }) => runs.map(({ stats }) => stats.cellProblems));
  }
  const spec = (
    s,
    setting = 'domain box(0..1, 0..1) mesh simplex(n)',
    sizes = '[48]',
  ) => `scale eps = 1e-6  sweep n in ${sizes}  ${setting}
    coefficient a = (${s}) + (if frac(x/eps) < 0.5 then 0 else 3)  unknown u  equation -div(a*grad(u)) = 1
    boundary all: u = 0  method hmm(micro = grid(4), tensor = TENSOR)  output values = [u(0.7, 0.3), integral(u)]`;

  test('takes no more cells on a finer mesh', async () => {
    const [direct, interpolated] = await compared(spec('exp(x*y + x/pi)', undefined, '[32, 64]'));
    expect(interpolated[1]).toBeLessThanOrEqual(interpolated[0] + 12);
    expect(interpolated[1]).toBeLessThan(direct[1] / 20);
  });

  test('finds a defect as small as one macro cell', async () => {
    const [[direct], [interpolated]] = await compared(
      spec('exp(x*y + x/pi) + (if (x - 0.69)^2 + (y - 0.31)^2 < 1e-4 then 50 else 0)'),
    );
    expect(interpolated).toBeLessThan(direct / 2);
  });

  test('asks nothing of the medium outside the domain', async () => {
    await compared(spec('1.02 - x^2 - y^2 + 0.001*x', 'domain disc([0, 0], 1) mesh delaunay(size = 2/n)'));
  });
});
