import { type Stats, unwatchFile, watchFile } from 'node:fs';

/** In milliseconds. */
const interval = 400;

/**
 * Calls back when one of the files is written, made or removed, until the function returned is called. Polling works on
 * network drives, outside the workspace and for files that are replaced or not there yet.
 */
export function watch(locations: readonly string[], changed: () => void): () => void {
  // Node also calls once for a file that is missing from the start.
  const listener = (now: Stats, before: Stats): void => void ((now.ctimeMs || before.ctimeMs) && changed());
  const distinct = new Set(locations);
  for (const location of distinct) watchFile(location, { interval, persistent: false }, listener);
  return () => distinct.forEach((location) => unwatchFile(location, listener));
}
