/** Saves the panel's result as a file, and shows such files. Nothing is solved, so Restricted Mode allows it. */
import { posix } from 'node:path';
import { type Disposable, Uri, type WebviewPanel, window, workspace } from 'vscode';
import { forDrawing } from '../../solver/run/kept.js';
import { reasonFor } from '../runtime/files.js';
import { decodeResult, resultExtension, type Saved, saveResult } from '../runtime/result-file.js';
import { unlinked } from './export-command.js';
import { drawnBytes, Panel, viewTypes } from './panel.js';
import { savePicture, titleOf } from './spec-editor.js';

export const saveCommand = 'multiscale.saveResult';

const faults = {
  damaged: 'This file is damaged, or is not a result of Multiscale.',
  newer: 'This result was saved by a newer version of Multiscale.',
};

/** Resolves to the file, or to nothing if none was written. */
export async function saveShown(shown?: Saved, target?: Uri): Promise<Uri | undefined> {
  if (!shown) return void window.showInformationMessage('There is no result to save. Run a spec first.');
  const { name, folder } = shown.origin;
  const place = folder === undefined ? workspace.workspaceFolders?.[0].uri : Uri.file(folder);
  target ??= await window.showSaveDialog({
    title: 'Save Result',
    defaultUri: place && Uri.joinPath(place, `${posix.parse(name).name}.${resultExtension}`),
    filters: { 'Multiscale result': [resultExtension] },
  });
  if (!target) return undefined;
  if (target.scheme !== 'file') return void window.showErrorMessage('A result can be saved only to a file on disk.');
  try {
    await saveResult(target.fsPath, shown);
    return target;
  } catch (error) {
    return void window.showErrorMessage(unlinked(`Cannot write ${target.fsPath}: ${reasonFor(error)}.`));
  }
}

async function show(extension: Uri, uri: Uri, webview: WebviewPanel): Promise<void> {
  const panel = new Panel(extension, 'saved', {
    receive: async (message) => message.kind === 'save' && savePicture(uri, message.name, message.bytes),
    closed: () => undefined,
  });
  panel.adopt(webview);
  const { buffer, byteOffset, byteLength } = await workspace.fs.readFile(uri);
  const saved = await decodeResult(Buffer.from(buffer, byteOffset, byteLength));
  const about = { title: titleOf(uri), source: uri.toString() };
  if (typeof saved === 'string')
    return panel.post({ kind: 'status', status: { ...about, state: 'absent', message: faults[saved] } });
  const { text, set } = saved.origin;
  panel.post({ kind: 'status', status: { ...about, state: 'finished' } });
  panel.post({ kind: 'report', report: { text, set, result: forDrawing(saved.result, drawnBytes) } });
}

export function registerSavedResults(extension: Uri): Disposable {
  return window.registerCustomEditorProvider(
    viewTypes.saved,
    {
      openCustomDocument: (uri) => ({ uri, dispose: () => undefined }),
      resolveCustomEditor: ({ uri }, webview) => show(extension, uri, webview),
    },
    { webviewOptions: { retainContextWhenHidden: true } },
  );
}
