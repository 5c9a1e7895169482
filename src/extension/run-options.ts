import { totalmem } from 'node:os';
import { dirname } from 'node:path';
import { type Uri, workspace } from 'vscode';
import type { Requests } from '../runtime/protocol.js';

export function folderOf(uri: Uri): string | undefined {
  return uri.scheme === 'file' ? dirname(uri.fsPath) : undefined;
}

/** Three quarters of what the machine has, or of what its container may use, to a tenth of a gigabyte. */
function defaultGigabytes(): number {
  return Math.max(1, Math.round((0.75 * Math.min(totalmem(), process.constrainedMemory() || Infinity)) / 1e8)) / 10;
}

/** What the settings and the place of a spec say about every run of it. */
export function runOptionsFor(uri: Uri): Requests['run']['input']['options'] {
  const settings = workspace.getConfiguration('multiscale', uri);
  const [threads, gigabytes] = [Math.floor(settings.get('threads', 0)), settings.get('memory', 0)];
  return {
    folder: folderOf(uri),
    restricted: !workspace.isTrusted,
    threads: threads >= 1 ? threads : undefined,
    memory: { bytes: 1e9 * (gigabytes > 0 ? gigabytes : defaultGigabytes()), source: 'the setting multiscale.memory' },
  };
}
