/** Templates, examples and settings, through VS Code's own interface. */
import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import * as vscode from 'vscode';
import type { Result } from '../../../solver/run/result.js';
import { eventually } from '../eventually.js';
import { rod } from '../specs.js';

const { commands, window, workspace } = vscode;
const run = (target?: unknown) => commands.executeCommand<Result>('multiscale.run', target);
const inWorkspace = (name: string) => join(workspace.workspaceFolders![0].uri.fsPath, name);
const tabs = () => window.tabGroups.all.flatMap((group) => group.tabs);
const set = (name: string, value: unknown) =>
  workspace.getConfiguration('multiscale').update(name, value, vscode.ConfigurationTarget.Global);

async function open(name: string, text: string) {
  writeFileSync(inWorkspace(name), text);
  return window.showTextDocument(vscode.Uri.file(inWorkspace(name)), { viewColumn: vscode.ViewColumn.One });
}

async function solved(uri: vscode.Uri) {
  const result = await run(uri);
  assert.equal(result.status, 'solved', JSON.stringify(result.findings));
  assert.deepEqual(
    result.findings.filter(({ severity }) => severity === 'error' || severity === 'warning'),
    [],
  );
  return result;
}

describe('The workbench', () => {
  afterEach(async () => {
    for (const document of workspace.textDocuments.filter(({ isDirty }) => isDirty)) {
      await window.showTextDocument(document, vscode.ViewColumn.One);
      await commands.executeCommand('workbench.action.revertAndCloseActiveEditor');
    }
    await window.tabGroups.close(tabs().filter(({ isDirty }) => !isDirty));
  });

  it('ships the media of its walkthrough, whose buttons are commands', async () => {
    const { extensionPath, packageJSON } = vscode.extensions.getExtension('multiscale.multiscale')!;
    await open('first.msc', rod);
    await run();
    const known = await commands.getCommands();
    for (const { media, description } of packageJSON.contributes.walkthroughs[0].steps) {
      assert.ok(existsSync(join(extensionPath, media.markdown ?? media.image)));
      for (const [, command] of description.matchAll(/command:(?:toSide:)?([\w.]+)/g))
        assert.ok(known.includes(command), command);
    }
  });

  it('opens a template at its first tab stop, ready to run', async () => {
    const uri = await commands.executeCommand<vscode.Uri>('multiscale.newProblem', 'helmholtz');
    const editor = window.activeTextEditor!;
    await eventually(() => assert.equal(editor.document.getText(editor.selection), '30'));
    await solved(uri);
  });

  it("fits a spec to the user's data, beside it and clear of the user's own spec", async () => {
    writeFileSync(inWorkspace('soil $1.csv'), '1 4\n1 4\n');
    writeFileSync(inWorkspace('soil $1.msc'), 'mine');
    const file = vscode.Uri.file(inWorkspace('soil $1.csv'));
    const uri = await commands.executeCommand<vscode.Uri>('multiscale.newProblem', 'data', file);
    assert.equal(basename(uri.fsPath), 'soil $1-2.msc');
    // The harmonic mean of 1 and 4.
    assert.ok(Math.abs(Number((await solved(uri)).runs[0].outputs[0].value) - 1.6) < 1e-9);
    assert.equal(readFileSync(inWorkspace('soil $1.msc'), 'utf8'), 'mine');
  });

  it('opens a copy of an example with its data, and a new one once that is edited', async () => {
    const copy = () => commands.executeCommand<vscode.Uri>('multiscale.openExample', 'lagged-pipe');
    const first = await copy();
    assert.deepEqual(
      (await solved(first)).verdicts.map(({ passed }) => passed),
      [true, true],
    );
    writeFileSync(first.fsPath, 'mine');
    assert.notEqual((await copy()).fsPath, first.fsPath);
    assert.equal(readFileSync(first.fsPath, 'utf8'), 'mine');
  });

  it('refuses a run beyond multiscale.memory', async () => {
    await open('large.msc', rod.replace('grid(16)', 'grid(2e7)'));
    await set('memory', 0.2);
    try {
      const { status, findings } = await run();
      assert.equal(status, 'refused');
      assert.match(findings.find(({ code }) => code === 'size')!.message, /multiscale\.memory allows 0\.2 GB/);
    } finally {
      await set('memory', undefined);
    }
  });

  it('runs on save only when asked to', async () => {
    const results = () =>
      tabs()
        .filter(({ label }) => label.includes('Results'))
        .map(({ label }) => label);
    const save = async (name: string) => {
      const editor = await open(name, rod);
      await editor.edit((edit) => edit.insert(new vscode.Position(0, 0), '\n'));
      await editor.document.save();
    };
    await save('quiet.msc');
    await set('runOnSave', true);
    try {
      assert.deepEqual(results(), []);
      await save('eager.msc');
      await eventually(() => assert.deepEqual(results(), ['Results: eager.msc']));
    } finally {
      await set('runOnSave', undefined);
    }
  });
});
