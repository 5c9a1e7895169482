/** What the extension asks of the language server beyond the standard protocol. */
import type { Finding } from '../../solver/problem/finding.js';
import type { Spec } from '../../solver/problem/spec.js';

export const parseRequest = 'multiscale/parse';

export interface ParseParams {
  readonly text: string;
}

export interface Parsed {
  /** Has holes where there are findings, and must not be run then. */
  readonly spec: Spec;
  /** Syntax errors. */
  readonly findings: readonly Finding[];
}

/** The command that the Run code lens calls, with the document's URI as a string. */
export const runCommand = 'multiscale.run';
