import { describe, expect, test } from 'vitest';
import { applyFix, expectClose, findingOf, findingsOf, outputsOf, resultOf } from '../support.js';

const square = 'domain box(0..1, 0..1) mesh grid(8)';
const conductor = (a, options = '', setting = square, outputs = '') =>
  `${setting}  coefficient a = ${a}  unknown u  equation -div(a*grad(u)) = 0  method homogenize(${options})  ${outputs}`;
const solid = (lambda, mu, options = '', setting = square, outputs = '') =>
  `${setting}  coefficient lambda = ${lambda}  coefficient mu = ${mu}  unknown u: vector
  equation -div(2*mu*sym(grad(u)) + lambda*div(u)*I) = 0  method homogenize(${options})  ${outputs}`;
const couplings = ['neumann', 'periodic', 'dirichlet'];

describe('conductivity', () => {
  const [across, along] = [1 / (0.25 / 9 + 0.75), 3];

  test.each([
    ['domain box(0..2) mesh grid(8)', [across]],
    ['domain box(0..2, -1..4) mesh simplex(8, 3)', [across, 0, 0, along]],
    ['domain box(0..2, 0..1, 0..3) mesh grid(4)', [across, 0, 0, 0, along, 0, 0, 0, along]],
  ])('of a laminate on %s, with its bounds', async (setting, tensor) => {
    const outputs = await outputsOf(conductor('if x < 0.5 then 9 else 1', '', setting));
    expectClose(outputs.effective, tensor);
    expectClose(
      outputs.voigt_bound,
      tensor.map((entry) => entry && along),
    );
    expectClose(
      outputs.reuss_bound,
      tensor.map((entry) => entry && across),
    );
  });

  test("of a square array of holes is Rayleigh's", async () => {
    const setting = 'domain box(0..1, 0..1) - disc([0.5, 0.5], 0.25) mesh delaunay(size = 0.08)';
    const { effective, reuss_bound } = await outputsOf(conductor('1', 'degree = 2', setting));
    const f = Math.PI / 16;
    const k = 1 - (2 * f) / (1 + f - 0.305827 * f ** 4);
    expectClose(effective, [k, 0, 0, k], 2e-4);
    expect(reuss_bound.flat()).toEqual([0, 0, 0, 0]);
  });

  test.each(['direct', 'multigrid'])('ignores a void and the grain that floats in it, by %s', async (solver) => {
    const medium = 'if x < 0.25 or (abs(x - 0.625) < 0.125 and abs(y - 0.5) < 0.25) then 8 else 0';
    const text = conductor(medium, `solver = ${solver}`, 'domain box(0..1, 0..1) mesh grid(32)');
    expect(await findingsOf(text)).toEqual([]);
    expectClose((await outputsOf(text)).effective, [0, 0, 0, 2], 1e-8);
  });

  test.each(couplings.flatMap((coupling) => [10, 1e6].map((contrast) => [coupling, contrast])))(
    'is the same by multigrid as by a factorization, with %s coupling at a contrast of %d',
    async (coupling, contrast) => {
      const medium = `1 + ${contrast}*random_inclusions(radius = 0.15, fraction = 0.2)`;
      const by = async (solver) =>
        (
          await outputsOf(
            conductor(
              medium,
              `coupling = ${coupling}, solver = ${solver}`,
              'domain box(0..1, 0..1, 0..1) mesh grid(13, 12, 16)',
            ),
          )
        ).effective;
      expectClose(await by('multigrid'), await by('direct'), 1e-6);
    },
  );

  test('of unsymmetric layers is not made symmetric', async () => {
    const { effective } = await outputsOf(conductor('if x < 0.5 then [[1, 1], [0, 2]] else 3*I'));
    // A11 = 1/<1/a11>, A12 = A11 <a12/a11>, A21 = A11 <a21/a11>, A22 = <a22 - a21 a12/a11> + A21 A12/A11.
    expectClose(effective, [1.5, 0.75, 0, 2.5]);
  });

  test('has the correctors as fields', async () => {
    const { runs } = await resultOf(conductor('if x < 0.5 then 3 else 1', '', 'domain box(0..1) mesh grid(2)'), {
      fields: true,
    });
    // The gradient is 1/2 and then 3/2.
    expectClose([...runs[0].fields.find(({ name }) => name === 'corrector_x').frames[0]], [0.125, -0.125, 0.125]);
  });
});

