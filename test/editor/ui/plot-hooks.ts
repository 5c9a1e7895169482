/** What the page around a plot or a chart may ask of it. A part of `panel`. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { interpolateViridis as viridis } from 'd3-scale-chromatic';
import { build } from 'esbuild';
import { decode } from 'fast-png';
import type { Locator, Page } from 'playwright-core';
import { root } from '../../../scripts/project.js';
import { eventually } from '../eventually.js';
import { assertClose, assertColors, channels, numbersIn, probe, scattered, usePanel } from './plot.js';

/** A plot and a chart by themselves, with the samples at hand, and a list of what they told. */
const bench = `
  import { Chart } from './src/panel/plot/chart.js';
  import { Plot } from './src/panel/plot/plot.js';
  import { Viewport } from './src/panel/plot/viewport.js';
  import * as samples from './test/panel/samples.js';
  const told = { picked: [], viewed: [] };
  const viewport = new Viewport(() => plot.redraw());
  const plot = new Plot('solution', {
    viewportOf: () => viewport,
    reshaped() {},
    picked: (point) => told.picked.push(point),
    viewed: (box) => told.viewed.push(box),
  });
  const chart = new Chart({ picked: (...spot) => told.picked.push(spot) });
  plot.resize({ width: 560, height: 480 });
  document.body.replaceChildren(plot.element);
  const show = (mesh, ...rest) => plot.show(samples.runOf(mesh, [samples.fieldOf(mesh, ...rest)]));
  Object.assign(window, samples, { plot, chart, told, show });`;

