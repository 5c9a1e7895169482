import type { FoldingRangeProvider } from 'langium/lsp';
import { type FoldingRange, FoldingRangeKind } from 'vscode-languageserver';
import { is, spanOf } from '../syntax/tokens.js';
import { rangeOf, treeOf } from './analysis.js';

/** Statements of several lines, and comments on lines that follow each other. It holds in unfinished text. */
export const folding: FoldingRangeProvider = {
  getFoldingRanges(document) {
    const { statements, comments } = treeOf(document);
    const text = document.textDocument;
    const lineOf = (offset: number): number => text.positionAt(offset).line;
    const blocks: FoldingRange[] = [];
    for (const comment of comments) {
      const { start, end } = rangeOf(text, comment);
      if (text.getText({ start: { line: start.line, character: 0 }, end: start }).trim() !== '') continue;
      const above = blocks.at(-1);
      if (above?.endLine === start.line - 1) above.endLine = end.line;
      else blocks.push({ startLine: start.line, endLine: end.line, kind: FoldingRangeKind.Comment });
    }
    const bodies = statements.map((tokens) => {
      // A closing bracket on a line of its own stays in sight.
      const last = tokens.findLast((token) => !is(token, ')', ']')) ?? tokens[0];
      return { startLine: lineOf(tokens[0].startOffset), endLine: lineOf(spanOf(last).end) };
    });
    return [...blocks, ...bodies]
      .filter(({ startLine, endLine }) => endLine > startLine)
      .sort((a, b) => a.startLine - b.startLine);
  },
};
