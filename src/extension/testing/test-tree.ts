import { posix } from 'node:path';
import { Disposable, Range, type TestController, type TestItem, type TextDocument, type Uri, workspace } from 'vscode';
import type { Span } from '../../../solver/expression/span.js';
import { decodeText } from '../../../solver/formats/text.js';
import type { Parsed } from '../../language/requests.js';
import { placeOf } from '../../runtime/place.js';
import { type LanguageServer, languageId } from '../language-server.js';
import { expectLines } from './expect-lines.js';

const specs = '**/*.msc';
const pauseMs = 300;

/** For a text that need not be open. */
export function rangeIn(text: string, { start, end }: Span): Range {
  const [from, to] = [placeOf(text, start), placeOf(text, end)];
  return new Range(from.line - 1, from.column - 1, to.line - 1, to.column - 1);
}

/** Old revisions in a diff have other schemes. */
function isSpec(document: TextDocument): boolean {
  const { scheme } = document.uri;
  return document.languageId === languageId && ['file', 'untitled', 'vscode-vfs'].includes(scheme);
}

/** The text in the editor, else that of a spec in the workspace. */
async function textOf(uri: Uri): Promise<string | undefined> {
  const open = workspace.textDocuments.find((document) => document.uri.toString() === uri.toString());
  if (open) return isSpec(open) ? open.getText() : undefined;
  if (!workspace.getWorkspaceFolder(uri) || !uri.path.endsWith('.msc')) return undefined;
  try {
    return decodeText(await workspace.fs.readFile(uri));
  } catch {
    return undefined;
  }
}

/** Keeps an item for each spec that has `expect` lines, and under it one for each line. */
export class TestTree implements Disposable {
  private readonly timers = new Map<string, NodeJS.Timeout>();
  /** The latest reading of each spec, which alone may change its item. */
  private readonly readings = new Map<string, symbol>();
  private readonly texts = new WeakMap<TestItem, string>();
  private readonly subscriptions: Disposable;

  constructor(
    private readonly controller: TestController,
    private readonly server: LanguageServer,
  ) {
    const watcher = workspace.createFileSystemWatcher(specs);
    // A folder that goes is reported alone, without its files.
    const removals = workspace.createFileSystemWatcher('**', true, true);
    const edited = (document: TextDocument): void => {
      if (isSpec(document) || controller.items.get(document.uri.toString())) this.updateSoon(document.uri);
    };
    this.subscriptions = Disposable.from(
      watcher,
      removals,
      watcher.onDidCreate((uri) => this.updateSoon(uri)),
      watcher.onDidChange((uri) => this.updateSoon(uri)),
      removals.onDidDelete((uri) => this.updateBelow(uri)),
      workspace.onDidRenameFiles(() => void this.discover()),
      workspace.onDidChangeWorkspaceFolders(() => void this.discover()),
      workspace.onDidOpenTextDocument(edited),
      workspace.onDidCloseTextDocument(edited),
      workspace.onDidChangeTextDocument(({ document, contentChanges }) => contentChanges.length && edited(document)),
    );
    workspace.textDocuments.forEach(edited);
  }

  /** One file at a time, so that the server answers the user in between. */
  async discover(): Promise<void> {
    const known = [...this.controller.items].flatMap(([, { uri }]) => uri ?? []);
    const uris = [...(await workspace.findFiles(specs, '**/node_modules/**')), ...known];
    for (const uri of new Map(uris.map((each) => [each.toString(), each])).values()) await this.update(uri);
  }

  /** Resolves to the spec as it is now, or to nothing if it is gone. */
  async update(uri: Uri): Promise<Parsed | undefined> {
    const [id, reading] = [uri.toString(), Symbol()];
    this.readings.set(id, reading);
    const text = await textOf(uri);
    const parsed = text === undefined ? undefined : await this.server.parse(text);
    if (this.readings.get(id) === reading) this.show(uri, parsed);
    return parsed;
  }

  dispose(): void {
    this.timers.forEach((timer) => clearTimeout(timer));
    this.subscriptions.dispose();
  }

  private updateBelow(folder: Uri): void {
    for (const [id, { uri }] of this.controller.items) {
      if (uri && `${id}/`.startsWith(`${folder.toString()}/`)) this.updateSoon(uri);
    }
  }

  private updateSoon(uri: Uri): void {
    const id = uri.toString();
    clearTimeout(this.timers.get(id));
    const update = (): void => {
      this.timers.delete(id);
      // A server that is down has said so itself.
      this.update(uri).catch(() => undefined);
    };
    this.timers.set(id, setTimeout(update, pauseMs));
  }

  private show(uri: Uri, parsed: Parsed | undefined): void {
    const { controller } = this;
    const id = uri.toString();
    const lines = parsed ? expectLines(parsed.spec) : [];
    if (!parsed || lines.length === 0) return controller.items.delete(id);
    const file = controller.items.get(id) ?? controller.createTestItem(id, posix.basename(uri.path), uri);
    const folder = posix.dirname(workspace.asRelativePath(uri));
    file.description = folder === '.' ? undefined : folder;
    if (!controller.items.get(id)) controller.items.add(file);
    if (this.texts.get(file) !== parsed.spec.text && this.texts.has(file)) controller.invalidateTestResults(file);
    this.texts.set(file, parsed.spec.text);
    file.children.replace(
      lines.map((line): TestItem => {
        const item = file.children.get(line.id) ?? controller.createTestItem(line.id, line.label, uri);
        item.range = rangeIn(parsed.spec.text, line.statement.span);
        return item;
      }),
    );
  }
}
