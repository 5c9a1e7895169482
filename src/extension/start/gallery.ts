import { join } from 'node:path';
import { type Disposable, Uri, ViewColumn, type WebviewPanel, window, workspace } from 'vscode';
import { readText } from '../../runtime/read-text.js';
import { exampleLayout, place } from './copies.js';
import { exampleNames, readExample, readExamples } from './examples.js';
import { galleryPage, openExampleCommand } from './gallery-page.js';
import { askForHome, hasUnsavedEdits, showSpec, untitledSpec, workspaceHome } from './places.js';

export const galleryCommand = 'multiscale.showExamples';

/** The page of examples, and the copies that it opens. */
export class Gallery implements Disposable {
  private readonly folder: string;
  private panel?: WebviewPanel;

  constructor(private readonly extension: Uri) {
    this.folder = join(extension.fsPath, 'examples');
  }

  show(): void {
    if (this.panel) return this.panel.reveal();
    const media = Uri.joinPath(this.extension, 'media');
    const panel = window.createWebviewPanel('multiscale.examples', 'Multiscale Examples', ViewColumn.Active, {
      enableScripts: true,
      enableForms: false,
      enableCommandUris: [openExampleCommand],
      localResourceRoots: [media],
    });
    const address = (file: string): string => panel.webview.asWebviewUri(Uri.joinPath(media, file)).toString();
    panel.iconPath = Uri.joinPath(media, 'icon.png');
    panel.webview.html = galleryPage(readExamples(this.folder), {
      origin: panel.webview.cspSource,
      style: address('gallery.css'),
      script: address('gallery.js'),
    });
    panel.onDidDispose(() => (this.panel = undefined));
    this.panel = panel;
  }

  /** Resolves to the copy, or to nothing if the user gave it no folder. */
  async open(name: unknown): Promise<Uri | undefined> {
    if (name === undefined) return void this.show();
    const known = exampleNames(this.folder).find((each) => each === name);
    if (!known) throw new Error('There is no example of this name.');
    const { inputs } = readExample(this.folder, known);
    const home = workspaceHome() ?? (inputs.length > 0 ? await askForHome() : undefined);
    if (!home && inputs.length > 0) return undefined;
    const document = await (home
      ? workspace.openTextDocument(place(home, exampleLayout(this.folder, known, inputs), hasUnsavedEdits)[0])
      : untitledSpec(readText(join(this.folder, `${known}.msc`))));
    await showSpec(document);
    return document.uri;
  }

  dispose(): void {
    this.panel?.dispose();
  }
}
