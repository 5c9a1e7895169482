/** Offers what fits the cursor's place. */
import { AstUtils } from 'langium';
import type { CompletionProvider } from 'langium/lsp';
import { type CompletionItem, CompletionItemKind } from 'vscode-languageserver';
import type { Category } from '../../../solver/problem/entry.js';
import { statementWords } from '../../../solver/problem/words.js';
import { catalog } from '../../../solver/run/catalog.js';
import * as ast from '../generated/ast.js';
import { headed, inSubject, isOutput, isParameter, Scopes, statementOf } from '../scope.js';
import { isStatementWord } from '../statement-guide.js';
import { is, kindOf, spanOf, type Token } from '../syntax/tokens.js';
import { analyze, rangeOf, treeOf } from './analysis.js';
import {
  choiceItem,
  declaredItem,
  entryItem,
  groupItem,
  keywordItem,
  labelItem,
  plainItem,
  statementItem,
} from './completion-items.js';
import { type Cursor, cursorAt, inComment, tokenAt } from './cursor.js';
import { pathItems } from './paths.js';

export const completion: CompletionProvider = {
  completionOptions: { triggerCharacters: ['"', '/'] },
  getCompletion(document, { position, context }) {
    const [tree, text] = [treeOf(document), document.textDocument];
    const offset = text.offsetAt(position);
    const token = tokenAt(tree, offset);
    if (token && inString(token, offset)) return { isIncomplete: false, items: pathItems(document, token, offset) };
    if (context?.triggerCharacter || inComment(tree, offset) || is(token, 'NUMBER'))
      return { isIncomplete: false, items: [] };
    const cursor = cursorAt(tree, offset);
    const range = rangeOf(text, cursor.word);
    const quoted = tree.text[cursor.word.start] === '`';
    const offered = new Set<string>();
    const items = suggestions(cursor)
      .filter(({ label, kind }) => offered.size < offered.add(`${kind === CompletionItemKind.Property} ${label}`).size)
      .map(({ insertText, ...item }, rank) => ({
        ...item,
        sortText: String(rank).padStart(5, '0'),
        filterText: quoted && !item.label.startsWith('`') ? `\`${item.label}\`` : item.label,
        textEdit: { range, newText: insertText ?? item.label },
      }));
    return { isIncomplete: false, items };
  },
};

function inString(token: Token, offset: number): boolean {
  return is(token, 'STRING') ? offset < spanOf(token).end : is(token, 'STRAY') && token.image.startsWith('"');
}

/** The best fit first; of two with one name, the first hides the second. */
function suggestions(cursor: Cursor): CompletionItem[] {
  const { node, tree, after } = cursor;
  if (!node) return words(cursor);
  const scopes = Scopes.of(node);
  if (ast.isUse(node)) return [...labels(cursor, node), ...values(cursor, node), ...freshStatements(cursor)];
  if (ast.isMember(node)) {
    const unknowns = scopes.declarations.filter((declared) => scopes.resolveMember(node, declared.name) === declared);
    if (unknowns.length > 0) return unknowns.map((unknown) => declaredItem(tree, unknown, true));
    const regions = analyze(tree).outline.cells?.get(cursor.before.at(-2)?.image.replaceAll('`', '') ?? '');
    if (regions) return regions.map(groupItem);
    const axes = ['x', 'y', 'z'].slice(0, analyze(tree).outline.dimension);
    return axes.map((axis) => plainItem(axis, CompletionItemKind.Field));
  }
  if (ast.isWord(node)) {
    if (ast.isUnknowns(node.$container)) return catalog.of('type').map((type) => entryItem(type, true));
    return missingLabels(node.$container, is(after[0], '='));
  }
  if (!ast.isSweep(node.$container)) return [];
  const constants = scopes.declarations.filter(({ $container: { word } }) => word === 'param' || word === 'scale');
  return constants.map((constant) => declaredItem(tree, constant, true));
}

function statements({ tree, word }: Cursor): CompletionItem[] {
  const restOfLine = /[^\s/]*[^\S\n\r]*([^\s/]?)/y;
  restOfLine.lastIndex = word.start;
  const bare = restOfLine.exec(tree.text)![1] !== '';
  return statementWords.map((statementWord) => statementItem(statementWord, bare));
}

function startsLine({ tree: { text }, word: { start } }: Cursor): boolean {
  return text.slice(text.lastIndexOf('\n', start - 1) + 1, start).trim() === '';
}

/** At the margin, the line above may just have been left unfinished. */
function freshStatements(cursor: Cursor): CompletionItem[] {
  return /[\n\r]/.test(cursor.tree.text[cursor.word.start - 1]) ? statements(cursor) : [];
}

