/**
 * Bases that are built from the vertices of a cell in an order that its neighbors share, so that no orientation is left
 * to mend: Zaglmayr, "High order finite element methods for electromagnetic field computation", 2006.
 */
import { type CellShape, referenceCells } from '../../mesh/shape.js';

/**
 * `edge` is Nédélec's first kind, with the slots of a vector and then of its curl. `scalar` is continuous, with a value
 * and its gradient. `axial` is a vector out of the plane: that value and its curl.
 */
export type Family = 'edge' | 'scalar' | 'axial';

export function slotCounts(family: Family, dimension: number): [values: number, derivatives: number] {
  return family === 'edge' ? [dimension, dimension === 3 ? 3 : 1] : [1, dimension];
}

/** A value, and then its gradient in three dimensions. */
type Jet = readonly number[];

const plus = (a: Jet, b: Jet, factor = 1): Jet => a.map((entry, k) => entry + factor * b[k]);
const times = (...jets: Jet[]): Jet =>
  jets.reduce((a, b) => a.map((_, k) => (k === 0 ? a[0] * b[0] : a[k] * b[0] + a[0] * b[k])));
const constant = (value: number): Jet => [value, 0, 0, 0];
const bubble = (xi: Jet): Jet => plus(constant(1), times(xi, xi), -1);

export interface BasisFunction {
  /** Those of its vertex, edge, face or cell, by rank. */
  readonly vertices: readonly number[];
  /** Its place among the functions of that entity. */
  readonly slot: number;
  /** Of an edge element: whether it is the gradient of a bubble. */
  readonly isGradient: boolean;
  /** In the reference cell. */
  at(point: ArrayLike<number>): number[];
}

/** For each vertex: its linear or multilinear function, and the sum of the coordinates toward it. */
function vertexJets(shape: CellShape, point: ArrayLike<number>): { hats: Jet[]; sums: Jet[] } {
  const { dimension, simplex, vertices } = referenceCells[shape];
  const axes = Array.from({ length: dimension }, (_, axis) => constant(point[axis]).with(axis + 1, 1));
  if (simplex) return { hats: [axes.reduce((rest, axis) => plus(rest, axis, -1), constant(1)), ...axes], sums: [] };
  const factors = vertices.map((vertex) => axes.map((axis, a) => (vertex[a] ? axis : plus(constant(1), axis, -1))));
  return {
    hats: factors.map((each) => times(...each)),
    sums: factors.map((each) => each.reduce((a, b) => plus(a, b))),
  };
}

/** The local vertices of each vertex, edge, face and the cell, by dimension. */
function entitiesOf(shape: CellShape): number[][] {
  const { simplex, vertices, dimension } = referenceCells[shape];
  const all = [...vertices.keys()];
  const subsets = simplex
    ? Array.from({ length: 2 ** all.length - 1 }, (_, mask) => all.filter((vertex) => ((mask + 1) >> vertex) & 1))
    : all.flatMap((free) =>
        all.filter((base) => (base & free) === 0).map((base) => all.filter((vertex) => (vertex & ~free) === base)),
      );
  return subsets.filter(({ length }) => length <= 2 ** dimension).sort((a, b) => a.length - b.length);
}

/** Σ f ∇g, as pairs. */
type Field = readonly (readonly [Jet, Jet])[];

/** The scalar bubbles of degree 2 of an entity, and its edge functions that are no gradients. */
function functionsOn(
  shape: CellShape,
  own: readonly number[],
  degree: number,
  point: ArrayLike<number>,
): { bubbles: Jet[]; fields: Field[] } {
  const { hats, sums } = vertexJets(shape, point);
  if (own.length === 1) return { bubbles: [hats[own[0]]], fields: [] };
  if (referenceCells[shape].simplex) {
    const [a, b, c] = own.map((vertex) => hats[vertex]);
    const whitney = (from: Jet, to: Jet, factor = constant(1)): Field => [
      [times(factor, from), to],
      [times(factor, to, constant(-1)), from],
    ];
    if (own.length === 2) return { bubbles: degree > 1 ? [times(a, b)] : [], fields: [whitney(a, b)] };
    return { bubbles: [], fields: degree > 1 && own.length === 3 ? [whitney(a, b, c), whitney(a, c, b)] : [] };
  }
  const [first] = own;
  const weight = own.reduce((sum, vertex) => plus(sum, hats[vertex]), constant(0));
  const axes = own
    .filter((vertex) => [1, 2, 4].includes(vertex ^ first))
    .map((vertex) => plus(sums[vertex], sums[first], -1));
  const across = (k: number): Jet => times(weight, ...axes.filter((_, other) => other !== k).map(bubble));
  if (degree === 1)
    return { bubbles: [], fields: axes.length === 1 ? [[[times(weight, constant(0.5)), axes[0]]]] : [] };
  const plain = axes.map((xi, k): Field => [[times(across(k), constant(0.5)), xi]]);
  return {
    bubbles: [times(weight, ...axes.map(bubble))],
    fields: [...plain, ...axes.slice(1).map((xi, k): Field => [[times(across(k + 1), xi), xi]])],
  };
}

/** `ranks` orders the local vertices. The functions of lower entities come first. */
export function basisOf(family: Family, shape: CellShape, degree: number, ranks: readonly number[]): BasisFunction[] {
  const d = referenceCells[shape].dimension;
  const slotsOfField = (field: Field): number[] => {
    const sum = (term: (f: Jet, g: Jet) => number): number => field.reduce((total, [f, g]) => total + term(f, g), 0);
    const curl = (i: number, j: number): number => sum((f, g) => f[i + 1] * g[j + 1] - f[j + 1] * g[i + 1]);
    const values = Array.from({ length: d }, (_, axis) => sum((f, g) => f[0] * g[axis + 1]));
    return d === 3 ? [...values, curl(1, 2), curl(2, 0), curl(0, 1)] : [...values, curl(0, 1)];
  };
  return entitiesOf(shape).flatMap((entity) => {
    const vertices = entity.toSorted((a, b) => ranks[a] - ranks[b]);
    const listAt = (point: ArrayLike<number>): number[][] => {
      const { bubbles, fields } = functionsOn(shape, vertices, degree, point);
      if (family !== 'edge') return bubbles.map((jet) => jet.slice(0, d + 1));
      return [...fields, ...(vertices.length > 1 ? bubbles.map((jet): Field => [[constant(1), jet]]) : [])].map(
        slotsOfField,
      );
    };
    const origin = [0, 0, 0];
    const turning = functionsOn(shape, vertices, degree, origin).fields.length;
    return listAt(origin).map((_, slot) => ({
      vertices,
      slot,
      isGradient: family === 'edge' && slot >= turning,
      at: (point: ArrayLike<number>) => listAt(point)[slot],
    }));
  });
}
