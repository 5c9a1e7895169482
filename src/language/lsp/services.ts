import { EmptyFileSystem, inject, type Module } from 'langium';
import type {
  LangiumServices,
  LangiumSharedServices,
  PartialLangiumServices,
  PartialLangiumSharedServices,
} from 'langium/lsp';
import { createDefaultModule, createDefaultSharedModule } from 'langium/lsp';
import type { Connection } from 'vscode-languageserver';
import { SolverThread } from '../../runtime/solver-thread.js';
import { MultiscaleGeneratedModule, MultiscaleGeneratedSharedModule } from '../generated/module.js';
import { syntaxModule } from '../syntax/module.js';
import { restrictFiles } from './analysis.js';
import { CheckQueue } from './check-queue.js';
import { runLenses } from './code-lens.js';
import { completion } from './completion.js';
import { Diagnostics } from './diagnostics.js';
import { OpenDocumentBuilder, OpenDocumentHandler, SingleLanguage } from './documents.js';
import { folding } from './folding.js';
import { formatter } from './formatting.js';
import { hoverProvider } from './hover.js';
import { Notes } from './notes.js';
import { pathLinks } from './paths.js';
import { QuickFixes } from './quick-fixes.js';
import { LazyLinker, MultiscaleReferences, MultiscaleScopeProvider, noIndex, noSymbols } from './references.js';
import { MultiscaleRename } from './rename.js';
import { SemanticColors } from './semantic-tokens.js';
import { signatureHelp } from './signature-help.js';
import { documentSymbols } from './symbols.js';

/** Langium's file system is empty on purpose: no spec refers to another, so only open documents are ever parsed. */
export function createServices(connection: Connection): LangiumSharedServices {
  const notes = new Notes(connection);
  const [quickChecks, checks] = (['quick', 'full'] as const).map((kind) => new CheckQueue(new SolverThread(), kind));
  const diagnostics = new Diagnostics(connection, quickChecks, checks, notes);
  const sharedModule: Module<LangiumSharedServices, PartialLangiumSharedServices> = {
    ServiceRegistry: (services) => new SingleLanguage(services),
    workspace: { DocumentBuilder: (services) => new OpenDocumentBuilder(services) },
    lsp: {
      DocumentUpdateHandler: (services) => new OpenDocumentHandler(services, diagnostics),
      WorkspaceSymbolProvider: () => undefined,
    },
  };
  const languageModule: Module<LangiumServices, PartialLangiumServices> = {
    parser: {
      GrammarConfig: () => ({ multilineCommentRules: ['BLOCK_COMMENT'], nameRegexp: /^[\p{L}\p{M}\p{N}_`]$/u }),
    },
    workspace: { ReferenceDescriptionProvider: () => noIndex },
    references: {
      Linker: (services) => new LazyLinker(services),
      ScopeComputation: () => noSymbols,
      ScopeProvider: (services) => new MultiscaleScopeProvider(services),
      References: (services) => new MultiscaleReferences(services),
    },
    lsp: {
      CodeActionProvider: (services) => new QuickFixes(services.shared, diagnostics),
      CodeLensProvider: () => runLenses(notes),
      CompletionProvider: () => completion,
      DocumentLinkProvider: () => pathLinks,
      DocumentSymbolProvider: () => documentSymbols,
      FoldingRangeProvider: () => folding,
      Formatter: () => formatter,
      HoverProvider: () => hoverProvider(notes),
      InlayHintProvider: (services) => notes.listen(services.shared),
      RenameProvider: (services) => new MultiscaleRename(services),
      SemanticTokenProvider: (services) => new SemanticColors(services),
      SignatureHelp: () => signatureHelp,
    },
  };
  const context = { connection, ...EmptyFileSystem };
  const shared = inject(createDefaultSharedModule(context), MultiscaleGeneratedSharedModule, sharedModule);
  const language = inject(createDefaultModule({ shared }), MultiscaleGeneratedModule, syntaxModule, languageModule);
  shared.ServiceRegistry.register(language);
  shared.lsp.LanguageServer.onInitialize(({ initializationOptions }) =>
    restrictFiles(initializationOptions?.restricted === true),
  );
  return shared;
}
