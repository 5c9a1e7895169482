/** Takes the picture that heads the README. */
import { join } from 'node:path';
import { root } from '../../../scripts/project.js';
import { eventually } from '../eventually.js';
import { Workbench } from './workbench.js';

const spec = `// A wave train runs into a lens made of small, slow discs.
scale eps = 1/16

domain box(0..2.5, 0..1)
mesh grid(640, 256)

let r = abs([frac(x/eps) - 0.5, frac(y/eps) - 0.5])
let lens = exp(-(abs([x - 1.25, y - 0.5])/0.36)^4)
coefficient a = 1 - 0.9*lens*exp(-(r/0.32)^4)

unknown u
equation dtt(u) - div(a*grad(u)) = 0
boundary left: u = sin(36*t)*tanh(5*t)

method fem(mass = lumped)
output peak = maximum(u)

time leapfrog(
  end = 2.4,
  step = 0.003
)`;

describe('The screenshot', () => {
  const code = new Workbench();
  const settings = {
    'workbench.colorTheme': 'Default Dark Modern',
    'workbench.activityBar.location': 'hidden',
    'workbench.layoutControl.enabled': false,
    'window.commandCenter': false,
    'breadcrumbs.enabled': false,
    'editor.quickSuggestions': false,
    'editor.parameterHints.enabled': false,
    'editor.lightbulb.enabled': 'off',
    'editor.hover.above': false,
    'editor.scrollBeyondLastLine': false,
    'editor.padding.top': 12,
    'editor.lineHeight': 23,
    'editor.folding': false,
    'editor.glyphMargin': false,
  };
  before(() => code.start({ files: { 'lens.msc': spec }, settings, scale: 1.5 }));
  after(() => code.stop());

  it('shows a result, and a step that has just been made too long', async () => {
    await code.open('lens.msc');
    await code.command('View: Toggle Primary Side Bar Visibility');
    await code.lens.click();
    await code.reach('solved');
    // A wider editor keeps the message off the panel.
    const { x, width } = (await code.editor.boundingBox())!;
    await code.page.mouse.move(x + width, 400);
    await code.page.mouse.down();
    await code.page.mouse.move(880, 400, { steps: 4 });
    await code.page.mouse.up();
    await code.focus();
    await code.press('ControlOrMeta+End', 'ArrowUp', 'End', 'Backspace', '5', ...Array(5).fill('ArrowLeft'));
    await code.editor.locator('.squiggly-error').waitFor();
    await eventually(async () => {
      await code.press('Escape', 'ControlOrMeta+K', 'ControlOrMeta+I');
      await code.page.locator('.monaco-hover', { hasText: 'Quick Fix' }).waitFor({ timeout: 5000 });
    });
    const clip = (await code.page.locator('.part.editor').boundingBox())!;
    await code.page.screenshot({ path: join(root, 'media', 'screenshot.png'), clip });
  });
});
