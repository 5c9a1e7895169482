import type { AstNode, LeafCstNode } from 'langium';
import type { HoverProvider } from 'langium/lsp';
import type { MarkupContent } from 'vscode-languageserver';
import type { Span } from '../../../solver/expression/span.js';
import type { Note } from '../../../solver/problem/finding.js';
import { catalog } from '../../../solver/run/catalog.js';
import * as ast from '../generated/ast.js';
import { isCallee, isParameter, Scopes } from '../scope.js';
import { isStatementWord } from '../statement-guide.js';
import type { Tree } from '../syntax/parser.js';
import { typesetEquality } from '../typeset.js';
import { analyze, rangeOf, treeOf } from './analysis.js';
import { leafAt } from './cursor.js';
import {
  afterDetail,
  describeChoice,
  describeDeclared,
  describeEntry,
  describeFormula,
  describeParameter,
  describeStatement,
  withDetail,
} from './documentation.js';
import type { Notes } from './notes.js';
import { recognition } from './recognition.js';

export function hoverProvider(notes: Notes): HoverProvider {
  return {
    async getHoverContent(document, { position }) {
      const tree = treeOf(document);
      const { textDocument: text } = document;
      const offset = text.offsetAt(position);
      // The end of a name counts as on it.
      for (const at of [offset, offset - 1]) {
        const leaf = leafAt(tree, at);
        const contents = leaf && describe(tree, leaf);
        if (!contents) continue;
        return { contents: await withNotes(tree, leaf.astNode, contents, () => notes.of(text.uri)), range: leaf.range };
      }
      const note = (await notes.of(text.uri)).find(
        ({ name, span }) => !name && span.start <= offset && offset <= span.end,
      );
      if (note) return { contents: withDetail(undefined, note.detail), range: rangeOf(text, note.span) };
      const equation = describeEquation(tree, offset);
      return equation && { contents: equation.contents, range: rangeOf(text, equation.span) };
    },
  };
}

/** Adds what the checks found: of the file that a function reads, or of a declared name's range and files. */
async function withNotes(
  tree: Tree,
  node: AstNode,
  contents: MarkupContent,
  notes: () => Promise<readonly Note[]>,
): Promise<MarkupContent> {
  const scopes = Scopes.of(node);
  if (ast.isUse(node) && scopes.entry(node)?.parameters?.[0]?.type.kind === 'path') {
    const note = (await notes()).find(({ name, span }) => !name && span.start === node.$cstNode?.offset);
    return note ? afterDetail(note.detail, contents) : contents;
  }
  const declared = ast.isDeclared(node) ? node : ast.isUse(node) ? scopes.resolve(node) : undefined;
  if (!declared || isParameter(declared)) return contents;
  const { word, $cstNode: statement } = declared.$container;
  const isWithin = ({ span }: { span: Span }): boolean => statement!.offset <= span.start && span.end <= statement!.end;
  const { spec, outline } = analyze(tree);
  // The outline describes a raster itself, unless it left the file unread.
  const isUnread = outline.fileUses.some(isWithin) && !outline.descriptions[spec.declarations.findIndex(isWithin)];
  if (word !== 'coefficient' && !isUnread) return contents;
  return (await notes())
    .filter((note) => (note.name ? note.name === declared.name : isUnread && isWithin(note)))
    .reduce((text, { detail }) => withDetail(text, detail), contents);
}

/** The equation around an offset. */
function describeEquation(tree: Tree, offset: number): { contents: MarkupContent; span: Span } | undefined {
  const { spec, outline, findings } = analyze(tree);
  const statement = spec.equations.find(({ span }) => span.start <= offset && offset < span.end);
  if (!statement || statement.right.kind === 'missing') return undefined;
  const remarks = outline.problem && findings.length === 0 ? recognition(outline.problem) : [];
  return { contents: describeFormula(typesetEquality(statement.left, statement.right), remarks), span: statement.span };
}

function describe(tree: Tree, { tokenType: { name: kind }, astNode, offset }: LeafCstNode): MarkupContent | undefined {
  if (kind === 'equation') return describeEquation(tree, offset)?.contents ?? describeStatement(kind);
  if (isStatementWord(kind)) return describeStatement(kind);
  return kind === 'ID' ? describeName(tree, astNode) : undefined;
}

/** A group of the mesh, where it is meant and not a library name. */
function describeGroup(tree: Tree, use: ast.Use): MarkupContent | undefined {
  const { sides, regions, imported } = analyze(tree).outline;
  const [scopes, name] = [Scopes.of(use), use.target.$refText];
  const entry = scopes.entry(use);
  const yields = name !== 'all' && (!entry || entry.category === 'side' || scopes.typeAt(use).kind === 'place');
  if (!imported || isCallee(use) || !(yields || use.$cstNode?.text.startsWith('`'))) return undefined;
  const kinds = [sides.includes(name) && 'side', regions.includes(name) && 'region'].filter(Boolean);
  return kinds.length > 0 ? withDetail(undefined, `A ${kinds.join(' or ')}: a physical group of the mesh.`) : undefined;
}

function describeName(tree: Tree, node: AstNode): MarkupContent | undefined {
  const scopes = Scopes.of(node);
  if (ast.isDeclared(node)) return describeDeclared(tree, scopes.original(node));
  if (ast.isMember(node)) {
    const unknown = scopes.resolveMember(node, node.target.$refText);
    return unknown && describeDeclared(tree, unknown);
  }
  if (ast.isUse(node)) {
    const [declared, entry, type] = [scopes.resolve(node), scopes.entry(node), scopes.typeAt(node)];
    if (declared) return describeDeclared(tree, declared);
    const name = node.target.$refText;
    if (type.kind === 'choice' && Object.hasOwn(type.values, name)) return describeChoice(name, type.values[name]);
    return describeGroup(tree, node) ?? (entry && describeEntry(entry));
  }
  if (!ast.isWord(node)) return undefined;
  if (ast.isUnknowns(node.$container)) {
    const type = catalog.find(node.text, 'type');
    return type && describeEntry(type);
  }
  const parameter = scopes.parameterOf(node.$container);
  return parameter && describeParameter(parameter);
}
