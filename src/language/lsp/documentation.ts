/** The Markdown that hover, completion and signature help show. The user's own text never acts as Markdown. */
import { type MarkupContent, MarkupKind } from 'vscode-languageserver';
import { type Entry, type Parameter, signature } from '../../../solver/problem/entry.js';
import type { Spec } from '../../../solver/problem/spec.js';
import { listed, written } from '../../../solver/problem/words.js';
import { catalog } from '../../../solver/run/catalog.js';
import type * as ast from '../generated/ast.js';
import { spanOf } from '../lower-expression.js';
import { isParameter, Scopes } from '../scope.js';
import { statementGuide, type StatementWord } from '../statement-guide.js';
import type { Tree } from '../syntax/parser.js';
import { analyze } from './analysis.js';
import { isSwept } from './outline-notes.js';

const longestExcerpt = 600;

function markdown(...paragraphs: (string | undefined)[]): MarkupContent {
  return { kind: MarkupKind.Markdown, value: paragraphs.filter(Boolean).join('\n\n') };
}

function excerpt(text: string): string {
  return text.length > longestExcerpt ? `${text.slice(0, longestExcerpt)} …` : text;
}

/** The fence is longer than any run of backticks inside it. */
function code(text: string): string {
  const fence = '`'.repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return `${fence}multiscale\n${text}\n${fence}`;
}

function plain(text: string): string {
  const line = excerpt(text.replace(/\s+/g, ' ').trim());
  // A zero-width space keeps the editor from reading `$(name)` as an icon.
  return line.replaceAll('$(', '$\u200b(').replace(/[!-/:-@[-`{-~]/g, '\\$&');
}

export function withDetail(contents: MarkupContent | undefined, detail: string): MarkupContent {
  return markdown(contents?.value, plain(detail));
}

/** Ahead of a long text, where it is seen without scrolling. */
export function afterDetail(detail: string, contents: MarkupContent): MarkupContent {
  return markdown(plain(detail), contents.value);
}

/** A formula in large type, and what there is to say of it. All of it is plain text. */
export function describeFormula(formula: string, remarks: readonly string[]): MarkupContent {
  return markdown(`### ${plain(formula)}`, ...remarks.map(plain));
}

export function describeStatement(word: StatementWord): MarkupContent {
  const { example, summary } = statementGuide[word];
  return markdown(code(example), summary);
}

function parameterText({ summary, type, required, default: fallback, otherwise }: Parameter): string {
  const values =
    type.kind === 'choice'
      ? Object.keys(type.values)
      : type.kind === 'entry'
        ? catalog.of(type.category).map((e) => e.name)
        : [];
  const sentences = [
    summary,
    values.length > 0 && `Takes ${listed(values.map((value) => `\`${value}\``))}.`,
    required && 'Required.',
    fallback !== undefined && `Default: \`${fallback}\`.`,
    otherwise && `Where left out: ${otherwise.replace(/\.?$/, '.')}`,
  ];
  return sentences.filter(Boolean).join(' ');
}

export function describeSummary({ summary }: Entry): MarkupContent {
  return markdown(summary);
}

export function describeEntry(entry: Entry): MarkupContent {
  const { summary, parameters = [], example, paper } = entry;
  return markdown(
    code(signature(entry)),
    summary,
    paper && `${paper.authors}, *${paper.title}* (${paper.year}).`,
    parameters
      .filter((parameter) => parameter.summary)
      .map((parameter) => `- \`${parameter.name}\`: ${parameterText(parameter)}`)
      .join('\n'),
    example && code(example),
  );
}

export function describeParameter(parameter: Parameter): MarkupContent {
  return markdown(`\`${parameter.name}\`: ${parameterText(parameter)}`);
}

export function describeChoice(value: string, help: string): MarkupContent {
  return markdown(`\`${value}\`: ${help}`);
}

/** `declared` is a node of `tree`. */
export function describeDeclared(tree: Tree, declared: ast.Declared): MarkupContent {
  const statement = declared.$container;
  if (isParameter(declared)) {
    const owner = (statement as ast.Definition).declared.name;
    return markdown(code(written(declared.name)), `A parameter of ${plain(owner)}.`);
  }
  const { spec, outline } = analyze(tree);
  const index = Scopes.of(declared).indexOf(declared);
  const description = outline.descriptions[index];
  return markdown(
    code(excerpt(statement.$cstNode!.text)),
    description && plain(description[0].toUpperCase() + description.slice(1).replace(/\.?$/, '.')),
    plain(sweepRemark(spec, index)),
    plain(commentOf(tree, statement)),
  );
}

function sweepRemark(spec: Spec, index: number): string {
  const declaration = spec.declarations[index];
  const values = spec.sweeps.find((sweep) => sweep.declaration === index)?.values.span;
  if (values) return `That is in the first run. It is swept over ${spec.text.slice(values.start, values.end)}.`;
  const isConstant = declaration.kind === 'param' || declaration.kind === 'scale' || declaration.kind === 'let';
  return isConstant && isSwept(spec, declaration.value) ? 'It changes with the sweep; this is of the first run.' : '';
}

/** The comment at the end of a statement's line, or else those that have the lines right above to themselves. */
function commentOf({ text, comments }: Tree, statement: ast.Statement): string {
  const span = spanOf(statement);
  const following = comments.find(({ start }) => start >= span.end);
  let own = following && /^[^\S\n\r]*$/.test(text.slice(span.end, following.start)) ? [following] : [];
  if (own.length === 0) {
    for (let i = comments.findLastIndex(({ end }) => end <= span.start), below = span.start; i >= 0; i--) {
      const { start, end } = comments[i];
      const alone = text.slice(text.lastIndexOf('\n', start) + 1, start).trim() === '';
      if (!alone || !/^[^\S\n]*\n?[^\S\n]*$/.test(text.slice(end, below))) break;
      [own, below] = [[comments[i], ...own], start];
    }
  }
  return own.map(({ start, end }) => text.slice(start, end).replace(/^\/[/*]+|\*\/$|^[ \t]*\*(?!\/)/gm, '')).join(' ');
}
