import { readFileSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';
import {
  ProgressLocation,
  type QuickPickItem,
  QuickPickItemKind,
  SnippetString,
  type TextDocument,
  type Uri,
  window,
  workspace,
} from 'vscode';
import { SolverThread } from '../../runtime/solver-thread.js';
import type { Survey } from '../../runtime/survey.js';
import { askForTrust } from '../runner.js';
import { numbered, place } from './copies.js';
import { askForHome, hasUnsavedEdits, showSpec, untitledSpec, workspaceHome } from './places.js';
import { type FileTemplate, type Template, templates } from './templates.js';

export const newProblemCommand = 'multiscale.newProblem';

const title = 'New Problem';

async function askForTemplate(): Promise<Template | undefined> {
  const items = templates.flatMap((template, k): (QuickPickItem & { template?: Template })[] => [
    ...(template.group === templates[k - 1]?.group
      ? []
      : [{ label: template.group, kind: QuickPickItemKind.Separator }]),
    { label: template.label, description: template.hint, template },
  ]);
  const options = { title, placeHolder: 'What do you have?', matchOnDescription: true };
  return (await window.showQuickPick(items, options))?.template;
}

async function askForFile(extension: string, { label, endings, sample }: FileTemplate): Promise<string | undefined> {
  const own = { label: 'Choose a File…', description: 'the spec is made beside it' };
  const choice = await window.showQuickPick([own, { label: 'Use a Sample', description: basename(sample) }], {
    title: `${title}: ${label}`,
  });
  if (choice === own) {
    const [file] =
      (await window.showOpenDialog({ title: label, filters: { [label]: [...endings], All: ['*'] } })) ?? [];
    return file && onDisk(file);
  }
  const home = choice && (workspaceHome() ?? (await askForHome()));
  if (!home) return undefined;
  const [{ name, ext }, bytes] = [parse(sample), readFileSync(join(extension, 'examples', sample))];
  return place(home, (attempt) => new Map([[numbered(name, attempt) + ext, bytes]]), hasUnsavedEdits)[0];
}

function onDisk(file: Uri): string {
  if (file.scheme !== 'file') throw new Error('Data files are read only from a disk.');
  return file.fsPath;
}

/** What is wrong with a file is left to the finding on its path. */
async function survey(path: string): Promise<Survey | undefined> {
  const thread = new SolverThread();
  const progress = { location: ProgressLocation.Window, title: 'Reading the file' };
  try {
    return await window.withProgress(progress, () => thread.request('survey', { path }));
  } catch {
    return undefined;
  } finally {
    thread.stop();
  }
}

/** An empty spec beside the file, and the path by which it names it. Where none can be written, an unsaved one. */
async function specFor(file: string): Promise<[TextDocument, string]> {
  const layout = (attempt: number): Map<string, Uint8Array> =>
    new Map([[`${numbered(parse(file).name, attempt)}.msc`, new Uint8Array()]]);
  try {
    return [await workspace.openTextDocument(place(dirname(file), layout, hasUnsavedEdits)[0]), basename(file)];
  } catch {
    return [await untitledSpec(), file];
  }
}

async function fill(document: TextDocument, body: string): Promise<Uri> {
  await (await showSpec(document)).insertSnippet(new SnippetString(body));
  return document.uri;
}

/** Asks for whatever is not given. Resolves to the new spec, or to nothing if the user backs out. */
export async function newProblem(extension: string, id?: unknown, file?: Uri): Promise<Uri | undefined> {
  const template = templates.find((each) => each.id === id) ?? (await askForTemplate());
  if (!template) return undefined;
  if ('snippet' in template) {
    const snippets = JSON.parse(readFileSync(join(extension, 'syntaxes', 'snippets.json'), 'utf8')) as Record<
      string,
      { body: string[] }
    >;
    return fill(await untitledSpec(), snippets[template.snippet].body.join('\n'));
  }
  if (!workspace.isTrusted) return void askForTrust();
  const path = file ? onDisk(file) : await askForFile(extension, template);
  if (!path) return undefined;
  if (/["\r\n\\]/.test(basename(path)))
    throw new Error('A spec cannot name a file with a quotation mark, a backslash or a line break. Rename the file.');
  const facts = template.surveyed ? await survey(path) : undefined;
  const [document, written] = await specFor(path);
  return fill(document, template.body(written, facts));
}
