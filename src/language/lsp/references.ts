/** Links names as scope.ts binds them, which gives Langium its definitions, references and highlights. */
import type {
  AstNode,
  AstNodeDescriptionProvider,
  CstNode,
  LangiumCoreServices,
  ReferenceDescription,
  ReferenceInfo,
  Scope,
  ScopeProvider,
} from 'langium';
import { AstUtils, DefaultReferences, EMPTY_SCOPE, MapScope } from 'langium';
import * as ast from '../generated/ast.js';
import { Scopes } from '../scope.js';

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
    const sweeps = (AstUtils.findRootNode(target) as ast.Document).statements.filter(ast.isSweep);
    const uses: ReferenceDescription[] = sweeps
      .filter(({ declared }) => declared && declared !== target && Scopes.of(target).original(declared) === target)
      .flatMap(({ declared }) => this.getSelfReferences(declared));
    return super.findReferences(target, options).concat(uses);
  }
}

type Found = ReturnType<DefaultReferences['findReferences']>;
