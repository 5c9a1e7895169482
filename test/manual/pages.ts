/** The Markdown that users read, by its path in the project. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const root = join(import.meta.dirname, '..', '..');
export const read = (path) => readFileSync(join(root, path), 'utf8').replaceAll('\r\n', '\n');

const pagesIn = (folder) =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `${folder}/${name}`);

export const pages = ['README.md', ...pagesIn('docs'), ...pagesIn('media/walkthrough')];

/** Without blocks of code and comments, where nothing is a link or a heading. */
export const proseOf = (text) => text.replace(/^ *```[^]*?^ *```|<!--[^]*?-->/gm, '');

export function linksOf(text) {
  const prose = proseOf(text).replace(/(`+).*?\1/g, '');
  return [...prose.matchAll(/\]\(([^)\s]+)[^)]*\)|^\[[^\]]+\]: +(\S+)/gm)].map(([, inline, named]) => inline ?? named);
}
