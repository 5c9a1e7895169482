/** Values and verdicts: beside their lines, and in the Test Explorer. */
import assert from 'node:assert/strict';
import { eventually } from '../eventually.js';
import { doomed, endless, rod } from '../specs.js';
import { marksIn } from './marks.js';
import { keepPicture } from './pictures.js';
import { Workbench } from './workbench.js';

const files = {
  'rod.msc': `${rod}output phasor = middle*(1 - 2i)
output matrix = [[middle, 0], [0, 1/3]]

expect middle = 1/4 within 1e-9
expect middle = 0.3 within 1%
`,
  'doomed.msc': `${doomed}expect root > 0\n`,
  'endless.msc': `${endless}expect crest < 2\n`,
  'plain.msc': rod,
};
const values = ['→ 0.25', '→ 0.25 - 0.5i', '→ [[0.25, 0], [0, 0.333333]]', '✓ 0.25', '✗ 0.25'];

describe('With outputs and expectations, a user', () => {
  const code = new Workbench();
  const marks = (expected: string[]) => eventually(async () => assert.deepEqual(await marksIn(code.editor), expected));
  const rows = () => code.page.locator('.test-explorer .monaco-list-row');
  const row = (text: string) => rows().filter({ hasText: text });
  const reaches = (text: string, state: string) => row(text).locator(`.codicon-testing-${state}-icon`).waitFor();
  const expand = (file: string) =>
    eventually(async () => {
      if ((await row(file).getAttribute('aria-expanded')) === 'true') return;
      await row(file).locator('.monaco-tl-twistie').click();
      assert.equal(await row(file).getAttribute('aria-expanded'), 'true');
    });
  const press = async (text: string, button: string) => {
    await row(text).hover();
    await row(text).getByRole('button', { name: button, exact: true }).click();
  };

  const settings = { 'editor.quickSuggestions': false, 'testing.automaticallyOpenTestResults': 'neverOpen' };
  before(() => code.start({ files, settings }));
  after(() => code.stop());
  afterEach(function () {
    return keepPicture(code.page, this.currentTest?.title);
  });

  it('sees each value and verdict in place, and all of a value in a hover', async () => {
    await code.open('rod.msc');
    await code.command('View: Toggle Primary Side Bar Visibility');
    await code.lens.click();
    await marks(values);
    await code.reach('solved');
    await keepPicture(code.page, 'sees values in place');
    await eventually(async () => {
      await code.page.mouse.move(0, 0);
      const mark = code.editor.locator('.view-line', { hasText: 'matrix' }).locator('span[class*="ced-"]').last();
      const { x, y } = (await mark.boundingBox())!;
      await code.page.mouse.move(x + 50, y + 8, { steps: 3 });
      await code.page.locator('.monaco-hover', { hasText: '0.333333333333' }).waitFor({ timeout: 3000 });
    });
  });

  it('sees them marked as old after an edit, and gone from the edited line', async () => {
    await code.focus();
    await code.press('ControlOrMeta+Home', 'Enter');
    const old = ['was 0.25', 'was 0.25 - 0.5i', 'was [[0.25, 0], [0, 0.333333]]', 'passed before the edit'];
    await marks([...old, 'failed before the edit']);
    await code.press('ControlOrMeta+End', 'ArrowLeft', 'Backspace');
    await marks(old);
    await keepPicture(code.page, 'sees old values');
    await code.command('File: Revert File');
    await marks(values);
  });

  it('finds the expect lines of open and closed specs in the Test Explorer', async () => {
    await code.command('Testing: Focus on Test Explorer View');
    for (const file of ['doomed.msc', 'endless.msc', 'rod.msc']) await row(file).waitFor();
    assert.equal(await row('plain.msc').count(), 0);
  });

  it('runs a spec, and reads the expected and the actual value', async () => {
    await press('rod.msc', 'Run Test');
    await reaches('rod.msc', 'failed');
    await expand('rod.msc');
    await reaches('middle = 1/4', 'passed');
    await reaches('middle = 0.3', 'failed');
    await keepPicture(code.page, 'runs tests');
    await row('middle = 0.3').first().click();
    const peek = code.page.locator('.test-output-peek');
    await peek
      .locator('.original .view-line', { hasText: /^0\.3\swithin\s1%$/ })
      .first()
      .waitFor();
    await peek
      .locator('.modified .view-line', { hasText: /^0\.25$/ })
      .first()
      .waitFor();
  });

  it('sees a new line there as it is typed', async () => {
    await code.page.locator('.test-output-peek .codicon-close').click();
    await code.focus();
    await code.press('ControlOrMeta+End');
    await code.page.keyboard.type('expect middle < 7');
    await press('middle < 7', 'Run Test');
    await reaches('middle < 7', 'passed');
  });

  it('cancels a test', async () => {
    await press('endless.msc', 'Run Test');
    await row('endless.msc').locator('.codicon-loading').waitFor();
    await code.page.locator('.part.sidebar').getByRole('button', { name: 'Cancel Test Run' }).click();
    await reaches('endless.msc', 'skipped');
  });

  it('is led to the place of an error', async () => {
    await press('doomed.msc', 'Run Test');
    await reaches('doomed.msc', 'error');
    await expand('doomed.msc');
    await row('root > 0').click();
    const editor = code.page.locator('.monaco-editor[data-uri$="/doomed.msc"]');
    const parts = [
      editor.getByText('sqrt').first(),
      editor.locator('.test-output-peek'),
      editor.getByText('dtt').first(),
    ];
    await eventually(async () => {
      const [before, message, after] = await Promise.all(parts.map(async (part) => (await part.boundingBox())!.y));
      assert.ok(before < message && message < after);
    });
  });
});
