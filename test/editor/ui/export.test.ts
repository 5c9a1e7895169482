/** From the panel's button to the report in a browser. */
import assert from 'node:assert/strict';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { interpolateViridis } from 'd3-scale-chromatic';
import { eventually } from '../eventually.js';
import { keepPicture } from './pictures.js';
import { assertColors, scattered } from './plot.js';
import { Workbench } from './workbench.js';

const markup = '</script><img src=x>';
const spec = `domain box(0..1, 0..1)
mesh simplex(8)
unknown u
equation -laplace(u) = 0
boundary all: u = x + 3*y
method fem(degree = 2)
output \`${markup}\` = u(0.5, 0.5)
`;

describe('To export, a user', () => {
  const code = new Workbench();
  const folder = mkdtempSync(join(tmpdir(), 'multiscale-'));
  before(() => code.start({ files: { 'ramp.msc': spec } }));
  after(async () => {
    await code.stop();
    rmSync(folder, { recursive: true });
  });

  it('presses Export and chooses a folder', async function () {
    await code.open('ramp.msc');
    await code.lens.click();
    await code.reach('solved');
    await code.panel.getByRole('button', { name: 'Export…' }).click();
    const path = code.page.locator('.quick-input-box input');
    await eventually(async () => assert.match(await path.inputValue(), /examples/));
    await path.fill(`${folder}/`);
    await code.page.locator('.quick-input-widget').getByRole('button', { name: 'Export Here' }).click();
    await code.page.locator('.notification-toast', { hasText: 'Exported 5 files' }).waitFor();
    await keepPicture(code.page, this.test?.title);
    assert.ok(existsSync(join(folder, 'solution.vtu')));
  });

  it('opens the report, which needs no other file and keeps text as text', async function () {
    const { page } = code;
    await page.goto('about:blank');
    const [requests, errors]: string[][] = [[], []];
    page.on('request', (request) => requests.push(request.url()));
    page.on('pageerror', (error) => errors.push(error.message));
    const address = pathToFileURL(join(folder, 'report.html')).href;
    await page.goto(address);
    await assertColors(page.locator('.plot').first(), scattered, (x, y) => interpolateViridis((x + 3 * y) / 4));
    await page.getByRole('button', { name: markup }).click();
    await page.locator('.spec mark', { hasText: markup }).waitFor();
    await keepPicture(page, this.test?.title);
    assert.equal(await page.locator('.spec pre').textContent(), spec);
    assert.equal(await page.locator('img, header button:visible').count(), 0);
    assert.deepEqual([requests, errors], [[address], []]);
  });
});
