import { AstUtils, type LangiumDocument } from 'langium';
import { DefaultRenameProvider } from 'langium/lsp';
import { LSPErrorCodes, type RenameParams, ResponseError, type WorkspaceEdit } from 'vscode-languageserver';
import { written } from '../../../solver/problem/words.js';
import * as ast from '../generated/ast.js';
import { parseTree } from '../parse.js';
import { isOutput, isParameter, Scopes } from '../scope.js';
import type { Tree } from '../syntax/parser.js';
import { treeOf } from './analysis.js';

/** Adds backticks where they are needed, and refuses a name that would change what the spec means. */
export class MultiscaleRename extends DefaultRenameProvider {
  override async rename(document: LangiumDocument, params: RenameParams): Promise<WorkspaceEdit | undefined> {
    const name = params.newName.trim().replace(/^`(.*)`$/, '$1');
    if (!/^[^`\n\r]+$/.test(name)) throw refusal('A name cannot be empty, or hold a backtick or a line break.');
    const newName = written(name);
    const edit = await super.rename(document, { ...params, newName });
    const text = document.textDocument;
    const spans = Object.values(edit?.changes ?? {})
      .flat()
      .map(({ range }) => [text.offsetAt(range.start), text.offsetAt(range.end)])
      .sort(([a], [b]) => a - b);
    const tree = treeOf(document);
    const kept = [...spans, [tree.text.length]].map(([start], i) => tree.text.slice(spans[i - 1]?.[1] ?? 0, start));
    if (bindings(parseTree(kept.join(newName))) !== bindings(tree)) {
      throw refusal(`The name ${newName} is in use here, so the spec would mean something else.`);
    }
    return edit;
  }
}

function refusal(message: string): ResponseError {
  return new ResponseError(LSPErrorCodes.RequestFailed, message);
}

/** Which names go together, whatever they are called. Two declarations that clash go together too. */
function bindings({ value: root }: Tree): string {
  const scopes = Scopes.of(root);
  const numbers = new Map<string, number>();
  const numberOf = (declared: ast.Declared | undefined): number => {
    if (!declared) return -1;
    const scope = isParameter(declared) ? declared.$container.$containerIndex : isOutput(declared);
    const key = `${scope} ${declared.name}`;
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key)!;
  };
  return AstUtils.streamAst(root)
    .flatMap((node) =>
      ast.isUse(node) ? [numberOf(scopes.resolve(node))] : ast.isDeclared(node) ? [numberOf(node)] : [],
    )
    .join();
}
