import { readFileSync } from 'node:fs';
import { type Diagnostic, Uri } from 'vscode';
import { findingsPage } from '../runtime/manual.js';

let headings: readonly string[] | undefined;

/** A finding's code, linked to its section of the manual. The editor jumps to a line of a file, not to a heading. */
export function linkedCode(code: string): Diagnostic['code'] {
  headings ??= readFileSync(findingsPage, 'utf8').split(/\r?\n/);
  return { value: code, target: Uri.file(findingsPage).with({ fragment: `L${headings.indexOf(`## ${code}`) + 1}` }) };
}

export function codeOf({ code }: Diagnostic): string {
  return String(typeof code === 'object' ? code.value : code);
}
