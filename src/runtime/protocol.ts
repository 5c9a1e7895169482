/** Messages between a worker thread and the thread that started it. */
import type { Spec } from '../../solver/problem/spec.js';
import type { Answer, Offers, Question } from '../../solver/run/inspect/questions.js';
import type { Preview } from '../../solver/run/preview/preview.js';
import type { CheckOptions, CheckReport, Progress, Result, RunOptions } from '../../solver/run/result.js';
import type { Settled } from '../../solver/run/settle.js';
import type { Tunable } from '../../solver/run/tunables.js';
import type { Frames } from '../wire/messages.js';
import type { CacheOptions } from './cache/cache.js';
import type { Exported, Origin } from './export/export.js';
import type { Whereabouts } from './files.js';
import type { Order } from './runs.js';
import type { ClusterOptions } from './slurm/place.js';
import type { Survey } from './survey.js';

export interface HostOptions {
  /** The most threads that compute at once; all cores where left out. */
  readonly threads?: number;
  /** Where left out, nothing is stored or recalled. */
  readonly cache?: CacheOptions;
  readonly cluster?: ClusterOptions;
}

export interface Share {
  readonly task: string;
  /** Left out if this thread has prepared it already. */
  readonly shared: unknown;
  readonly chunks: readonly unknown[];
  /** Over shared memory: the number of the next chunk that no thread has claimed. */
  readonly next: Int32Array;
}

export interface Explored {
  readonly result: Result;
  /** Absent unless the last run was solved. */
  readonly offers?: Offers;
  readonly tunables: readonly Tunable[];
}

/** What a worker can be asked, with the answer to each. */
export interface Requests {
  check: { input: { spec: Spec; options: CheckOptions & Whereabouts }; answer: CheckReport };
  run: { input: { spec: Spec; options: RunOptions & HostOptions & Whereabouts }; answer: Result };
  /** A run that reports its frames as they come, and that the thread keeps until its next one. */
  explore: { input: Requests['run']['input']; answer: Explored };
  /** Of the run that the thread keeps; undefined if it keeps none. */
  inspect: { input: Question; answer: Answer | undefined };
  preview: { input: { spec: Spec; options: Whereabouts }; answer: Preview };
  export: { input: { path: string; origin: Origin; result: Result }; answer: Exported };
  survey: { input: { path: string }; answer: Survey };
  /** Does the runs before `end` that it can claim from the first number of the board. The second says whether they keep fields. */
  runs: { input: Order & { board: Int32Array; end: number }; answer: undefined };
  /** Joins in on a task, and answers with the chunks that this thread did. */
  share: { input: Share; answer: [number, unknown][] };
}

export type Request = { [Kind in keyof Requests]: { kind: Kind; input: Requests[Kind]['input'] } }[keyof Requests];

export type Reply =
  | { readonly kind: 'progress'; readonly progress: Progress }
  | { readonly kind: 'frames'; readonly frames: Frames }
  | { readonly kind: 'settled'; readonly index: number; readonly settled: Settled }
  | { readonly kind: 'answer'; readonly answer: unknown }
  | { readonly kind: 'failure'; readonly message: string };
