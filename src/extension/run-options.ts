import { dirname } from 'node:path';
import { type Uri, workspace } from 'vscode';
import { cacheOptions } from '../runtime/cache/cache.js';
import { usableBytes } from '../runtime/memory.js';
import type { Requests } from '../runtime/protocol.js';

export function folderOf(uri: Uri): string | undefined {
  return uri.scheme === 'file' ? dirname(uri.fsPath) : undefined;
}

/** What the settings and the place of a spec say about every run of it. */
export function runOptionsFor(uri: Uri): Requests['run']['input']['options'] {
  const settings = workspace.getConfiguration('multiscale', uri);
  const [threads, gigabytes] = [Math.floor(settings.get('threads', 0)), settings.get('memory', 0)];
  return {
    folder: folderOf(uri),
    restricted: !workspace.isTrusted,
    threads: threads >= 1 ? threads : undefined,
    cache: settings.get('cache', true) ? cacheOptions() : undefined,
    memory: {
      bytes: 1e9 * (gigabytes > 0 ? gigabytes : Math.max(1, Math.round(usableBytes() / 1e8)) / 10),
      source: 'the setting multiscale.memory',
    },
  };
}
