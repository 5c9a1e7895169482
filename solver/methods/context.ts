/** What a computation needs from whoever runs it. */

import type { Store } from './store.js';

/** Work in independent chunks. `shared` and the chunks and answers are plain data, since they may cross threads. */
export interface Task<Shared = unknown, Chunk = unknown, Answer = unknown> {
  readonly name: string;
  /** Set if `shared` holds memory that the threads work on in place, so that joining in costs nothing. */
  readonly sharesMemory?: true;
  /** Done once on each thread for as long as `shared` is the same object. An answer must not depend on the chunks that came before it. */
  prepare(shared: Shared): (chunk: Chunk) => Answer;
  /** The buffers that only an answer holds, which threads can hand over without a copy. */
  buffersOf?(answer: Answer): ArrayBuffer[];
}

export interface Executor {
  /** Those of this process, where they are several. */
  readonly threads?: number;
  /** The answers in the order of the chunks, so that results do not depend on the number of threads. */
  map<Shared, Chunk, Answer>(
    task: Task<Shared, Chunk, Answer>,
    shared: Shared,
    chunks: readonly Chunk[],
    onProgress: (fraction: number) => void,
  ): Promise<Answer[]>;
  /** Says that a long task is near, so that threads can start meanwhile. */
  warm?(): void;
}

export interface Context {
  readonly executor: Executor;
  /** Takes the place of `executor` for an offline stage. */
  readonly cluster?: Executor;
  readonly store?: Store;
  /** What a method keeps from one run of a sweep to the next. */
  readonly recent?: Map<string, unknown>;
  /** Of the parts of offline stages that were not solved again. */
  readonly counts?: { reused: number };
  progress(stage: string, fraction?: number): void;
}

const prepared = new WeakMap<object, unknown>();

/** A task's preparation on this thread, which lasts as long as `shared` does. */
export function preparedWork<Shared, Chunk, Answer>(
  task: Task<Shared, Chunk, Answer>,
  shared: Shared,
): (chunk: Chunk) => Answer {
  if (!prepared.has(shared as object)) prepared.set(shared as object, task.prepare(shared));
  return prepared.get(shared as object) as (chunk: Chunk) => Answer;
}

/** Does all chunks on the calling thread. */
export const inline: Executor = {
  map: async (task, shared, chunks, onProgress) => {
    const work = preparedWork(task, shared);
    return chunks.map((chunk, k) => {
      onProgress(k / chunks.length);
      return work(chunk);
    });
  },
};
