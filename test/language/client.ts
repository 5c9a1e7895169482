import { TextDocument } from 'langium';
import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, vi } from 'vitest';
import { createMessageConnection } from 'vscode-languageserver/node.js';

export const bundle = fileURLToPath(new URL('../../dist/server.cjs', import.meta.url));

/** An editor's side of the protocol, with the built server behind it. */
export async function connect(script = bundle, initializationOptions = {}) {
  const server = spawn(process.execPath, [script, '--stdio'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const connection = createMessageConnection(server.stdout, server.stdin);
  const published = [];
  const errors = [];
  connection.onNotification('textDocument/publishDiagnostics', (params) => void published.push(params));
  connection.onNotification('window/logMessage', ({ type, message }) => void (type === 1 && errors.push(message)));
  connection.listen();
  const capabilities = { workspace: { workspaceEdit: { documentChanges: true } } };
  const initialized = await connection.sendRequest('initialize', {
    processId: process.pid,
    rootUri: null,
    capabilities,
    initializationOptions,
  });
  await connection.sendNotification('initialized', {});
  let count = 0;

  /** A `‸` in the text is the cursor. */
  function open(marked: string, uri = `untitled:Untitled-${++count}`) {
    let text = TextDocument.create(uri, 'multiscale', 1, marked.replace('‸', ''));
    const position = text.positionAt(Math.max(0, marked.indexOf('‸')));
    const textDocument = { uri };
    const opened = { uri, languageId: 'multiscale', version: 1, text: text.getText() };
    void connection.sendNotification('textDocument/didOpen', { textDocument: opened });
    const history = () => published.filter((params) => params.uri === uri);
    return {
      uri,
      history,
      cut: (range) => text.getText(range),
      edited: (edits) => TextDocument.applyEdits(text, edits),
      ask: (method, params = {}) =>
        connection.sendRequest(`textDocument/${method}`, { textDocument, position, ...params }),
      close: () => connection.sendNotification('textDocument/didClose', { textDocument }),
      change(content) {
        text = TextDocument.create(uri, 'multiscale', text.version + 1, content);
        const params = { textDocument: { uri, version: text.version }, contentChanges: [{ text: content }] };
        void connection.sendNotification('textDocument/didChange', params);
      },
      /** Waits until the current version shows exactly these codes, apart from names that are faded. */
      shows: (...codes) =>
        vi.waitFor(() => {
          const last = history().at(-1);
          expect(last?.version).toBe(text.version);
          const findings = last.diagnostics.filter(({ code }) => code !== 'unused');
          expect(findings.map(({ code }) => code)).toEqual(codes);
          return findings;
        }, 30_000),
    };
  }

  function stop() {
    connection.dispose();
    server.kill();
  }

  return { connection, open, stop, errors, capabilities: initialized.capabilities };
}
