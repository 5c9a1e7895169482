/** How much memory a run may take here. */
import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import type { MemoryLimit } from '../../solver/run/result.js';

/** The addresses that Node reserves for itself, and for each further thread, without using them. */
const reserved = { process: 1.1e9, thread: 1e9 };

/** What `ulimit -v` leaves, as on the login nodes of clusters. Only Linux enforces it. */
function addressSpace(): number {
  const limits = existsSync('/proc/self/limits') ? readFileSync('/proc/self/limits', 'latin1') : '';
  return Number(/^Max address space +(\d+)/m.exec(limits)?.[1] ?? Infinity) - reserved.process;
}

/** What the machine has, or what its container or its shell allows. */
function presentBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity, Math.max(2e8, addressSpace()));
}

/** Leaves room for other programs. */
export function usableBytes(): number {
  return 0.75 * presentBytes();
}

export function machineMemory(): MemoryLimit {
  const gigabytes = Number(process.env.MSC_MEMORY_GB);
  return gigabytes > 0
    ? { bytes: 1e9 * gigabytes, source: 'MSC_MEMORY_GB' }
    : { bytes: presentBytes(), source: 'this machine' };
}

/** A thread that finds no addresses takes the whole process down. */
export function usableThreads(wanted: number = availableParallelism()): number {
  return Math.max(1, Math.min(wanted, 256, Math.floor(addressSpace() / (2 * reserved.thread))));
}
