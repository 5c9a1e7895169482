import { window, workspace } from 'vscode';
import { CloseAction, type ErrorHandler, LanguageClient, TransportKind } from 'vscode-languageclient/node.js';
import { type ParseParams, type Parsed, parseRequest } from '../language/requests.js';
import { codeOf, linkedCode } from './help-link.js';

export const languageId = 'multiscale';

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The language server, in a process of its own. */
export class LanguageServer {
  private readonly client: LanguageClient;

  constructor(module: string) {
    const launch = { module, transport: TransportKind.ipc };
    this.client = new LanguageClient(
      languageId,
      'Multiscale',
      { run: launch, debug: { ...launch, options: { execArgv: ['--nolazy', '--inspect=6009'] } } },
      {
        // Old revisions in a diff have other schemes, and are not worth checking.
        documentSelector: ['file', 'untitled', 'vscode-vfs'].map((scheme) => ({ language: languageId, scheme })),
        initializationOptions: () => ({ restricted: !workspace.isTrusted }),
        errorHandler: this.restarting(),
        middleware: {
          handleDiagnostics: (uri, diagnostics, next) =>
            next(
              uri,
              diagnostics.map((each) => Object.assign(each, { code: linkedCode(codeOf(each)) })),
            ),
        },
      },
    );
    workspace.onDidGrantWorkspaceTrust(() => void this.client.restart());
    this.client.start().catch(async (error: unknown) => {
      const message = `The Multiscale language server did not start, so specs are neither checked nor run. ${reasonOf(error)}`;
      if (await window.showErrorMessage(message, 'Show Log')) this.client.outputChannel.show();
    });
  }

  /** The client's own rule, which gives up after five deaths in three minutes and says so, with a word on each restart. */
  private restarting(): ErrorHandler {
    let usual: ErrorHandler | undefined;
    const handler = (): ErrorHandler => (usual ??= this.client.createDefaultErrorHandler());
    return {
      error: (...details) => handler().error(...details),
      closed: async () => {
        const result = await handler().closed();
        if (result.action === CloseAction.Restart)
          void window.showWarningMessage('The Multiscale language server ended unexpectedly, and was started again.');
        return result;
      },
    };
  }

  /** Waits for the server if it is still starting. */
  async parse(text: string): Promise<Parsed> {
    try {
      return await this.client.sendRequest<Parsed>(parseRequest, { text } satisfies ParseParams);
    } catch (error) {
      throw new Error(`The language server could not read the spec. ${reasonOf(error)}`, { cause: error });
    }
  }

  async stop(): Promise<void> {
    if (this.client.isRunning()) await this.client.stop();
  }
}
