/** How long the built language server takes from a keystroke to the list of completions, beside the same for folding. */
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { type CompletionList, createMessageConnection } from 'vscode-languageserver/node.js';
import { printTable, root } from './measure.js';

const definitions = Array.from({ length: 200 }, (_, k) => `let term${k} = ${k} + sin(${k}*x)*cos(y)\n`).join('');

/** An example, and the unfinished text after it. */
const cases: readonly (readonly [name: string, example: string, tail: string])[] = [
  ['A statement', 'composite', ''],
  ['An option', 'composite', 'reference other = hmm(degree = 2, '],
  ['An expression', 'composite', 'output next = l2(u - 2*'],
  ['A side of a Gmsh file', 'lagged-pipe', 'boundary '],
  ['An expression, after 200 more lines', 'composite', `${definitions}output next = l2(u - 2*`],
];

export async function benchCompletion(rounds: number): Promise<void> {
  console.error('Timing completion…');
  const server = spawn(process.execPath, [join(root, 'dist', 'server.cjs'), '--stdio'], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const connection = createMessageConnection(server.stdout, server.stdin);
  connection.listen();
  const rows: string[][] = [];
  try {
    await connection.sendRequest('initialize', { processId: process.pid, rootUri: null, capabilities: {} });
    await connection.sendNotification('initialized', {});
    for (const [name, example, tail] of cases) {
      const path = join(root, 'examples', `${example}.msc`);
      const [textDocument, head] = [{ uri: pathToFileURL(path).href }, readFileSync(path, 'utf8') + tail];
      let version = 1;
      await connection.sendNotification('textDocument/didOpen', {
        textDocument: { ...textDocument, languageId: 'multiscale', version, text: head },
      });
      const afterKey = async (method: string): Promise<[number, unknown]> => {
        await pause(100);
        const text = head + 'mos'[version++ % 3];
        const lines = text.split('\n');
        const position = { line: lines.length - 1, character: lines[lines.length - 1].length };
        const started = performance.now();
        void connection.sendNotification('textDocument/didChange', {
          textDocument: { ...textDocument, version },
          contentChanges: [{ text }],
        });
        const answer = await connection.sendRequest(`textDocument/${method}`, { textDocument, position });
        return [performance.now() - started, answer];
      };
      const { items } = (await afterKey('completion'))[1] as CompletionList;
      const times: number[][] = [[], []];
      for (let k = 0; k <= 4 * rounds; k++)
        for (const [i, method] of ['completion', 'foldingRange'].entries()) times[i].push((await afterKey(method))[0]);
      const [own, least] = times.map((list) => list.sort((a, b) => a - b)[2 * rounds]);
      rows.push([
        name,
        String(items.length),
        `${own.toFixed(0)} ms`,
        `${times[0][0].toFixed(0)} ms`,
        `${least.toFixed(0)} ms`,
        (own / least).toFixed(1),
      ]);
      await connection.sendNotification('textDocument/didClose', { textDocument });
    }
  } finally {
    connection.dispose();
    server.kill();
  }
  printTable(['After a keystroke', 'Items', 'Completion', 'Its fastest', 'Folding', 'Ratio'], rows);
}
