import { DefaultValueConverter, type LangiumCoreServices, type Module, type PartialLangiumCoreServices } from 'langium';
import { MultiscaleLexer, MultiscaleTokenBuilder } from './lexer.js';
import { createMultiscaleParser, dueToken } from './parser.js';

/** Names lose their backticks and strings their quotes. Nothing is an escape, so Windows paths stay whole. */
class Unquoter extends DefaultValueConverter {
  override convert(input: string): string {
    return /^[`"'“„]/.test(input) ? input.slice(1, -1) : input;
  }
}

export const syntaxModule: Module<LangiumCoreServices, PartialLangiumCoreServices> = {
  parser: {
    // Two tokens tell a label from a value, and LL(k) tables are ready far sooner than those of ALL(*).
    ParserConfig: () => ({ maxLookahead: 2, recoveryEnabled: false }),
    TokenBuilder: () => new MultiscaleTokenBuilder(),
    Lexer: (services) => new MultiscaleLexer(services),
    LangiumParser: createMultiscaleParser,
    ParserErrorMessageProvider: () => dueToken,
    ValueConverter: () => new Unquoter(),
  },
};
