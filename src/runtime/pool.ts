import { availableParallelism } from 'node:os';
import type { Executor, Task } from '../../solver/methods/context.js';
import type { Share } from './protocol.js';
import { SolverThread } from './solver-thread.js';

/** Work that has less than this many milliseconds left is done before a new thread could help. */
const worthThreads = 120;

/**
 * Spreads a task over this thread and others, which claim chunks from a shared counter and so never wait for each other.
 * A chunk that another thread fails on, or takes down with it, is redone here: its error then has its type.
 */
export class Pool implements Executor {
  private readonly helpers: readonly SolverThread[];

  constructor(threads: number = availableParallelism(), script?: string) {
    this.helpers = Array.from({ length: Math.min(threads, 256) - 1 }, () => new SolverThread(script));
  }

  async map<Shared, Chunk, Answer>(
    task: Task<Shared, Chunk, Answer>,
    shared: Shared,
    chunks: readonly Chunk[],
    onProgress: (fraction: number) => void,
  ): Promise<Answer[]> {
    const work = task.prepare(shared);
    const answers = new Map<number, unknown>();
    const share: Share = { task: task.name, shared, chunks, next: new Int32Array(new SharedArrayBuffer(4)) };
    const started = performance.now();
    let helping: Promise<[number, unknown][]>[] | undefined;
    try {
      for (let k = Atomics.add(share.next, 0, 1); k < chunks.length; k = Atomics.add(share.next, 0, 1)) {
        onProgress(k / chunks.length);
        answers.set(k, work(chunks[k]));
        const left = chunks.length - k - 1;
        if (helping || ((performance.now() - started) / (k + 1)) * left < worthThreads) continue;
        helping = this.helpers.slice(0, left - 1).map((helper) => helper.request('share', share).catch(() => []));
      }
    } catch (error) {
      this.stop();
      throw error;
    }
    if (answers.size === chunks.length) for (const helper of this.helpers) helper.cancel();
    for (const [k, answer] of (await Promise.all(helping ?? [])).flat()) answers.set(k, answer);
    return chunks.map((chunk, k) => (answers.has(k) ? (answers.get(k) as Answer) : work(chunk)));
  }

  stop(): void {
    for (const helper of this.helpers) helper.stop();
  }
}

/** Lends a pool to some work, and ends its threads afterwards. */
export async function withPool<T>(threads: number | undefined, work: (pool: Pool) => Promise<T>): Promise<T> {
  const pool = new Pool(threads);
  try {
    return await work(pool);
  } finally {
    pool.stop();
  }
}
