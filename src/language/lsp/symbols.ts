import type { DocumentSymbolProvider } from 'langium/lsp';
import { type DocumentSymbol, SymbolKind } from 'vscode-languageserver';
import * as ast from '../generated/ast.js';
import { Scopes } from '../scope.js';
import { treeOf } from './analysis.js';

const kinds: Readonly<Partial<Record<ast.Statement['word'], SymbolKind>>> = {
  param: SymbolKind.Constant,
  scale: SymbolKind.Constant,
  sweep: SymbolKind.Constant,
  let: SymbolKind.Variable,
  coefficient: SymbolKind.Variable,
  region: SymbolKind.Struct,
  side: SymbolKind.Struct,
  unknown: SymbolKind.Field,
  reference: SymbolKind.Field,
  output: SymbolKind.Property,
};

/** The declared names, and under their first word the statements that declare none. */
export const documentSymbols: DocumentSymbolProvider = {
  getSymbols(document) {
    const root = treeOf(document).value;
    const declared = Scopes.of(root).declarations;
    const names = declared.map(({ $container: statement, $cstNode: node, name }): DocumentSymbol => {
      const isFunction = ast.isDefinition(statement) && statement.parameters.length > 0;
      return {
        name: name.trim() || node!.text,
        detail: statement.word,
        kind: isFunction ? SymbolKind.Function : kinds[statement.word]!,
        range: statement.$cstNode!.range,
        selectionRange: node!.range,
      };
    });
    const others = root.statements
      .filter(({ word }) => !kinds[word])
      .map(({ word, $cstNode: node }): DocumentSymbol => {
        const detail = node!.text.slice(word.length, 80).replace(/\s+/g, ' ').trim();
        return { name: word, detail, kind: SymbolKind.Key, range: node!.range, selectionRange: node!.range };
      });
    const offset = ({ selectionRange }: DocumentSymbol): number => document.textDocument.offsetAt(selectionRange.start);
    return [...names, ...others].sort((a, b) => offset(a) - offset(b));
  },
};
