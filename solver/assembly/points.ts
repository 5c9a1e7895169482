/** The points of a rule on all cells or on some facets of a hierarchical space, and the way between them and its functions. */
import { type Pattern, type SparseMatrix } from '../algebra/sparse.js';
import { slotCounts } from '../element/hierarchical/basis.js';
import type { CellBasis, HierarchicalSpace } from '../element/hierarchical/space.js';
import type { Rule } from '../element/quadrature.js';
import type { Graph, Scalar } from '../expression/graph.js';
import { referenceCells } from '../mesh/shape.js';
import { type Batch, batchesOf, lasting, type RuleFor } from './batch.js';
import { patternOf } from './pattern.js';
import { type Bindings, Sampler } from './sampler.js';

/** A term of a bilinear form between two slots, with its coefficient at each point. */
export interface SlotTerm {
  readonly test: number;
  readonly trial: number;
  readonly values: Float64Array;
}

/** A cell, or a facet of it. */
export interface Piece {
  readonly cell: number;
  readonly batch: Batch;
  /** Its place in the batch, and that of its first point among all. */
  readonly index: number;
  readonly start: number;
}

/** A basis at the points of a rule: in the reference cell, and on the last few shapes of cell. */
interface BasisTable {
  readonly reference: Float64Array;
  readonly recent: { inverse: Float64Array; mapped: Float64Array }[];
}

/** The tetrahedra of a grid have so many shapes. */
const mostRecent = 6;

/** Whether the entries of b from a place on are those of a, to rounding. */
function isSame(a: Float64Array, b: Float64Array, at: number): boolean {
  let [largest, difference] = [0, 0];
  for (let k = 0; k < a.length; k++) {
    largest = Math.max(largest, Math.abs(a[k]));
    difference = Math.max(difference, Math.abs(a[k] - b[at + k]));
  }
  return difference <= 1e-13 * largest;
}

const patterns = new WeakMap<HierarchicalSpace, Pattern>();

export function patternOn(space: HierarchicalSpace): Pattern {
  const blocks = space.geometry.blocks.map((block) => {
    const size = space.bases[block.first].functions.length;
    const nodes = new Int32Array(block.count * size);
    for (let c = 0; c < block.count; c++) nodes.set(space.functionsOn(block.first + c), c * size);
    return { first: block.first, count: block.count, nodes, element: { size } };
  });
  const pattern = patterns.get(space) ?? patternOf({ nodeCount: space.size, blocks }, 1);
  patterns.set(space, pattern);
  return pattern;
}

/** The matrix that takes the slots in the reference cell to the true ones, by rows; `inverse` is as in a Batch. */
function mapOf(
  { families, offsets, mesh: { dimension: d } }: HierarchicalSpace,
  inverse: Float64Array,
  at: number,
  map: Float64Array,
): void {
  const slots = offsets[families.length];
  const entry = (a: number, b: number): number => inverse[at + (b % d) * d + (a % d)];
  families.forEach((family, field) => {
    const put = (row: number, column: number, value: number): void =>
      void (map[(offsets[field] + row) * slots + offsets[field] + column] = value);
    if (family !== 'edge') put(0, 0, 1);
    for (let a = 0; a < d; a++) {
      for (let b = 0; b < d; b++) {
        if (family === 'edge') put(a, b, entry(a, b));
        else put(1 + a, 1 + b, family === 'scalar' ? entry(a, b) : (1 - 2 * a) * entry(1 - a, b));
        // A curl is a cross product of two gradients, and so maps by the cofactors.
        if (family === 'edge' && d === 3)
          put(3 + a, 3 + b, entry(a + 1, b + 1) * entry(a + 2, b + 2) - entry(a + 1, b + 2) * entry(a + 2, b + 1));
      }
    }
    if (family === 'edge' && d === 2) put(2, 2, entry(0, 0) * entry(1, 1) - entry(0, 1) * entry(1, 0));
  });
}

/** Arrays over the points hold those of a piece one after another; one of slots has `slots` entries to a point. */
export class Points {
  readonly pieces: readonly Piece[];
  readonly count: number;
  readonly slots: number;
  readonly weights: Float64Array;
  private readonly batches: readonly Batch[];
  private readonly tables = new Map<Rule, Map<CellBasis, BasisTable>>();
  private readonly kept: (Float64Array | undefined)[] = [];
  private readonly map: Float64Array;
  private places?: Int32Array;
  private readonly isFlat: readonly boolean[];

  /** If it `keeps` the basis on each piece, that serves many evaluations. */
  constructor(
    readonly space: HierarchicalSpace,
    ruleFor: RuleFor,
    facets?: Int32Array,
    private readonly keeps = false,
  ) {
    this.batches = Array.from(batchesOf(space.geometry, ruleFor, facets), lasting);
    let start = 0;
    this.pieces = this.batches.flatMap((batch) =>
      Array.from({ length: batch.count }, (_, index) => ({
        batch,
        index,
        cell: batch.block.first + batch.cells[index],
        start: (start += batch.size) - batch.size,
      })),
    );
    this.count = start;
    this.slots = space.offsets[space.families.length];
    this.map = new Float64Array(this.slots ** 2);
    const isLinear = space.degree === 1 && space.mesh.blocks.every(({ shape }) => referenceCells[shape].simplex);
    const derivatives = space.families.flatMap((_, field) => derivativeSlotsOf(space, field));
    this.isFlat = Array.from({ length: this.slots }, (_, slot) => isLinear && derivatives.includes(slot));
    [this.weights] = this.gathered(1, (batch) => [batch.weights()]);
  }

