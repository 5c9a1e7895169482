/** A sweep goes out to a real Slurm, and its result into a file. */
import { interpolateViridis } from 'd3-scale-chromatic';
import assert from 'node:assert/strict';
import { startSlurm } from '../../../scripts/local-slurm.js';
import { eventually } from '../eventually.js';
import { keepPicture } from './pictures.js';
import { assertColors, scattered } from './plot.js';
import { Workbench } from './workbench.js';

const spec = `domain box(0..1, 0..1)
mesh simplex(8)
unknown u
equation -laplace(u) = 0
boundary all: u = seed*(x + 3*y)
sweep seed in 1..3
output middle = u(0.5, 0.5)
`;

describe('With a cluster, a user', () => {
  const code = new Workbench();
  let slurm;
  before(async () => {
    Object.assign(process.env, (slurm = await startSlurm()).env);
    const files = { 'ramp.msc': spec, 'cut.mscr': 'multiscale-result 1\n{' };
    await code.start({
      files,
      machineSettings: { 'multiscale.slurm.partition': 'held', 'multiscale.slurm.account': 'lab' },
    });
  });
  after(async () => {
    await code.stop();
    await slurm?.stop();
  });
  afterEach(function () {
    return keepPicture(code.page, this.currentTest?.title);
  });

  it('sends a sweep out, stops watching and cancels its jobs', async () => {
    await code.open('ramp.msc');
    await code.command('Multiscale: Run on Slurm');
    await code.panel.getByText('0 running, 3 waiting').waitFor();
    assert.deepEqual(slurm.tasks('PENDING', '%P %a'), Array(3).fill('held lab'));
    await code.panel.getByRole('button', { name: 'Cancel' }).click();
    await code.page.getByRole('button', { name: 'Cancel the Jobs' }).click();
    await eventually(async () => assert.deepEqual(slurm.tasks('PENDING'), []));
  });

  it('sends it again, and sees the mean over the seeds', async () => {
    slurm.call('scontrol', 'update', 'PartitionName=held', 'State=UP');
    await code.command('Multiscale: Run on Slurm');
    await code.reach('solved');
    assert.equal(slurm.tasks('COMPLETED').length, 3);
    // 2, 4 and 6, with Student's 4.303.
    assert.match(await code.panel.locator('table.statistics tbody').innerText(), /middle\s+3\s+4\s+4\.968\d*\s+2\s*$/);
  });

  it('saves the result, and opens the file without a run', async () => {
    await code.command('Multiscale: Save Result...');
    await eventually(async () =>
      assert.match(await code.page.locator('.quick-input-box input').inputValue(), /ramp\.mscr$/),
    );
    await code.press('Enter');
    await code.page.getByRole('treeitem', { name: 'ramp.mscr' }).waitFor();
    await code.command('View: Close All Editors');
    await code.page.getByRole('treeitem', { name: 'ramp.mscr' }).dblclick();
    await assertColors(code.panel.locator('.plot').first(), scattered, (x, y) => interpolateViridis((x + 3 * y) / 4));
    assert.equal(await code.panel.locator('.spec pre').textContent(), spec);
    assert.equal(await code.panel.locator('header button:visible').count(), 0);
  });

  it('is told of a file that is cut short', async () => {
    await code.command('View: Close All Editors');
    await code.page.getByRole('treeitem', { name: 'cut.mscr' }).dblclick();
    await code.panel.getByText('This file is damaged').waitFor();
  });
});