describe('A plot within a page', () => {
  let page: Page;
  let plot: Locator;
  let script: string;
  usePanel((opened) => ({ page, plot } = opened));
  const run = (code: string) => page.evaluate(`{ ${code} }`);

  before(async () => {
    const { outputFiles } = await build({ stdin: { contents: bench, resolveDir: root }, bundle: true, write: false });
    script = outputFiles[0].text;
  });
  beforeEach(() => page.evaluate(script));

  it('tells of a click and of Enter, but not of a drag', async () => {
    await run(
      `show(meshOf('hexahedron', 2), ([x]) => x); plot.choices = { sight: 'flat', normal: 0, planes: [0.25, 0, 0] }`,
    );
    await assertColors(plot, scattered, () => viridis(0.25));
    const area = plot.locator('.area');
    const { x, y, width, height } = (await area.boundingBox())!;
    await page.mouse.click(x + 0.2 * width, y + 0.3 * height);
    await page.mouse.down();
    await page.mouse.move(x + width / 2, y + height / 2);
    await page.mouse.up();
    await area.press('Enter');
    const picked = (await run('told.picked')) as number[][];
    assert.equal(picked.length, 2);
    picked.flat().forEach((at, k) => assertClose(at, [0.25, 0.2, 0.7, 0.25, 0.5, 0.5][k], 0.004));
  });

  it('lays a period of a millionth of the domain over the plot, as sharp as any other', async () => {
    await run(`show(meshOf('triangle', 8), ([x]) => x); plot.choices = { view: [0.7, 0.3, 2e-6] }`);
    await eventually(async () => assert.deepEqual(await run('told.viewed.at(-1)?.lower'), [0.7, 0.3]));
    await run(`const mesh = meshOf('quadrilateral', 128, ([x, y]) => [0.7 + 2e-6 * x, 0.3 + 2e-6 * y]);
      const wave = (at) => Math.sin(2e6 * Math.PI * at);
      plot.overlay({ mesh, field: fieldOf(mesh, ([x, y]) => 0.7 + 1e-6 * (2 + wave(x) * wave(y))) });
      plot.fixRange({ lower: 0.700001, upper: 0.700003 })`);
    const fine = (x: number, y: number) => Math.sin(4 * Math.PI * x) * Math.sin(4 * Math.PI * y);
    await assertColors(plot, scattered, (x, y) => viridis((1 + fine(x, y)) / 2));
    assertClose((await probe(plot, [0.125, 0.125]))[0], 0.700003, 1e-8);
    await run('plot.overlay(undefined); plot.fixRange(undefined)');
    await assertColors(plot, scattered, () => viridis(0.7));
  });

  it('keeps zoom and choices while frames arrive, and takes them back as JSON', async () => {
    await run(`window.mesh = meshOf('triangle', 4);
      window.until = (times) => runOf(mesh, [fieldOf(mesh, () => 0), fieldOf(mesh, ([x], t) => x * t, { name: 'w', times })], { times });
      plot.show(until([1]));
      plot.showField('w');
      plot.choices = { ...plot.choices, view: [0.5, 0, 0.5], scale: 'linear' }`);
    await assertColors(plot, scattered, (x) => viridis((1 + x) / 2));
    await run('plot.extend(until([1, 2]))');
    await assertColors(plot, scattered, (x) => viridis((1 + x) / 4));
    await run(`window.stored = JSON.stringify(plot.choices); plot.choices = { view: [0, 0, 1] }`);
    await assertColors(plot, scattered, () => viridis(0.5));
    await run(
      'plot.show(undefined); plot.choices = JSON.parse(stored); plot.show(until([1, 2])); plot.showFrame(1, false)',
    );
    await assertColors(plot, scattered, (x) => viridis((1 + x) / 2));
  });

  it('saves the field, its axes, its color bar and its title as one picture', async () => {
    await run(`show(meshOf('triangle', 2), ([x, y]) => x + 3 * y, { name: 'heat' })`);
    await assertColors(plot, scattered, (x, y) => viridis((x + 3 * y) / 4));
    const [download] = await Promise.all([page.waitForEvent('download'), plot.getByLabel('Save as PNG').click()]);
    assert.equal(download.suggestedFilename(), 'heat.png');
    const { width, data, channels: depth } = decode(readFileSync(await download.path()));
    const [outer, frame] = [
      (await plot.locator('.drawing').boundingBox())!,
      (await plot.locator('.area').boundingBox())!,
    ];
    // Twice the size, within a margin and under the title.
    const seen = (x: number, y: number) => {
      const start = depth * (Math.floor(2 * (y - outer.y + 38)) * width + Math.floor(2 * (x - outer.x + 12)));
      return Array.from(data.subarray(start, start + 3));
    };
    const assertSeen = (x: number, share: number, color: string) =>
      seen(x, frame.y + (1 - share) * frame.height).forEach((value, k) => assertClose(value, channels(color)[k], 6));
    for (const [x, y] of scattered) {
      assertSeen(frame.x + x * frame.width, y, viridis((x + 3 * y) / 4));
      assertSeen(frame.x + frame.width + 17, y, viridis(y));
    }
    const inked = (x: number, y: number) =>
      Array.from({ length: 40 }, (_, k) => seen(x + k / 2, y)[0]).some((red) => red < 160);
    assert.ok(inked(outer.x, outer.y - 17) && inked(frame.x + frame.width - 10, frame.y + frame.height + 13));
  });

  it('charts series on log axes, with markers and a legend of plain text, and reads them by keyboard', async () => {
    await run(`document.body.replaceChildren(chart.element);
      const x = [2, 4, 8, 16];
      const series = [1, 2].map((p) => ({ name: '<b>' + p, x, y: x.map((n) => n ** -p), markers: true }));
      chart.show({ x: { name: 'n', log: true }, y: { name: 'error', log: true }, series }, { width: 500, height: 300 })`);
    assert.deepEqual(await page.locator('.legend text').allTextContents(), ['<b>1', '<b>2']);
    const [first, second] = await Promise.all(
      [0, 1].map(async (k) => {
        const [x0, y0, x1, y1, , , x3, y3] = (await page.locator('.curve').nth(k).getAttribute('d'))!
          .match(/[\d.]+/g)!
          .map(Number);
        assertClose((y1 - y0) / (x1 - x0), (y3 - y0) / (x3 - x0), 1e-3);
        return (y3 - y0) / (x3 - x0);
      }),
    );
    assertClose(second / first, 2, 1e-3);
    for (const key of ['ArrowRight', 'ArrowRight', 'ArrowDown', 'Enter']) await page.locator('.area').press(key);
    assert.deepEqual(numbersIn(await page.locator('.readout').innerText()), [1 / 16, 4]);
    assert.deepEqual(await run('told.picked'), [[1, 1]]);
  });
});
