import { type Disposable, Uri, ViewColumn, type WebviewPanel, window } from 'vscode';
import { type FromPanel, type ToPanel, pack } from '../panel/messages.js';
import { panelPage } from './panel-page.js';

export interface PanelListener {
  receive(message: Exclude<FromPanel, { kind: 'ready' }>): void;
  closed(): void;
}

/** The webview with the results. It keeps the last message of each kind, since a page that moves is loaded anew. */
export class ResultsPanel implements Disposable {
  private panel?: WebviewPanel;
  private ready = false;
  private readonly latest = new Map<ToPanel['kind'], ToPanel>();

  constructor(
    private readonly extension: Uri,
    private readonly listener: PanelListener,
  ) {}

  get column(): ViewColumn | undefined {
    return this.panel?.viewColumn;
  }

  /** Brings the panel into sight without taking the focus, and without covering the spec in `specColumn`. */
  open(title: string, specColumn: ViewColumn | undefined): void {
    const beside = specColumn ? specColumn + 1 : ViewColumn.Beside;
    if (!this.panel) this.panel = this.create(beside);
    else if (!this.panel.visible) this.panel.reveal(this.column === specColumn ? beside : this.column, true);
    this.panel.title = `Results: ${title}`;
  }

  post(message: ToPanel): void {
    if (!this.panel) return;
    this.latest.set(message.kind, message);
    if (this.ready) void this.panel.webview.postMessage(pack(message));
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private create(viewColumn: ViewColumn): WebviewPanel {
    const [dist, media] = ['dist', 'media'].map((folder) => Uri.joinPath(this.extension, folder));
    const panel = window.createWebviewPanel(
      'multiscale.results',
      'Results',
      { viewColumn, preserveFocus: true },
      { enableScripts: true, enableForms: false, retainContextWhenHidden: true, localResourceRoots: [dist, media] },
    );
    const { webview } = panel;
    panel.iconPath = Uri.joinPath(media, 'icon.png');
    webview.html = panelPage({
      origin: webview.cspSource,
      style: webview.asWebviewUri(Uri.joinPath(media, 'panel.css')).toString(),
      script: webview.asWebviewUri(Uri.joinPath(dist, 'panel.js')).toString(),
    });
    webview.onDidReceiveMessage((message: FromPanel) => {
      if (message.kind !== 'ready') return this.listener.receive(message);
      this.ready = true;
      for (const held of [...this.latest.values()]) this.post(held);
    });
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.ready = false;
      this.latest.clear();
      this.listener.closed();
    });
    return panel;
  }
}
