/** Cuts the tokens into statements before they are parsed, so that a mistake never reaches past its own. */
import type { TokenType } from 'chevrotain';
import type { Finding } from '../../../solver/problem/finding.js';
import { reservedWords } from '../../../solver/problem/words.js';
import { isStatementWord } from '../statement-guide.js';
import { reservedName } from './errors.js';
import { endsOperand, is, kindOf, onOneLine, retype, type Token } from './tokens.js';

export interface Split {
  /** One that starts with no statement word is a mistake. */
  readonly statements: Token[][];
  readonly findings: Finding[];
}

/** Also turns each reserved word that stands for a name into one, of type `name`. */
export function splitStatements(tokens: readonly Token[], name: TokenType): Split {
  const statements: Token[][] = [];
  const misused = new Map<string, Token[]>();
  let open = 0;
  tokens.forEach((token, i) => {
    if (reservedWords.includes(kindOf(token))) {
      if (belongsToOption(tokens, i) || isMember(tokens, i) || isProse(tokens, i) || (open > 0 && isCutOff(tokens, i)))
        retype(token, name);
      else if (isMisused(tokens, i)) {
        retype(token, name);
        if (!misused.get(token.image)?.push(token)) misused.set(token.image, [token]);
      }
    }
    const current = statements.at(-1);
    if (!current || isStatementWord(kindOf(token)) || (open <= 0 && startsAfresh(token, current))) {
      statements.push([token]);
      open = 0;
    } else current.push(token);
    if (is(token, '(', '[', 'if')) open++;
    else if (is(token, ')', ']', 'else')) open--;
  });
  return { statements, findings: [...misused.values()].map(reservedName) };
}

function belongsToOption(tokens: readonly Token[], i: number): boolean {
  const opensArgument = (at: number): boolean => is(tokens[at - 1], '(', ',') && is(tokens[at + 1], '=');
  if (opensArgument(i)) return true;
  if (!opensArgument(i - 2)) return false;
  const endsLine = onOneLine(tokens[i - 1], tokens[i]) && !onOneLine(tokens[i], tokens[i + 1]);
  return is(tokens[i + 1], ',', ')') || (endsLine && isStatementWord(tokens[i].image));
}

function isMember(tokens: readonly Token[], i: number): boolean {
  return is(tokens[i - 1], '.') && onOneLine(tokens[i - 1], tokens[i]);
}

/** In `… = f in domain`, the mistake is the `in`. */
function isProse(tokens: readonly Token[], i: number): boolean {
  return (
    is(tokens[i], 'domain') &&
    is(tokens[i - 1], 'in') &&
    !is(tokens[i - 3], 'sweep') &&
    onOneLine(tokens[i - 1], tokens[i])
  );
}

/** In brackets, it may be a label that is still being typed. The open bracket is then the one mistake. */
function isCutOff(tokens: readonly Token[], i: number): boolean {
  const last =
    i + 1 === tokens.length || (isStatementWord(kindOf(tokens[i + 1])) && !onOneLine(tokens[i], tokens[i + 1]));
  return last && is(tokens[i - 1], '(', ',') && onOneLine(tokens[i - 1], tokens[i]);
}

/** Where a name or value is due, a reserved word is either meant as one, or shows that it is missing. */
function isMisused(tokens: readonly Token[], i: number): boolean {
  const [previous, token, next] = [tokens[i - 1], tokens[i], tokens[i + 1]];
  if (!previous || endsOperand(previous) || is(previous, '%', 'STRAY')) return false;
  if (is(next, '=', ',', ')', ']', ':', '*', '/', '^') && onOneLine(token, next)) return true;
  if (!isStatementWord(token.image) || !onOneLine(previous, token)) return false;
  return !(is(next, 'ID') && onOneLine(token, next));
}

/** A name at the margin, after what is complete, was meant to start a statement. */
function startsAfresh(token: Token, current: readonly Token[]): boolean {
  const previous = current.at(-1);
  if (!is(token, 'ID') || onOneLine(previous, token) || token.startColumn! > current[0].startColumn!) return false;
  return endsOperand(previous) || is(previous, '%');
}
