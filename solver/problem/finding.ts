import type { Span } from '../expression/span.js';

/** An error is certain to be wrong; a doubt is a warning. */
export type Severity = 'error' | 'warning' | 'info' | 'hint';

/** Scripts match on these, so a code is never renamed. Each has a section in docs/findings.md. */
export const findingCodes = [
  'syntax',
  'name',
  'shape',
  'value',
  'method',
  'boundary',
  'size',
  'data',
  'cfl',
  'coercivity',
  'singular',
  'resolution',
  'cell',
  'layers',
  'scheme',
  'initial',
  'pollution',
  'resonance',
  'corner',
  'peclet',
  'locking',
  'expect',
  'solver',
] as const;

export type FindingCode = (typeof findingCodes)[number];

export interface Edit {
  readonly span: Span;
  readonly text: string;
}

export interface Fix {
  readonly title: string;
  readonly edits: readonly Edit[];
}

export interface Finding {
  readonly code: FindingCode;
  readonly severity: Severity;
  readonly span: Span;
  /** Plain text in whole sentences. */
  readonly message: string;
  /** The message's figures, for scripts. */
  readonly data?: Readonly<Record<string, unknown>>;
  /** The preferred fix comes first. */
  readonly fixes?: readonly Fix[];
}

export type FindingDetails = Pick<Finding, 'data' | 'fixes'>;

export function finding(
  severity: Severity,
  code: FindingCode,
  span: Span,
  message: string,
  details: FindingDetails = {},
): Finding {
  return { code, severity, span, message, ...details };
}

/** Abandons the statement or the run at hand; whoever started it reports the finding. */
export class FindingError extends Error {
  readonly finding: Finding;

  constructor(code: FindingCode, span: Span, message: string, details: FindingDetails = {}) {
    super(message);
    this.finding = finding('error', code, span, message, details);
  }
}

/** What a check gives for something that is well written, but that the method or the scheme cannot solve. */
export function refusal(span: Span, message: string, ...fixes: Fix[]): Finding[] {
  return [finding('error', 'method', span, message, { fixes })];
}

/** The same, from deep within a check. */
export function refuse(span: Span, message: string, ...fixes: Fix[]): never {
  throw new FindingError('method', span, message, { fixes });
}

export function replacement(title: string, span: Span, text: string): Fix {
  return { title, edits: [{ span, text }] };
}

export function enclosure(title: string, { start, end }: Span, before: string, after: string): Fix {
  return {
    title,
    edits: [
      { span: { start, end: start }, text: before },
      { span: { start: end, end }, text: after },
    ],
  };
}

export function hasErrors(findings: readonly Finding[]): boolean {
  return findings.some(({ severity }) => severity === 'error');
}

/** A fact that the editor shows beside a term. */
export interface Note {
  readonly span: Span;
  /** A few words, for an inlay hint. */
  readonly label: string;
  /** Plain text in whole sentences, for a hover. */
  readonly detail: string;
  /** The declared name whose hover shows it too. */
  readonly name?: string;
}
