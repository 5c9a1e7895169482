/** A raster, from its path to its picture. */
import assert from 'node:assert/strict';
import { eventually } from '../eventually.js';
import { keepPicture } from './pictures.js';
import { probe } from './plot.js';
import { Workbench } from './workbench.js';

const spec = `domain box(0..3, 0..2)
mesh grid(30, 20)
unknown u
equation -div(a*grad(u)) = 1
boundary all: u = 0
output peak = maximum(u)
`;

describe('With a data file, a user', () => {
  const code = new Workbench();
  before(() => code.start({ files: { 'soil.msc': spec, 'perméabilité.csv': '1,2,3\n4,5,6\n' } }));
  afterEach(function () {
    return keepPicture(code.page, this.currentTest?.title);
  });
  after(() => code.stop());

  it('completes its path and sees its shape', async () => {
    await code.open('soil.msc');
    await code.focus();
    await code.press('Control+End');
    await code.page.keyboard.type('coefficient a = data("', { delay: 50 });
    await code.page.locator('.suggest-widget .monaco-list-row', { hasText: 'perméabilité.csv' }).click();
    await eventually(async () => assert.match(await code.text(), /data\("perméabilité.csv"\).*3 × 2 cells; 1 to 6/));
    await code.editor.getByText('data', { exact: true }).hover();
    await code.page.locator('.monaco-hover', { hasText: '3 × 2 cells, from 1 to 6' }).waitFor();
  });

  it('finds it the right way round in the plot', async () => {
    await code.press('Escape');
    await code.lens.click();
    await code.reach('solved');
    const plot = code.panel.locator('.plot').nth(1);
    await plot.scrollIntoViewIfNeeded();
    await eventually(async () => assert.equal((await probe(plot, [0.9, 0.2]))[0], 3));
    await eventually(async () => assert.equal((await probe(plot, [0.1, 0.8]))[0], 4));
  });
});
