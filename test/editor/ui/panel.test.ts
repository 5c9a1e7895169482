/** The panel by itself, under its own content security policy, on results made from formulas. */
import assert from 'node:assert/strict';
import { interpolateRainbow, interpolateRdBu, interpolateViridis as viridis } from 'd3-scale-chromatic';
import type { Locator, Page } from 'playwright-core';
import { fieldOf, meshOf, resultOf, runOf } from '../../panel/samples.js';
import { assertClose, assertColors, numbersIn, probe, scattered, usePanel } from './plot.js';
import './plot-hooks.js';
import './plot-kinds.js';

const diverging = (value: number) => interpolateRdBu((1 - value) / 2);
const span = { start: 0, end: 1 };
const blank = '#ffffff';

describe('The panel', () => {
  let page: Page;
  let plot: Locator;
  const { show, showField, assertLabels } = usePanel((opened) => ({ page, plot } = opened));
  const sent = () => page.evaluate('sent.slice(1)');

  it('interpolates linearly on triangles', async () => {
    await showField(meshOf('triangle', 3), ([x, y]) => x + 3 * y);
    await assertColors(plot, scattered, (x, y) => viridis((x + 3 * y) / 4));
    const [value, x, y] = await probe(plot, [0.3, 0.6]);
    assertClose(x, 0.3, 0.01);
    assertClose(y, 0.6, 0.01);
    assertClose(value, x + 3 * y, 0.003);
  });

  it('interpolates bilinearly on a quadrilateral', async () => {
    await showField(meshOf('quadrilateral', 1), ([x, y]) => x * y);
    await assertColors(plot, scattered, (x, y) => viridis(x * y));
  });

  it('keeps cell data constant on each cell, across blocks', async () => {
    const [{ blocks, points }, quadrilaterals] = [meshOf('triangle', 2), meshOf('quadrilateral', 2).blocks[0]];
    const lower = { ...blocks[0], vertices: blocks[0].vertices.slice(0, 12) };
    const mesh = {
      dimension: 2,
      points,
      blocks: [lower, { ...quadrilaterals, vertices: quadrilaterals.vertices.slice(8) }],
    };
    const steps = (x: number, y: number) => Number(x > 0.5) + 2 * Number(y > 0.5);
    await showField(mesh, ([x, y]) => steps(x, y), { location: 'cell' });
    await assertColors(plot, scattered, (x, y) => viridis(steps(x, y) / 3));
    assert.equal((await probe(plot, [0.2, 0.8]))[0], 2);
  });

  it('draws a tiny, distant domain and a small variation, to scale', async () => {
    const mesh = meshOf('triangle', 16, ([x, y]) => [5 + 2e-6 * x, 1e-6 * y]);
    await showField(mesh, ([x]) => 300 + 10 * (x - 5));
    await assertColors(plot, scattered, (x) => viridis(x));
    const { width, height } = (await plot.locator('canvas').boundingBox())!;
    assertClose(width / height, 2, 0.01);
    await assertLabels('.horizontal', [
      '0',
      '0.2',
      '0.4',
      '0.6',
      '0.8',
      '1.0',
      '1.2',
      '1.4',
      '1.6',
      '1.8',
      '2.0',
      'x×10⁻⁶ + 5',
    ]);
  });

  it('stretches a sliver and says so', async () => {
    await showField(
      meshOf('quadrilateral', 8, ([x, y]) => [1000 * x, y]),
      ([, y]) => y,
    );
    await assertColors(plot, scattered, (_, y) => viridis(y));
    await plot.getByText('not to scale').waitFor();
  });

  it('leaves NaN blank and gives a constant one color', async () => {
    await showField(meshOf('quadrilateral', 4), ([x]) => (x > 0.9 ? NaN : 7));
    await assertColors(plot, scattered, (x) => (x > 0.75 ? blank : viridis(0.5)));
    await assertLabels('.color-bar', ['7', '']);
  });

  it('holds a diverging scale still while time plays, unless asked to fit it', async () => {
    const times = [0, 0.25, 0.5, 0.75, 1];
    await showField(meshOf('triangle', 4), ([x], t) => x * (1 - 1.5 * t), { times });
    await assertColors(plot, scattered, (x) => diverging(-x / 2));
    await page.getByRole('slider', { name: 'Time' }).press('Home');
    await assertColors(plot, scattered, (x) => diverging(x));
    await page.getByRole('button', { name: 'Play' }).press('Enter');
    await page.getByText('t = 1', { exact: true }).waitFor();
    await page.getByRole('button', { name: 'Play' }).waitFor();
    await assertColors(plot, scattered, (x) => diverging(-x / 2));
    await page.getByRole('button', { name: 'Fit the scale to each frame' }).click();
    await assertColors(plot, scattered, (x) => diverging(-x));
  });

  it('offers the components and parts of a complex vector', async () => {
    await showField(meshOf('triangle', 64), ([x, y]) => [Math.cos(9 * x), y], {
      name: 'E',
      rank: 'vector',
      components: ['x', 'y'],
      im: ([x]) => [Math.sin(9 * x), 0],
    });
    await assertColors(plot, scattered, (_, y) => viridis((Math.hypot(1, y) - 1) / (Math.SQRT2 - 1)));
    await plot.getByLabel('Component').selectOption('x');
    await plot.getByLabel('Part').selectOption('imaginary');
    await assertColors(plot, scattered, (x) => diverging(Math.sin(9 * x)));
    await plot.getByLabel('Part').selectOption('phase');
    // The phase passes π inside a cell.
    await assertColors(plot, [...scattered, [Math.PI / 9, 0.5]], (x) =>
      interpolateRainbow((9 * x) / (2 * Math.PI) + 0.5),
    );
  });

  for (const shape of ['tetrahedron', 'hexahedron'] as const) {
    it(`slices a ${shape} mesh along each axis`, async () => {
      await showField(meshOf(shape, 3), ([x, y, z]) => x + 2 * y + 4 * z);
      await plot.getByLabel('View', { exact: true }).selectOption('Flat slice');
      await assertColors(plot, scattered, (x, y) => viridis((x + 2 * y + 2) / 7));
      await plot.getByLabel('Slice axis').selectOption('x');
      await plot.getByLabel('Slice position').press('End');
      await assertColors(plot, scattered, (y, z) => viridis((1 + 2 * y + 4 * z) / 7));
      const [value, y, z] = await probe(plot, [0.3, 0.6]);
      assertClose(value, 1 + 2 * y + 4 * z, 0.005);
    });
  }

  it('draws a million nodes', async () => {
    await showField(meshOf('triangle', 1000), ([x, y]) => x * x * y);
    await assertColors(plot, scattered, (x, y) => viridis(x * x * y));
  });

  it('zooms about the pointer, pans, and shows all again', async () => {
    await showField(meshOf('triangle', 100), ([x, y]) => x + y);
    await assertColors(plot, scattered, (x, y) => viridis((x + y) / 2));
    const { x: left, y: top, width, height } = (await plot.locator('.area').boundingBox())!;
    await page.mouse.move(left + width / 2, top + height / 2);
    await page.mouse.wheel(0, -240);
    await assertColors(plot, scattered, (x, y) => viridis((x + y) / 4 + 0.25));
    await page.mouse.down();
    await page.mouse.move(left - width, top + height / 2);
    await page.mouse.up();
    await assertColors(plot, scattered, (x, y) => viridis((x + y) / 4 + 0.375));
    await plot.getByRole('button', { name: 'Show all' }).click();
    await assertColors(plot, scattered, (x, y) => viridis((x + y) / 2));
  });

  it('reads values by keyboard', async () => {
    await showField(meshOf('triangle', 2), ([x, y]) => x + 10 * y);
    await assertColors(plot, scattered, (x, y) => viridis((x + 10 * y) / 11));
    for (const key of ['ArrowUp', 'Shift+ArrowUp', 'ArrowLeft']) await plot.locator('.area').press(key);
    assert.deepEqual(numbersIn(await plot.locator('.readout').innerText()), [6.48, 0.48, 0.6]);
  });

  it('draws lines and steps in 1D, the coefficient under the solution', async () => {
    const mesh = meshOf('interval', 20);
    const a = fieldOf(mesh, ([x]) => 2 + Math.sin(20 * x), { name: 'a', role: 'coefficient', location: 'cell' });
    await show(resultOf([runOf(mesh, [fieldOf(mesh, ([x]) => x * (1 - x)), a])]));
    await page.locator('.curve').nth(1).waitFor();
    assert.equal((await page.locator('.plot').last().boundingBox())!.x, (await plot.boundingBox())!.x);
    const [value, x] = await probe(plot, [0.31, 0.5]);
    assertClose(value, x * (1 - x), 0.05 ** 2 / 4 + 5e-4);
    assertClose((await probe(page.locator('.plot').last(), [0.31, 0.5]))[0], 2 + Math.sin(20 * 0.325), 1e-4);
  });

  it('puts two plots side by side when there is room, and keeps the choice for the next run', async () => {
    const mesh = meshOf('triangle', 8);
    const tensor = { name: 'a', role: 'coefficient', rank: 'matrix', components: ['xx', 'xy', 'yx', 'yy'] } as const;
    const result = (scale: number) =>
      resultOf([runOf(mesh, [fieldOf(mesh, ([x]) => x), fieldOf(mesh, ([x, y]) => [x, 0, 0, scale * y], tensor)])]);
    await page.setViewportSize({ width: 1000, height: 600 });
    await show(result(1));
    const second = page.locator('.plot').last();
    await second.getByLabel('Component').selectOption('yy');
    await show(result(3));
    await second.getByText('0 ≤ a.yy ≤ 3').waitFor();
    await assertColors(second, scattered, (_, y) => viridis(y));
    assert.equal((await second.boundingBox())!.y, (await plot.boundingBox())!.y);
    await page.getByRole('button', { name: 'Second plot' }).click();
    await second.waitFor({ state: 'hidden' });
  });

  it('draws again after the graphics card is reset', async () => {
    await showField(meshOf('triangle', 2), ([x]) => x);
    await assertColors(plot, scattered, (x) => viridis(x));
    await page.evaluate(`lose = document.querySelector('canvas').getContext('webgl2').getExtension('WEBGL_lose_context');
      lose.loseContext()`);
    await plot.getByText('graphics card was reset').waitFor();
    await page.evaluate('lose.restoreContext()');
    await assertColors(plot, scattered, (x) => viridis(x));
  });

  it('shows the numbers without WebGL', async () => {
    await page.evaluate('HTMLCanvasElement.prototype.getContext = () => null');
    const mesh = meshOf('triangle', 2);
    const outputs = [
      { name: 'peak', span, value: 0.125 },
      { name: 'lost', span, value: NaN },
      {
        name: 'load',
        span,
        value: [
          { re: 1, im: -2 },
          { re: 0, im: 0.5 },
        ],
      },
      {
        name: 'tensor',
        span,
        value: [
          [2.5, 0],
          [-1e-9, 3],
        ],
      },
    ];
    const verdicts = [true, false].map((passed) => ({
      span,
      text: `peak ${passed ? '<' : '>'} 1`,
      passed,
      actual: 0.125,
    }));
    const stats = { cellProblems: 2048, seconds: 0.25 };
    await show(resultOf([runOf(mesh, [fieldOf(mesh, () => 4)], { outputs, stats })], { verdicts }));
    await plot.getByText('WebGL 2 is not available').waitFor();
    assert.deepEqual(await page.locator('.outputs dd').allInnerTexts(), [
      '0.125',
      'NaN',
      '[1 - 2i, 0 + 0.5i]',
      '2.5\t0\n-1e-9\t3',
    ]);
    assert.deepEqual(await page.locator('.stats div').allTextContents(), ['Cell problems2,048', 'Took250 ms']);
    assert.match(await page.locator('.verdicts li', { has: page.getByLabel('Failed') }).innerText(), /peak > 1/);
    assert.equal((await probe(plot, [0.5, 0.5]))[0], 4);
  });

  it('tabulates a sweep', async () => {
    const mesh = meshOf('triangle', 8);
    const runs = [2, 4, 8].map((n) =>
      runOf(mesh, n === 8 ? [fieldOf(mesh, ([x]) => x)] : [], {
        params: { n },
        outputs: [{ name: 'error', span, value: 1 / n ** 2 }],
      }),
    );
    await show(resultOf(runs, { swept: ['n'] }));
    assert.deepEqual(
      await page.locator('.sweep :is(th, td)').allTextContents(),
      'n,error,slope,2,0.25,,4,0.0625,-2.00,8,0.015625,-2.00'.split(','),
    );
    await page.getByText('The last run: n = 8').waitFor();
  });

  it("keeps the user's text as text, and points back to it", async () => {
    const name = '<img src=x><b>bold</b>';
    const mesh = meshOf('interval', 2);
    const place = { start: 9, end: 9 + name.length };
    const run = runOf(mesh, [fieldOf(mesh, ([x]) => x, { name, caption: name })], {
      outputs: [{ name, span, value: 1 }],
    });
    const findings = [{ code: 'resolution', severity: 'warning', span: place, message: name } as const];
    await show(resultOf([run], { findings }), `\r\noutput ${name} = 1`);
    await plot.locator('.readout', { hasText: name }).waitFor();
    assert.equal(await page.locator('img, b').count(), 0);
    assert.equal(await page.locator('.finding mark').innerText(), name);
    await page.getByRole('button', { name: /Line 2/ }).click();
    assert.deepEqual(await sent(), [{ kind: 'reveal', span: place }]);
  });
});
