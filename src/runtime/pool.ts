import { setImmediate } from 'node:timers/promises';
import { type Executor, preparedWork, type Task } from '../../solver/methods/context.js';
import { usableThreads } from './memory.js';
import type { Share } from './protocol.js';
import { SolverThread } from './solver-thread.js';

/** Work of fewer milliseconds than this is done before a new thread could help. */
const worthThreads = 120;

/**
 * Spreads a task over this thread and others, which claim chunks from a shared counter and so never wait for each other.
 * A chunk that another thread fails on, or takes down with it, is redone here: its error then has its type.
 */
export class Pool implements Executor {
  readonly threads: number;
  private readonly helpers: readonly SolverThread[];
  /** Those that have not answered yet, perhaps for a task that was done before they came. */
  private readonly busy = new Set<SolverThread>();
  /** An idle thread never collects its garbage, and so keeps shared memory until it ends. */
  private holdsMemory = false;
  /** What the chunks of the last task shared, the time spent on it so far, and the helpers that have prepared it. */
  private current = { shared: undefined as unknown, spent: 0, prepared: new Set<SolverThread>() };

  constructor(threads?: number, script?: string) {
    this.threads = usableThreads(threads);
    this.helpers = Array.from({ length: this.threads - 1 }, () => new SolverThread(script));
  }

  async map<Shared, Chunk, Answer>(
    task: Task<Shared, Chunk, Answer>,
    shared: Shared,
    chunks: readonly Chunk[],
    onProgress: (fraction: number) => void,
  ): Promise<Answer[]> {
    if (this.busy.size > 0) await setImmediate();
    this.holdsMemory ||= task.sharesMemory === true;
    if (this.current.shared !== shared) this.current = { shared, spent: 0, prepared: new Set() };
    const work = preparedWork(task, shared);
    const answers = new Map<number, unknown>();
    const next = new Int32Array(new SharedArrayBuffer(4));
    const started = performance.now();
    let helping: Promise<[number, unknown][]>[] | undefined;
    try {
      for (let k = Atomics.add(next, 0, 1); k < chunks.length; k = Atomics.add(next, 0, 1)) {
        onProgress(k / chunks.length);
        const expected = this.current.spent + (k > 0 ? ((performance.now() - started) / k) * (chunks.length - k) : 0);
        if (task.sharesMemory || expected > worthThreads)
          helping ??= this.helpers
            .filter((helper) => !task.sharesMemory || !this.busy.has(helper))
            .slice(0, chunks.length - k - 1)
            .map((helper) => this.enlist(helper, { task: task.name, shared, chunks, next }));
        answers.set(k, work(chunks[k]));
      }
    } catch (error) {
      this.stop();
      throw error;
    }
    this.current.spent += performance.now() - started;
    // Such tasks are short and many, so none waits for a thread that is still starting.
    const others = task.sharesMemory && answers.size === chunks.length ? [] : await Promise.all(helping ?? []);
    for (const [k, answer] of others.flat()) answers.set(k, answer);
    return chunks.map((chunk, k) => (answers.has(k) ? (answers.get(k) as Answer) : work(chunk)));
  }

  warm(): void {
    if (this.holdsMemory) this.stop();
    for (const helper of this.helpers) helper.warm();
  }

  stop(): void {
    for (const helper of this.helpers) helper.stop();
    this.current.prepared.clear();
    this.holdsMemory = false;
  }

  private async enlist(helper: SolverThread, share: Share): Promise<[number, unknown][]> {
    const { prepared } = this.current;
    this.busy.add(helper);
    try {
      const answers = await helper.request('share', prepared.has(helper) ? { ...share, shared: undefined } : share);
      prepared.add(helper);
      return answers;
    } catch {
      prepared.delete(helper);
      return [];
    } finally {
      this.busy.delete(helper);
    }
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
