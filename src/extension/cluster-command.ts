import { type Uri, window, workspace } from 'vscode';
import { counted } from '../../solver/problem/words.js';
import { type ClusterOptions, Place } from '../runtime/slurm/place.js';
import { unlinked } from './export-command.js';
import { reasonOf } from './language-server.js';

export const [slurmCommand, cancelJobsCommand] = ['multiscale.runOnSlurm', 'multiscale.cancelJobs'];

/** Undefined, with a word to the user, unless the spec is a file: its jobs are known by its path. */
export function clusterOptionsFor(uri: Uri): ClusterOptions | undefined {
  if (uri.scheme !== 'file')
    return void window.showErrorMessage('Save the spec first, in a folder that the cluster sees.');
  const settings = workspace.getConfiguration('multiscale.slurm', uri);
  const [partition, account, time, memory, shared] = ['partition', 'account', 'time', 'memory', 'sharedFolder'].map(
    (name) => settings.get(name, '').trim() || undefined,
  );
  const [tasks, cpus] = ['tasks', 'cpus'].map((name) => Math.max(0, Math.floor(settings.get(name, 0))) || undefined);
  return { path: uri.fsPath, partition, account, time, memory, shared, tasks, cpus };
}

/** Resolves to the number of tasks that it ended. */
export async function cancelJobs(uri: Uri): Promise<number | undefined> {
  const options = clusterOptionsFor(uri);
  try {
    const count = options && (await new Place(options).cancel());
    if (count !== undefined)
      void window.showInformationMessage(`Canceled ${counted(count)} task${count === 1 ? '' : 's'}.`);
    return count;
  } catch (error) {
    return void window.showErrorMessage(unlinked(reasonOf(error)));
  }
}

/** After a run on the cluster is no longer watched. */
export async function offerToCancel(uri: Uri): Promise<void> {
  const message = 'The jobs go on. Run on Slurm again to rejoin them.';
  if (await window.showInformationMessage(message, 'Cancel the Jobs')) await cancelJobs(uri);
}