  sample(graph: Graph, scalars: readonly Scalar[], bindings?: Bindings): Float64Array[] {
    const distinct = [...new Set(scalars)];
    const sampler = new Sampler(graph, distinct);
    const samples = this.gathered(distinct.length, (batch) => sampler.on(batch, bindings));
    return scalars.map((scalar) => samples[distinct.indexOf(scalar)]);
  }

  /** For table variables that have a value at each of these points. */
  bindingsOf(tables: readonly Float64Array[]): Bindings {
    const starts = new Map(this.pieces.filter(({ index }) => index === 0).map(({ batch, start }) => [batch, start]));
    return {
      field: (variable, batch, out) => {
        const start = starts.get(batch) as number;
        out.set(
          tables[variable.kind === 'table' ? variable.column : 0].subarray(start, start + batch.count * batch.size),
        );
      },
    };
  }

  /** For each cell, the mean of its values. */
  meansOf(values: Float64Array): Float64Array {
    return Float64Array.from(this.pieces, ({ start, batch }) => {
      const weights = this.weights.subarray(start, start + batch.size);
      return (
        weights.reduce((sum, weight, q) => sum + weight * values[start + q], 0) /
        weights.reduce((sum, weight) => sum + weight)
      );
    });
  }

  /** By axis. */
  coordinates(): Float64Array[] {
    const axes = Array.from({ length: this.space.mesh.dimension }, (_, axis) => axis);
    return this.gathered(axes.length, (batch) => axes.map((axis) => batch.coordinates(axis)));
  }

  /** The slots of each function at each point of a piece. Pieces of one shape and size share theirs. */
  basisOn(k: number): Float64Array {
    if (this.kept[k]) return this.kept[k];
    const { space, slots, map } = this;
    const { batch, index, cell } = this.pieces[k];
    const [basis, d2, inverses] = [space.bases[cell], space.mesh.dimension ** 2, batch.inverses()];
    if (!this.tables.has(batch.rule)) this.tables.set(batch.rule, new Map());
    const ofRule = this.tables.get(batch.rule) as Map<CellBasis, BasisTable>;
    if (!ofRule.has(basis)) ofRule.set(basis, { reference: this.tabulated(basis, batch.rule), recent: [] });
    const { reference, recent } = ofRule.get(basis) as BasisTable;
    const each = batch.block.affine ? d2 : d2 * batch.size;
    let mapped = recent.find(
      ({ inverse }) => inverse.length === each && isSame(inverse, inverses, index * each),
    )?.mapped;
    if (!mapped) {
      const inverse = inverses.subarray(index * each, (index + 1) * each);
      const spare = recent.length === mostRecent ? recent.pop()?.mapped : undefined;
      mapped = spare && !this.keeps ? spare : new Float64Array(reference.length);
      recent.unshift({ inverse, mapped });
      for (let q = 0, at = 0; q < batch.size; q++) {
        if (q === 0 || !batch.block.affine) mapOf(space, inverse, q * d2, map);
        for (let i = 0; i < basis.functions.length; i++, at += slots) {
          for (let s = 0; s < slots; s++) {
            let sum = 0;
            for (let r = 0; r < slots; r++) sum += map[s * slots + r] * reference[at + r];
            mapped[at + s] = sum;
          }
        }
      }
    }
    return this.keeps ? (this.kept[k] = mapped) : mapped;
  }

  /** Overwrites `out` by rows, which belong to the test functions. */
  elementMatrix(k: number, terms: readonly SlotTerm[], out: Float64Array): void {
    const { slots, weights } = this;
    const { batch, start, cell } = this.pieces[k];
    const basis = this.basisOn(k);
    const n = this.space.bases[cell].functions.length;
    for (let e = 0; e < n * n; e++) out[e] = 0;
    for (let t = 0; t < terms.length; t++) {
      const { test, trial, values } = terms[t];
      // On an affine simplex, the derivatives of degree 1 are the same at all points.
      const isFlat = this.isFlat[test] && this.isFlat[trial];
      for (let q = 0; q < (isFlat ? 1 : batch.size); q++) {
        let factor = weights[start + q] * values[start + q];
        for (let p = start + 1; isFlat && p < start + batch.size; p++) factor += weights[p] * values[p];
        for (let i = 0, at = q * n * slots; i < n && factor !== 0; i++) {
          const own = factor * basis[at + i * slots + test];
          if (own === 0) continue;
          for (let e = i * n, end = e + n, b = at + trial; e < end; e++, b += slots) out[e] += own * basis[b];
        }
      }
    }
  }

