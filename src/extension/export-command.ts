import { ProgressLocation, Uri, window, workspace } from 'vscode';
import { solvedRuns } from '../../solver/run/kept.js';
import type { Origin } from '../runtime/export/export.js';
import type { Saved } from '../runtime/result-file.js';
import { SolverThread } from '../runtime/solver-thread.js';
import { reasonOf } from './language-server.js';

export const exportCommand = 'multiscale.export';

/** Exports wait for each other, since two might go to one folder. */
let queue: Promise<unknown> = Promise.resolve();

async function askForFolder({ name, folder }: Origin): Promise<Uri | undefined> {
  const chosen = await window.showOpenDialog({
    title: `Export the Results of ${name}`,
    openLabel: 'Export Here',
    canSelectFiles: false,
    canSelectFolders: true,
    defaultUri: folder === undefined ? workspace.workspaceFolders?.[0].uri : Uri.file(folder),
  });
  return chosen?.[0];
}

/** On a thread of its own, which a new run does not stop. */
async function write(folder: Uri, shown: Saved): Promise<readonly string[] | undefined> {
  const thread = new SolverThread();
  try {
    const { files, notices } = await thread.request('export', { path: folder.fsPath, ...shown });
    const done = files.length > 0 ? [`Exported ${files.length} files to ${folder.fsPath}.`] : [];
    const message = unlinked([...done, ...notices].join(' '));
    void (notices.length > 0 ? window.showWarningMessage(message) : window.showInformationMessage(message));
    return files.length > 0 ? files : undefined;
  } catch (error) {
    return void window.showErrorMessage(unlinked(reasonOf(error)));
  } finally {
    thread.stop();
  }
}

/** A notification would make a link of `[text](address)` in a path. */
export function unlinked(text: string): string {
  return text.replaceAll('](', ']\u200B(');
}

/** Resolves to the paths of the files within the folder, or to nothing if none were written. */
export async function exportResults(shown?: Saved, target?: Uri): Promise<readonly string[] | undefined> {
  if (!shown || solvedRuns(shown.result).length === 0)
    return void window.showInformationMessage('There is no result to export. Run a spec first.');
  const folder = target ?? (await askForFolder(shown.origin));
  if (!folder) return undefined;
  if (folder.scheme !== 'file')
    return void window.showErrorMessage('Results can be exported only to a folder on disk.');
  const written = queue.then(() => write(folder, shown));
  queue = written;
  return window.withProgress({ location: ProgressLocation.Window, title: 'Exporting results' }, () => written);
}
