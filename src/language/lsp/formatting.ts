import type { LangiumDocument } from 'langium';
import type { Formatter } from 'langium/lsp';
import type { Range, TextEdit } from 'vscode-languageserver';
import { formatEdits } from '../format.js';
import { rangeOf, treeOf } from './analysis.js';

function editsOf(document: LangiumDocument, range?: Range): TextEdit[] {
  const text = document.textDocument;
  const [start, end] = range ? [text.offsetAt(range.start), text.offsetAt(range.end)] : [0, Infinity];
  return formatEdits(treeOf(document))
    .filter(({ span }) => start <= span.start && span.end <= end)
    .map(({ span, text: newText }) => ({ range: rangeOf(text, span), newText }));
}

export const formatter: Formatter = {
  formatDocument: (document) => editsOf(document),
  formatDocumentRange: (document, { range }) => editsOf(document, range),
  formatDocumentOnType: () => [],
  formatOnTypeOptions: undefined,
};
