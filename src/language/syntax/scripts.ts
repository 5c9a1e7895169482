/** Lines of a Python or MATLAB script that have no counterpart in a spec. Each draws one finding, and is then skipped. */
import { type Finding, replacement } from '../../../solver/problem/finding.js';
import { isStatementWord } from '../statement-guide.js';
import { endsOperand, is, kindOf, onOneLine, spanOf, syntaxError, type Token } from './tokens.js';

/** `isBlock` takes the indented lines below too. The others can be removed. */
const lines: readonly { readonly words: string; readonly advice: string; readonly isBlock?: true }[] = [
  { words: 'import from using', advice: 'A spec imports nothing: all functions of the library are at hand.' },
  { words: 'clear clc close', advice: 'A spec is no script, and each run starts afresh.' },
  {
    words: 'plot plt figure surf',
    advice: "The solution and the coefficients are plotted without asking, and so is a field that a 'let' names.",
  },
  { words: 'solve', advice: 'A spec only states the problem. Run solves it.' },
  {
    words: 'print disp fprintf',
    advice: "A value is reported by an output, as in 'output peak = maximum(u)'.",
    isBlock: true,
  },
  { words: 'def function', advice: "A function is defined as in 'let g(s) = s^2'.", isBlock: true },
  { words: 'for while', advice: "There are no loops. To repeat a run, write 'sweep n in [8, 16, 32]'.", isBlock: true },
];

/** `previous` is the last token that was kept. Gives the index of the last token to skip. */
export function scriptLine(
  raw: readonly Token[],
  i: number,
  previous: Token | undefined,
): { finding: Finding; last: number } | undefined {
  const token = raw[i];
  // No name can follow a whole operand, so none of this is valid.
  if (!is(token, 'ID') || onOneLine(raw[i - 1], token) || (previous && !endsOperand(previous) && !is(previous, '%')))
    return undefined;
  const line = lines.find(({ words }) => words.split(' ').includes(token.image));
  if (!line || is(raw[i + 1], '=')) return undefined;
  const continues = (next: Token): boolean =>
    next.startLine === token.startLine ||
    (!!line.isBlock && next.startColumn! > token.startColumn! && !isStatementWord(kindOf(next)));
  let last = i;
  while (raw[last + 1] && continues(raw[last + 1])) last++;
  if (line.isBlock && raw[last + 1]?.image === 'end') last++;
  const span = { start: token.startOffset, end: spanOf(raw[last]).end };
  return {
    finding: syntaxError(token, line.advice, ...(line.isBlock ? [] : [replacement('Remove the line', span, '')])),
    last,
  };
}
