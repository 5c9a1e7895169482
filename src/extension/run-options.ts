import { dirname } from 'node:path';
import { type Uri, workspace } from 'vscode';
import type { Requests } from '../runtime/protocol.js';

export function folderOf(uri: Uri): string | undefined {
  return uri.scheme === 'file' ? dirname(uri.fsPath) : undefined;
}

/** What the settings and the place of a spec say about every run of it. */
export function runOptionsFor(uri: Uri): Requests['run']['input']['options'] {
  const threads = Math.floor(workspace.getConfiguration('multiscale', uri).get('threads', 0));
  return { folder: folderOf(uri), restricted: !workspace.isTrusted, threads: threads >= 1 ? threads : undefined };
}
