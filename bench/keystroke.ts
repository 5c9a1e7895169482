/** How long the built language server takes from an edit to its finding. */
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { createMessageConnection, type PublishDiagnosticsParams } from 'vscode-languageserver/node.js';
import { printTable, root } from './measure.js';

interface Case {
  readonly name: string;
  readonly setting: string;
  readonly mass: string;
  /** Whether it is the sharp limit that is waited for. */
  readonly sharp: boolean;
}

const square = 'domain box(0..1, 0..1)';
const plate = `${square} - disc([0.5, 0.5], 0.2)`;
const cases: readonly Case[] = [
  {
    name: 'First finding, 1,000,000 unknowns, grid',
    setting: `${square} mesh simplex(1000)`,
    mass: 'lumped',
    sharp: false,
  },
  {
    name: 'The same with the consistent mass',
    setting: `${square} mesh simplex(1000)`,
    mass: 'consistent',
    sharp: false,
  },
  {
    name: 'The same on a Delaunay mesh',
    setting: `${plate} mesh delaunay(size = 0.001)`,
    mass: 'lumped',
    sharp: false,
  },
  { name: 'Sharp limit, 100,000 unknowns', setting: `${square} mesh simplex(317)`, mass: 'lumped', sharp: true },
  {
    name: 'The same with the consistent mass',
    setting: `${square} mesh simplex(317)`,
    mass: 'consistent',
    sharp: true,
  },
];

function specOf({ setting, mass }: Case, step: string): string {
  return `${setting}
    coefficient a = 2 + sin(40*x)*cos(30*y)
    unknown u
    equation dtt(u) - div(a*grad(u)) = 0
    boundary all: u = 0
    method fem(mass = ${mass})
    time leapfrog(end = 1, step = ${step})`;
}

/** The median times in milliseconds: for the `cfl` error, and for a misspelled name, which needs no numerics. */
async function time(which: Case, rounds: number): Promise<number[]> {
  const server = spawn(process.execPath, [join(root, 'dist', 'server.cjs'), '--stdio'], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const connection = createMessageConnection(server.stdout, server.stdin);
  const uri = 'untitled:bench';
  let version = 1;
  let listener: (params: PublishDiagnosticsParams) => void = () => undefined;
  connection.onNotification('textDocument/publishDiagnostics', (params: PublishDiagnosticsParams) => listener(params));
  connection.listen();
  const type = async (step: string, code: string): Promise<number> => {
    await pause(300);
    const started = performance.now();
    await new Promise<void>((resolve) => {
      listener = ({ diagnostics, version: judged }) => {
        if (
          judged === version &&
          diagnostics.some((d) => d.code === code && !(which.sharp && d.message.includes('at most')))
        )
          resolve();
      };
      void connection.sendNotification('textDocument/didChange', {
        textDocument: { uri, version: ++version },
        contentChanges: [{ text: specOf(which, step) }],
      });
    });
    return performance.now() - started;
  };
  try {
    await connection.sendRequest('initialize', { processId: process.pid, rootUri: null, capabilities: {} });
    await connection.sendNotification('initialized', {});
    await connection.sendNotification('textDocument/didOpen', {
      textDocument: { uri, languageId: 'multiscale', version, text: '' },
    });
    // The first edits start the threads and build the mesh, as opening the file does.
    for (const step of ['0.02', '0.025']) await type(step, 'cfl');
    const times: number[][] = [[], []];
    for (let k = 1; k <= 2 * rounds + 1; k++) {
      times[0].push(await type(`1/${50 + k}`, 'cfl'));
      times[1].push(await type('stpe', 'name'));
    }
    return times.map((list) => list.sort((a, b) => a - b)[rounds]);
  } finally {
    connection.dispose();
    server.kill();
  }
}

export async function benchKeystroke(rounds: number): Promise<void> {
  console.error('Timing keystrokes…');
  const rows: string[][] = [];
  for (const which of cases) {
    const [finding, name] = await time(which, rounds);
    rows.push([which.name, `${finding.toFixed(0)} ms`, `${name.toFixed(0)} ms`, (finding / name).toFixed(0)]);
  }
  printTable(['After a keystroke', 'cfl', 'A misspelled name', 'Ratio'], rows);
}
