/** Publishes each document's findings: syntax errors alone, or else the outline's, the quick check's and the full check's in turn. */
import type { LangiumDocument, TextDocument } from 'langium';
import { type Connection, type Diagnostic, DiagnosticSeverity, DiagnosticTag } from 'vscode-languageserver';
import { finding, type Finding, hasErrors, type Severity } from '../../../solver/problem/finding.js';
import type { Spec } from '../../../solver/problem/spec.js';
import { locate } from '../../runtime/files.js';
import { helpOn } from '../../runtime/manual.js';
import { analyze, forgetAnalysis, rangeOf, treeOf, whereaboutsOf } from './analysis.js';
import type { CheckQueue } from './check-queue.js';
import type { Notes } from './notes.js';
import { type Unused, unusedNames } from './unused.js';
import { watch } from './watch.js';

/** How long numerical findings stay up after an edit, in milliseconds: a quick check confirms them without a blink. */
const linger = 600;

const severities: Readonly<Record<Severity, DiagnosticSeverity>> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};

/** One version of a document. */
interface State {
  readonly text: TextDocument;
  /** What was published for this version. */
  findings: readonly Finding[];
  unused: readonly Unused[];
  /** Whether the editor shows more than an outline gives, for this version or an earlier one. */
  numerical: boolean;
  timer?: NodeJS.Timeout;
  unwatch?: () => void;
}

export function diagnosticOf(text: TextDocument, found: Finding | Unused): Diagnostic {
  if (!('code' in found)) {
    const faded = { code: 'unused', severity: DiagnosticSeverity.Hint, tags: [DiagnosticTag.Unnecessary] };
    return { range: rangeOf(text, found.span), source: 'multiscale', message: found.message, ...faded };
  }
  const { code, severity, span, message, data } = found;
  const codeDescription = { href: helpOn(code) };
  return {
    range: rangeOf(text, span),
    severity: severities[severity],
    code,
    codeDescription,
    source: 'multiscale',
    message,
    data,
  };
}

export class Diagnostics {
  private readonly states = new Map<string, State>();

  constructor(
    private readonly connection: Connection,
    private readonly quickChecks: CheckQueue,
    private readonly checks: CheckQueue,
    private readonly notes: Notes,
  ) {}

  /** Forgets the earlier version. The function returned takes this one once it is parsed. */
  changed(text: TextDocument): (document: LangiumDocument | undefined) => void {
    const state: State = { text, findings: [], unused: [], numerical: this.forget(text.uri)?.numerical ?? false };
    this.states.set(text.uri, state);
    this.notes.expect(text.uri);
    return (document) => {
      if (document && this.states.get(text.uri) === state) this.check(state, document);
    };
  }

  closed(uri: string): void {
    this.forget(uri);
    void this.connection.sendDiagnostics({ uri, diagnostics: [] });
  }

  /** Those of the text as it is now, so that their spans hold. */
  current(uri: string): readonly (Finding | Unused)[] {
    const state = this.states.get(uri);
    return state ? [...state.findings, ...state.unused] : [];
  }

  private forget(uri: string): State | undefined {
    const state = this.states.get(uri);
    clearTimeout(state?.timer);
    state?.unwatch?.();
    this.states.delete(uri);
    this.quickChecks.drop(uri);
    this.checks.drop(uri);
    this.notes.forget(uri);
    return state;
  }

  private check(state: State, document: LangiumDocument): void {
    const tree = treeOf(document);
    const { spec, findings, outline } = analyze(tree);
    const whereabouts = whereaboutsOf(tree);
    state.unwatch = watch(
      outline.fileUses.flatMap(({ path }) => locate(whereabouts, path) ?? []),
      () => {
        forgetAnalysis(tree);
        this.changed(state.text)(document);
      },
    );
    const { uri } = state.text;
    if (findings.length > 0) {
      this.notes.set(uri, {});
      return this.publish(state, findings, false);
    }
    // A name may only seem unused because its use is misspelled, or not yet written.
    if (!hasErrors(outline.findings)) state.unused = unusedNames(tree, spec);
    const first = (): void => this.publish(state, outline.findings, false);
    if (state.numerical && !hasErrors(outline.findings)) state.timer = setTimeout(first, linger);
    else first();
    this.quickChecks.add(uri, {
      spec,
      whereabouts,
      done: (report) => {
        this.notes.set(uri, report);
        // With nothing new to say, it leaves up what the full check may be about to confirm.
        if (report.findings.length > outline.findings.length) this.publish(state, report.findings, true);
      },
      // The full check meets the same fault, and tells the user.
      failed: () => undefined,
    });
    this.checks.add(uri, {
      spec,
      whereabouts,
      done: (report) => {
        this.quickChecks.drop(uri);
        this.notes.set(uri, report);
        this.publish(state, report.findings, report.findings.length > outline.findings.length);
      },
      failed: (error) => this.publish(state, [...outline.findings, breakdown(spec, error)], true),
    });
  }

  private publish(state: State, findings: readonly Finding[], numerical: boolean): void {
    clearTimeout(state.timer);
    Object.assign(state, { findings, numerical });
    const { uri, version } = state.text;
    const diagnostics = [...findings, ...state.unused].map((found) => diagnosticOf(state.text, found));
    void this.connection.sendDiagnostics({ uri, version, diagnostics });
  }
}

function breakdown(spec: Spec, error: Error): Finding {
  const span = (spec.methods[0] ?? spec.equations[0])?.span ?? { start: 0, end: 1 };
  const reason = error.message.replace(/\.?$/, '.');
  return finding(
    'warning',
    'solver',
    span,
    `The numerical checks broke off, and start again at the next edit: ${reason}`,
  );
}
