import { tabulate, type Tabulation } from '../element/lagrange.js';
import { facetRule, gaussRule, type Rule } from '../element/quadrature.js';
import type { Space, SpaceBlock } from '../element/space.js';
import type { Gather } from '../mesh/grid.js';
import { fillJacobian, invertJacobian } from '../mesh/jacobian.js';
import { type CellShape, referenceCells } from '../mesh/shape.js';

/** The outward normal of a reference facet, as long as the facet is large beside its own reference cell. */
export function referenceNormal(shape: CellShape, facet: number): number[] {
  const { dimension, simplex } = referenceCells[shape];
  return Array.from({ length: dimension }, (_, axis) => {
    if (simplex) return facet === 0 ? 1 : -Number(axis === facet - 1);
    return axis === facet >> 1 ? 2 * (facet & 1) - 1 : 0;
  });
}

/**
 * The points of one rule on some cells of one block, or on one facet of each. Arrays hold the points of a cell one
 * after another. A batch is refilled in place, and works out only what is asked of it.
 */
export class Batch {
  count = 0;
  /** Points in each cell. */
  readonly size: number;
  readonly dimension: number;
  /** Within the block. */
  readonly cells: Int32Array;
  /** The mesh's numbers for the boundary facets, in a batch of those. */
  readonly facets?: Int32Array;
  readonly table: Tabulation;
  private readonly map: Tabulation;
  private readonly mapAtCenter: Tabulation;
  private readonly normal?: number[];
  private readonly arrays = new Map<string, Float64Array>();
  private readonly lists = new Map<Gather, Int32Array>();
  private readonly fresh = new Set<string | Gather>();

  constructor(
    readonly space: Space,
    readonly block: SpaceBlock,
    readonly rule: Rule,
    readonly capacity: number,
    readonly facet?: number,
  ) {
    const { element, geometry } = block;
    this.size = rule.points.length;
    this.dimension = space.mesh.dimension;
    this.cells = new Int32Array(capacity);
    this.table = tabulate(element, rule);
    this.map = geometry.element === element ? this.table : tabulate(geometry.element, rule);
    this.mapAtCenter = tabulate(geometry.element, gaussRule(element.shape, 0));
    if (facet === undefined) return;
    this.facets = new Int32Array(capacity);
    this.normal = referenceNormal(element.shape, facet);
  }

  /** To be called once `cells` holds other cells. */
  refill(count: number): this {
    this.count = count;
    this.fresh.clear();
    return this;
  }

  /** The nodes of each cell, one cell after another; or those of its map. */
  nodes({ element, gather }: SpaceBlock['geometry'] = this.block): Int32Array {
    const nodes = this.lists.get(gather) ?? new Int32Array(this.capacity * element.size);
    if (this.fresh.has(gather)) return nodes;
    for (let c = 0; c < this.count; c++) gather(this.cells[c], nodes, c * element.size);
    this.lists.set(gather, nodes);
    this.fresh.add(gather);
    return nodes;
  }

  coordinates(axis: number): Float64Array {
    return this.lazily(`coordinate ${axis}`, this.size, (out) => this.mapPoints(this.map.values, this.size, axis, out));
  }

  /** One for each cell. */
  centers(axis: number): Float64Array {
    return this.lazily(`center ${axis}`, 1, (out) => this.mapPoints(this.mapAtCenter.values, 1, axis, out));
  }

  /** The rule's weights times the measure of the cell or facet. */
  weights(): Float64Array {
    this.inverses();
    return this.array('weights', this.size);
  }

  normals(axis: number): Float64Array {
    this.inverses();
    return this.array(`normal ${axis}`, this.size);
  }

  /** ∂ξ_b/∂x_a at b · d + a, for each cell of an affine block and else for each point. */
  inverses(): Float64Array {
    const each = (this.block.affine ? 1 : this.size) * this.dimension ** 2;
    return this.lazily('inverses', each, (out) => this.fillGeometry(out));
  }

  /** One of the `components` of a nodal field at the points, or for an `axis` of 0 or more its derivative. */
  interpolate(field: Float64Array, components: number, component: number, axis: number, out: Float64Array): void {
    const { count, size, dimension: d } = this;
    const { element, affine } = this.block;
    const nodes = this.nodes();
    const { values, gradients } = this.table;
    const n = element.size;
    const inverses = axis < 0 ? values : this.inverses();
    const local = new Float64Array(n);
    for (let c = 0, p = 0; c < count; c++) {
      for (let i = 0, base = c * n; i < n; i++) local[i] = field[nodes[base + i] * components + component];
      for (let q = 0; q < size; q++, p++) {
        let sum = 0;
        if (axis < 0) for (let i = 0; i < n; i++) sum += local[i] * values[q * n + i];
        for (let b = 0; axis >= 0 && b < d; b++) {
          let slope = 0;
          for (let i = 0; i < n; i++) slope += local[i] * gradients[(q * n + i) * d + b];
          sum += slope * inverses[((affine ? c : p) * d + b) * d + axis];
        }
        out[p] = sum;
      }
    }
  }

  /** Gives each point the value of its cell, from those of all cells of the mesh. */
  spread(values: Float64Array, out: Float64Array): void {
    const { cells, count, size, block } = this;
    for (let c = 0; c < count; c++) for (let q = 0; q < size; q++) out[c * size + q] = values[block.first + cells[c]];
  }

