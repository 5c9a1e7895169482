// Packs what is built into the extension's file. .vscodeignore lists what ships.

import { join } from 'node:path';
import { execute, root } from './project.js';

export const vsix = join(root, 'multiscale.vsix');

/** @returns {void} */
export function writeVsix() {
  // The bundles hold all dependencies, and the README's links have no repository to point into.
  const flags = ['--no-dependencies', '--allow-missing-repository', '--no-rewrite-relative-links'];
  execute(process.execPath, [join(root, 'node_modules/@vscode/vsce/vsce'), 'package', ...flags, '--out', vsix], {
    stdio: ['ignore', 'ignore', 'inherit'],
  });
}