/** Where no name can stand, after a complete operand or statement: the words that can go on from there. */
function words(cursor: Cursor): CompletionItem[] {
  const { before } = cursor;
  const word = kindOf(before[0]);
  if (!isStatementWord(word)) return before.length === 0 || startsLine(cursor) ? statements(cursor) : [];
  const open: string[] = [];
  for (const token of before) {
    if (is(token, ')', ']', 'then', 'else')) open.pop();
    if (is(token, '(', '[', 'if', 'then')) open.push(kindOf(token));
  }
  const has = (kind: string): boolean => before.some((token) => is(token, kind));
  const due = open.at(-1) === 'if' ? ['then', 'and', 'or'] : open.at(-1) === 'then' ? ['else'] : [];
  if (word === 'sweep' && !has('in')) due.push('in');
  if (word === 'expect' && open.length === 0 && has('=') && !has('within')) due.push('within');
  if (word === 'region' || word === 'side' || (word !== 'expect' && ['<', '<=', '>', '>='].some(has)))
    due.push('and', 'or');
  const fresh = open.length === 0 && startsLine(cursor) ? statements(cursor) : freshStatements(cursor);
  return [...due.map(keywordItem), ...fresh];
}

/** Where the name could as well become the label of its argument. */
function labels({ before }: Cursor, use: ast.Use): CompletionItem[] {
  const argument = headed(use)?.$container;
  return ast.isArgument(argument) && !argument.label && is(before.at(-1), '(', ',')
    ? missingLabels(argument, false)
    : [];
}

function missingLabels({ $container: call }: ast.Argument, bare: boolean): CompletionItem[] {
  const given = call.arguments.map(({ label }) => label?.text);
  return (Scopes.of(call).called(call)?.parameters ?? [])
    .filter(({ name, positional }) => !positional && !given.includes(name))
    .map((parameter) => labelItem(parameter, bare));
}

function values({ tree, after }: Cursor, use: ast.Use): CompletionItem[] {
  const scopes = Scopes.of(use);
  const bare = is(after[0], '(');
  const library = (...categories: Category[]): CompletionItem[] =>
    categories.flatMap((category) => catalog.of(category)).map((entry) => entryItem(entry, bare));
  const own = (fits: (declared: ast.Declared) => boolean): CompletionItem[] =>
    scopes
      .visible(use)
      .filter(fits)
      .map((declared) => declaredItem(tree, declared, bare));
  const declaredBy = (...kinds: string[]): CompletionItem[] => own(({ $container }) => kinds.includes($container.word));
  const sides = (): CompletionItem[] => {
    const { sides: named, imported, dimension } = analyze(tree).outline;
    if (!imported && dimension === undefined) return library('side');
    const fromLibrary = (imported ? ['all'] : ['all', ...named]).flatMap((side) => catalog.find(side, 'side') ?? []);
    return [...fromLibrary.map((entry) => entryItem(entry, true)), ...(imported ? named.map(groupItem) : [])];
  };
  const regions = (): CompletionItem[] => analyze(tree).outline.regions.map(groupItem);

  const type = scopes.typeAt(use);
  const statement = statementOf(use);
  const { word } = statement;
  const owner = headed(use)?.$container;
  if (type.kind === 'choice') return Object.entries(type.values).map(([value, help]) => choiceItem(value, help));
  if (type.kind === 'entry') return library(type.category);
  if (ast.isArgument(owner) && !owner.label && scopes.called(owner.$container) && !scopes.parameterOf(owner)) return [];
  if (type.kind === 'place' && word !== 'side') {
    return [
      ...sides(),
      ...(word === 'boundary' ? declaredBy('side') : [...declaredBy('side', 'region'), ...regions()]),
    ];
  }
  if (word === 'domain' && !AstUtils.hasContainerOfType(use, (node) => ast.isSuffix(node) || ast.isList(node))) {
    return library('domain');
  }
  if (inSubject(use) && !AstUtils.hasContainerOfType(use, ast.isIndex)) {
    return [...own(isOutput), ...(owner ? [] : library('statistic'))];
  }

  const reports = word === 'output' || word === 'expect';
  const constant =
    ['param', 'scale', 'sweep', 'mesh', 'time'].includes(word) || ['number', 'range', 'array'].includes(type.kind);
  const hidden = constant ? ['unknown', 'reference', 'region', 'side'] : reports ? [] : ['reference'];
  const fits = (declared: ast.Declared): boolean =>
    isParameter(declared) || (declared.$container !== statement && !hidden.includes(declared.$container.word));
  const items = [
    ...own(fits),
    ...(word === 'side' || scopes.inPlace(use) ? sides() : []),
    ...(constant || word === 'domain' ? [] : regions()),
    ...(word === 'output' ? library('measure') : []),
    ...(word === 'boundary' || word === 'output' ? library('boundary') : []),
    ...library('constant', 'function'),
    ...(word === 'domain' ? library('domain') : []),
    ...['if', 'not'].map(keywordItem),
  ];
  // A library name that the user has taken cannot be reached, even where the user's own is not offered.
  const taken = new Set(scopes.visible(use).flatMap((declared) => (fits(declared) ? [] : [declared.name])));
  return items.filter(({ label }) => !taken.has(label));
}
