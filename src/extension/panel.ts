import { type Disposable, Uri, ViewColumn, type WebviewPanel, window } from 'vscode';
import { type FromPanel, type ToPanel, pack } from '../wire/messages.js';
import { unlinked } from './export-command.js';
import { validMessage } from './from-panel.js';
import { reasonOf } from './language-server.js';
import { panelPage } from './panel-page.js';

export const viewTypes = {
  results: 'multiscale.results',
  preview: 'multiscale.preview',
  saved: 'multiscale.savedResult',
} as const;

/** How much a page gets of the fields of a sweep's earlier runs. */
export const drawnBytes = 64e6;

export interface PanelListener {
  /** A rejection is shown to the user. */
  receive(message: Exclude<FromPanel, { kind: 'ready' }>): Promise<unknown>;
  /** By the user, and not because the extension ends. */
  closed(): void;
  /** It came into sight. */
  revealed?(): void;
}

/** The webview with the results or the preview. It keeps the last message of each kind, since a page that moves is loaded anew. */
export class Panel implements Disposable {
  private panel?: WebviewPanel;
  private ready = false;
  private readonly latest = new Map<ToPanel['kind'], ToPanel>();

  constructor(
    private readonly extension: Uri,
    private readonly page: keyof typeof viewTypes,
    private readonly listener: PanelListener,
  ) {}

  get column(): ViewColumn | undefined {
    return this.panel?.viewColumn;
  }

  get visible(): boolean {
    return this.panel?.visible ?? false;
  }

  set title(file: string) {
    if (this.panel) this.panel.title = `${this.page === 'results' ? 'Results' : 'Preview'}: ${file}`;
  }

  /** Brings the panel into sight without taking the focus, and without covering the spec in `specColumn`. */
  open(specColumn: ViewColumn | undefined): void {
    const viewColumn = specColumn ? specColumn + 1 : ViewColumn.Beside;
    if (!this.panel) {
      const place = { viewColumn, preserveFocus: true };
      this.adopt(window.createWebviewPanel(viewTypes[this.page], '', place, { retainContextWhenHidden: true }));
    } else if (!this.panel.visible) this.panel.reveal(this.column === specColumn ? viewColumn : this.column, true);
  }

  /** Takes over a panel, such as one from before a reload. Closes it instead if there is one already. */
  adopt(panel: WebviewPanel): boolean {
    if (this.panel) {
      panel.dispose();
      return false;
    }
    this.panel = panel;
    const [dist, media] = ['dist', 'media'].map((folder) => Uri.joinPath(this.extension, folder));
    const { webview } = panel;
    panel.iconPath = Uri.joinPath(media, 'icon.png');
    webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [dist, media] };
    webview.html = panelPage({
      origin: webview.cspSource,
      style: webview.asWebviewUri(Uri.joinPath(media, 'panel.css')).toString(),
      script: webview.asWebviewUri(Uri.joinPath(dist, 'panel.js')).toString(),
      page: this.page,
    });
    webview.onDidReceiveMessage((data: unknown) => this.receive(validMessage(data)));
    panel.onDidChangeViewState(() => panel.visible && this.listener.revealed?.());
    panel.onDidDispose(() => {
      if (this.panel !== panel) return;
      this.panel = undefined;
      this.ready = false;
      this.latest.clear();
      this.listener.closed();
    });
    return true;
  }

  post(message: ToPanel): void {
    if (!this.panel) return;
    const { latest } = this;
    // Of a run under way, the message that later frames build on is enough.
    if (message.kind === 'frames' ? message.frames.meshes.length > 0 : message.kind !== 'reply') {
      latest.delete(message.kind);
      latest.set(message.kind, message);
    }
    if (message.kind === 'status' && message.status.state !== 'running') latest.delete('frames');
    if (this.ready) void this.panel.webview.postMessage(pack(message));
  }

  dispose(): void {
    const { panel } = this;
    this.panel = undefined;
    panel?.dispose();
  }

  private receive(message: FromPanel | undefined): void {
    if (message?.kind === 'ready') {
      this.ready = true;
      for (const held of this.latest.values()) void this.panel?.webview.postMessage(pack(held));
    } else if (message) {
      this.listener.receive(message).catch((error: unknown) => window.showErrorMessage(unlinked(reasonOf(error))));
    }
  }
}
