import { describe, expect, test } from 'vitest';
import { applyFix, poisson, expectClose, findingOf, findingsOf, outputsOf, resultOf, valueOf } from '../../support.js';

const contents = 'theta_r = 0.05, theta_s = 0.45, k_s = 2';
const soils = {
  van_genuchten: `van_genuchten(${contents}, alpha = 2, n = 1.6)`,
  gardner: `gardner(${contents}, alpha = 3, beta = 2)`,
  brooks_corey: `brooks_corey(${contents}, air_entry = 0.25, lambda = 0.5)`,
  haverkamp: `haverkamp(${contents}, alpha = 2, beta = 3, a = 4, gamma = 5)`,
};
const column = (
  soil,
  n = 100,
) => `let soil = ${soil}  domain box(0..1)  mesh grid(${n})  unknown h  method fem(mass = lumped)
  equation dt(water_content(soil, h)) - div(conductivity(soil, h)*grad(h + x)) = 0`;

test('an `if` chooses between soils of different models', async () => {
  const layers = `let soil = if x < 0.5 then ${soils.gardner} else ${soils.brooks_corey}  let k = conductivity(soil, -1)`;
  expectClose(await valueOf('[k(0.25, 0), k(0.75, 0)]', layers), [2 * Math.exp(-3), 2 * 0.5 ** 7]);
});

test('a soil that is called a coefficient is renamed by the fix', async () => {
  const text = `${poisson} coefficient sand = ${soils.gardner}`;
  expect(await findingsOf(applyFix(text, (await findingOf(text)).fixes[0]))).toEqual([]);
});

describe('the curves', () => {
  const s = (1 + 2 ** 1.6) ** -0.375;
  test.each([
    ['van_genuchten', s, Math.sqrt(s) * (1 - (1 - s ** (1 / 0.375)) ** 0.375) ** 2],
    ['gardner', Math.exp(-2), Math.exp(-3)],
    ['brooks_corey', 0.5, 0.5 ** 7],
    ['haverkamp', 2 / 3, 4 / 5],
  ])('of %s, when unsaturated and beyond saturation', async (name, saturation, relative) => {
    const values = await valueOf(
      `[water_content(soil, -1), conductivity(soil, -1), pressure_head(soil, saturation(soil, -1)),
        water_content(soil, 0), conductivity(soil, 0), water_content(soil, 3), conductivity(soil, 3)]`,
      `let soil = ${soils[name]}`,
    );
    expectClose(values, [0.05 + 0.4 * saturation, 2 * relative, -1, 0.45, 2, 0.45, 2]);
  });

  test('the Kirchhoff transform has the recomputed values for Cao, Yu and Yue', async () => {
    const [half, whole, clamped, relative] = await valueOf(
      '[kirchhoff(soil, 0.5, delta = 1e-14), kirchhoff(soil, 1, delta = 1e-14), kirchhoff(soil, 1), conductivity(soil, pressure_head(soil, 0.5))/2]',
      `let soil = van_genuchten(${contents}, alpha = 7, m = 0.5)`,
    );
    expectClose([half / 0.00753002, whole / 0.405579, clamped / 0.38325, relative / 0.012692], [1, 1, 1, 1], 1e-4);
  });

  test("the regularization 'slope' bounds the slope from both sides", async () => {
    const beta = (s) => `kirchhoff(soil, ${s}, regularization = slope, delta = 0.1)`;
    const slopes = await valueOf(
      `[${beta(0.1)}/0.1, (${beta(1)} - ${beta(0.999)})/0.001]`,
      `let soil = van_genuchten(${contents}, alpha = 7, m = 0.5)`,
    );
    expectClose(slopes, [0.1, 10], 1e-8);
  });

  test.each([
    [
      'van_genuchten(theta_r = 0.5, theta_s = 0.4, k_s = 1, alpha = 1, n = 2)',
      '0.4',
      /theta_s - theta_r must be positive/,
    ],
    [`van_genuchten(${contents}, alpha = 1, n = 0.9)`, '0.9', /above 1/],
    [`van_genuchten(${contents}, alpha = 1, n = 2, m = 0.7)`, '0.7', /either/],
    [`gardner(${contents}, alpha = x - 0.5)`, 'x - 0.5', /at x = 0\.\d+ it is -/],
    [`gardner(${contents}, alpha = 1 + t)`, '1 + t', /time/],
  ])('%s is refused', async (soil, marked, message) => {
    expect(await findingOf(`${column(soil)} time bdf2(end = 1)`)).toMatchObject({
      code: 'value',
      marked,
      message: expect.stringMatching(message),
    });
  });
});

