import { writeFileSync } from 'node:fs';
import Mocha from 'mocha';
import { patience } from '../eventually.js';

/** The entry that the extension host calls. */
export async function run(): Promise<void> {
  const mocha = new Mocha({ timeout: 2 * patience, slow: patience, color: false });
  // The tests are in this bundle, so mocha loads no file, and its globals must be set up by hand.
  mocha.suite.emit('pre-require', globalThis, '', mocha);
  await import('./extension.test.js');
  await import('./workbench.test.js');
  await import('./writing.test.js');
  const tally = await new Promise<{ passed: number; failed: number }>((resolve) => {
    const runner = mocha.run((failed) => resolve({ passed: runner.stats?.passes ?? 0, failed }));
  });
  if (process.env.MULTISCALE_TALLY) writeFileSync(process.env.MULTISCALE_TALLY, JSON.stringify(tally));
  if (tally.failed > 0 || tally.passed === 0) throw new Error(`${tally.failed} of the extension's tests failed.`);
}
