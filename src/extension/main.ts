import { type ExtensionContext, type TextDocument, Uri, commands, window, workspace } from 'vscode';
import { runCommand } from '../language/requests.js';
import { cancelJobs, cancelJobsCommand, clusterOptionsFor, slurmCommand } from './cluster-command.js';
import { exportCommand, exportResults } from './export-command.js';
import { LanguageServer, languageId } from './language-server.js';
import { Previewer, previewCommand } from './previewer.js';
import { cancelCommand } from './run-indicator.js';
import { type Outcome, Runner } from './runner.js';
import { registerSavedResults, saveCommand, saveShown } from './saved-results.js';
import { openExampleCommand } from './start/gallery-page.js';
import { Gallery, galleryCommand } from './start/gallery.js';
import { newProblem, newProblemCommand } from './start/new-problem.js';
import { Walkthrough, mistakeCommand } from './start/walkthrough.js';
import { TestExplorer } from './testing/test-explorer.js';
import { ValuesInPlace } from './values/values-in-place.js';

let server: LanguageServer | undefined;

export function activate(context: ExtensionContext): void {
  server = new LanguageServer(context.asAbsolutePath('dist/server.cjs'));
  const runner = new Runner(context, server);
  const previewer = new Previewer(context.extensionUri, server);
  const values = new ValuesInPlace();
  const gallery = new Gallery(context.extensionUri);
  const walkthrough = new Walkthrough();

  const run = async (target?: unknown, onCluster = false): Promise<Outcome | undefined> => {
    const uri = uriOf(target) ?? specAtHand(runner.shown);
    const cluster = uri && onCluster ? clusterOptionsFor(uri) : undefined;
    if (uri) return onCluster && !cluster ? undefined : runner.run(await workspace.openTextDocument(uri), cluster);
    void window
      .showInformationMessage('Open a .msc file to run it.', 'New Problem')
      .then((chosen) => chosen && commands.executeCommand(newProblemCommand));
    return undefined;
  };

  context.subscriptions.push(
    runner,
    values,
    gallery,
    new TestExplorer(server, (result) => walkthrough.noteResult(result)),
    runner.onDidFinish((finished) => {
      values.show(finished);
      walkthrough.noteResult(finished.result, finished.uri);
    }),
    workspace.onDidSaveTextDocument((document) => runsOnSave(document) && runner.run(document)),
    commands.registerCommand(newProblemCommand, async (template?: unknown, file?: unknown) =>
      walkthrough.noteStart(await newProblem(context.extensionPath, template, uriOf(file))),
    ),
    commands.registerCommand(galleryCommand, () => gallery.show()),
    commands.registerCommand(openExampleCommand, (name?: unknown) => gallery.open(name)),
    commands.registerCommand(mistakeCommand, () => walkthrough.showMistake()),
    commands.registerCommand('multiscale.getStarted', () =>
      commands.executeCommand('workbench.action.openWalkthrough', `${context.extension.id}#start`),
    ),
    commands.registerCommand(runCommand, (target?: unknown) => run(target)),
    commands.registerCommand(slurmCommand, (target?: unknown) => run(target, true)),
    commands.registerCommand(cancelJobsCommand, (target?: unknown) => {
      const uri = uriOf(target) ?? specAtHand(runner.shown);
      return uri ? cancelJobs(uri) : void window.showInformationMessage('Open the .msc file whose jobs are to end.');
    }),
    commands.registerCommand(saveCommand, (target?: unknown) => saveShown(runner.exportable, uriOf(target))),
    registerSavedResults(context.extensionUri),
    previewer,
    commands.registerCommand(previewCommand, async (target?: unknown) => {
      const uri = uriOf(target) ?? specAtHand(previewer.shown ?? runner.shown);
      if (uri) previewer.show(await workspace.openTextDocument(uri));
      else void window.showInformationMessage('Open a .msc file to preview it.');
    }),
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

/** Only a spec in sight, since Save All would start runs that replace each other. */
function runsOnSave(document: TextDocument): boolean {
  return (
    workspace.isTrusted &&
    document.languageId === languageId &&
    workspace.getConfiguration('multiscale', document).get('runOnSave', false) &&
    window.visibleTextEditors.some((editor) => editor.document === document)
  );
}

/** The spec being edited; else the one whose results are open; else one in sight. */
function specAtHand(shown: Uri | undefined): Uri | undefined {
  const active = window.activeTextEditor?.document;
  if (active?.languageId === languageId) return active.uri;
  return shown ?? window.visibleTextEditors.find(({ document }) => document.languageId === languageId)?.document.uri;
}