describe("Richards' equation", () => {
  test.each(Object.keys(soils))('ponded water saturates a dry %s soil, and none is lost', async (name) => {
    const { gained, lost, middle } = await outputsOf(`${column(soils[name])}
      boundary right: h = 0.2  boundary left: h = 0  initial h = -3  time bdf2(end = 3)
      output gained = balance(stored) + water_content(soil, -3)  output lost = balance(error)  output middle = h(0.5)`);
    expectClose([gained, middle], [0.45, 0.1], 1e-8);
    expect(lost).toBeLessThan(1e-8);
  });

  test('steady rain on a soil that drains freely wets it until it conducts the rain', async () => {
    const { heads, out } = await outputsOf(`${column(soils.gardner, 20)}
      boundary right: flux = 0.5  boundary left: free_drainage  initial h = -2  time bdf2(end = 20)
      output heads = [h(0), h(1)]  output out = integral(flux, left)`);
    expectClose([...heads, out], [Math.log(0.25) / 3, Math.log(0.25) / 3, -0.5], 1e-6);
  });

  test("Celia's column converges from a dry start with steps of 120 s", async () => {
    const gainedWith = async (time) => {
      const { runs, status } = await resultOf(`domain box(0..40)  mesh grid(160)  unknown h  method fem(mass = lumped)
        let sand = haverkamp(theta_r = 0.075, theta_s = 0.287, k_s = 0.00944, alpha = 1.611e6, beta = 3.96, a = 1.175e6, gamma = 4.74)
        equation dt(water_content(sand, h)) - div(conductivity(sand, h)*grad(h + x)) = 0
        boundary right: h = -20.7  boundary left: h = -1000  initial h = -1000  time ${time}  output range = [minimum(h), maximum(h)]`);
      expect(status).toBe('solved');
      expectClose(runs[0].outputs[0].value, [-1000, -20.7], 1e-4);
      expect(runs[0].stats.balanceError).toBeLessThan(1e-8);
      return runs[0].stats.stored;
    };
    expectClose(await gainedWith('backward_euler(end = 360, step = 120)'), await gainedWith('bdf2(end = 360)'), 0.03);
  });

  test.each(Object.keys(soils))('the saturation form of a %s soil agrees with the head form', async (name) => {
    const ends = (u, of) => `boundary right: ${u} = ${of(-0.4)}  initial ${u} = ${of(-1.5)}  time bdf2(end = 0.05)`;
    const { wet } = await outputsOf(
      `${column(soils[name], 200)} ${ends('h', String)}  output wet = balance(stored)/0.4`,
    );
    const other =
      await outputsOf(`let soil = ${soils[name]}  domain box(0..1)  mesh grid(200)  unknown s  method fem(mass = lumped)
      equation dt(s) = div(saturation_flux(soil, s))  ${ends('s', (h) => `saturation(soil, ${h})`)}  output wet = balance(stored)`);
    expectClose(other.wet, wet, 2e-3);
  });

  test('the saturation form needs data from 0 to 1, and one shape of the curves', async () => {
    const spec = (
      n,
      top,
    ) => `let soil = van_genuchten(${contents}, alpha = 1, n = ${n})  domain box(0..1)  mesh grid(50)  unknown s
      equation dt(s) = div(saturation_flux(soil, s))  boundary right: s = ${top}  time bdf2(end = 1)`;
    expect(await findingOf(spec(2, 1.2))).toMatchObject({ code: 'value', marked: 's = 1.2' });
    expect(await findingOf(spec('2 + x', 1))).toMatchObject({ code: 'method', marked: 'soil' });
    const hints = async (n) => (await findingsOf(spec(n, 1))).filter(({ message }) => /2\/3/.test(message));
    expect([await hints(2), await hints(4)].map(({ length }) => length)).toEqual([1, 0]);
  });

  test('heads of the wrong sign draw a warning', async () => {
    const found = await findingOf(`${column(soils.gardner)} boundary all: h = 2  initial h = 2  time bdf2(end = 1)`);
    expect(found).toMatchObject({ severity: 'warning', message: expect.stringMatching(/negative/) });
  });
});
