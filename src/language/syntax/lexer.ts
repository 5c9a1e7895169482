import type { TokenType } from 'chevrotain';
import { DefaultLexer, DefaultTokenBuilder, type Grammar, type LexerResult } from 'langium';
import type { Span } from '../../../solver/expression/span.js';
import type { Finding } from '../../../solver/problem/finding.js';
import { isStatementWord } from '../statement-guide.js';
import { strayStatement } from './errors.js';
import { foreignPattern, mendHabits } from './habits.js';
import { deepestBrackets, longestText, tooDeep, tooLong } from './limits.js';
import { splitStatements } from './statements.js';
import { endsOperand, is, kindOf, spanOf, type Token } from './tokens.js';

/** An unclosed comment, string or backtick, or else any one character. No rule takes it, so the parser stops there. */
const strayPattern = /\/\*[^]*|``|["`][^\n\r]*|[^]/u;

/** Langium hands a run of comments to one call as its arguments, and a call takes only so many. */
const mostCommentsInTree = 20_000;

export class MultiscaleTokenBuilder extends DefaultTokenBuilder {
  override buildTokens(grammar: Grammar): TokenType[] {
    const types = super.buildTokens(grammar) as TokenType[];
    const named = (name: string): TokenType => types.find((type) => type.name === name)!;
    const extra = (name: string, pattern: RegExp): TokenType => ({
      name,
      PATTERN: this.regexPatternFunction(pattern),
      LINE_BREAKS: true,
    });
    const stray = extra('STRAY', strayPattern);
    for (const type of types) type.LONGER_ALT = /^[a-z]+$/.test(type.name) ? named('ID') : undefined;
    named('/').LONGER_ALT = stray;
    named('-').PATTERN = /[-\u2212]/;
    named('SPACE').GROUP = 'space';
    const first = ['SPACE', 'BLOCK_COMMENT', 'LINE_COMMENT', 'NUMBER'].map(named);
    return [...first, extra('FOREIGN', foreignPattern), ...types.filter((type) => !first.includes(type)), stray];
  }

  protected override findLongerAlt(): TokenType[] {
    return [];
  }
}

/** What the lexer found in the text that it read last. */
export interface Scan {
  /** Every token of each statement, also those that the parser never gets. */
  readonly statements: readonly (readonly Token[])[];
  readonly comments: readonly Span[];
  readonly findings: readonly Finding[];
  /** The first tokens of the statements that were cut short, for which there is a finding already. */
  readonly cut: ReadonlySet<Token>;
}

export class MultiscaleLexer extends DefaultLexer {
  scan: Scan = { statements: [], comments: [], findings: [], cut: new Set() };

  override tokenize(text: string): LexerResult {
    const fits = text.length <= longestText;
    const raw = super.tokenize(fits ? text : '');
    const mended = mendHabits(raw.tokens, text, this.definition);
    const split = splitStatements(mended.tokens, this.definition.ID);
    const findings = [...(fits ? [] : [tooLong()]), ...mended.findings, ...split.findings];
    const cut = new Set<Token>();
    const tokens = split.statements.flatMap((statement) => {
      if (!isStatementWord(kindOf(statement[0]))) {
        findings.push(strayStatement(statement));
        return [];
      }
      const excess = firstTooDeep(statement);
      if (!excess) return statement;
      findings.push(tooDeep(spanOf(statement[excess.index]), excess.levels));
      cut.add(statement[0]);
      return statement.slice(0, excess.index);
    });
    const comments = [...raw.hidden.map(spanOf), ...mended.comments].sort((a, b) => a.start - b.start);
    this.scan = { statements: split.statements, comments, findings, cut };
    return { tokens, hidden: raw.hidden.slice(0, mostCommentsInTree), errors: [] };
  }
}

function firstTooDeep(tokens: readonly Token[]): { index: number; levels: number } | undefined {
  const depths: number[] = [];
  for (const [index, token] of tokens.entries()) {
    if (is(token, ')', ']', 'else')) depths.pop();
    if (!is(token, '(', '[', 'if')) continue;
    const groups = is(token, '(') && !endsOperand(tokens[index - 1]);
    const depth = (depths.at(-1) ?? 0) + (groups ? 1 : 2);
    if (depth > deepestBrackets) return { index, levels: depths.length };
    depths.push(depth);
  }
  return undefined;
}
