/** Langium's workspace, narrowed to the documents that are open. */
import type { DocumentState, LangiumCoreServices, LangiumDocuments, TextDocument, WorkspaceLock } from 'langium';
import { DefaultDocumentBuilder, DefaultServiceRegistry, URI } from 'langium';
import { DefaultDocumentUpdateHandler, type LangiumSharedServices } from 'langium/lsp';
import type { CancellationToken, FileSystemWatcher, TextDocumentChangeEvent } from 'vscode-languageserver';
import type { Diagnostics } from './diagnostics.js';

/** Whatever a client opens here is a spec, under any name or language id. */
export class SingleLanguage extends DefaultServiceRegistry {
  override getServices(): LangiumCoreServices {
    return this.all[0];
  }
}

/** A request waits for the edits that came before it; Langium's own wait overlooks those still in its queue. */
export class OpenDocumentBuilder extends DefaultDocumentBuilder {
  private readonly lock: WorkspaceLock;

  constructor(services: LangiumSharedServices) {
    super(services);
    this.lock = services.workspace.WorkspaceLock;
    this.updateBuildOptions = { validation: false };
  }

  protected override async awaitDocumentState(state: DocumentState, uri: URI, token: CancellationToken): Promise<URI> {
    await this.lock.read(() => undefined);
    return super.awaitDocumentState(state, uri, token);
  }

  protected override async awaitBuilderState(state: DocumentState, token: CancellationToken): Promise<void> {
    await this.lock.read(() => undefined);
    return super.awaitBuilderState(state, token);
  }

  /** No name reaches across files. */
  protected override shouldRelink(): boolean {
    return false;
  }
}

export class OpenDocumentHandler extends DefaultDocumentUpdateHandler {
  private readonly documents: LangiumDocuments;

  constructor(
    services: LangiumSharedServices,
    private readonly diagnostics: Diagnostics,
  ) {
    super(services);
    this.documents = services.workspace.LangiumDocuments;
  }

  override didChangeContent(change: TextDocumentChangeEvent<TextDocument>): void {
    super.didChangeContent(change);
    const { uri } = change.document;
    const report = this.diagnostics.changed(change.document);
    const built = (): Promise<void> =>
      this.workspaceLock.read(() => report(this.documents.getDocument(URI.parse(uri))));
    this.workspaceManager.ready.then(built).catch((error: unknown) => console.error(error));
  }

  didCloseDocument({ document }: TextDocumentChangeEvent<TextDocument>): void {
    this.diagnostics.closed(document.uri);
    this.fireDocumentUpdate([], [URI.parse(document.uri)]);
  }

  override didChangeWatchedFiles(): void {
    // Specs on disk do not matter, and Diagnostics watches the data files itself.
  }

  protected override getWatchers(): FileSystemWatcher[] {
    return [];
  }
}
