/** How long the built panel takes from a result to its picture, in a fresh page of Chromium with WebGL in software. */
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { type GridCells, gridMesh } from '../solver/mesh/grid.js';
import { cellCount, vertexCount } from '../solver/mesh/mesh.js';
import type { Field, FieldMesh, Result } from '../solver/run/result.js';
import { pack } from '../src/wire/messages.js';
import { printTable, root } from './measure.js';

function meshOf(dimension: number, n: number, cells: GridCells): FieldMesh {
  const each = (value: number): number[] => new Array<number>(dimension).fill(value);
  const { points, blocks, grid } = gridMesh({ lower: each(0), upper: each(1), counts: each(n) }, cells);
  return { dimension, points, blocks, grid };
}

const cases: Readonly<Record<string, () => FieldMesh>> = {
  '121 nodes': () => meshOf(2, 10, 'simplex'),
  'A million nodes, grid of triangles': () => meshOf(2, 1000, 'simplex'),
  'A million nodes, unstructured triangles': () => ({ ...meshOf(2, 1000, 'simplex'), grid: undefined }),
  'A million nodes, grid of hexahedra': () => meshOf(3, 100, 'tensor'),
};

/** A solution and, as in most runs, a coefficient for the second plot. */
function resultOn(mesh: FieldMesh): Result {
  const { dimension, points } = mesh;
  const scalar = { mesh: 0, rank: 'scalar', components: [''] } as const;
  const u = new Float64Array(vertexCount(mesh)).map(
    (_, k) => Math.sin(9 * points[dimension * k]) * points[dimension * k + 1],
  );
  const a = new Float64Array(cellCount(mesh)).map((_, k) => 2 + Math.sin(k / 50));
  const fields: Field[] = [
    { ...scalar, name: 'u', role: 'solution', location: 'point', frames: [u] },
    { ...scalar, name: 'a', role: 'coefficient', location: 'cell', frames: [a] },
  ];
  const runs = [{ params: {}, outputs: [], stats: {}, times: [], meshes: [mesh], fields }];
  return { status: 'solved', findings: [], swept: [], verdicts: [], runs };
}

const fetching = `async (json) => {
  const arrays = [];
  JSON.parse(json, (_, value) => (value?.fetched && arrays.push(value), value));
  const buffers = new Map();
  for (const { fetched } of arrays) buffers.set(fetched, await (await fetch(fetched)).arrayBuffer());
  window.message = JSON.parse(json, (_, value) => (value?.fetched ? new window[value.type](buffers.get(value.fetched)) : value));
}`;

/** Counts from posting the message until each plot's pixels can be read. */
const timing = `async () => {
  const started = performance.now();
  postMessage(message);
  const drawn = () => [...document.querySelectorAll('.plot:not([hidden])')].map((plot) => plot.querySelector('.color-bar') && plot);
  while (drawn().length === 0 || drawn().includes(null)) await new Promise((next) => requestAnimationFrame(() => setTimeout(next)));
  for (const plot of drawn()) {
    const gl = plot.querySelector('canvas').getContext('webgl2');
    const pixel = new Uint8Array(4);
    gl.readPixels(gl.canvas.width / 2, gl.canvas.height / 2, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
    if (pixel[3] === 0) throw new Error('The plot is blank.');
  }
  return performance.now() - started;
}`;

const emptyPage = `<!doctype html><link rel="stylesheet" href="/media/panel.css"><body>
<script>acquireVsCodeApi = () => ({ postMessage() {}, getState() {}, setState() {} })</script>
<script src="/dist/panel.js"></script>`;

/** Of all the browser's processes, in milliseconds. Other work on the machine changes it less than the time on the clock. */
async function processorTime(browser: Browser): Promise<number> {
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  await session.detach();
  return 1000 * processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
}

async function time(browser: Browser, result: Result): Promise<number[]> {
  const arrays = new Map<string, ArrayBufferView>();
  const json = JSON.stringify(pack({ kind: 'report', report: { text: '', result } }), (_, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value;
    arrays.set(`/array/${arrays.size}`, value);
    return { fetched: `/array/${arrays.size - 1}`, type: value.constructor.name };
  });
  const page = await browser.newPage({ viewport: { width: 1000, height: 720 } });
  await page.route('**/*', (route) => {
    const { pathname } = new URL(route.request().url());
    const array = arrays.get(pathname);
    if (array) return route.fulfill({ body: Buffer.from(array.buffer, array.byteOffset, array.byteLength) });
    return route.fulfill(
      pathname === '/' ? { contentType: 'text/html', body: emptyPage } : { path: join(root, pathname) },
    );
  });
  // Playwright answers for this address, so nothing listens there.
  await page.goto('http://127.0.0.1');
  await page.evaluate(`(${fetching})(${JSON.stringify(json)})`);
  const before = await processorTime(browser);
  const milliseconds = Number(await page.evaluate(`(${timing})()`));
  const used = (await processorTime(browser)) - before;
  await page.close();
  return [milliseconds, used];
}

export async function benchPanel(rounds: number): Promise<void> {
  console.error('Timing the panel…');
  const { launchBrowser } = await import('../scripts/browser.js');
  const browser = await launchBrowser();
  const results = Object.values(cases).map((mesh) => resultOn(mesh()));
  const times = results.map((): number[][] => []);
  try {
    // In the editor, the browser's graphics process is running already.
    await time(browser, results[0]);
    for (let round = 0; round < rounds; round++)
      for (const [k, result] of results.entries()) times[k].push(await time(browser, result));
  } finally {
    await browser.close();
  }
  const [medians, used] = [0, 1].map((k) =>
    times.map((list) => list.map((row) => row[k]).sort((a, b) => a - b)[(rounds - 1) >> 1]),
  );
  const rows = Object.keys(cases).map((name, k) => [
    name,
    `${medians[k].toFixed(0)} ms`,
    (medians[k] / medians[0]).toFixed(1),
    `${used[k].toFixed(0)} ms`,
  ]);
  printTable(['From the result to two plots', 'Time', 'Ratio to the first', 'Processor time'], rows);
}
