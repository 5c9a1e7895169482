import type { CodeLensProvider } from 'langium/lsp';
import { runCommand } from '../requests.js';
import { treeOf } from './analysis.js';

export const runLens: CodeLensProvider = {
  provideCodeLens(document, { textDocument: { uri } }) {
    const { statements } = treeOf(document).value;
    const anchor =
      statements.find(({ word }) => word === 'method') ?? statements.find(({ word }) => word === 'equation');
    if (!anchor) return [];
    const { start } = anchor.$cstNode!.range;
    const end = { line: start.line, character: start.character + anchor.word.length };
    return [{ range: { start, end }, command: { title: 'Run', command: runCommand, arguments: [uri] } }];
  },
};
