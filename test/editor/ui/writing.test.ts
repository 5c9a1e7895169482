/** What a spec looks like while it is written. Leaves a picture in .editor/screenshots/. */
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { root } from '../../../scripts/project.js';
import { eventually } from '../eventually.js';
import { Workbench } from './workbench.js';

const spec = `// A damped wave in a laminate.
scale eps = 1/512
param rho = 2
param spare = 3

domain box(0..1, 0..1)
mesh simplex(48)

coefficient a = (2 + x*sin(2*pi*x/eps)) * (1 + y)
let f(s) = sin(pi*s)

unknown u
boundary left, right: u = 0
initial u = f(x)*f(y)

method hmm(micro = simplex(16), mass = lumped)
time leapfrog(end = 1, step = 0.002)
output peak = maximum(u)

equation rho*dtt(u) + 0.1*dt(u) - div(a*grad(u)) = 0
`;

describe('A spec in the editor', () => {
  const code = new Workbench();
  const settings = { 'workbench.colorTheme': 'Default Dark Modern', 'editor.hover.above': false };
  before(() => code.start({ files: { 'laminate.msc': spec }, settings }));
  after(() => code.stop());

  it('has hints, an estimate, a faded name and a typeset equation', async () => {
    await code.open('laminate.msc');
    await code.editor.locator('.codelens-decoration', { hasText: 'unknowns' }).waitFor();
    await eventually(async () =>
      assert.match(await code.text(), /4,608 cells[^]*of the limit[^]*damped wave equation/),
    );
    assert.equal(await code.editor.locator('.squiggly-inline-unnecessary').textContent(), 'spare');
    await code.focus();
    await code.press('ControlOrMeta+End', 'ArrowUp', 'ArrowRight', 'ControlOrMeta+K', 'ControlOrMeta+I');
    await code.page.locator('.monaco-hover', { hasText: 'ρ ∂²u/∂t² + 0.1 ∂u/∂t − ∇·(a∇u) = 0' }).waitFor();
    await code.page.screenshot({ path: join(root, '.editor', 'screenshots', 'writing.png') });
  });
});
