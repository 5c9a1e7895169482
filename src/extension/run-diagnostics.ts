import { Diagnostic, DiagnosticSeverity, Disposable, Range, type TextDocument, type Uri, languages } from 'vscode';
import type { Span } from '../../solver/expression/span.js';
import type { Finding } from '../../solver/problem/finding.js';
import { codeOf, linkedCode } from './help-link.js';

const source = 'Multiscale run';

const severities = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
} as const;

export function rangeOf(document: TextDocument, { start, end }: Span): Range {
  return new Range(document.positionAt(start), document.positionAt(end));
}

/** Underlines what only a run can find. What the language server reports too, now or later, is left to it. */
export class RunDiagnostics implements Disposable {
  private readonly collection = languages.createDiagnosticCollection(source);
  private readonly found = new Map<string, readonly Diagnostic[]>();
  private readonly subscriptions = Disposable.from(
    this.collection,
    languages.onDidChangeDiagnostics(({ uris }) => uris.forEach((uri) => this.publish(uri))),
  );

  show(document: TextDocument, findings: readonly Finding[]): void {
    this.clear(document.uri);
    const diagnostics = findings.map(({ span, message, severity, code }) =>
      Object.assign(new Diagnostic(rangeOf(document, span), message, severities[severity]), {
        code: linkedCode(code),
        source,
      }),
    );
    this.found.set(document.uri.toString(), diagnostics);
    this.publish(document.uri);
  }

  clear(uri: Uri): void {
    if (this.found.delete(uri.toString())) this.collection.delete(uri);
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private publish(uri: Uri): void {
    const found = this.found.get(uri.toString());
    if (!found) return;
    const others = languages.getDiagnostics(uri).filter((diagnostic) => diagnostic.source !== source);
    const fresh = found.filter((own) => !others.some((other) => repeats(own, other)));
    const shown = this.collection.get(uri) ?? [];
    // Publishing fires the event that led here.
    if (fresh.length !== shown.length || fresh.some((own, k) => own !== shown[k])) this.collection.set(uri, fresh);
  }
}

function repeats(own: Diagnostic, other: Diagnostic): boolean {
  return (
    codeOf(other) === codeOf(own) && other.severity <= own.severity && other.range.intersection(own.range) !== undefined
  );
}
