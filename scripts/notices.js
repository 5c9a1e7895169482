// The licenses of the packages inside the shipped bundles, which their source maps list.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './project.js';

const shipped = ['api.cjs', 'cli.cjs', 'extension.cjs', 'server.cjs', 'worker.cjs', 'panel.js'];

/** @returns {void} */
export function writeNotices() {
  const dist = join(root, 'dist');
  const folders = shipped
    .flatMap((bundle) => JSON.parse(readFileSync(join(dist, `${bundle}.map`), 'utf8')).sources)
    .flatMap((source) => /^\.\.\/(.*\/)?node_modules\/(@[^/]+\/)?[^/]+/.exec(source)?.[0] ?? []);
  const notices = [...new Set(folders)].sort().map((relative) => {
    const folder = join(dist, relative);
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const texts = readdirSync(folder)
      .filter((file) => /^(licen[cs]e|notice)/i.test(file))
      .map((file) => readFileSync(join(folder, file), 'utf8').trim());
    return [`${name} ${version} (${license})`, ...texts].join('\n\n');
  });
  writeFileSync(join(dist, 'third-party-notices.txt'), `${notices.join(`\n\n${'-'.repeat(80)}\n\n`)}\n`);
}
