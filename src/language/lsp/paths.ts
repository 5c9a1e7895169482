/** The paths in a spec: completed from the disk, and links to their files. */
import { type LangiumDocument, URI } from 'langium';
import type { DocumentLinkProvider } from 'langium/lsp';
import { type Dirent, existsSync, readdirSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { type CompletionItem, CompletionItemKind } from 'vscode-languageserver';
import { catalog } from '../../../solver/run/catalog.js';
import { locate } from '../../runtime/files.js';
import { is, spanOf, type Token } from '../syntax/tokens.js';
import { analyze, rangeOf, treeOf, whereaboutsOf } from './analysis.js';
import { suggest } from './completion-items.js';

const mostItems = 2000;

export const pathLinks: DocumentLinkProvider = {
  getDocumentLinks(document) {
    const tree = treeOf(document);
    const uses = new Map(analyze(tree).outline.fileUses.map((use) => [use.span.start, use]));
    return [...uses.values()].flatMap(({ path, span }) => {
      const location = locate(whereaboutsOf(tree), path);
      if (!location || !existsSync(location)) return [];
      const quote = Number(tree.text[span.start] === '"');
      const range = rangeOf(document.textDocument, { start: span.start + quote, end: span.end - quote });
      return { range, target: URI.file(location).toString() };
    });
  },
};

/** The endings that the function around a string reads; undefined where the string is the value of another option. */
function endingsFor(tokens: readonly Token[], string: Token): readonly string[] | undefined {
  const before = tokens.slice(0, tokens.indexOf(string));
  const isLabeled = is(before.at(-1), '=') && is(before.at(-3), '(', ',');
  if (isLabeled && before.at(-2)?.image !== 'file') return undefined;
  const callee = before[before.findLastIndex((token) => is(token, '(')) - 1];
  const type = callee && catalog.find(callee.image)?.parameters?.[0]?.type;
  return type?.kind === 'path' ? type.endings : [];
}

function entriesOf(folder: string): { name: string; isFolder: boolean }[] {
  const isFolder = (entry: Dirent): boolean =>
    entry.isSymbolicLink()
      ? (statSync(join(folder, entry.name), { throwIfNoEntry: false })?.isDirectory() ?? false)
      : entry.isDirectory();
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter(({ name }) => !/^\.|["\n\r]|\.msc$/.test(name))
      .map((entry) => ({ name: entry.name, isFolder: isFolder(entry) }));
  } catch {
    // A folder that is half typed, or closed to us, offers nothing.
    return [];
  }
}

/** For a cursor inside a string, closed or not: files that can be read there, then folders, then other files. */
export function pathItems(document: LangiumDocument, string: Token, offset: number): CompletionItem[] {
  const tree = treeOf(document);
  const endings = endingsFor(tree.statements.find((tokens) => tokens.includes(string)) ?? [], string);
  const typed = tree.text.slice(string.startOffset + 1, offset);
  const [partial] = /[^/\\]*$/.exec(typed)!;
  const folder = locate(whereaboutsOf(tree), typed.slice(0, typed.length - partial.length));
  if (!endings || !folder) return [];
  const rest = is(string, 'STRING') ? /^[^/\\]*/.exec(tree.text.slice(offset, spanOf(string).end - 1))![0] : '';
  const range = rangeOf(document.textDocument, { start: offset - partial.length, end: offset + rest.length });
  return entriesOf(folder)
    .map(({ name, isFolder }) => {
      const label = isFolder ? `${name}/` : name;
      const rank = isFolder ? 1 : endings.includes(extname(name).slice(1).toLowerCase()) ? 0 : 2;
      return {
        label,
        kind: isFolder ? CompletionItemKind.Folder : CompletionItemKind.File,
        sortText: `${rank}${name}`,
        textEdit: { range, newText: label },
        command: isFolder ? suggest : undefined,
      };
    })
    .sort((a, b) => a.sortText.localeCompare(b.sortText))
    .slice(0, mostItems);
}
