import type { LangiumDocument } from 'langium';
import type { Range } from 'vscode-languageserver';
import type { Span } from '../../../solver/expression/span.js';
import { outline } from '../../../solver/run/analyze.js';
import type { Outline } from '../../../solver/run/outline.js';
import { lower } from '../lower.js';
import type { Parsed } from '../requests.js';
import type { Tree } from '../syntax/parser.js';

/** All that the server knows of one version of a document without numerics. */
export interface Analysis extends Parsed {
  readonly outline: Outline;
}

const analyses = new WeakMap<Tree, Analysis>();

export function treeOf(document: LangiumDocument): Tree {
  return document.parseResult as Tree;
}

export function analyze(tree: Tree): Analysis {
  let analysis = analyses.get(tree);
  if (!analysis) {
    const parsed = lower(tree);
    analysis = { ...parsed, outline: { findings: [], sides: [], descriptions: [], fileUses: [] } };
    try {
      analysis = { ...parsed, outline: outline(parsed.spec) };
    } catch (error) {
      // Completion and hover go on without it. The full check meets the same fault, and tells the user.
      console.error(error);
    }
    analyses.set(tree, analysis);
  }
  return analysis;
}

export function rangeOf(text: LangiumDocument['textDocument'], { start, end }: Span): Range {
  return { start: text.positionAt(start), end: text.positionAt(end) };
}
