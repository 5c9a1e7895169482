/** Colors each name by what it stands for. Only standard kinds are used, so that every theme has colors for them. */
import type { AstNode } from 'langium';
import { AbstractSemanticTokenProvider, type SemanticTokenAcceptor } from 'langium/lsp';
import * as ast from '../generated/ast.js';
import { isParameter, Scopes } from '../scope.js';

interface Color {
  readonly type: string;
  readonly modifier: readonly string[];
}

const color = (type: string, ...modifier: string[]): Color => ({ type, modifier });

const colors: Readonly<Partial<Record<ast.Statement['word'], Color>>> = {
  param: color('variable', 'readonly'),
  scale: color('variable', 'readonly'),
  sweep: color('variable', 'readonly'),
  region: color('enumMember'),
  side: color('enumMember'),
  unknown: color('type'),
  reference: color('type'),
  output: color('property'),
};

function colorOfDeclared(declared: ast.Declared): Color {
  const statement = declared.$container;
  if (isParameter(declared)) return color('parameter');
  if (ast.isDefinition(statement) && statement.parameters.length > 0) return color('function');
  return colors[statement.word] ?? color('variable');
}

function colorOfUse(use: ast.Use): Color | undefined {
  const scopes = Scopes.of(use);
  const [declared, entry, type] = [scopes.resolve(use), scopes.entry(use), scopes.typeAt(use)];
  if (declared) return colorOfDeclared(declared);
  if (type.kind === 'choice') return Object.hasOwn(type.values, use.target.$refText) ? color('enumMember') : undefined;
  if (entry?.category === 'side') return color('enumMember', 'defaultLibrary');
  if (!entry) return type.kind === 'place' ? color('enumMember') : undefined;
  // The coordinates, `pi` and `I` keep the color that the grammar gives them.
  if (entry.category === 'constant') return undefined;
  return entry.parameters ? color('function', 'defaultLibrary') : color('variable', 'readonly', 'defaultLibrary');
}

function colorOf(node: AstNode): Color | undefined {
  if (ast.isUse(node)) return colorOfUse(node);
  if (ast.isWord(node)) return color(ast.isUnknowns(node.$container) ? 'enumMember' : 'parameter');
  if (!ast.isDeclared(node)) return undefined;
  const original = Scopes.of(node).original(node);
  const { type, modifier } = colorOfDeclared(original);
  return color(type, ...modifier, ...(original === node ? ['declaration'] : []));
}

export class SemanticColors extends AbstractSemanticTokenProvider {
  protected override highlightElement(node: AstNode, accept: SemanticTokenAcceptor): void {
    const found = colorOf(node);
    if (found && node.$cstNode) accept({ cst: node.$cstNode, type: found.type, modifier: [...found.modifier] });
  }
}