  private array(name: string, each: number): Float64Array {
    const array = this.arrays.get(name) ?? new Float64Array(this.capacity * each);
    this.arrays.set(name, array);
    return array;
  }

  private lazily(name: string, each: number, fill: (out: Float64Array) => void): Float64Array {
    const array = this.array(name, each);
    if (!this.fresh.has(name)) fill(array);
    this.fresh.add(name);
    return array;
  }

  private mapPoints(values: Float64Array, size: number, axis: number, out: Float64Array): void {
    const { count, dimension: d } = this;
    const { points } = this.space;
    const nodes = this.nodes(this.block.geometry);
    const n = this.block.geometry.element.size;
    const offsets = new Float64Array(n);
    for (let c = 0, p = 0; c < count; c++) {
      const base = c * n;
      const origin = points[nodes[base] * d + axis];
      for (let i = 1; i < n; i++) offsets[i] = points[nodes[base + i] * d + axis] - origin;
      for (let q = 0; q < size; q++) {
        let sum = 0;
        for (let i = 1; i < n; i++) sum += offsets[i] * values[q * n + i];
        out[p++] = origin + sum;
      }
    }
  }

  private fillGeometry(inverses: Float64Array): void {
    const { count, size, normal, dimension: d } = this;
    const { geometry, affine } = this.block;
    const n = geometry.element.size;
    const nodes = this.nodes(geometry);
    const weights = this.array('weights', size);
    const ruleWeights = Float64Array.from(this.rule.weights);
    const normals = normal?.map((_, axis) => this.array(`normal ${axis}`, size));
    const jacobian = new Float64Array(d * d);
    const { gradients } = affine ? this.mapAtCenter : this.map;
    for (let c = 0, p = 0, at = -d * d, volume = 0; c < count; c++) {
      for (let q = 0; q < size; q++, p++) {
        if (q === 0 || !affine) {
          fillJacobian(jacobian, d, this.space.points, nodes, c * n, n, gradients, q * n * d);
          volume = Math.abs(invertJacobian(jacobian, d, inverses, (at += d * d)));
        }
        weights[p] = ruleWeights[q] * volume;
        if (!normal || !normals) continue;
        // Nanson's formula: n dS = |det J| J⁻ᵀ N dŜ.
        let square = 0;
        for (let a = 0; a < d; a++) {
          let entry = 0;
          for (let b = 0; b < d; b++) entry += inverses[at + b * d + a] * normal[b];
          normals[a][p] = entry;
          square += entry * entry;
        }
        weights[p] *= Math.sqrt(square);
        for (let a = 0; a < d; a++) normals[a][p] /= Math.sqrt(square);
      }
    }
  }
}

export type RuleFor = (shape: CellShape) => Rule;

/** Few enough cells that their points and their element matrices stay in the cache. */
function capacityFor({ element }: SpaceBlock, rule: Rule): number {
  return Math.max(1, Math.floor(Math.min(2048 / rule.points.length, 16384 / element.size ** 2)));
}

/** All cells, or with `facets` those boundary facets, for which `ruleFor` is asked about the facets' shape. */
export function* batchesOf(space: Space, ruleFor: RuleFor, facets?: Int32Array): Generator<Batch> {
  for (const block of space.blocks) {
    if (facets) yield* facetBatches(space, block, ruleFor, facets);
    else yield* cellBatches(space, block, ruleFor(block.element.shape));
  }
}

function* cellBatches(space: Space, block: SpaceBlock, rule: Rule): Generator<Batch> {
  const batch = new Batch(space, block, rule, Math.min(block.count, capacityFor(block, rule)));
  for (let start = 0; start < block.count; start += batch.capacity) {
    const count = Math.min(batch.capacity, block.count - start);
    for (let c = 0; c < count; c++) batch.cells[c] = start + c;
    yield batch.refill(count);
  }
}

function* facetBatches(space: Space, block: SpaceBlock, ruleFor: RuleFor, facets: Int32Array): Generator<Batch> {
  const { cells, local } = space.mesh.boundary;
  const { first, element } = block;
  for (let facet = 0; facet < referenceCells[element.shape].facets.length; facet++) {
    const chosen = facets.filter((f) => local[f] === facet && cells[f] >= first && cells[f] < first + block.count);
    if (chosen.length === 0) continue;
    const rule = facetRule(element.shape, facet, ruleFor);
    const batch = new Batch(space, block, rule, Math.min(chosen.length, capacityFor(block, rule)), facet);
    for (let start = 0; start < chosen.length; start += batch.capacity) {
      const part = chosen.subarray(start, start + batch.capacity);
      batch.facets?.set(part);
      batch.cells.set(part.map((f) => cells[f] - first));
      yield batch.refill(part.length);
    }
  }
}

/** A batch of the given cells of a block, which stays as it is. */
export function batchOn(space: Space, block: SpaceBlock, rule: Rule, cells: ArrayLike<number>): Batch {
  const batch = new Batch(space, block, rule, cells.length);
  batch.cells.set(cells);
  return batch.refill(cells.length);
}

/** A copy that is not refilled. */
export function lasting(batch: Batch): Batch {
  const copy = new Batch(batch.space, batch.block, batch.rule, batch.count, batch.facet);
  copy.cells.set(batch.cells.subarray(0, batch.count));
  copy.facets?.set(batch.facets?.subarray(0, batch.count) ?? []);
  return copy.refill(batch.count);
}
