/** Takes the picture that heads the README. */
import { join } from 'node:path';
import { root } from '../../../scripts/project.js';
import { eventually } from '../eventually.js';
import { Workbench } from './workbench.js';

const spec = `// A pulse crosses a plate with a lattice of slow discs.
scale eps = 1/10

domain box(0..1, 0..1)
mesh simplex(320)

let r = abs([frac(x/eps) - 0.5, frac(y/eps) - 0.5])
coefficient a = if x > 0.5 and r < 0.3 then 0.3 else 1

unknown u
equation dtt(u) - div(a*grad(u)) = 0
boundary all: u = 0
let s = abs([x - 0.4, y - 0.5])
initial u = cos(55*s) * exp(-(s/0.13)^2)

method fem(mass = lumped)
output probe = u(0.7, 0.5)
output size = l2(u)

time leapfrog(end = 0.36, step = 0.002)`;

describe('The screenshot', () => {
  const code = new Workbench();
  const settings = {
    'workbench.colorTheme': 'Default Dark Modern',
    'workbench.activityBar.location': 'hidden',
    'workbench.layoutControl.enabled': false,
    'window.commandCenter': false,
    'breadcrumbs.enabled': false,
    'editor.quickSuggestions': false,
    'editor.lightbulb.enabled': 'off',
    'editor.hover.above': false,
  };
  before(() => code.start({ files: { 'pulse.msc': spec }, settings, scale: 1.5 }));
  after(() => code.stop());

  it('shows a result, and a step that has just been made too long', async () => {
    await code.open('pulse.msc');
    await code.command('View: Toggle Primary Side Bar Visibility');
    await code.lens.click();
    await code.reach('solved');
    await code.focus();
    await code.press('ControlOrMeta+End', 'ArrowLeft', 'Backspace', '4', 'ArrowLeft');
    await code.editor.locator('.squiggly-error').waitFor();
    await eventually(async () => {
      await code.press('Escape', 'ControlOrMeta+K', 'ControlOrMeta+I');
      await code.page.locator('.monaco-hover', { hasText: 'Quick Fix' }).waitFor({ timeout: 5000 });
    });
    const clip = (await code.page.locator('.part.editor').boundingBox())!;
    await code.page.screenshot({ path: join(root, 'media', 'screenshot.png'), clip });
  });
});
