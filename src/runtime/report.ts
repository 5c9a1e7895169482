/**
 * What `--json`, an export and the API say of a spec. Scripts rely on these fields: they may be added to, never renamed or
 * removed. The file ships as a declaration, so it imports nothing.
 */

/** A vector is a list, a matrix a list of rows, and a history a list of rows that start with the time. */
export type Value = number | { readonly re: number; readonly im: number } | readonly Value[];

export interface Diagnostic {
  /** Each has a section in docs/findings.md. */
  readonly code: string;
  readonly severity: 'error' | 'warning' | 'info' | 'hint';
  readonly file: string;
  /** Lines and columns count from 1. */
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  readonly message: string;
  /** The figures of the message. */
  readonly data: Readonly<Record<string, unknown>>;
  /** The address of the code's section in the manual. */
  readonly help: string;
}

export interface StepLimit {
  /** The best estimate of the longest stable step. */
  readonly limit: number;
  /** A step that is proved stable. */
  readonly safeStep: number;
}

export interface RunReport {
  readonly params: Readonly<Record<string, number>>;
  readonly outputs: Readonly<Record<string, Value>>;
  readonly stats: Readonly<Record<string, number | string>>;
  /** With `adapt`: one entry for each mesh. */
  readonly adaptation?: readonly Readonly<
    Record<'cells' | 'unknowns' | 'estimate' | 'micro' | 'cellProblems', number>
  >[];
}

export interface Expectation {
  readonly file: string;
  readonly line: number;
  /** The statement as written, without the word `expect`. */
  readonly text: string;
  readonly passed: boolean;
  readonly actual: Value;
}

/** Of the runs that differ only in their seeds. */
export interface SeedStatistics {
  /** The other swept params. */
  readonly params: Readonly<Record<string, number>>;
  /** The names of the seeds. */
  readonly over: readonly string[];
  readonly count: number;
  /** `confidence` is half the width of the interval of 95% for the mean. */
  readonly outputs: Readonly<Record<string, Readonly<Record<'mean' | 'deviation' | 'confidence', Value>>>>;
}

export interface ReportJson {
  readonly diagnostics: readonly Diagnostic[];
  /** Where the scheme has a step limit. Under a sweep, of the last run. */
  readonly stability?: StepLimit;
  readonly runs: readonly RunReport[];
  readonly expects: readonly Expectation[];
  /** Where a seed is swept. */
  readonly statistics?: readonly SeedStatistics[];
}
