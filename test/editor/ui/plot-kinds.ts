/** Each way to draw a field, against its formula. A part of `panel`. */
import assert from 'node:assert/strict';
import { interpolateRdBu, interpolateViridis as viridis } from 'd3-scale-chromatic';
import type { Locator, Page } from 'playwright-core';
import { elementMesh } from '../../panel/high-order.js';
import { fieldOf, meshOf, resultOf, runOf } from '../../panel/samples.js';
import { eventually } from '../eventually.js';
import {
  type Place,
  assertClose,
  assertColors,
  channels,
  colorsOf,
  numbersIn,
  probe,
  scattered,
  usePanel,
} from './plot.js';

const vector = { rank: 'vector', components: ['x', 'y'] } as const;
const squared = (point: number[]) => point.reduce((sum, at) => sum + (at - 0.5) ** 2, 0);
const blank = '#ffffff';

describe('A plot', () => {
  let page: Page;
  let plot: Locator;
  const { show, showField, assertLabels } = usePanel((opened) => ({ page, plot } = opened));

  const control = (label: string) => plot.getByLabel(label, { exact: true });
  const open = () => plot.getByRole('button', { name: 'Plot options' }).click();
  const area = () => plot.locator('.area').first();
  /** The points of a path, in fractions of the frame that it is drawn in. */
  const pointsOf = async (path: Locator, frame = area()) => {
    const { width, height } = (await frame.boundingBox())!;
    const pairs = (await path.getAttribute('d'))!.matchAll(/[ML](\S+) ([^ML]+)/g);
    return [...pairs].map(([, x, y]) => [Number(x) / width, 1 - Number(y) / height]);
  };
  /** Whether a line passes within a pixel or two of each place, where the field alone would have the given color. */
  const assertLined = (places: Place[], color: (x: number, y: number) => string, lined: boolean) =>
    eventually(async () => {
      const seen = await colorsOf(plot);
      for (const [x, y] of places) {
        const near = [-0.004, -0.002, 0, 0.002, 0.004].flatMap((by): Place[] => [
          [x + by, y],
          [x, y + by],
        ]);
        const off = near.some((at) => seen(at).some((value, k) => Math.abs(value - channels(color(...at))[k]) > 14));
        assert.equal(off, lined, `At (${x}, ${y}).`);
      }
    });

  for (const shape of ['triangle', 'quadrilateral'] as const) {
    it(`draws a quartic on one box of ${shape}s, and reads its values`, async () => {
      const quartic = (x: number, y: number) => x * (1 - x) * y * (1 - y) * 16;
      await showField(elementMesh(shape, 1, 4), ([x, y]) => quartic(x, y));
      await assertColors(plot, scattered, (x, y) => viridis(quartic(x, y)));
      for (const key of ['ArrowUp', 'Shift+ArrowUp', 'Shift+ArrowLeft', 'ArrowLeft']) await area().press(key);
      assertClose(numbersIn(await plot.locator('.readout').innerText())[0], quartic(0.38, 0.6), 1e-5);
    });

    it(`draws a fine grid of ${shape}s cell by cell`, async () => {
      const mesh = elementMesh(shape, 200, 1);
      await showField(mesh, ([x, y]) => x * x * y);
      await assertColors(plot, scattered, (x, y) => viridis(x * x * y));
      await showField(mesh, ([x, y]) => Math.floor(4 * x) + 4 * Math.floor(4 * y), { location: 'cell' });
      await assertColors(plot, scattered, (x, y) => viridis((Math.floor(4 * x) + 4 * Math.floor(4 * y)) / 15));
    });
  }

  it('follows a curved edge', async () => {
    await showField(
      elementMesh('quadrilateral', 1, 2, ([x, y]) => [x, (y + x * x) / 2]),
      ([x]) => x,
    );
    // Between the parabola and its chords, below and above.
    const places: Place[] = [...scattered, [0.25, 0.047], [0.25, 0.547], [0.75, 0.297], [0.75, 0.797]];
    await assertColors(plot, places, (x, y) => (Math.abs(2 * y - x * x - 0.5) < 0.5 ? viridis(x) : blank));
  });

  it('draws contours at round values', async () => {
    await showField(elementMesh('triangle', 1, 2), (point) => 2 * squared(point));
    await open();
    await control('Contours').check();
    const ring = (level: number): Place[] =>
      [0.3, 2, 4.4].map((angle) => [
        0.5 + Math.sqrt(level / 2) * Math.cos(angle),
        0.5 + Math.sqrt(level / 2) * Math.sin(angle),
      ]);
    const color = (x: number, y: number) => viridis(2 * squared([x, y]));
    await assertLined([...ring(0.1), ...ring(0.4)], color, true);
    await assertLined([...ring(0.15), ...ring(0.35)], color, false);
  });

  it('draws the elements, not the cells between their nodes', async () => {
    await showField(elementMesh('quadrilateral', 2, 2), () => 1);
    await open();
    await control('Mesh').check();
    await assertLined(
      [
        [0.5, 0.3],
        [0.8, 0.5],
      ],
      () => viridis(0.5),
      true,
    );
    await assertLined(
      [
        [0.25, 0.3],
        [0.8, 0.75],
      ],
      () => viridis(0.5),
      false,
    );
  });

  it('has log, diverging and typed scales', async () => {
    await showField(meshOf('triangle', 200), ([x]) => 1e6 ** -x, { logarithmic: true });
    await assertColors(plot, scattered, (x) => viridis(1 - x));
    await assertLabels('.color-bar', ['10⁻⁶', '10⁻⁵', '10⁻⁴', '10⁻³', '10⁻²', '10⁻¹', '10⁰', '']);
    await showField(meshOf('triangle', 2), ([x]) => x);
    await open();
    await control('Scale').selectOption('diverging');
    await assertColors(plot, scattered, (x) => interpolateRdBu((1 - x) / 2));
    await control('Scale').selectOption('logarithmic');
    await control('Scale from').fill('0.01');
    await control('Scale from').press('Enter');
    await assertColors(plot, scattered, (x) => viridis(1 + Math.log10(x) / 2));
    await control('Scale from').fill('-1');
    await control('Scale from').press('Enter');
    await plot.locator('[aria-invalid=true]').waitFor();
  });

  it('fits the scale to the view, even a millionth of the domain', async () => {
    await showField(meshOf('triangle', 3), ([x]) => x);
    await open();
    await control('Fit to view').check();
    await area().evaluate((element) => {
      for (let k = 0; k < 35; k++) element.dispatchEvent(new KeyboardEvent('keydown', { key: '+' }));
    });
    await plot.getByText('in view').waitFor();
    // The scale takes in the whole of the pieces at the edge.
    await assertColors(plot, scattered, (x) => viridis(x), 16);
  });

  it('shows a drawn line cut as a curve, and takes one by keyboard', async () => {
    await showField(elementMesh('triangle', 2, 2), ([x, y]) => x * y);
    await open();
    await control('Line cut').check();
    await plot.getByText('u from (0, 0.5) to (1, 0.5)').waitFor();
    const { x: left, y: top, width, height } = (await area().boundingBox())!;
    await page.mouse.move(left + 0.1 * width, top + 0.9 * height);
    await page.mouse.down();
    await page.mouse.move(left + 0.9 * width, top + 0.1 * height, { steps: 2 });
    await page.mouse.up();
    const chart = plot.locator('.chart');
    await chart.getByText('distance').waitFor();
    const [value, distance] = await probe(chart, [0.4, 0.5]);
    assertClose(value, (0.1 + distance / Math.SQRT2) ** 2, 0.004);
    await area().press('Escape');
    await chart.waitFor({ state: 'detached' });
    await page.mouse.move(0, 0);
    for (const key of ['ArrowUp', 'c', 'Shift+ArrowUp', 'Shift+ArrowUp', 'c', 'ArrowLeft']) await area().press(key);
    await plot.getByText('u from (0.5, 0.5) to (0.5, 0.7)').waitFor();
  });

  it('draws arrows along a vector field', async () => {
    await showField(meshOf('triangle', 2), ([x, y]) => [0.5 - y, x - 0.5], vector);
    await open();
    await control('Arrows').check();
    const points = await pointsOf(plot.locator('.arrows'));
    assert.ok(points.length > 5 * 100);
    const ratios = [];
    for (let k = 0; k < points.length; k += 5) {
      const [[x0, y0], [x1, y1]] = [points[k], points[k + 1]];
      const [u, v] = [0.5 - (y0 + y1) / 2, (x0 + x1) / 2 - 0.5];
      assertClose((x1 - x0) * v - (y1 - y0) * u, 0, 5e-4);
      ratios.push(((x1 - x0) * u + (y1 - y0) * v) / (u * u + v * v));
    }
    assert.ok(Math.min(...ratios) > 0.9 * Math.max(...ratios));
  });

  it('deforms a shape by the factor that it states, and reads where a point was', async () => {
    await showField(meshOf('quadrilateral', 4), ([, y]) => [1e-4 * y, 0], vector);
    await open();
    await control('Deformed').check();
    await plot.getByText('deformed ×1000').waitFor();
    const places: Place[] = [...scattered, [0.04, 0.9], [0.96, 0.1], [0.96, 0.9]];
    await assertColors(plot, places, (x, y) => (Math.abs(1.1 * x - 0.1 * y - 0.5) < 0.5 ? viridis(y) : blank));
    assertClose((await probe(plot, [0.5, 0.8]))[1], 0.55 - 0.08, 0.005);
    await control('Magnification').press('ArrowRight');
    await plot.getByText('deformed ×2000').waitFor();
  });

  it('draws all components and the reference in 1D, as polynomials, with a legend', async () => {
    const mesh = elementMesh('interval', 1, 3);
    const exact = fieldOf(mesh, ([x]) => [x, 1], { ...vector, name: 'exact', role: 'reference' });
    await show(resultOf([runOf(mesh, [fieldOf(mesh, ([x]) => [x ** 3, 1 - x], vector), exact])]));
    await assertLabels('.legend', ['u.x', 'u.y', 'exact.x', 'exact.y']);
    const points = await pointsOf(plot.locator('.curve').first());
    assert.ok(points.length > 50);
    for (const [x, y] of points) assertClose(y, (x ** 3 + 1 / 16) / (9 / 8), 0.002);
    await open();
    await control('References').uncheck();
    await assertLabels('.legend', ['u.x', 'u.y']);
  });

  it('draws a decay as a straight line on a log axis', async () => {
    const mesh = { ...meshOf('interval', 4, ([x]) => [4 * x]), abscissa: 'layer' };
    await showField(mesh, ([layer]) => 0.01 ** layer, { logarithmic: true });
    await assertLabels('.horizontal', ['0', '1', '2', '3', '4', 'layer']);
    for (const [x, y] of await pointsOf(plot.locator('.curve').first())) assertClose(y, (17 / 16 - x) / (9 / 8), 0.002);
    assert.deepEqual(await probe(plot, [0.55, 0.5]), [1e-4, 2]);
  });

  for (const shape of ['tetrahedron', 'hexahedron'] as const) {
    /** Looks straight down, and gives the place in the frame of a point of the unit cube. */
    const fromAbove = async () => {
      for (const key of ['Shift+D', 'Shift+S', 'Shift+S', 'Shift+S']) await area().press(key);
      await area().blur();
      const { width, height } = (await area().boundingBox())!;
      const pixels = (0.98 * Math.min(width, height)) / Math.SQRT2;
      const [across, up] = [pixels / width, pixels / height];
      return {
        place: ([x, y]: Place): Place => [0.5 + (x - 0.5) * across, 0.5 + (y - 0.5) * up],
        point: (x: number, y: number): Place => [0.5 + (x - 0.5) / across, 0.5 + (y - 0.5) / up],
      };
    };
    const mesh = () => elementMesh(shape, 2, 2, shape === 'tetrahedron' ? (point) => point : undefined);

    it(`turns three slices, the surface and a cutaway of ${shape} cells`, async () => {
      const field = ([x, y, z]: number[]) => x * x + 2 * y + 4 * z;
      await showField(mesh(), field);
      const planes = new Set<number>();
      for (const at of [
        [0.42, 0.62],
        [0.58, 0.62],
        [0.5, 0.45],
      ] as Place[]) {
        const [value, ...point] = await probe(plot, at);
        assertClose(value, field(point), 0.005);
        planes.add(point.indexOf(0.5));
      }
      assert.deepEqual([...planes].sort(), [0, 1, 2]);
      await page.mouse.move(0, 0);
      const { place, point } = await fromAbove();
      await assertColors(plot, scattered.map(place), (x, y) => viridis(field([...point(x, y), 0.5]) / 7));
      await control('View').selectOption('Surface');
      assert.equal((await probe(plot, place([0.8, 0.2])))[3], 1);
      await control('View').selectOption('Cutaway');
      await open();
      await control('x').uncheck();
      await control('y').uncheck();
      await eventually(async () => assert.equal((await probe(plot, place([0.8, 0.2])))[3], 0.5));
    });

    it(`draws a sphere as an isosurface of ${shape} cells`, async () => {
      await showField(mesh(), squared);
      await control('View').selectOption('Isosurfaces');
      await control('Number of isosurfaces').selectOption('1');
      await control('Level').fill('40');
      await plot.getByText('u = 0.15', { exact: true }).waitFor();
      const { place } = await fromAbove();
      await eventually(async () => {
        const seen = await colorsOf(plot);
        for (const angle of [0.2, 1.5, 3, 4, 5.5]) {
          const at = (radius: number) => place([0.5 + radius * Math.cos(angle), 0.5 + radius * Math.sin(angle)]);
          assert.ok(seen(at(0.15 ** 0.5 - 0.01))[0] < 100 && seen(at(0.15 ** 0.5 + 0.01))[0] > 230);
        }
      });
      const [value, x, y, z] = await probe(plot, place([0.6, 0.3]));
      assertClose(value, 0.15, 0.002);
      assertClose(z, 0.5 + Math.sqrt(0.15 - squared([x, y])), 0.005);
    });
  }

  it('draws arrows in space', async () => {
    const mesh = meshOf('tetrahedron', 2);
    await showField(mesh, ([, , z]) => [0, 0, z < 0.4 ? 0 : z < 0.9 ? 1 : 2], {
      rank: 'vector',
      components: ['x', 'y', 'z'],
    });
    await control('View').selectOption('Arrows');
    // The highest of seven layers lies at z = 13/14.
    await plot.getByText('longest arrow 1.86').waitFor();
    await eventually(async () => {
      const seen = await colorsOf(plot);
      const colored = (y: number) =>
        Array.from({ length: 2000 }, (_, k) => seen([0.25 + (k % 200) / 400, y + Math.floor(k / 200) / 100])).filter(
          ([red, green, blue]) => green > blue + 60 && red > 100,
        ).length;
      assert.ok(colored(0.7) > 50 && colored(0.1) === 0);
    });
  });

  it('draws lines in the color of a dark theme', async () => {
    await showField(meshOf('hexahedron', 1), ([x]) => x);
    await control('View').selectOption('Isosurfaces');
    await page.evaluate(
      `document.documentElement.style.cssText = '--vscode-foreground: #f00; --vscode-editor-background: #000'`,
    );
    await eventually(async () => {
      const seen = await colorsOf(plot);
      const row = Array.from({ length: 600 }, (_, k) => seen([0.7 + k / 2000, 0.6]));
      assert.ok(row.some(([red, green]) => red > 40 && green < 10));
    });
  });
});
