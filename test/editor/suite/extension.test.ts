/** The extension through VS Code's own interface. */
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';
import type { Result } from '../../../solver/run/result.js';
import { eventually } from '../eventually.js';
import { doomed, drum, endless, rod } from '../specs.js';

const { commands, languages, window, workspace } = vscode;
const run = (target?: unknown) => commands.executeCommand<Result | undefined>('multiscale.run', target);
const found = ({ uri }: vscode.TextDocument, code?: string) =>
  languages
    .getDiagnostics(uri)
    .filter((diagnostic) => (code ? diagnostic.code?.value === code : diagnostic.severity === 0));
const tabs = () => window.tabGroups.all.flatMap((group) => group.tabs);
const panels = () => tabs().filter(({ input }) => input instanceof vscode.TabInputWebview);

let files = 0;
async function open(text: string) {
  const uri = vscode.Uri.joinPath(workspace.workspaceFolders![0].uri, `spec ${++files}.msc`);
  await workspace.fs.writeFile(uri, Buffer.from(text));
  return (await window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.One })).document;
}

async function replace(document: vscode.TextDocument, old: string, text: string) {
  const start = document.getText().indexOf(old);
  const edit = new vscode.WorkspaceEdit();
  edit.replace(
    document.uri,
    new vscode.Range(document.positionAt(start), document.positionAt(start + old.length)),
    text,
  );
  assert.ok(await workspace.applyEdit(edit));
}

function assertOutput(result: Result | undefined, expected: number, within = 1e-12) {
  assert.equal(result?.status, 'solved', JSON.stringify(result?.findings));
  const { value } = result.runs[0].outputs[0];
  assert.ok(Math.abs(Number(value) - expected) <= within, `${value} is not ${expected}.`);
}

