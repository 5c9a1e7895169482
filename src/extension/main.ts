import { type ExtensionContext, Uri, commands, window, workspace } from 'vscode';
import { runCommand } from '../language/requests.js';
import { exportCommand, exportResults } from './export-command.js';
import { LanguageServer, languageId } from './language-server.js';
import { cancelCommand } from './run-indicator.js';
import { type Outcome, Runner } from './runner.js';

let server: LanguageServer | undefined;

export function activate(context: ExtensionContext): void {
  server = new LanguageServer(context.asAbsolutePath('dist/server.cjs'));
  const runner = new Runner(context.extensionUri, server);

  const run = async (target?: unknown): Promise<Outcome | undefined> => {
    const uri = uriOf(target) ?? specAtHand(runner.shown);
    if (uri) return runner.run(await workspace.openTextDocument(uri));
    void window.showInformationMessage('Open a .msc file to run it.');
    return undefined;
  };

  context.subscriptions.push(
    runner,
    commands.registerCommand(runCommand, run),
    commands.registerCommand(cancelCommand, () => runner.cancel()),
    commands.registerCommand(exportCommand, (target?: unknown) => exportResults(runner.exportable, uriOf(target))),
  );
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}

/** A code lens passes a string, a button a Uri, and the palette or a key nothing. */
function uriOf(target: unknown): Uri | undefined {
  return typeof target === 'string' ? Uri.parse(target) : target instanceof Uri ? target : undefined;
}

/** The spec being edited; else the one whose results are open; else one in sight. */
function specAtHand(shown: Uri | undefined): Uri | undefined {
  const active = window.activeTextEditor?.document;
  if (active?.languageId === languageId) return active.uri;
  return shown ?? window.visibleTextEditors.find(({ document }) => document.languageId === languageId)?.document.uri;
}
