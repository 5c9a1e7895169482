/** The help with writing a spec, through VS Code's own interface. */
import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { eventually } from '../eventually.js';

const { commands, languages, window, workspace } = vscode;

const composite = `// A wave in a laminate.
// Its layers are fine.
scale eps = 1/64
param spare = 2
domain box(0..1, 0..1)
mesh simplex(16)
coefficient a = (2 + sin(2*pi*x/eps)) * (1 + y)
unknown u
equation dtt(u) - div(a*grad(u)) = 1
boundary all: u = 0
method hmm(micro = simplex(16))
time newmark(end = 1, step = 0.01)
`;

let files = 0;
async function open(text: string) {
  const uri = vscode.Uri.joinPath(workspace.workspaceFolders![0].uri, `writing ${++files}.msc`);
  await workspace.fs.writeFile(uri, Buffer.from(text));
  const { document } = await window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.One });
  const after = (words: string) => document.positionAt(document.getText().indexOf(words) + words.length);
  const ask = (provider: string, ...rest: unknown[]) => commands.executeCommand(`vscode.${provider}`, uri, ...rest);
  return { document, uri, after, ask, whole: new vscode.Range(0, 0, document.lineCount, 0) };
}

describe('Writing', () => {
  afterEach(async () => {
    await workspace.saveAll(false);
    await commands.executeCommand('workbench.action.closeAllEditors');
  });

  it('completes unfinished text with what fits the equation, and helps with a signature', async () => {
    const { after, ask } = await open(composite.replace(/time .*/, 'time \noutput o = atan2(1, '));
    await eventually(async () => {
      const { items } = await ask('executeCompletionItemProvider', after('\ntime '));
      const labels = items.filter(({ kind }) => kind !== vscode.CompletionItemKind.Snippet).map(({ label }) => label);
      assert.ok(labels.includes('leapfrog') && !labels.includes('euler'), labels.join());
    });
    const { signatures, activeParameter } = await ask('executeSignatureHelpProvider', after('atan2(1, '));
    assert.deepEqual([signatures[0].label, activeParameter], ['atan2(y, x)', 1]);
  });

  it('hovers over an equation, a coefficient and a method, with nothing that is trusted', async () => {
    const { after, ask } = await open(composite);
    const shows = (place: string, words: RegExp) =>
      eventually(async () => {
        const [{ contents }] = await ask('executeHoverProvider', after(place));
        assert.match(contents[0].value.replaceAll('\\', ''), words);
        assert.ok(!contents[0].isTrusted && !contents[0].supportHtml);
      });
    await shows('equa', /∂²u\/∂t² − ∇·\(a∇u\) = 1[^]*wave equation in 2D/);
    await shows('coefficient a', /x is fast, and y is slow[^]*contrast 6/);
    await shows('method h', /heterogeneous multiscale method[^]*\(2009\)/);
  });

  it('shows hints, and the estimate beside Run', async () => {
    const { ask, whole } = await open(composite);
    await eventually(async () => {
      const titles = (await ask('executeCodeLensProvider')).map(({ command }) => command?.title);
      assert.match(titles.join('|'), /Run\|.*≈ 225 unknowns · 100 steps · \d+ MB/);
      const labels = (await ask('executeInlayHintProvider', whole)).map(({ label }) => label);
      assert.deepEqual(labels.slice(0, 4), ['= 0.01563', '512 cells', '1 to 6, contrast 6', 'wave equation']);
    });
  });

  it('fades, colors, outlines, folds, finds and renames', async () => {
    const { document, uri, after, ask } = await open(composite);
    await eventually(() => {
      const faded = languages
        .getDiagnostics(uri)
        .filter(({ tags }) => tags?.includes(vscode.DiagnosticTag.Unnecessary));
      assert.deepEqual(
        faded.map(({ range }) => document.getText(range)),
        ['spare'],
      );
    });
    const [{ tokenTypes }, { data }] = [
      await ask('provideDocumentSemanticTokensLegend'),
      await ask('provideDocumentSemanticTokens'),
    ];
    assert.deepEqual([...data.slice(0, 3), tokenTypes[data[3]]], [2, 6, 3, 'variable']);
    assert.ok((await ask('executeDocumentSymbolProvider')).some(({ name }) => name === 'eps'));
    assert.deepEqual(
      (await ask('executeFoldingRangeProvider')).map(({ start, end }) => [start, end]),
      [[0, 1]],
    );
    assert.equal((await ask('executeReferenceProvider', after('unknown u'))).length, 4);
    assert.ok(await workspace.applyEdit(await ask('executeDocumentRenameProvider', after('unknown u'), 'p')));
    assert.equal(document.getText(), composite.replace(/\bu\b/g, 'p'));
  });

  it('formats, and keeps the comments', async () => {
    const { document } = await open(composite.replaceAll(' = ', '=').replaceAll(', ', ' ,'));
    await eventually(async () => {
      await commands.executeCommand('editor.action.formatDocument');
      assert.equal(document.getText(), composite);
    });
  });

  it('marks a habit from Python once, and mends it', async () => {
    const { document, uri, ask } = await open(composite.replace('sin(2*pi', 'np.sin(2*np.pi'));
    const [{ range }] = await eventually(() => {
      const found = languages.getDiagnostics(uri);
      assert.deepEqual(
        found.map(({ range }) => document.getText(range)),
        ['np.sin'],
      );
      return found;
    });
    const [{ edit }] = await ask('executeCodeActionProvider', range);
    assert.ok(await workspace.applyEdit(edit));
    assert.equal(document.getText(), composite);
  });
});
