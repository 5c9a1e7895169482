/** Restricted Mode: each way to run or to read a file is shut, and opens once the workspace is trusted. */
import assert from 'node:assert/strict';
import { eventually } from '../eventually.js';
import { marksIn } from './marks.js';
import { keepPicture } from './pictures.js';
import { Workbench } from './workbench.js';

const spec = `domain box(0..3, 0..2)
mesh grid(6, 4)
coefficient a = data("soil.csv")
unknown u
equation -div(a*grad(u)) = 1
boundary all: u = 0
output total = integral(a)
expect total = 21 within 1e-9
`;

describe('Until a workspace is trusted, a user', () => {
  const code = new Workbench();
  const row = () => code.page.locator('.test-explorer .monaco-list-row', { hasText: 'soil.msc' });
  const dialog = () => code.page.locator('.monaco-dialog-box');

  const refusal = () => code.page.locator('.notification-toast', { hasText: 'Restricted Mode' }).waitFor();

  async function attempt(command: string) {
    await code.command('Notifications: Clear All Notifications');
    await code.focus();
    await code.command(command);
  }

  async function assertNothingRan() {
    assert.equal(await code.page.locator('iframe.webview').count(), 0);
    assert.deepEqual(await marksIn(code.editor), []);
    assert.doesNotMatch(await code.text(), /3 × 2 cells/);
  }

  const settings = { 'security.workspace.trust.startupPrompt': 'never', 'multiscale.runOnSave': true };
  before(() => code.start({ files: { 'soil.msc': spec, 'soil.csv': '1,2,3\n4,5,6\n' }, settings, askForTrust: true }));
  after(() => code.stop());
  afterEach(function () {
    return keepPicture(code.page, this.currentTest?.title);
  });

  it('is told that the data file is not read', async () => {
    await code.open('soil.msc');
    await code.editor.locator('.squiggly-error').waitFor();
    await code.focus();
    await code.press('F8');
    await code.editor.getByText('No file is read until the workspace is trusted').first().waitFor();
    await code.press('Escape');
    await assertNothingRan();
  });

  it('saves and presses Run, and nothing runs', async () => {
    await code.press('ControlOrMeta+End', 'Enter');
    await code.page.locator('.tab.dirty').waitFor();
    await code.press('ControlOrMeta+S');
    await code.page.locator('.tab.dirty').waitFor({ state: 'detached' });
    await attempt('Multiscale: Run');
    await refusal();
    await assertNothingRan();
  });

  it('gets no preview', async () => {
    await attempt('Multiscale: Preview');
    await refusal();
    await assertNothingRan();
  });

  it('gets no spec fitted to a data file', async () => {
    await attempt('Multiscale: New Problem...');
    await code.pick('Image or data file');
    await refusal();
  });

  it('sees the tests, which do not run', async () => {
    await code.command('Testing: Focus on Test Explorer View');
    await row().waitFor();
    await code.command('Test: Run All Tests');
    await dialog().getByRole('button', { name: 'Cancel' }).click();
    await row().locator('.codicon-testing-unset-icon').waitFor();
    await assertNothingRan();
  });

  it('trusts it, and then the file is read and a save runs', async () => {
    await code.command('Test: Run All Tests');
    await dialog()
      .getByRole('button', { name: /^Trust/ })
      .click();
    await eventually(async () => assert.match(await code.text(), /3 × 2 cells/));
    await code.focus();
    await code.press('ControlOrMeta+End', 'Enter', 'ControlOrMeta+S');
    await eventually(async () => assert.deepEqual(await marksIn(code.editor), ['→ 21', '✓ 21']));
  });
});
