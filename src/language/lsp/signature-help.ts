import { AstUtils } from 'langium';
import type { SignatureHelpProvider } from 'langium/lsp';
import type { SignatureHelp, SignatureInformation } from 'vscode-languageserver';
import { type Entry, parameterFor, signature } from '../../../solver/problem/entry.js';
import { written } from '../../../solver/problem/words.js';
import * as ast from '../generated/ast.js';
import { calleeOf, isParameter, Scopes } from '../scope.js';
import type { Tree } from '../syntax/parser.js';
import { spanOf, type Token } from '../syntax/tokens.js';
import { treeOf } from './analysis.js';
import { inComment, leafAt } from './cursor.js';
import { describeDeclared, describeParameter, describeSummary } from './documentation.js';

export const signatureHelp: SignatureHelpProvider = {
  signatureHelpOptions: { triggerCharacters: ['(', ','], retriggerCharacters: ['=', ')'] },

  provideSignatureHelp(document, { position }) {
    const tree = treeOf(document);
    const offset = document.textDocument.offsetAt(position);
    const tokens = tree.statements.findLast(([first]) => first.startOffset < offset) ?? [];
    const last = tokens.findLast(({ startOffset }) => startOffset < offset);
    if (!last || inComment(tree, offset)) return undefined;
    const node = leafAt(tree, last.startOffset)?.astNode;
    const closed = ast.isCall(node) && last.image === ')';
    let call = AstUtils.getContainerOfType(closed ? node.$container : node, ast.isCall);
    for (; call; call = AstUtils.getContainerOfType(call.$container, ast.isCall)) {
      const help = helpFor(tree, call, last);
      if (help) return help;
    }
    return undefined;
  },
};

/** `last` is the token before the cursor. */
function helpFor(tree: Tree, call: ast.Call, last: Token): SignatureHelp | undefined {
  const scopes = Scopes.of(call);
  const passed = call.arguments.filter(({ $cstNode }) => $cstNode!.end <= spanOf(last).start);
  const argument: ast.Argument | undefined = call.arguments[passed.length];
  const entry = scopes.called(call);
  if (entry?.parameters) {
    const { parameters } = entry;
    const position = passed.filter(({ label }) => !label).length;
    const parameter = argument ? scopes.parameterOf(argument) : parameterFor(entry, undefined, position);
    // An index past the end marks none, where a label is yet to be typed.
    const activeParameter = parameter ? parameters.indexOf(parameter) : parameters.length;
    return { signatures: [entrySignature(entry)], activeSignature: 0, activeParameter };
  }
  const callee = calleeOf(call);
  const declared = callee && scopes.resolve(callee);
  const definition = declared?.$container;
  if (!declared || isParameter(declared) || !ast.isDefinition(definition) || !definition.parameters.length)
    return undefined;
  const parts = definition.parameters.map(({ name }) => written(name));
  const information = { ...labeled(written(declared.name), parts), documentation: describeDeclared(tree, declared) };
  return { signatures: [information], activeSignature: 0, activeParameter: passed.length };
}

function entrySignature(entry: Entry): SignatureInformation {
  const all = entry.parameters ?? [];
  const parts = all.map((parameter) => signature({ ...entry, name: '', parameters: [parameter] }).slice(1, -1));
  const { label, parameters = [] } = labeled(entry.name, parts);
  return {
    label,
    documentation: describeSummary(entry),
    parameters: parameters.map((parameter, i) => ({ ...parameter, documentation: describeParameter(all[i]) })),
  };
}

/** Parameters are marked by their offsets, since one name may be a part of another. */
function labeled(name: string, parts: readonly string[]): SignatureInformation {
  let end = name.length - 1;
  return {
    label: `${name}(${parts.join(', ')})`,
    parameters: parts.map((part) => ({ label: [end + 2, (end += 2 + part.length)] })),
  };
}
