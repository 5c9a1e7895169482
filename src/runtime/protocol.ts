/** Messages between a worker thread and the thread that started it. */
import type { Spec } from '../../solver/problem/spec.js';
import type { CheckOptions, CheckReport, Progress, Result, RunOptions } from '../../solver/run/result.js';
import type { Exported, Origin } from './export/export.js';
import type { Whereabouts } from './files.js';

export interface ThreadOptions {
  /** The most threads that compute at once; all cores where left out. */
  readonly threads?: number;
}

export interface Share {
  readonly task: string;
  /** Left out if this thread has prepared it already. */
  readonly shared: unknown;
  readonly chunks: readonly unknown[];
  /** Over shared memory: the number of the next chunk that no thread has claimed. */
  readonly next: Int32Array;
}

/** What a worker can be asked, with the answer to each. */
export interface Requests {
  check: { input: { spec: Spec; options: CheckOptions & Whereabouts }; answer: CheckReport };
  run: { input: { spec: Spec; options: RunOptions & ThreadOptions & Whereabouts }; answer: Result };
  export: { input: { path: string; origin: Origin; result: Result }; answer: Exported };
  /** Joins in on a task, and answers with the chunks that this thread did. */
  share: { input: Share; answer: [number, unknown][] };
}

export type Request = { [Kind in keyof Requests]: { kind: Kind; input: Requests[Kind]['input'] } }[keyof Requests];

export type Reply =
  | { readonly kind: 'progress'; readonly progress: Progress }
  | { readonly kind: 'answer'; readonly answer: unknown }
  | { readonly kind: 'failure'; readonly message: string };
