import { type Finding, finding } from '../problem/finding.js';
import type { Problem } from '../problem/problem.js';
import { figure } from '../problem/words.js';
import { costOf, estimateOf } from './estimate/estimate.js';
import type { MemoryLimit } from './result.js';

/** Refuses a problem whose estimate is beyond the limit. */
export function checkMemory(problem: Problem, limit: MemoryLimit): Finding[] {
  const { bytes } = estimateOf([costOf(problem)], 1);
  if (bytes <= limit.bytes) return [];
  const digits = bytes < 1.1 * limit.bytes ? 4 : 2;
  const [needed, allowed] = [figure(bytes / 1e9, digits), figure(limit.bytes / 1e9, Math.max(3, digits))];
  const message = `This run needs about ${needed} GB of memory, and ${limit.source} allows ${allowed} GB. Take a coarser mesh.`;
  return [finding('error', 'size', problem.mesh.span, message, { data: { bytes, limit: limit.bytes } })];
}
