/** What a panel does to the text of a spec, and beside it. */
import { posix } from 'node:path';
import { type TextDocument, type TextEditor, Uri, ViewColumn, WorkspaceEdit, window, workspace } from 'vscode';
import type { Span } from '../../solver/expression/span.js';
import { tunableSpan } from '../../solver/problem/syntax.js';
import { literalOf } from '../wire/literal.js';
import type { LanguageServer } from './language-server.js';
import { rangeOf } from './run-diagnostics.js';

export function same(uri: Uri, other: Uri | undefined): boolean {
  return uri.toString() === other?.toString();
}

export function titleOf(uri: Uri): string {
  return posix.basename(uri.path);
}

export function editorOf(uri: Uri): TextEditor | undefined {
  return [window.activeTextEditor, ...window.visibleTextEditors].find((editor) => same(uri, editor?.document.uri));
}

/** Selects a span, without covering the panel in that column. */
export async function reveal(uri: Uri, span: Span, panelColumn: ViewColumn | undefined): Promise<void> {
  const document = await workspace.openTextDocument(uri);
  const aside = panelColumn === ViewColumn.One ? ViewColumn.Two : ViewColumn.One;
  const viewColumn = editorOf(uri)?.viewColumn ?? aside;
  await window.showTextDocument(document, { viewColumn, selection: rangeOf(document, span) });
}

/** One edit that can be undone. The text is read anew, since it may have changed since the run. */
export async function writeParam(
  document: TextDocument,
  server: LanguageServer,
  { name, value, whole }: { name: string; value: number; whole: boolean },
): Promise<void> {
  const { version } = document;
  const span = tunableSpan((await server.parse(document.getText())).spec, name);
  if (!span || document.version !== version) throw new Error(`The text has changed, and '${name}' was not written.`);
  const edit = new WorkspaceEdit();
  edit.replace(document.uri, rangeOf(document, span), literalOf(value, whole));
  if (!(await workspace.applyEdit(edit))) throw new Error(`The text cannot be edited, so '${name}' was not written.`);
}

/** Proposes the spec's folder. */
export async function savePicture(spec: Uri, name: string, bytes: Uint8Array): Promise<void> {
  const file = `${posix.parse(spec.path).name}-${name
    .replace(/\.png$/, '')
    .replace(/[^\p{L}\p{N}_.-]+/gu, '-')
    .slice(0, 80)}.png`;
  const folder = spec.scheme === 'untitled' ? workspace.workspaceFolders?.[0].uri : Uri.joinPath(spec, '..');
  const target = await window.showSaveDialog({
    title: 'Save as PNG',
    defaultUri: folder && Uri.joinPath(folder, file),
    filters: { 'PNG image': ['png'] },
  });
  if (target) await workspace.fs.writeFile(target, bytes);
}
