/** Offers what fits the cursor's place and the problem. */
import { type AstNode, AstUtils } from 'langium';
import type { CompletionProvider } from 'langium/lsp';
import { type CompletionItem, CompletionItemKind } from 'vscode-languageserver';
import type { Category } from '../../../solver/problem/entry.js';
import { statementWords } from '../../../solver/problem/words.js';
import { catalog } from '../../../solver/run/catalog.js';
import * as ast from '../generated/ast.js';
import { headed, inSubject, isOutput, isParameter, Scopes, statementOf } from '../scope.js';
import { isStatementWord } from '../statement-guide.js';
import type { Tree } from '../syntax/parser.js';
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
import { choiceFits, entryFits, labelFits, type Place, statementFits } from './relevance.js';
import { traitsOf } from './traits.js';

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
    return missingLabels(tree, node.$container, is(after[0], '='));
  }
  if (!ast.isSweep(node.$container)) return [];
  const constants = scopes.declarations.filter(({ $container: { word } }) => word === 'param' || word === 'scale');
  return constants.map((constant) => declaredItem(tree, constant, true));
}

function placeOf(tree: Tree, node: AstNode): Place {
  const { word } = statementOf(node);
  const scopes = Scopes.of(node);
  const argument = AstUtils.getContainerOfType(node, ast.isArgument);
  const inConstant = (outer: AstNode): boolean =>
    ast.isIndex(outer) ||
    (ast.isArgument(outer) && ['number', 'range', 'array'].includes(scopes.parameterOf(outer)?.type.kind ?? ''));
  const given = (argument?.$container.arguments ?? []).flatMap(({ label, value }) =>
    label ? [[label.text, value?.$cstNode?.text ?? ''] as const] : [],
  );
  const isConstant =
    ['param', 'scale', 'sweep', 'domain', 'mesh', 'time'].includes(word) ||
    AstUtils.hasContainerOfType(node, inConstant);
  return { ...traitsOf(analyze(tree)), word, isConstant, option: argument?.label?.text, given: new Map(given) };
}

function statements({ tree, word }: Cursor): CompletionItem[] {
  const restOfLine = /[^\s/]*[^\S\n\r]*([^\s/]?)/y;
  restOfLine.lastIndex = word.start;
  const bare = restOfLine.exec(tree.text)![1] !== '';
  const [present, traits] = [tree.statements.map(([first]) => kindOf(first)), traitsOf(analyze(tree))];
  return statementWords.filter((each) => statementFits(each, present, traits)).map((each) => statementItem(each, bare));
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
function labels({ tree, before }: Cursor, use: ast.Use): CompletionItem[] {
  const argument = headed(use)?.$container;
  return ast.isArgument(argument) && !argument.label && is(before.at(-1), '(', ',')
    ? missingLabels(tree, argument, false)
    : [];
}

function missingLabels(tree: Tree, argument: ast.Argument, bare: boolean): CompletionItem[] {
  const place = placeOf(tree, argument);
  return (Scopes.of(argument).called(argument.$container)?.parameters ?? [])
    .filter(({ name, positional }) => !positional && !place.given.has(name) && labelFits(name, place))
    .map((parameter) => labelItem(parameter, bare));
}

function values({ tree, before, after }: Cursor, use: ast.Use): CompletionItem[] {
  const scopes = Scopes.of(use);
  const bare = is(after[0], '(');
  const place = placeOf(tree, use);
  const library = (...categories: Category[]): CompletionItem[] =>
    categories
      .flatMap((category) => catalog.of(category))
      .filter((entry) => entryFits(entry, place))
      .map((entry) => entryItem(entry, bare));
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
  if (type.kind === 'choice')
    return Object.entries(type.values)
      .filter(([value]) => choiceFits(value, place))
      .map(([value, help]) => choiceItem(value, help));
  if (type.kind === 'entry') return library(type.category);
  if (ast.isArgument(owner) && !owner.label && scopes.called(owner.$container) && !scopes.parameterOf(owner)) return [];
  if (type.kind === 'place' && word !== 'side') {
    if (word === 'method' || word === 'reference') return [...declaredBy('region'), ...regions()];
    if (!ast.isBoundary(statement)) return [...sides(), ...declaredBy('side', 'region'), ...regions()];
    const listed = statement.sides.map(({ $cstNode }) => $cstNode?.text);
    return [...sides(), ...declaredBy('side')].filter(({ label, insertText }) => !listed.includes(insertText ?? label));
  }
  if (word === 'initial' && !before.some((token) => is(token, '='))) {
    const rates = before.length === 1 && place.order !== 1 ? library('function') : [];
    return [...declaredBy('unknown'), ...rates.filter(({ label }) => label === 'dt')];
  }
  if (word === 'domain' && !AstUtils.hasContainerOfType(use, (node) => ast.isSuffix(node) || ast.isList(node))) {
    return library('domain');
  }
  if (inSubject(use) && !AstUtils.hasContainerOfType(use, ast.isIndex)) {
    return [...own(isOutput), ...(owner ? [] : library('statistic'))];
  }

  const reports = word === 'output' || word === 'expect';
  const constant = place.isConstant;
  const isDatum = ['region', 'side', 'initial', 'method', 'reference'].includes(word);
  const hidden = [
    ...(reports && !constant ? [] : ['reference']),
    ...(constant || isDatum ? ['unknown'] : []),
    ...(constant ? ['region', 'side'] : []),
  ];
  const fits = (declared: ast.Declared): boolean =>
    isParameter(declared) || (declared.$container !== statement && !hidden.includes(declared.$container.word));
  const items = [
    ...(word === 'boundary' && is(before.at(-1), ':') ? [...declaredBy('unknown'), ...library('boundary')] : []),
    ...own(fits),
    ...(word === 'side' || scopes.inPlace(use) ? sides() : []),
    ...(constant ? [] : regions()),
    ...(word === 'output' && !constant ? library('measure') : []),
    ...((word === 'boundary' || word === 'output') && !constant
      ? library('boundary').filter(({ label }) => label !== 'periodic' && label !== 'free_drainage')
      : []),
    ...library('constant', 'function'),
    ...(word === 'domain' ? library('domain') : []),
    ...['if', 'not'].map(keywordItem),
  ];
  // A library name that the user has taken cannot be reached, even where the user's own is not offered.
  const taken = new Set(scopes.visible(use).flatMap((declared) => (fits(declared) ? [] : [declared.name])));
  return items.filter(({ label }) => !taken.has(label));
}
