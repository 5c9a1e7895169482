/** Where new specs go, and how they open. */
import { join } from 'node:path';
import { type TabGroup, type TextDocument, type TextEditor, Uri, ViewColumn, window, workspace } from 'vscode';
import { languageId } from '../language-server.js';

const copiesFolder = 'multiscale-examples';

/** The folder for copies in the workspace, if that is on disk. */
export function workspaceHome(): string | undefined {
  const folder = workspace.workspaceFolders?.find(({ uri }) => uri.scheme === 'file');
  return folder && join(folder.uri.fsPath, copiesFolder);
}

export async function askForHome(): Promise<string | undefined> {
  const [folder] =
    (await window.showOpenDialog({
      title: 'Choose a Folder for the Spec and Its Data',
      openLabel: 'Copy Here',
      canSelectFiles: false,
      canSelectFolders: true,
    })) ?? [];
  if (folder && folder.scheme !== 'file') throw new Error('Data files are read only from a folder on disk.');
  return folder && join(folder.fsPath, copiesFolder);
}

export function hasUnsavedEdits(path: string): boolean {
  const wanted = Uri.file(path).toString();
  return workspace.textDocuments.some(({ uri, isDirty }) => isDirty && uri.toString() === wanted);
}

export function untitledSpec(content = ''): Thenable<TextDocument> {
  return workspace.openTextDocument({ language: languageId, content });
}

function showsResults({ activeTab }: TabGroup): boolean {
  return (activeTab?.input as { viewType?: string } | undefined)?.viewType?.endsWith('multiscale.results') ?? false;
}

/** In the active group, unless it would hide the results there, or the walkthrough, whose page may take the focus back. */
export function showSpec(document: TextDocument): Thenable<TextEditor> {
  const { activeTabGroup: group, all } = window.tabGroups;
  const next = all.find(({ viewColumn }) => viewColumn === group.viewColumn + 1);
  // The workbench's own pages have no input that extensions can see.
  const isPage = group.activeTab !== undefined && group.activeTab.input === undefined;
  const beside = isPage && next && !showsResults(next) ? next.viewColumn : ViewColumn.Active;
  return window.showTextDocument(document, {
    preview: false,
    viewColumn: showsResults(group) && group.viewColumn > ViewColumn.One ? group.viewColumn - 1 : beside,
  });
}
