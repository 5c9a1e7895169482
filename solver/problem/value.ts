/** What an expression of a spec can stand for, and how to insist on one kind. */
import type { Graph, Scalar } from '../expression/graph.js';
import type { Span } from '../expression/span.js';
import type { RasterTable } from '../expression/tables/raster.js';
import type { RegionTable } from '../expression/tables/region.js';
import type { SeriesTable } from '../expression/tables/series.js';
import { describeShape, reshaped, type Tensor } from '../expression/tensor.js';
import { Depends, position } from '../expression/variable.js';
import type { Domain } from '../mesh/domain.js';
import { enclosure, FindingError } from './finding.js';
import type { LibraryEntry } from './library/call.js';
import type { Soil } from './soil/soil.js';

/**
 * The product of the minus signs written in front of the unknown's gradient, or 0 where terms disagree. It tells
 * `div(-a*grad(u))`, which only moves a sign, from a coefficient that is negative.
 */
export type Sign = -1 | 0 | 1;

/** What `data` or `series` read, or a region of a mesh that serves as a cell. It can be called with a point. */
export interface Tabulated {
  readonly table: RasterTable | SeriesTable | RegionTable;
  /** The box that a raster was told to cover. */
  readonly over?: { readonly lower: readonly number[]; readonly upper: readonly number[] };
  /** Its shape and range, in words. */
  readonly description: string;
}

export interface TensorValue extends Tensor {
  readonly kind: 'tensor';
  readonly sign?: Sign;
  /** Present while this is a raster as it was read. */
  readonly source?: Tabulated;
}

export type Value =
  | TensorValue
  | { readonly kind: 'condition'; readonly scalar: Scalar }
  | ({ readonly kind: 'history' } & Tensor)
  /** An initial value that is given by its source. */
  | ({ readonly kind: 'equilibrium' } & Tensor)
  | { readonly kind: 'soil'; readonly soil: Soil }
  | { readonly kind: 'range'; readonly from: number; readonly to: number }
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'domain'; readonly domain: Domain }
  /** One that is no field on this domain; `advice` says how to use it. */
  | { readonly kind: 'table'; readonly source: Tabulated; readonly advice: string }
  | { readonly kind: 'function'; readonly declaration: number }
  | { readonly kind: 'library'; readonly entry: LibraryEntry };

/** A value with the text that gave it. */
export interface Given {
  readonly value: Value;
  readonly span: Span;
}

export function tensorValue({ shape, entries }: Tensor, sign?: Sign): TensorValue {
  return { kind: 'tensor', shape, entries, sign };
}

export function scalarValue(scalar: Scalar): TensorValue {
  return { kind: 'tensor', shape: [], entries: [scalar] };
}

export function scalarsOf(value: Value): readonly Scalar[] {
  return value.kind === 'tensor' ? value.entries : value.kind === 'condition' ? [value.scalar] : [];
}

export function describe(value: Value): string {
  if (value.kind === 'table') return value.source.description;
  if (value.kind === 'equilibrium') return 'an equilibrium';
  if (value.kind === 'tensor') return describeShape(value.shape);
  return value.kind === 'library' ? 'a function' : `a ${value.kind === 'text' ? 'string' : value.kind}`;
}

export function mismatch({ value, span }: Given, needed: string): FindingError {
  let advice = '';
  if (value.kind === 'function' || value.kind === 'library') advice = ' Give it its arguments in parentheses.';
  if (value.kind === 'table') advice = ` ${value.advice}`;
  if (value.kind === 'equilibrium')
    advice = " It stands only as the whole of an initial value: 'initial u = equilibrium(…)'.";
  const message = `This is ${describe(value)}, where ${needed} is needed.${advice}`;
  if (value.kind !== 'condition' || !needed.includes('number')) return new FindingError('shape', span, message);
  const fixes = [enclosure('Make it 1 or 0', span, '(if ', ' then 1 else 0)')];
  return new FindingError('shape', span, `${message} Write 'if … then 1 else 0'.`, { fixes });
}

export function asTensor(given: Given): TensorValue {
  if (given.value.kind !== 'tensor') throw mismatch(given, 'a number, a vector or a matrix');
  return given.value;
}

export function asShape(graph: Graph, given: Given, shape: readonly number[]): Tensor {
  const tensor = given.value.kind === 'tensor' ? reshaped(graph, given.value, shape) : undefined;
  if (!tensor) throw mismatch(given, describeShape(shape));
  return tensor;
}

export function asScalar(graph: Graph, given: Given): Scalar {
  return asShape(graph, given, []).entries[0];
}

export function asCondition(given: Given): Scalar {
  if (given.value.kind !== 'condition') throw mismatch(given, 'a condition such as x < 0.5');
  return given.value.scalar;
}

const dependences: readonly (readonly [number, string])[] = [
  [Depends.measure, 'a result of the run'],
  [Depends.flux, "'flux'"],
  [Depends.stress, "'stress'"],
  [Depends.unknown, 'the unknown'],
  [Depends.normal, "'normal'"],
  [Depends.side, 'a side'],
  [position, 'the position'],
  [Depends.time, 'time'],
];

/** All that a value can vary with. */
export const varying: number = dependences.reduce((bits, [bit]) => bits | bit, 0);

/** What the scalars depend on among `bits`, in words. */
export function dependencesOf(graph: Graph, scalars: readonly Scalar[], bits: number = varying): string[] {
  return dependences.filter(([bit]) => graph.depends(scalars, bit & bits)).map(([, words]) => words);
}

/** The entries of a real, finite constant. */
export function asNumbers(graph: Graph, given: Given): number[] {
  const { entries } = asTensor(given);
  const [dependence] = dependencesOf(graph, entries);
  if (dependence)
    throw new FindingError('value', given.span, `This must be a constant, but it depends on ${dependence}.`);
  return entries.map((entry) => {
    const value = graph.value(entry);
    if (value === undefined) throw new FindingError('value', given.span, 'This must be real.');
    if (!Number.isFinite(value)) throw new FindingError('value', given.span, `This is ${value}, not a finite number.`);
    return value;
  });
}

export function asNumber(graph: Graph, given: Given): number {
  return asNumbers(graph, { value: scalarValue(asScalar(graph, given)), span: given.span })[0];
}

/** The sign of a sum or list: that of the parts with the gradient, or else with the unknown, or else of all. */
export function jointSign(graph: Graph, parts: readonly TensorValue[]): Sign {
  const among = (bits: number): TensorValue[] => parts.filter(({ entries }) => graph.depends(entries, bits));
  const deciding = [among(Depends.divergence), among(Depends.gradient), among(Depends.unknown)].find(
    (p) => p.length > 0,
  );
  const nonzero = parts.filter(({ entries }) => entries.some((entry) => entry !== graph.zero));
  const signs = new Set((deciding ?? nonzero).map(({ sign = 1 }) => sign));
  return signs.size === 1 ? [...signs][0] : deciding ? 0 : 1;
}

export function signProduct(...signs: (Sign | undefined)[]): Sign {
  return signs.reduce<number>((product, sign) => product * (sign ?? 1) + 0, 1) as Sign;
}
