/** What can be asked of a solved run beyond its result. Plain data. */
import type { Box } from '../../mesh/mesh.js';
import type { Field, FieldMesh } from '../result.js';

export type Question =
  /** The cell problem, or the basis function, at a point. */
  | { readonly kind: 'point'; readonly point: readonly number[]; readonly frame: number }
  /** The fine view in a box. In 3D the box may be flat, for a slice. */
  | { readonly kind: 'window'; readonly window: Box; readonly frame: number }
  /** One mesh of an adaptive run. */
  | { readonly kind: 'step'; readonly step: number };

/** The questions that have an answer. */
export interface Offers {
  readonly point?: 'cell' | 'basis';
  /** The period of the fine view, and the longest side of a window that it is drawn in. */
  readonly window?: { readonly period: number; readonly widest: number };
  readonly steps: number;
}

export interface Answer {
  /** A number stands for that mesh of the run, which the asker has already. */
  readonly meshes: readonly (FieldMesh | number)[];
  readonly fields: readonly Field[];
  /** Where the cell or the basis function lies. */
  readonly point?: readonly number[];
  readonly cell?: { readonly size: number; readonly tensor: readonly (readonly number[])[] };
}

export function offersAny({ point, window, steps }: Offers): boolean {
  return point !== undefined || window !== undefined || steps > 0;
}
