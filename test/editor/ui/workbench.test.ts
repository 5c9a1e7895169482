/** The main job from end to end, with the mouse and the keyboard. */
import assert from 'node:assert/strict';
import { interpolateRdBu } from 'd3-scale-chromatic';
import { eventually } from '../eventually.js';
import { doomed, drum, endless, rod } from '../specs.js';
import { keepPicture } from './pictures.js';
import { assertClose, assertColors, probe, scattered } from './plot.js';
import { Workbench } from './workbench.js';

const mode = (x: number, y: number) => Math.sin(2 * Math.PI * x) * Math.sin(Math.PI * y);
const diverging = (value: number) => interpolateRdBu((1 - value) / 2);

describe('In the workbench, a user', () => {
  const code = new Workbench();
  const plot = () => code.panel.locator('.plot').first();
  const squiggle = () => code.editor.locator('.squiggly-error');
  const [beforeTime, timeLine] = drum('0.02').split(/(?=^time)/m);
  const files = {
    'drum.msc': beforeTime,
    'unstable.msc': drum('0.0112'),
    'endless.msc': endless,
    'doomed.msc': doomed,
    'rod.msc': rod,
  };

  // Widgets that open by themselves would take keys that are meant for the text, or cover the plot.
  const settings = {
    'editor.quickSuggestions': false,
    'editor.suggestOnTriggerCharacters': false,
    'editor.parameterHints.enabled': false,
  };
  before(() => code.start({ files, settings }));
  after(() => code.stop());
  afterEach(function () {
    return keepPicture(code.page, this.currentTest?.title);
  });

  it('types an unstable step and sees it underlined', async () => {
    await code.open('drum.msc');
    await code.focus();
    await code.press('ControlOrMeta+End');
    await code.page.keyboard.type(timeLine.trim());
    await code.press('ArrowLeft', 'ArrowLeft');
    await eventually(async () => {
      await code.press('Escape', 'ControlOrMeta+K', 'ControlOrMeta+I');
      await code.page.locator('.monaco-hover', { hasText: 'cfl' }).waitFor({ timeout: 2000 });
    });
    assert.equal(await squiggle().count(), 1);
  });

  it('applies the quick fix', async () => {
    await code.press('Escape', 'ControlOrMeta+.');
    await code.page.locator('.action-widget .monaco-list-row.action.focused').waitFor();
    await code.press('Enter');
    await squiggle().waitFor({ state: 'detached' });
    const step = Number(/step = ([\d.]+)/.exec(await code.text())?.[1]);
    const limit = 1 / 64 / Math.SQRT2 / Math.cos(Math.PI / 128);
    assert.ok(step < limit && step > 0.8 * limit, `The step ${step} is not just below ${limit}.`);
  });

  it('accepts a completion', async () => {
    await code.press('End', 'Enter');
    await code.page.keyboard.type('output peak = maxim');
    await code.press('Control+Space');
    await code.page.locator('.suggest-widget.visible .monaco-list-row.focused', { hasText: 'maximum' }).waitFor();
    await code.press('Enter');
    await eventually(async () => assert.match(await code.text(), /peak = maximum\(/));
    await code.page.keyboard.type('u');
    await eventually(async () => assert.match(await code.text(), /peak = maximum\(u\)/));
  });

  it('runs, and sees the standing wave upside down', async () => {
    await code.lens.click();
    await code.reach('solved');
    await assertColors(plot(), scattered, (x, y) => diverging(-mode(x, y)));
    const [value, x, y] = await probe(plot(), [0.7, 0.4]);
    assertClose(value, -mode(x, y), 0.005);
    const [crest, peak] = (await code.panel.locator('.outputs dd').allInnerTexts()).map(Number);
    assertClose(crest, -1, 1e-4);
    assertClose(peak, 1, 1e-4);
  });

  it('scrubs back to the initial value', async () => {
    await code.panel.getByRole('slider', { name: 'Time' }).press('Home');
    await assertColors(plot(), scattered, (x, y) => diverging(mode(x, y)));
  });

  it('hides the panel and finds it as it was', async () => {
    await code.page.getByRole('tab', { name: /Results/ }).click();
    await code.command('File: New Untitled Text File');
    await code.page.locator('iframe.webview').waitFor({ state: 'hidden' });
    await code.command('View: Close Editor');
    await assertColors(plot(), scattered, (x, y) => diverging(mode(x, y)));
  });

  it('edits the text, sees the result marked, and still finds an output in the text', async () => {
    await code.focus();
    await code.press('ControlOrMeta+Home', 'Enter', 'Enter');
    await code.panel.getByText('Text changed').waitFor();
    await code.panel.getByRole('button', { name: 'crest' }).click();
    await code.page.locator('.statusbar', { hasText: 'Ln 9,' }).waitFor();
  });

  for (const [theme, kind] of [
    ['Dark High Contrast', 'vscode-high-contrast'],
    ['Dark Modern', 'vscode-dark'],
  ]) {
    it(`switches to ${theme}, and the axes follow`, async () => {
      await code.setTheme(theme, kind);
      const ink = await plot()
        .locator('.name')
        .first()
        .evaluate((label) => getComputedStyle(label).fill);
      assert.ok(Number(/\d+/.exec(ink)) > 180, `${ink} is not light.`);
    });
  }

  it('is refused an unstable run, and runs it anyway', async () => {
    await code.open('unstable.msc');
    await code.page.getByRole('button', { name: /^Run \(/ }).click();
    await code.reach('refused');
    await code.panel.getByRole('button', { name: /cfl.*Line 9/ }).waitFor();
    await keepPicture(code.page, 'is refused an unstable run');
    await code.panel.getByRole('button', { name: 'Run anyway' }).click();
    await code.reach('solved');
  });

  it('cancels a long run, and runs another', async () => {
    await code.open('endless.msc');
    await code.command('Multiscale: Run');
    await code.panel.locator('progress[value]').waitFor();
    await keepPicture(code.page, 'waits for a long run');
    await code.panel.getByRole('button', { name: 'Cancel' }).click();
    await code.reach('canceled');
    await code.open('rod.msc');
    await code.focus();
    await code.press('ControlOrMeta+Enter');
    await code.reach('solved');
    assert.equal(await code.panel.locator('.outputs dd').innerText(), '0.25');
  });

  it('reads why a run failed, and goes to the line', async () => {
    await code.open('doomed.msc');
    await code.lens.click();
    await code.reach('failed');
    await squiggle().waitFor();
    await code.panel.getByRole('button', { name: /Line 4/ }).click();
    await code.page.locator('.statusbar', { hasText: 'Ln 4,' }).waitFor();
  });
});

describe('In an untrusted workspace, a user', () => {
  const code = new Workbench();
  const settings = { 'security.workspace.trust.startupPrompt': 'never' };
  before(() => code.start({ files: { 'rod.msc': rod }, settings, askForTrust: true }));
  after(() => code.stop());

  it('is told that nothing runs', async () => {
    await code.open('rod.msc');
    await code.lens.click();
    await code.page.locator('.notification-toast', { hasText: 'Specs do not run in Restricted Mode' }).waitFor();
    assert.equal(await code.page.getByRole('tab', { name: /Results/ }).count(), 0);
  });
});
