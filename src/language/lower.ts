/** From the syntax tree to a Spec. No syntax node goes past here. */
import { type Finding, replacement } from '../../solver/problem/finding.js';
import type { BoundaryStatement, Declaration, Equality, Setting, Spec } from '../../solver/problem/spec.js';
import * as ast from './generated/ast.js';
import { ExpressionLowering, nameOf, ownTokens, spanOf } from './lower-expression.js';
import type { Parsed } from './requests.js';
import { Scopes } from './scope.js';
import type { Tree } from './syntax/parser.js';
import { syntaxError } from './syntax/tokens.js';

export function lower(tree: Tree): Parsed {
  const { statements } = tree.value;
  const scopes = Scopes.of(tree.value);
  const expressions = new ExpressionLowering(scopes);

  const settings = (word: ast.Setting['word']): Setting[] =>
    statements
      .filter(ast.isSetting)
      .filter((node) => node.word === word)
      .map((node) => ({ value: expressions.lower(node.value, node), span: spanOf(node) }));

  const equalities = (word: ast.Equality['word']): Equality[] =>
    statements
      .filter(ast.isEquality)
      .filter((node) => node.word === word)
      .map((node) => ({
        left: expressions.lower(node.left, node),
        right: expressions.lower(node.right, node),
        span: spanOf(node),
      }));

  const spec: Spec = {
    text: tree.text,
    declarations: scopes.declarations.map((declared) => declaration(declared, expressions)),
    domains: settings('domain'),
    meshes: settings('mesh'),
    methods: settings('method'),
    times: settings('time'),
    equations: equalities('equation'),
    initials: equalities('initial'),
    boundaries: statements.filter(ast.isBoundary).map((node) => boundary(node, expressions)),
    sweeps: statements
      .filter(ast.isSweep)
      .filter((node) => node.declared)
      .map((node) => ({
        name: nameOf(node.declared),
        declaration: expressions.binding(scopes.original(node.declared)).index,
        values: expressions.lower(node.values, node),
        span: spanOf(node),
      })),
    expects: statements.filter(ast.isExpect).map((node) => ({
      subject: expressions.lower(node.subject, node),
      relation: relationOf(node),
      value: expressions.lower(node.value, node),
      ...(node.tolerance && { tolerance: expressions.lower(node.tolerance, node) }),
      percent: node.percent,
      span: spanOf(node),
    })),
  };
  return { spec, findings: merged(tree.findings, expressions.findings, statements) };
}

function declaration(declared: ast.Declared, expressions: ExpressionLowering): Declaration {
  const node = declared.$container;
  const common = { name: nameOf(declared), span: spanOf(node) };
  if (ast.isSweep(node)) return { kind: 'sweep', ...common };
  if (ast.isUnknowns(node)) return { kind: 'unknown', ...common, ...(node.type && { type: nameOf(node.type) }) };
  const parameters = node.parameters.length > 0 && { parameters: node.parameters.map(nameOf) };
  return { kind: node.word, ...common, ...parameters, value: expressions.lower(node.value, node) };
}

function boundary(node: ast.Boundary, expressions: ExpressionLowering): BoundaryStatement {
  const sides = node.sides.map((side) => expressions.lower(side, node));
  const [left, span] = [expressions.lower(node.left, node), spanOf(node)];
  if (node.equated) return { sides, left, right: expressions.lower(node.right, node), span };
  const doubled = node.left && ownTokens(node.left).find(({ operator }) => operator === '==');
  if (doubled) {
    const fix = replacement('Change to =', doubled.span, '=');
    expressions.report(syntaxError(doubled.span, "The two sides are joined by a single '='.", fix));
  }
  return { sides, left, span };
}

/** After a syntax error the relation may be absent, or spelled as in another language. */
function relationOf({ relation }: ast.Expect): ast.Expect['relation'] {
  return (['<', '<=', '>', '>='] as const).find((known) => known === relation) ?? '=';
}

/** In the order of the text, and with at most one finding for a place and one `size` error for a statement. */
function merged(early: readonly Finding[], late: readonly Finding[], statements: readonly ast.Statement[]): Finding[] {
  const findings = [...early, ...late].sort((a, b) => a.span.start - b.span.start);
  let [current, reported] = [-1, -2];
  return findings.filter(({ code, span }, i) => {
    if (span.start === findings[i - 1]?.span.start) return false;
    if (code !== 'size') return true;
    while (current + 1 < statements.length && spanOf(statements[current + 1]).start <= span.start) current++;
    const first = reported !== current;
    reported = current;
    return first;
  });
}
