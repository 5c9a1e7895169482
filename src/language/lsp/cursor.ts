/** Finds what the cursor's place is for, by parsing the text with a name put there. So it holds in unfinished text. */
import { type AstNode, CstUtils, type LeafCstNode } from 'langium';
import type { Span } from '../../../solver/expression/span.js';
import * as ast from '../generated/ast.js';
import { parseTree } from '../parse.js';
import { Scopes } from '../scope.js';
import type { Tree } from '../syntax/parser.js';
import { is, spanOf, type Token } from '../syntax/tokens.js';
import { placeBeside } from './analysis.js';

const probe = '_cursor_';

export interface Cursor {
  /** The name that is being typed, which may be empty. */
  readonly word: Span;
  /** Of the text with the probe in place of the word. */
  readonly tree: Tree;
  /** What holds the probe; absent where the grammar takes no name. */
  readonly node?: AstNode;
  /** The tokens of the statement, before and after the word. */
  readonly before: readonly Token[];
  readonly after: readonly Token[];
}

export function inComment({ text, comments, statements }: Tree, offset: number): boolean {
  const last = statements.at(-1)?.at(-1);
  if (is(last, 'STRAY') && last!.image.startsWith('/*') && offset > last!.startOffset) return true;
  return comments.some(
    ({ start, end }) => start < offset && (offset < end || (offset === end && text[start + 1] !== '*')),
  );
}

export function leafAt(tree: Tree, offset: number): LeafCstNode | undefined {
  return CstUtils.findLeafNodeAtOffset(tree.value.$cstNode!, offset);
}

/** The token that the cursor is in or right after. */
export function tokenAt({ statements }: Tree, offset: number): Token | undefined {
  const statement = statements.findLast(([first]) => first.startOffset < offset);
  const token = statement?.findLast(({ startOffset }) => startOffset < offset);
  return token && offset <= spanOf(token).end ? token : undefined;
}

/** A name that means nothing yet serves as the probe, which spares a second parse. */
function isUnfinished(node: AstNode | undefined): boolean {
  if (!ast.isUse(node)) return false;
  const scopes = Scopes.of(node);
  return !scopes.resolve(node) && !scopes.entry(node) && !scopes.inPlace(node);
}

export function cursorAt(original: Tree, offset: number): Cursor {
  const { text } = original;
  const isWord = (token: Token | undefined): token is Token => /^[\p{L}_`]/u.test(token?.image ?? '');
  const token = [tokenAt(original, offset), tokenAt(original, offset + 1)].find(isWord);
  const word = token ? spanOf(token) : { start: offset, end: offset };
  // An unclosed backtick takes the rest of its line, which is not the user's word.
  const end = is(token, 'STRAY') ? offset : word.end;
  const isReady = is(token, 'ID') && isUnfinished(leafAt(original, word.start)?.astNode);
  const tree = isReady
    ? original
    : placeBeside(original, parseTree(text.slice(0, word.start) + probe + text.slice(end)));
  const leaf = leafAt(tree, word.start);
  const tokens = tree.statements.findLast(([first]) => first.startOffset <= word.start) ?? [];
  return {
    word: { start: word.start, end },
    tree,
    node: isReady || leaf?.text === probe ? leaf?.astNode : undefined,
    before: tokens.filter(({ startOffset }) => startOffset < word.start),
    after: tokens.filter(({ startOffset }) => startOffset > word.start),
  };
}