  /** Adds a bilinear form to the values of a matrix over all functions. */
  addMatrix(terms: readonly SlotTerm[], values?: Float64Array): SparseMatrix {
    const { space } = this;
    const pattern = patternOn(space);
    const matrix = { ...pattern, values: values ?? new Float64Array(pattern.columns.length) };
    const entries = new Float64Array(
      Math.max(...space.geometry.blocks.map(({ first }) => space.bases[first].functions.length)) ** 2,
    );
    const live = terms.filter((term) => term.values.some(Boolean));
    const places = live.length > 0 ? this.placesIn(pattern) : [];
    for (let k = 0, at = 0; at < places.length; k++) {
      this.elementMatrix(k, live, entries);
      const count = space.bases[this.pieces[k].cell].functions.length ** 2;
      for (let e = 0; e < count; e++) matrix.values[places[at++]] += entries[e];
    }
    return matrix;
  }

  /** The slots of a field at all points. */
  evaluate(coefficients: Float64Array, out: Float64Array = new Float64Array(this.count * this.slots)): Float64Array {
    const { slots, pieces } = this;
    out.fill(0);
    for (let k = 0; k < pieces.length; k++) {
      const { batch, start, cell } = pieces[k];
      const [basis, own] = [this.basisOn(k), this.space.functionsOn(cell)];
      for (let p = start * slots, at = 0, end = p + batch.size * slots; p < end; p += slots) {
        for (let i = 0; i < own.length; i++, at += slots) {
          const factor = coefficients[own[i]];
          for (let s = 0; s < slots; s++) out[p + s] += factor * basis[at + s];
        }
      }
    }
    return out;
  }

  /** Adds the integrals of some slots against those of each function, over all pieces or over some. */
  integrate(
    samples: Float64Array,
    out: Float64Array = new Float64Array(this.space.size),
    chosen: Iterable<number> = this.pieces.keys(),
  ): Float64Array {
    const { slots, pieces, weights } = this;
    for (const k of chosen) {
      const { batch, start, cell } = pieces[k];
      const [basis, own] = [this.basisOn(k), this.space.functionsOn(cell)];
      for (let p = start, at = 0; p < start + batch.size; p++) {
        for (let i = 0; i < own.length; i++, at += slots) {
          let sum = 0;
          for (let s = 0; s < slots; s++) sum += samples[p * slots + s] * basis[at + s];
          out[own[i]] += weights[p] * sum;
        }
      }
    }
    return out;
  }

  /** An array of slots from the values of some of them. */
  interleaved(columns: readonly (readonly [slot: number, values: Float64Array])[]): Float64Array {
    const out = new Float64Array(this.count * this.slots);
    for (const [slot, values] of columns) for (let p = 0; p < this.count; p++) out[p * this.slots + slot] += values[p];
    return out;
  }

  /** Of the entries of all element matrices. */
  private placesIn({ size, rowStart, columns }: Pattern): Int32Array {
    if (this.places) return this.places;
    const { space, pieces } = this;
    const places = new Int32Array(pieces.reduce((sum, { cell }) => sum + space.bases[cell].functions.length ** 2, 0));
    const local = new Int32Array(size).fill(-1);
    for (let k = 0, at = 0; k < pieces.length; k++) {
      const own = space.functionsOn(pieces[k].cell);
      const n = own.length;
      for (let j = 0; j < n; j++) local[own[j]] = j;
      for (let i = 0; i < n; i++, at += n)
        for (let e = rowStart[own[i]], end = rowStart[own[i] + 1]; e < end; e++)
          if (local[columns[e]] >= 0) places[at + local[columns[e]]] = e;
      for (let j = 0; j < n; j++) local[own[j]] = -1;
    }
    return (this.places = places);
  }

  private tabulated({ functions }: CellBasis, { points }: Rule): Float64Array {
    const { space, slots } = this;
    const table = new Float64Array(points.length * functions.length * slots);
    points.forEach((point, q) =>
      functions.forEach(({ at, field }, i) =>
        table.set(at(point), (q * functions.length + i) * slots + space.offsets[field]),
      ),
    );
    return table;
  }

  private gathered(width: number, on: (batch: Batch) => readonly Float64Array[]): Float64Array[] {
    const all = Array.from({ length: width }, () => new Float64Array(this.count));
    let start = 0;
    for (const batch of this.batches) {
      const length = batch.count * batch.size;
      on(batch).forEach((values, k) => all[k].set(values.subarray(0, length), start));
      start += length;
    }
    return all;
  }
}

/** The slots of a field's value. */
export function valueSlotsOf({ families, offsets, mesh }: HierarchicalSpace, field: number): number[] {
  return Array.from({ length: slotCounts(families[field], mesh.dimension)[0] }, (_, k) => offsets[field] + k);
}

export function derivativeSlotsOf({ families, offsets, mesh }: HierarchicalSpace, field: number): number[] {
  const [values, derivatives] = slotCounts(families[field], mesh.dimension);
  return Array.from({ length: derivatives }, (_, k) => offsets[field] + values + k);
}
