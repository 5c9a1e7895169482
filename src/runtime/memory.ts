import { totalmem } from 'node:os';

/** Three quarters of what the machine has, or of what its container may use. */
export function usableBytes(): number {
  return 0.75 * Math.min(totalmem(), process.constrainedMemory() || Infinity);
}
