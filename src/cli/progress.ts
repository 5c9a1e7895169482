import { Presets, SingleBar } from 'cli-progress';
import type { Progress } from '../../solver/run/result.js';
import { throttled } from '../runtime/throttle.js';

/** Shows a bar on standard error while the work goes on, if that is a terminal. */
export async function withProgressBar<T>(work: (onProgress?: (progress: Progress) => void) => Promise<T>): Promise<T> {
  if (!process.stderr.isTTY) return work();
  // Line wrapping stays on: an interrupt ends the process at once, with no chance to restore the terminal.
  const options = {
    stream: process.stderr,
    format: '{bar} {percentage}% {stage}',
    barsize: 24,
    clearOnComplete: true,
    linewrap: true,
    fps: 1000,
  };
  const bar = new SingleBar(options, Presets.shades_classic);
  bar.start(1000, 0, { stage: 'Starting' });
  try {
    return await work(
      throttled(({ stage, fraction, run, runs }) => {
        bar.update(Math.floor(1000 * fraction), { stage: runs > 1 ? `${stage} (run ${run + 1} of ${runs})` : stage });
        // The solver keeps this thread busy, so the bar's own timer never fires.
        bar.render();
      }),
    );
  } finally {
    bar.stop();
  }
}
