/** From an empty folder to a plot: the walkthrough, the templates and the gallery. */
import assert from 'node:assert/strict';
import { eventually } from '../eventually.js';
import { keepPicture } from './pictures.js';
import { Workbench } from './workbench.js';

describe('A new user', () => {
  const code = new Workbench();
  const step = (id: string) => code.page.locator(`.getting-started-step[data-step-id$="#${id}"]`);
  const done = (id: string) => step(id).locator('.codicon.complete').waitFor();
  const line = (text: string | RegExp) => code.page.locator('.view-line', { hasText: text }).first();

  async function follow(id: string, button: string) {
    await step(id).locator('.step-title').click();
    await eventually(async () => {
      if (!(await step(id).getAttribute('class'))?.includes('expanded')) await step(id).locator('.step-title').click();
      await step(id).locator('.monaco-button', { hasText: button }).waitFor({ timeout: 2000 });
    });
    await step(id).locator('.monaco-button', { hasText: button }).click();
  }

  /** Whichever webview has this in it. */
  const webviewWith = (selector: string) =>
    eventually(async () => {
      for (const frame of code.page.frames().slice(1)) if (await frame.locator(selector).count()) return frame;
      assert.fail(`No webview has ${selector}.`);
    });

  before(() => code.start({ files: { 'notes.txt': '' }, settings: { 'workbench.colorTheme': 'Default Dark Modern' } }));
  after(() => code.stop());
  afterEach(function () {
    return keepPicture(code.page, this.currentTest?.title);
  });

  it('opens the walkthrough', async () => {
    await code.page.getByRole('treeitem', { name: 'notes.txt' }).waitFor();
    await code.command('View: Toggle Primary Side Bar Visibility');
    await code.command('Multiscale: Get Started');
    await webviewWith('h1:text("A whole problem")');
    assert.equal(await code.page.locator('.getting-started-step').count(), 5);
    assert.equal(await code.page.locator('.getting-started-step .codicon.complete').count(), 0);
    await step('run').locator('.step-title').click();
    await code.page.locator('.getting-started-media img').waitFor();
    await keepPicture(code.page, 'reads how to run');
    await step('write').locator('.step-title').click();
    await webviewWith('h1:text("A whole problem")');
  });

  it('fills in a template by its tab stops, and runs it', async () => {
    await step('write').locator('.monaco-button').click();
    await code.page.getByPlaceholder('What do you have?').waitFor();
    await keepPicture(code.page, 'chooses a template');
    await code.pick('Steady diffusion');
    await done('write');
    await code.press('Tab');
    await code.page.keyboard.type('2');
    await line(/coefficient\sa\s=\s2/).waitFor();
    await follow('run', 'Run');
    await done('run');
    await webviewWith('.plot canvas');
  });

  it('mends the unstable step', async () => {
    await follow('mend', 'Open the Wave');
    await line('leapfrog').click();
    await code.page.locator('.squiggly-error').waitFor();
    await code.press('F8', 'Escape');
    await eventually(async () => {
      await code.press('Escape', 'ControlOrMeta+Period');
      await code.page.locator('.action-widget .monaco-list-row.action').first().waitFor({ timeout: 5000 });
    });
    await code.press('Enter');
    await code.page.locator('.squiggly-error').waitFor({ state: 'detached' });
    await code.press('ControlOrMeta+Enter');
    await done('mend');
  });

  it('runs the convergence study', async () => {
    await follow('expect', 'Open a Convergence Study');
    await line('manufactured').click({ position: { x: 5, y: 5 } });
    await code.press('ControlOrMeta+Enter');
    await done('expect');
  });

  it('searches the gallery and opens an example', async () => {
    await follow('examples', 'Show Examples');
    const gallery = await webviewWith('.example');
    await code.command('View: Toggle Maximize Editor Group');
    await gallery.locator('nav span', { hasText: /\d/ }).first().waitFor();
    await keepPicture(code.page, 'browses the gallery');
    await gallery.locator('nav a', { hasText: 'Resolved defects' }).click();
    await eventually(async () => assert.ok((await gallery.evaluate(() => scrollY)) > 0));
    await keepPicture(code.page, 'goes to a topic');
    await gallery.getByRole('searchbox').fill('segmented PICTURE');
    await gallery.locator('.example:visible', { hasText: 'wave.msc' }).first().waitFor({ state: 'hidden' });
    await gallery.locator('.example:visible', { hasText: 'scan.msc' }).click();
    await line('data/fiber.png').waitFor();
  });

  it('finds the templates under New File, and tries a sample', async () => {
    await code.command('Create: New File...');
    await code.page.locator('.quick-input-list .monaco-list-row', { hasText: 'Problem' }).click();
    await code.pick('Gmsh part');
    await code.pick('Use a Sample');
    await line('gmsh("lagged-pipe.msh")').waitFor();
  });
});
