import { EOF, isRecognitionException, type IParserErrorMessageProvider } from 'chevrotain';
import { createParser, LangiumParser } from 'langium';
import type { AstNode, CstNodeBuilder, LangiumCoreServices, ParseResult } from 'langium';
import type { Finding } from '../../../solver/problem/finding.js';
import type { Document } from '../generated/ast.js';
import { isStatementWord } from '../statement-guide.js';
import { explain } from './errors.js';
import { recognizeIdiom } from './idioms.js';
import type { MultiscaleLexer, Scan } from './lexer.js';
import { kindOf, type Token } from './tokens.js';

/** A statement with a mistake is in the tree as far as it could be read, so any of its parts may be absent. */
export interface Tree extends ParseResult<Document>, Pick<Scan, 'statements' | 'comments' | 'findings'> {
  readonly text: string;
}

/** Chevrotain only names the token that was due; `explain` words the message. */
export const dueToken: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => expected.name,
  buildNoViableAltMessage: () => '',
  buildEarlyExitMessage: () => '',
  buildNotAllInputParsedMessage: () => '',
};

/** Chevrotain's protected view of its input. */
interface Input {
  LA(ahead: number): Token;
  SKIP_TOKEN(): Token;
}

/** Recovers at the next statement word and nowhere else, so that one mistake draws one finding. */
class MultiscaleParser extends LangiumParser {
  private text = '';
  private findings: Finding[] = [];
  private statements = new Map<Token, readonly Token[]>();

  constructor(services: LangiumCoreServices) {
    super(services);
    // Langium seeks a place for the comments before each token even if there are none, which is quadratic in a sum.
    const builder: CstNodeBuilder = this['nodeBuilder'];
    const addComments = builder.addHiddenNodes.bind(builder);
    builder.addHiddenNodes = (comments) => (comments.length > 0 ? addComments(comments) : undefined);
  }

  override parse<T extends AstNode = AstNode>(text: string): ParseResult<T> {
    this.text = text;
    this.findings = [];
    this.statements.clear();
    const result = super.parse<Document>(text);
    const { statements, comments, findings } = this.scan;
    const tree: Tree = { ...result, text, statements, comments, findings: [...findings, ...this.findings] };
    return tree as ParseResult as ParseResult<T>;
  }

  /** The grammar's first repetition is that of the statements. */
  override many(...[index, callback]: Parameters<LangiumParser['many']>): void {
    if (this.isRecording() || this.getRuleStack().length > 1) return super.many(index, callback);
    for (const tokens of this.scan.statements) this.statements.set(tokens[0], tokens);
    super.many(index, { ...callback, DEF: () => this.statement(callback.DEF) });
  }

  private get scan(): Scan {
    return (this.lexer as MultiscaleLexer).scan;
  }

  private statement(rule: () => unknown): void {
    const input = this.wrapper as unknown as Input;
    const atEnd = (): boolean => input.LA(1).tokenType === EOF || isStatementWord(kindOf(input.LA(1)));
    const first = input.LA(1);
    let expected = 'end';
    try {
      rule();
      if (atEnd()) return;
    } catch (error) {
      if (!(error instanceof Error && isRecognitionException(error))) throw error;
      expected = error.message;
    }
    const tokens = this.statements.get(first)!;
    const index = atEnd() ? tokens.length : tokens.indexOf(input.LA(1));
    if (!this.scan.cut.has(first))
      this.findings.push(recognizeIdiom(this.text, tokens, index) ?? explain(tokens, index, expected));
    while (!atEnd()) input.SKIP_TOKEN();
  }
}

export function createMultiscaleParser(services: LangiumCoreServices): LangiumParser {
  const parser = createParser(services.Grammar, new MultiscaleParser(services), services.parser.Lexer.definition);
  parser.finalize();
  return parser;
}
