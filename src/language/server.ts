/** The language server. It speaks over the channel that its arguments name: `--node-ipc` or `--stdio`. */
import { DocumentState } from 'langium';
import { startLanguageServer } from 'langium/lsp';
import { createConnection, ProposedFeatures } from 'vscode-languageserver/node.js';
import { createServices } from './lsp/services.js';
import { parse } from './parse.js';
import { type ParseParams, parseRequest } from './requests.js';

const connection = createConnection(ProposedFeatures.all);
connection.onRequest(parseRequest, ({ text }: ParseParams) => parse(text));
// Findings come from the solver, so no document ever passes Langium's validation phase.
startLanguageServer(createServices(connection), {
  CodeActionProvider: DocumentState.Parsed,
  InlayHintProvider: DocumentState.Parsed,
});