describe('The extension', () => {
  afterEach(async () => {
    await workspace.saveAll(false);
    await window.tabGroups.close(tabs().filter(({ isDirty }) => !isDirty));
  });

  it('starts a language server again that dies', async () => {
    const servers = () =>
      process._getActiveHandles().filter(({ spawnargs }) => spawnargs?.some((arg) => arg.endsWith('server.cjs')));
    const document = await open(`${rod}\noutput wrong = unheard`);
    await eventually(() => assert.equal(found(document, 'name').length, 1));
    const [first] = servers();
    first.kill('SIGKILL');
    await eventually(() => assert.ok(servers().some(({ pid }) => pid !== first.pid)));
    await replace(document, 'unheard', '1');
    await eventually(() => assert.equal(found(document).length, 0));
    assert.equal((await run(document.uri))?.status, 'solved');
  });

  it('ships all that its manifest names, and no sources', () => {
    const { extensionPath, packageJSON } = vscode.extensions.getExtension('multiscale.multiscale')!;
    const { languages, grammars, snippets } = packageJSON.contributes;
    for (const path of [
      packageJSON.main,
      packageJSON.icon,
      languages[0].configuration,
      grammars[0].path,
      snippets[0].path,
    ]) {
      assert.ok(existsSync(join(extensionPath, path)), path);
    }
    const shipped = readdirSync(extensionPath, { recursive: true, encoding: 'utf8' });
    assert.deepEqual(
      shipped.filter((path) => /\.(map|ts)$|node_modules/.test(path)),
      [],
    );
  });

  it('runs from the code lens, and opens the panel beside the spec without taking the focus', async () => {
    const document = await open(rod);
    const { command, arguments: args } = await eventually(async () => {
      const lenses = await commands.executeCommand<vscode.CodeLens[]>('vscode.executeCodeLensProvider', document.uri);
      return lenses[0].command!;
    });
    assertOutput(await commands.executeCommand(command, ...args!), 0.25);
    await eventually(() =>
      assert.deepEqual(
        panels().map(({ group }) => group.viewColumn),
        [vscode.ViewColumn.Two],
      ),
    );
    assert.equal(window.activeTextEditor?.document, document);
  });

  it('runs unsaved text, in the one panel', async () => {
    const document = await open(rod);
    assertOutput(await run(), 0.25);
    await replace(document, '= 2', '= 6');
    assertOutput(await run(document.uri), 0.75);
    assert.ok(document.isDirty);
    await eventually(() => assert.equal(panels().length, 1));
  });

  it('exports each run of the result that is shown, with the text as it ran', async () => {
    const folder = vscode.Uri.joinPath(workspace.workspaceFolders![0].uri, 'exported');
    const exportResults = () => commands.executeCommand<string[] | undefined>('multiscale.export', folder);
    const read = (path: string) => readFileSync(join(folder.fsPath, path));
    const text = `${rod.replace('= 2', '= f')}sweep f in [2, 6]`;
    const document = await open(text);
    await run();
    await replace(document, '[2, 6]', '[1]');
    assert.ok((await exportResults())?.includes('report.html'));
    assert.equal(JSON.parse(read('result.json').toString()).spec.text, text);
    for (const [k, middle] of [0.25, 0.75].entries()) {
      const array = read(`run-00${k + 1}/u.npy`);
      assert.ok(Math.abs(array.readDoubleLE(array.length - 9 * 8) - middle) < 1e-12);
    }
    await open(doomed);
    await run();
    assert.equal(await exportResults(), undefined);
    assert.equal(JSON.parse(read('result.json').toString()).status, 'solved');
  });

  it('underlines an unstable step once, refuses to run it, and runs it after the fix', async () => {
    const document = await open(drum('0.02'));
    const { range } = await eventually(() => found(document, 'cfl')[0] ?? assert.fail('No cfl diagnostic.'));
    assert.equal(document.getText(range), '0.02');
    assert.equal((await run())?.status, 'refused');
    assert.equal(found(document).length, 1);
    const [fix] = await commands.executeCommand<vscode.CodeAction[]>(
      'vscode.executeCodeActionProvider',
      document.uri,
      range,
    );
    await workspace.applyEdit(fix.edit!);
    await eventually(() => assert.deepEqual(found(document), []));
    assertOutput(await run(), -1, 1e-4);
  });

  it('refuses text with a syntax error', async () => {
    await open(rod.replace('grid(16)', 'grid(16'));
    const result = await run();
    assert.deepEqual([result?.status, result?.findings[0].code], ['refused', 'syntax']);
  });

  it('underlines why a run failed, until the next edit', async () => {
    const document = await open(doomed);
    assert.equal((await run())?.status, 'failed');
    assert.deepEqual(
      found(document).map(({ range }) => range.start.line + 1),
      [4],
    );
    await replace(document, '1 - t', '3 - t');
    await eventually(() => assert.deepEqual(found(document), []));
  });

  it('replaces the run under way with a new one', async () => {
    const [long, short] = [await open(endless), await open(rod)];
    const first = run(long.uri);
    await eventually(() => assert.equal(panels().length, 1));
    assertOutput(await run(short.uri), 0.25);
    assert.equal(await first, undefined);
  });

  for (const [how, stop] of [
    ['by command', () => commands.executeCommand('multiscale.cancel')],
    ['by closing the panel', () => window.tabGroups.close(panels())],
  ] as const) {
    it(`cancels ${how}`, async () => {
      await open(endless);
      const running = run();
      await eventually(() => assert.equal(panels().length, 1));
      await stop();
      assert.equal(await running, undefined);
    });
  }

  it('gives the same answer on one thread as on two', async () => {
    // In 1D the effective coefficient is the harmonic mean, here √3 (1 + x), and the flux is constant.
    await open(`scale eps = 1e-5
      domain box(0..1)
      mesh grid(256)
      unknown u
      equation -div((2 + sin(2*pi*x/eps))*(1 + x)*grad(u)) = 0
      boundary all: u = x
      method hmm(micro = grid(64))
      output middle = u(0.5)`);
    const outputs = [];
    for (const threads of [1, 2]) {
      await workspace.getConfiguration('multiscale').update('threads', threads, vscode.ConfigurationTarget.Global);
      const result = await run();
      assertOutput(result, Math.log2(1.5), 1e-5);
      outputs.push(result?.runs[0].outputs);
    }
    assert.deepEqual(outputs[0], outputs[1]);
  });
});