describe('stiffness', () => {
  test.each(couplings.flatMap((coupling) => [2, 3].map((d) => [d, coupling])))(
    'of a uniform solid in %iD with %s coupling is its own',
    async (d, coupling) => {
      const setting = `domain box(${['0..1', '0..2', '1..4'].slice(0, d)}) mesh simplex(2)`;
      const outputs = await outputsOf(solid(2, 1.5, `coupling = ${coupling}`, setting));
      const n = d === 2 ? 3 : 6;
      const entry = (i, j) => (i < d && j < d ? 2 : 0) + (i === j ? (i < d ? 3 : 1.5) : 0);
      expectClose(
        outputs.effective,
        Array.from({ length: n * n }, (_, k) => entry(Math.floor(k / n), k % n)),
      );
      const nu = d === 3 ? 2 / 7 : 2 / 5;
      expectClose(outputs.young_moduli, Array(d).fill(3 * (1 + nu)));
      expectClose(outputs.shear_moduli, Array(n - d).fill(1.5));
      expectClose(outputs.poisson_ratios[0][1], nu);
    },
  );

  test('of a laminate has the closed form, in the order of Voigt', async () => {
    const setting = 'domain box(0..1, 0..1, 0..1) mesh grid(2)';
    const { C, nu, E } = await outputsOf(
      solid(
        1,
        'if z < 0.5 then 1 else 4',
        '',
        setting,
        'output C = effective  output nu = poisson_ratios(effective)  output E = young_moduli(effective)',
      ),
    );
    expectClose([C[2][2], C[0][2], C[3][3], C[4][4], C[5][5]], [4.5, 1, 1.6, 1.6, 2.5]);
    expectClose(nu[0][2] / E[0], nu[2][0] / E[2]);
    // A pull across the layers contracts them by C13/(C11 + C12).
    expectClose(nu[2][0], C[0][2] / (C[0][0] + C[0][1]));
  });

  test('grows from Reuss by way of the three couplings to Voigt', async () => {
    const mu = 'if (x - 0.4)^2 + (y - 0.3)^2 < 0.1 then 10 else 1';
    const all = [];
    for (const coupling of couplings) all.push(await outputsOf(solid('mu', mu, `coupling = ${coupling}`)));
    const tensors = [all[0].reuss_bound, ...all.map(({ effective }) => effective), all[0].voigt_bound];
    for (const k of [0, 1, 2])
      tensors.slice(1).forEach((tensor, i) => expect(tensor[k][k]).toBeGreaterThan(tensors[i][k][k]));
  });

  test('of plates with a void between them is that of one under a free face', async () => {
    const modulus = 'if x < 0.5 or (x > 0.625 and x < 0.875 and abs(y - 0.5) < 0.25) then 1 else 0';
    const { effective } = await outputsOf(solid('mu', modulus));
    expectClose(effective, [0, 0, 0, 0, (3 - 1 / 3) / 2, 0, 0, 0, 0], 1e-8);
  });
});

describe('findings', () => {
  test.each([
    [conductor('x - 0.5'), 'coercivity', 'error'],
    [conductor('1', '', square, 'output m = mean(u)'), 'method', 'error'],
    [conductor('1', '', square, 'reference r = fem()'), 'method', 'error'],
    [conductor('1', '', square, 'boundary left: u = 0'), 'boundary', 'warning'],
    [conductor('1', '', 'domain disc([0, 0], 1) mesh delaunay(size = 0.3)'), 'method', 'error'],
    [conductor('1').replace('= 0', '+ u = 0'), 'method', 'error'],
    [conductor('1', '', square, 'output v = voigt_bound').replace('homogenize', 'fem'), 'method', 'error'],
    [conductor('1', '', square, 'reference r = homogenize()').replace('homogenize', 'fem'), 'method', 'error'],
  ])('%s', async (text, code, severity) => {
    expect(await findingOf(text)).toMatchObject({ code, severity });
  });

  test('a void on the rim does not go with neumann coupling', async () => {
    const { findings } = await resultOf(conductor('if x < 0.5 then 1 else 0', 'coupling = neumann'));
    expect(findings).toMatchObject([{ code: 'boundary', severity: 'error' }]);
  });

  test.each(['periodic', 'neumann'])('a notch in one face does not go with %s coupling', async (coupling) => {
    const text = conductor(
      '1',
      `coupling = ${coupling}`,
      'domain box(0..1, 0..1) - box(0..0.25, 0.25..0.75) mesh grid(8)',
    );
    const found = await findingOf(text);
    expect(found).toMatchObject({ code: 'boundary', severity: 'error' });
    if (coupling === 'periodic') expect(found.data.point[0]).toBe(1);
    expect(await findingsOf(applyFix(text, found.fixes[0]))).toEqual([]);
  });
});
