/** One suggestion of each kind. `bare` leaves out the brackets or `=` that the text has already. */
import { type CompletionItem, CompletionItemKind, InsertTextFormat } from 'vscode-languageserver';
import { type Category, type Entry, type Parameter, signature } from '../../../solver/problem/entry.js';
import { writtenGroup } from '../../../solver/problem/library/gmsh.js';
import { written } from '../../../solver/problem/words.js';
import * as ast from '../generated/ast.js';
import { isParameter } from '../scope.js';
import { statementGuide, type StatementWord } from '../statement-guide.js';
import type { Tree } from '../syntax/parser.js';
import {
  describeChoice,
  describeDeclared,
  describeEntry,
  describeParameter,
  describeStatement,
} from './documentation.js';

export const suggest = { title: 'Suggest', command: 'editor.action.triggerSuggest' };
const showParameters = { title: 'Show parameters', command: 'editor.action.triggerParameterHints' };

const kinds: Readonly<Partial<Record<Category, CompletionItemKind>>> = {
  side: CompletionItemKind.EnumMember,
  type: CompletionItemKind.TypeParameter,
  domain: CompletionItemKind.Class,
  mesh: CompletionItemKind.Class,
  method: CompletionItemKind.Class,
  scheme: CompletionItemKind.Class,
};

function snippet(insertText: string): Partial<CompletionItem> {
  return { insertText, insertTextFormat: InsertTextFormat.Snippet };
}

function literal(text: string): string {
  return text.replace(/[$}\\]/g, '\\$&');
}

export function keywordItem(word: string): CompletionItem {
  return { label: word, kind: CompletionItemKind.Keyword };
}

export function statementItem(word: StatementWord, bare: boolean): CompletionItem {
  const { snippet: rest } = statementGuide[word];
  const item = { ...keywordItem(word), documentation: describeStatement(word) };
  if (bare) return item;
  return rest ? { ...item, ...snippet(`${word} ${rest}`) } : { ...item, insertText: `${word} `, command: suggest };
}

export function entryItem(entry: Entry, bare: boolean): CompletionItem {
  const { name, category, parameters, example } = entry;
  const kind = kinds[category] ?? (parameters ? CompletionItemKind.Function : CompletionItemKind.Constant);
  const item = { label: name, kind, detail: signature(entry), documentation: describeEntry(entry) };
  if (!parameters || bare) return item;
  // A shape is easier to change than to write.
  const sample =
    category === 'domain' && parameters[0]?.type.kind !== 'path' && /^\w+\(([^()]*)\)$/.exec(example ?? '');
  if (sample) return { ...item, ...snippet(`${name}(\${1:${literal(sample[1])}})`), command: showParameters };
  const holes = parameters
    .filter((parameter) => parameter.required)
    .map(({ name, positional }, i) => (positional ? `\${${i + 1}:${name}}` : `${name} = $${i + 1}`));
  const inside = holes.join(', ') || (parameters.length > 0 ? '$1' : '');
  return { ...item, ...snippet(`${name}(${inside})`), command: showParameters };
}

export function labelItem(parameter: Parameter, bare: boolean): CompletionItem {
  const { name, type } = parameter;
  const item = { label: name, kind: CompletionItemKind.Property, documentation: describeParameter(parameter) };
  if (bare) return item;
  return { ...item, insertText: `${name} = `, command: ['choice', 'entry'].includes(type.kind) ? suggest : undefined };
}

export function choiceItem(value: string, help: string): CompletionItem {
  return { label: value, kind: CompletionItemKind.EnumMember, documentation: describeChoice(value, help) };
}

/** For a name that has no entry in the catalog. */
export function plainItem(name: string, kind: CompletionItemKind): CompletionItem {
  return { label: name, kind, insertText: written(name) };
}

/** A side or region of a mesh file. One named `all` differs from the whole boundary only by its backticks. */
export function groupItem(name: string): CompletionItem {
  const insertText = writtenGroup(name);
  const label = name === 'all' ? insertText : name;
  return { label, kind: CompletionItemKind.EnumMember, detail: 'physical group', insertText };
}

export function declaredItem(tree: Tree, declared: ast.Declared, bare: boolean): CompletionItem {
  const statement = declared.$container;
  const parameters = ast.isDefinition(statement) && !isParameter(declared) ? statement.parameters : [];
  const item = {
    ...plainItem(declared.name, parameters.length > 0 ? CompletionItemKind.Function : CompletionItemKind.Variable),
    detail: isParameter(declared) ? 'parameter' : statement.word,
    documentation: describeDeclared(tree, declared),
  };
  if (parameters.length === 0 || bare) return item;
  const holes = parameters.map(({ name }, i) => `\${${i + 1}:${literal(written(name))}}`);
  return { ...item, ...snippet(`${literal(written(declared.name))}(${holes.join(', ')})`) };
}
