/** Typed access to the options of a Selection, which were checked against the catalog when it was made. */
import type { Span } from '../expression/span.js';
import type { Tensor } from '../expression/tensor.js';
import type { Edit, Fix } from './finding.js';
import type { Problem, Selection } from './problem.js';

export function numberOption(selection: Selection, name: string, otherwise = NaN): number {
  return (selection.options[name] as number | undefined) ?? otherwise;
}

export function numbersOption(selection: Selection, name: string): readonly number[] {
  return (selection.options[name] as readonly number[] | undefined) ?? [];
}

export function choiceOption(selection: Selection, name: string): string | undefined {
  return selection.options[name] as string | undefined;
}

export function selectionOption(selection: Selection, name: string): Selection | undefined {
  return selection.options[name] as Selection | undefined;
}

/** A formula in the coordinates, or the indicator of a region. */
export function fieldOption(selection: Selection, name: string): Tensor | undefined {
  return selection.options[name] as Tensor | undefined;
}

/** The value of an option where it was written, and else the call. */
export function optionSpan(selection: Selection, name: string): Span {
  return selection.spans[name] ?? selection.span;
}

/** The edit that puts another method in the place of this one, or adds the line that was left out. */
export function methodEdit({ text, equation }: Problem, method: Selection, call: string): Edit {
  if (method.written) return { span: method.span, text: call };
  const at = { start: equation.span.start, end: equation.span.start };
  return { span: at, text: `method ${call}${text.includes('\r\n') ? '\r\n' : '\n'}` };
}

/** The edit that gives an option of a written call this value. */
export function optionEdit({ text }: Problem, selection: Selection, name: string, value: string): Edit {
  if (selection.spans[name]) return { span: selection.spans[name], text: value };
  const ends = Object.values(selection.spans).map(({ end }) => end);
  if (ends.length === 0 || text[selection.span.end - 1] !== ')') {
    return { span: selection.span, text: `${selection.name}(${name} = ${value})` };
  }
  const end = Math.max(...ends);
  return { span: { start: end, end }, text: `, ${name} = ${value}` };
}

/** A number that is not whole gets three digits. */
export function optionFix(problem: Problem, selection: Selection, name: string, value: number | string): Fix {
  const text = String(typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(3)) : value);
  return { title: `Set ${name} = ${text}`, edits: [optionEdit(problem, selection, name, text)] };
}

/** The edit that takes a written option out of a call that has other arguments. */
export function optionRemoval({ text }: Problem, { spans }: Selection, name: string): Edit {
  const { start, end } = spans[name];
  const others = Object.values(spans);
  const before = others.filter((other) => other.end <= start).map((other) => other.end);
  if (before.length > 0) return { span: { start: Math.max(...before), end }, text: '' };
  return { span: { start: text.lastIndexOf(name, start), end: text.indexOf(',', end) + 1 }, text: '' };
}
