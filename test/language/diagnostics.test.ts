import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { bundle, connect } from './client.js';

// Lumped linear elements on 32 intervals are stable up to a step of about 1/32.
const wave = (step) => `domain box(0..1) mesh grid(32) unknown u
equation dtt(u) - laplace(u) = 0 boundary all: u = 0 initial u = sin(pi*x)
method fem(mass = lumped) time leapfrog(end = 1, step = ${step}) output middle = u(0.5)`;

describe('with the solver', () => {
  let client;
  beforeAll(async () => void (client = await connect()));
  afterAll(() => client.stop());

  const fixes = (file, { range }) => file.ask('codeAction', { range, context: { diagnostics: [] } });

  test('syntax errors stand alone, and an unknown name is reported once', async () => {
    const file = client.open(`${wave(0.01)}\noutput a = nowhere**2`);
    await file.shows('syntax');
    file.change(`${wave(0.01)}\noutput a = nowhere^2`);
    const [diagnostic] = await file.shows('name');
    expect(diagnostic).toMatchObject({ source: 'multiscale', severity: 1 });
    expect(file.cut(diagnostic.range)).toBe('nowhere');
  });

  test('a finding links to its section of the manual', async () => {
    const [{ codeDescription }] = await client.open(wave(0.1)).shows('cfl');
    expect(readFileSync(new URL(codeDescription.href), 'utf8')).toContain(
      `## ${new URL(codeDescription.href).hash.slice(1)}\n`,
    );
  });

  test("inlay hints and hovers give a coefficient's range and the share of the step limit", async () => {
    const file = client.open(`coefficient ‸a = 1 + 3*x ${wave(0.01).replace('laplace(u)', 'div(a*grad(u))')}`);
    const range = { start: { line: 0, character: 0 }, end: { line: 9, character: 0 } };
    const labels = async () => (await file.ask('inlayHint', { range })).map(({ label }) => label).slice(-2);
    await vi.waitFor(
      async () =>
        expect(await labels()).toEqual(['1 to 4, contrast 4', expect.stringMatching(/^uses 6\d% of the limit$/)]),
      30_000,
    );
    expect((await file.ask('hover')).contents.value).toMatch(/proved to be 1 to 4.*contrast 4/);
  });

  test('on a large mesh a first finding comes before the sharp one', async () => {
    const file = client.open(
      wave(0.1)
        .replace('box(0..1) mesh grid(32)', 'box(0..1, 0..1) mesh grid(700)')
        .replace('(0.5)', '(0.5, 0.5)')
        .replace('sin(pi*x)', '0'),
    );
    const messages = () => file.history().flatMap(({ diagnostics }) => diagnostics.map(({ message }) => message));
    await vi.waitFor(
      () =>
        expect(messages()).toEqual([
          expect.stringContaining('limit is at most'),
          expect.stringContaining('limit is 0.001429'),
        ]),
      60_000,
    );
  });

  test('an unstable step is marked, and its fix holds for that version only', async () => {
    const file = client.open(wave(0.1), 'file:///no%20such/wave.msc');
    const [diagnostic] = await file.shows('cfl');
    expect(file.cut(diagnostic.range)).toBe('0.1');
    const [fix] = await fixes(file, diagnostic);
    expect(fix).toMatchObject({ kind: 'quickfix', isPreferred: true });
    const [{ textDocument, edits }] = fix.edit.documentChanges;
    expect(textDocument.version).toBe(1);
    file.change(file.edited(edits));
    expect(await fixes(file, diagnostic)).toEqual([]);
    await file.shows();
  });

  test('each open document gets its check, and closing one clears it', async () => {
    const files = [0.1, 0.2, 0.25].map((step) => client.open(wave(step)));
    for (const file of files) await file.shows('cfl');
    await files[0].close();
    await vi.waitFor(() => expect(files[0].history().at(-1).diagnostics).toEqual([]), 10_000);
  });

  const snippets = JSON.parse(readFileSync(new URL('../../syntaxes/snippets.json', import.meta.url), 'utf8'));
  const manual = readFileSync(new URL('../../docs/language.md', import.meta.url), 'utf8');
  test.each([
    ...Object.entries(snippets).map(([name, { body }]) => [
      name,
      body.join('\n').replace(/\$\{\d:([^}]*)\}|\$0/g, '$1'),
    ]),
    ['The manual’s example', /```msc\n([^]*?)```/.exec(manual)[1]],
  ])('%s draws no finding', async (_, text) => {
    const file = client.open(text);
    await vi.waitFor(() => expect(file.history()).toHaveLength(2), 60_000);
    expect(file.history().flatMap(({ diagnostics }) => diagnostics)).toEqual([]);
  });

  test('the parse request answers with a spec and its syntax errors', async () => {
    const parsed = await client.connection.sendRequest('multiscale/parse', { text: 'param n = 2 let' });
    expect(parsed).toMatchObject({ spec: { declarations: [{ kind: 'param' }] }, findings: [{ code: 'syntax' }] });
  });
});

describe('with a worker that hangs or dies when the spec says so', () => {
  let client, folder;
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'multiscale-'));
    copyFileSync(bundle, join(folder, 'server.cjs'));
    writeFileSync(
      join(folder, 'worker.cjs'),
      `const { parentPort } = require('node:worker_threads');
      parentPort.on('message', ({ input: { spec } }) => {
        while (spec.text.includes('// hang'));
        if (spec.text.includes('// die')) process.exit(7);
        const findings = [{ code: 'cfl', severity: 'error', span: { start: 0, end: 1 }, message: 'Checked.' }];
        parentPort.postMessage({ kind: 'answer', answer: { findings } });
      });`,
    );
    client = await connect(join(folder, 'server.cjs'));
  });
  afterAll(() => {
    client.stop();
    rmSync(folder, { recursive: true });
  });

  const underWay = () => new Promise((resolve) => setTimeout(resolve, 500));

  test('a long check holds up neither requests, nor another document, nor the next version', async () => {
    const file = client.open(`${wave(0.01)} // hang`);
    await file.shows();
    await underWay();
    expect(await file.ask('codeLens')).toHaveLength(1);
    await client.open(wave(0.01)).shows('cfl');
    await underWay();
    file.change(wave(0.01));
    await file.shows('cfl');
  });

  test('a dead worker is reported, and the next edit starts another', async () => {
    const file = client.open(`${wave(0.01)} // die`);
    expect(await file.shows('solver')).toMatchObject([{ severity: 2, message: expect.stringContaining('status 7') }]);
    file.change(wave(0.01));
    await file.shows('cfl');
  });
});
