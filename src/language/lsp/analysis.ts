import type { LangiumDocument } from 'langium';
import { dirname } from 'node:path';
import type { Range } from 'vscode-languageserver';
import type { Span } from '../../../solver/expression/span.js';
import { outline } from '../../../solver/run/analyze.js';
import type { Outline } from '../../../solver/run/outline.js';
import { filesAt, type Whereabouts } from '../../runtime/files.js';
import { lower } from '../lower.js';
import type { Parsed } from '../requests.js';
import type { Tree } from '../syntax/parser.js';

/** All that the server knows of one version of a document without numerics. */
export interface Analysis extends Parsed {
  readonly outline: Outline;
}

const analyses = new WeakMap<Tree, Analysis>();

const folders = new WeakMap<Tree, string | undefined>();
let restricted = false;

/** Larger files are left to the threads of the checks, so that completion never waits. */
const byteLimit = 4e6;

/** The client tells once, at the start, whether its workspace is trusted. */
export function restrictFiles(isRestricted: boolean): void {
  restricted = isRestricted;
}

export function treeOf({ parseResult, uri }: LangiumDocument): Tree {
  folders.set(parseResult as Tree, uri.scheme === 'file' ? dirname(uri.fsPath) : undefined);
  return parseResult as Tree;
}

export function whereaboutsOf(tree: Tree): Whereabouts {
  return { folder: folders.get(tree), restricted };
}

/** Lets an edited copy of a document reach the same files. */
export function placeBeside(original: Tree, copy: Tree): Tree {
  folders.set(copy, folders.get(original));
  return copy;
}

/** For when a file that it names has changed. */
export function forgetAnalysis(tree: Tree): void {
  analyses.delete(tree);
}

export function analyze(tree: Tree): Analysis {
  let analysis = analyses.get(tree);
  if (!analysis) {
    const parsed = lower(tree);
    analysis = { ...parsed, outline: { findings: [], sides: [], regions: [], descriptions: [], fileUses: [] } };
    try {
      analysis = { ...parsed, outline: outline(parsed.spec, { ...filesAt(whereaboutsOf(tree)), limit: byteLimit }) };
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
