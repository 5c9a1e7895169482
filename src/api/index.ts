/** Multiscale for scripts. They rely on these names: options and fields may be added, never renamed or removed. */
import type { ReportJson } from '../runtime/report.js';
import { reportOn } from './request.js';

export type { Diagnostic, Expectation, RunReport, SeedStatistics, StepLimit, Value } from '../runtime/report.js';

/** The text of a spec, or the file that holds it. */
export type Source = string | { readonly file: string };

export interface CheckOptions {
  /** Other values for params and scales. One that is set is not swept. */
  readonly set?: Readonly<Record<string, number>>;
  /** Where the spec's data files are: by default beside its file, or for a text in the working folder. */
  readonly folder?: string;
  /** Stops the work at once, and rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

export interface Progress {
  /** For example "Solving cell problems". */
  readonly stage: string;
  /** How much of this stage is done, from 0 to 1. */
  readonly fraction: number;
  /** Counts from 0. */
  readonly run: number;
  readonly runs: number;
}

export interface RunOptions extends CheckOptions {
  /** The most threads that compute at once; all cores by default. */
  readonly threads?: number;
  /** With `false`, nothing is stored between runs or recalled. */
  readonly cache?: boolean;
  /** Runs in spite of a `cfl` error. */
  readonly force?: boolean;
  readonly onProgress?: (progress: Progress) => void;
}

/** The fields of `msc --json`, and two that stand for its exit status. */
export interface Report extends ReportJson {
  /** Whether there is no error among the diagnostics. A failed `expect` is one. */
  readonly ok: boolean;
  /** `refused`: an error in the spec kept a run from starting. `failed`: the computation broke down. */
  readonly status: 'checked' | 'solved' | 'refused' | 'failed';
}

/** Everything that can be said without solving. What is wrong with the spec is in the report; only a wrong call rejects. */
export function check(source: Source, options: CheckOptions = {}): Promise<Report> {
  return reportOn('check', source, options);
}

/** Solves each run of a spec on other threads, and judges its `expect` lines. */
export function run(source: Source, options: RunOptions = {}): Promise<Report> {
  return reportOn('run', source, options);
}
