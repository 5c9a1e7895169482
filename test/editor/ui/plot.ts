import { decode } from 'fast-png';
import assert from 'node:assert/strict';
import { join } from 'node:path';
import type { Browser, Locator, Page } from 'playwright-core';
import { launchBrowser } from '../../../scripts/browser.js';
import { root } from '../../../scripts/project.js';
import type { Result } from '../../../solver/run/result.js';
import { panelPage } from '../../../src/extension/panel-page.js';
import { type ToPanel, pack } from '../../../src/wire/messages.js';
import { fieldOf, resultOf, runOf } from '../../panel/samples.js';
import { eventually, patience } from '../eventually.js';
import { keepPicture } from './pictures.js';

type Color = number[];
/** Fractions of the plot's frame, from its lower left corner. */
export type Place = [number, number];

// Playwright answers for this address, so nothing listens there.
const origin = 'http://127.0.0.1';

/** Gives each test of a suite the panel by itself, under its own content security policy. `plot` is its first plot. */
export function usePanel(opened: (parts: { page: Page; plot: Locator }) => void) {
  let browser: Browser;
  let page: Page;
  let complaints: string[];

  before(async () => (browser = await launchBrowser()));
  after(() => browser?.close());

  beforeEach(async () => {
    page = await browser.newPage({ viewport: { width: 620, height: 720 } });
    page.setDefaultTimeout(patience);
    complaints = [];
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('console', (message) => {
      if (message.type() === 'error' || /INVALID_/.test(message.text())) complaints.push(message.text());
    });
    const body = panelPage({ origin, style: '/media/panel.css', script: '/dist/panel.js' });
    await page.route('**/*', (route) => {
      const { pathname } = new URL(route.request().url());
      return route.fulfill(pathname === '/' ? { contentType: 'text/html', body } : { path: join(root, pathname) });
    });
    await page.addInitScript('sent = []; acquireVsCodeApi = () => ({ postMessage: (message) => sent.push(message) })');
    await page.goto(origin);
    opened({ page, plot: page.locator('.plot').first() });
  });

  afterEach(async function () {
    await keepPicture(page, this.currentTest?.title);
    await page.close();
    assert.deepEqual(complaints, []);
  });

  const post = (message: ToPanel) => page.evaluate((packed) => window.postMessage(packed), pack(message));
  const show = async (result: Result, text = 'x') => {
    await post({ kind: 'report', report: { text, result } });
    await post({ kind: 'status', status: { title: 'sample.msc', state: 'finished' } });
    await page.locator(`body[data-state=${result.status}]`).waitFor();
  };
  const showField = (...[mesh, formula, options]: Parameters<typeof fieldOf>) =>
    show(resultOf([runOf(mesh, [fieldOf(mesh, formula, options)], { times: options?.times ?? [] })]));
  const assertLabels = (part: string, labels: string[]) =>
    eventually(async () =>
      assert.deepEqual(await page.locator('.plot').first().locator(`${part} text`).allTextContents(), labels),
    );
  return { show, showField, assertLabels };
}

/** The color at each place of a plot's frame, as a screenshot has it. */
export async function colorsOf(plot: Locator): Promise<(place: Place) => Color> {
  const { width, height, data, channels: depth } = decode(await plot.locator('.area').first().screenshot());
  return ([x, y]) => {
    const start = depth * (Math.floor((1 - y) * height) * width + Math.floor(x * width));
    return Array.from(data.subarray(start, start + 3));
  };
}

export function channels(color: string): Color {
  const hex = color.startsWith('#');
  return color.match(hex ? /\w\w/g : /\d+/g)!.map((channel) => parseInt(channel, hex ? 16 : 10));
}

/** Checks pixels of a screenshot, so that it judges what is on the screen and not what was sent to it. */
export function assertColors(plot: Locator, places: Place[], expected: (x: number, y: number) => string, within = 6) {
  return eventually(async () => {
    const { width, height, data, channels: depth } = decode(await plot.locator('.area').first().screenshot());
    for (const place of places) {
      const [column, row] = [Math.floor(place[0] * width), Math.floor((1 - place[1]) * height)];
      const start = depth * (row * width + column);
      const seen = Array.from(data.subarray(start, start + 3));
      const wanted = channels(expected((column + 0.5) / width, 1 - (row + 0.5) / height));
      assert.ok(
        seen.every((channel, k) => Math.abs(channel - wanted[k]) <= within),
        `At (${place.join(', ')}) the color is ${seen.join(' ')}, not ${wanted.join(' ')}.`,
      );
    }
  });
}

/** Places that no symmetry of the square maps onto each other. */
export const scattered: Place[] = [
  [0.13, 0.21],
  [0.83, 0.34],
  [0.41, 0.58],
  [0.29, 0.9],
  [0.69, 0.79],
  [0.57, 0.08],
];

/** Points at a place, and returns the numbers of the readout: the value, then the coordinates. */
export async function probe(plot: Locator, [x, y]: Place): Promise<number[]> {
  const area = plot.locator('.area').first();
  const { width, height } = (await area.boundingBox())!;
  await area.hover({ position: { x: x * width, y: (1 - y) * height } });
  await plot.locator('.readout strong').waitFor();
  return numbersIn(await plot.locator('.readout').innerText());
}

export function numbersIn(readout: string): number[] {
  return [...readout.matchAll(/= ([^\s,]+)/g)].map((match) => Number(match[1]));
}

export function assertClose(actual: number, expected: number, within: number) {
  assert.ok(Math.abs(actual - expected) <= within, `${actual} is not within ${within} of ${expected}.`);
}
