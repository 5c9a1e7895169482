import type { Progress } from '../../solver/run/result.js';

/** Passes on each new stage, and within a stage about ten reports a second. */
export function throttled(report: (progress: Progress) => void): (progress: Progress) => void {
  let [stage, time] = ['', 0];
  return (progress) => {
    const now = performance.now();
    if (progress.stage === stage && now - time < 100) return;
    [stage, time] = [progress.stage, now];
    report(progress);
  };
}
