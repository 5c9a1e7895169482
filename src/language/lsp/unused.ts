/** The names that the editor fades. They are no findings, so the command says nothing of them. */
import { AstUtils } from 'langium';
import type { Span } from '../../../solver/expression/span.js';
import { type Fix, replacement } from '../../../solver/problem/finding.js';
import type { Spec } from '../../../solver/problem/spec.js';
import { mentionsOf } from '../../../solver/problem/syntax.js';
import * as ast from '../generated/ast.js';
import { spanOf } from '../lower-expression.js';
import { Scopes } from '../scope.js';
import type { Tree } from '../syntax/parser.js';
import { methodEntryOf } from './traits.js';

export interface Unused {
  readonly span: Span;
  readonly message: string;
  readonly fixes?: readonly Fix[];
}

/** With its line, if it has that to itself. */
function removal(text: string, name: string, { start, end }: Span): Fix {
  const rest = /[^\S\r\n]*(?:\r\n|\r|\n)?/y;
  rest.lastIndex = end;
  const startsLine = start === 0 || /[\r\n]/.test(text[start - 1]);
  return replacement(`Remove '${name}'`, { start, end: end + (startsLine ? rest.exec(text)![0].length : 0) }, '');
}

/** Whether a declaration does its work without being named. */
function actsAlone(spec: Spec, index: number): boolean {
  const declaration = spec.declarations[index];
  // A scale gives the cells their size.
  if (declaration.kind === 'scale')
    return [...spec.methods, ...spec.declarations.filter(({ kind }) => kind === 'reference')].some(
      (setting) => 'value' in setting && methodEntryOf(setting.value)?.homogenizes,
    );
  if (declaration.kind !== 'let' && declaration.kind !== 'coefficient')
    return !['param', 'region', 'side'].includes(declaration.kind);
  if (declaration.parameters) return false;
  // A field made from the solution is plotted.
  const { declarations, library } = mentionsOf(spec, [declaration.value]);
  return library.has('stress') || [...declarations].some((k) => /unknown|reference/.test(spec.declarations[k].kind));
}

export function unusedNames({ value: root, text }: Tree, spec: Spec): Unused[] {
  const scopes = Scopes.of(root);
  const uses = AstUtils.streamAst(root).filter(ast.isUse);
  const used = uses.map((use) => scopes.resolve(use)).toSet();
  const swept = new Set(spec.sweeps.map(({ declaration }) => declaration));
  const names = scopes.declarations.flatMap((declared, index) => {
    if (used.has(declared) || actsAlone(spec, index)) return [];
    const { name, $container: statement } = declared;
    const remark = statement.word === 'coefficient' ? ', so the equation does not have it' : '';
    const fixes = swept.has(index) ? [] : [removal(text, name, spanOf(statement))];
    return { span: spanOf(declared), message: `'${name}' is never used${remark}.`, fixes };
  });
  const parameters = root.statements
    .filter(ast.isDefinition)
    .flatMap((definition) => definition.parameters.filter((parameter) => !used.has(parameter)))
    .map((parameter) => ({ span: spanOf(parameter), message: `'${parameter.name}' is never used.` }));
  return [...names, ...parameters];
}
