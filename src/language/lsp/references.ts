/** Links names as scope.ts binds them, which gives Langium its definitions, references and highlights. */
import type {
  AstNode,
  AstNodeDescriptionProvider,
  CstNode,
  LangiumCoreServices,
  ReferenceDescription,
  ReferenceDescriptionProvider,
  ReferenceInfo,
  Scope,
  ScopeComputation,
  ScopeProvider,
} from 'langium';
import {
  AstUtils,
  CstUtils,
  DefaultLinker,
  DefaultReferences,
  EMPTY_SCOPE,
  isReference,
  MapScope,
  MultiMap,
  stream,
} from 'langium';
import * as ast from '../generated/ast.js';
import { Scopes } from '../scope.js';

// A keystroke builds no index and links nothing: names are few, and each is looked up when it is asked about.
export const noSymbols: ScopeComputation = {
  collectExportedSymbols: async () => [],
  collectLocalSymbols: async () => new MultiMap(),
};

export const noIndex: ReferenceDescriptionProvider = { createDescriptions: async () => [] };

export class LazyLinker extends DefaultLinker {
  override link(): Promise<void> {
    return Promise.resolve();
  }
}

export class MultiscaleScopeProvider implements ScopeProvider {
  private readonly descriptions: AstNodeDescriptionProvider;

  constructor(services: LangiumCoreServices) {
    this.descriptions = services.workspace.AstNodeDescriptionProvider;
  }

  getScope({ container, reference: { $refText: name } }: ReferenceInfo): Scope {
    const scopes = Scopes.of(container);
    const declared = ast.isMember(container)
      ? scopes.resolveMember(container, name)
      : scopes.resolve(container as ast.Use);
    return declared ? new MapScope([this.descriptions.createDescription(declared, name)]) : EMPTY_SCOPE;
  }
}

/** The name in a `sweep` is a declaration to the grammar, but mostly a use of a `param`. */
export class MultiscaleReferences extends DefaultReferences {
  override findDeclarations(source: CstNode): AstNode[] {
    return super
      .findDeclarations(source)
      .filter(ast.isDeclared)
      .map((declared) => Scopes.of(declared).original(declared));
  }

  override findReferences(...[target, options]: Parameters<DefaultReferences['findReferences']>): Found {
    const document = AstUtils.getDocument<ast.Document>(target);
    const root = document.parseResult.value;
    const uses = AstUtils.streamAst(root)
      .flatMap(AstUtils.streamReferences)
      .flatMap(({ container, reference }): ReferenceDescription[] => {
        if (!isReference(reference) || reference.ref !== target || !reference.$refNode) return [];
        const [sourcePath, targetPath] = [container, target].map((node) => this.nodeLocator.getAstNodePath(node));
        const segment = CstUtils.toDocumentSegment(reference.$refNode);
        return [{ sourceUri: document.uri, sourcePath, targetUri: document.uri, targetPath, segment, local: true }];
      });
    const swept = root.statements
      .filter(ast.isSweep)
      .filter(({ declared }) => declared && declared !== target && Scopes.of(target).original(declared) === target)
      .flatMap(({ declared }) => this.getSelfReferences(declared));
    return stream(options.includeDeclaration ? this.getSelfReferences(target) : [], uses, swept);
  }
}

type Found = ReturnType<DefaultReferences['findReferences']>;
