/**
 * The coarse unknowns, and the functions that stand for them before they are corrected. After those come the hats of the
 * prescribed vertices, which carry boundary values inward: with them, the corrected functions add up to 1 exactly.
 */
import type { Positions } from '../../algebra/cholesky.js';
import type { NestedCell, Nesting } from '../../element/nesting.js';
import type { PlainFunctions } from '../correctors/corrected-functions.js';
import type { Seeds } from '../correctors/patch-solver.js';
import type { SeedShapes } from '../correctors/patch-task.js';
import { Neighborhood } from '../correctors/patches.js';
import type { Constraints } from '../galerkin/constraints.js';
import { Functionals } from './functionals.js';
import { entriesOf } from './local-assembly.js';

export class CoarseSpace {
  /** The number of unknowns. */
  readonly size: number;
  /** For each prescribed vertex and component, its place in a fine field. Their functions follow the unknowns. */
  readonly held: readonly number[];
  /** The function of each vertex and component; with moments, -1 for a free one. */
  readonly atVertices: Int32Array;
  readonly functionals: Functionals;
  readonly neighborhood: Neighborhood;
  /** For each element, the unknown that each of its functionals has a share in, or -1. */
  readonly rows: readonly Int32Array[];
  /** Whether some free hat reaches a prescribed fine node, and is cut off there. */
  isCutOff = false;
  private readonly vectors = new Map<Float64Array, Float64Array>();
  private readonly shapes = new Map<Float64Array, Map<string, SeedShapes>>();

  constructor(
    readonly nesting: Nesting,
    readonly components: number,
    private readonly constraints: Constraints,
    readonly moments?: number,
  ) {
    const { cells, nodeAt } = nesting;
    const { twins, numbering } = constraints;
    const functionals = (this.functionals = new Functionals(nesting, components, moments));
    const places = entriesOf(nodeAt, components).map((entry) => twins?.[entry] ?? entry);
    const distinct = [...new Set(places)];
    const free = moments === undefined ? distinct.filter((entry) => numbering.index[entry] >= 0) : [];
    const each = functionals.countOn(cells[0]) * components;
    this.size = moments === undefined ? free.length : each * cells.length;
    this.held = distinct.filter((entry) => numbering.index[entry] < 0);
    const numbers = new Map([
      ...free.map((entry, k) => [entry, k] as const),
      ...this.held.map((entry, k) => [entry, this.size + k] as const),
    ]);
    this.atVertices = places.map((entry) => numbers.get(entry) ?? -1);
    this.rows = cells.map((cell, element) =>
      moments === undefined
        ? this.functionsAt(cell).map((number) => (number < this.size ? number : -1))
        : new Int32Array(each).map((_, k) => element * each + k),
    );
    const vertexOf = new Map(distinct.map((entry, k) => [entry, k]));
    this.neighborhood = new Neighborhood(
      cells.map(({ vertices }) =>
        (twins ? entriesOf(vertices, components) : vertices.map((v) => v * components)).map(
          (k) => vertexOf.get(places[k]) as number,
        ),
      ),
    );
  }

  positions(): Positions {
    const { coarse, cells } = this.nesting;
    const { dimension } = coarse.mesh;
    const points = new Float64Array(this.size * dimension);
    cells.forEach(({ vertices, center }, element) =>
      this.rows[element].forEach((unknown, k) => {
        const at = vertices[Math.floor(k / this.components)] * dimension;
        if (unknown >= 0)
          points.set(
            this.moments === undefined ? coarse.points.subarray(at, at + dimension) : center,
            unknown * dimension,
          );
      }),
    );
    return { dimension, points };
  }

  /** The quasi-interpolation of a fine field, or its moments. */
  interpolate(field: Float64Array): Float64Array {
    const [sums, counts] = [new Float64Array(this.size), new Float64Array(this.size)];
    this.nesting.cells.forEach((cell, element) => {
      const [matrix, entries] = [this.functionals.on(cell), entriesOf(cell.nodes, this.components)];
      this.rows[element].forEach((unknown, r) => {
        if (unknown < 0) return;
        for (let k = 0; k < entries.length; k++) sums[unknown] += matrix[r * entries.length + k] * field[entries[k]];
        counts[unknown]++;
      });
    });
    return sums.map((sum, k) => sum / counts[k]);
  }

  /** The hats of an element as local vectors. Those of free vertices are 0 wherever the fine mesh is prescribed. */
  hatsOn(element: number): PlainFunctions {
    const { components: m, constraints } = this;
    const cell = this.nesting.cells[element];
    const functions = this.functionsAt(cell);
    const entries = entriesOf(cell.nodes, m);
    const size = entries.length + this.rows[element].length;
    const whole = this.vectors.get(cell.hats) ?? new Float64Array(functions.length * size);
    if (!this.vectors.has(cell.hats)) {
      const n = cell.vertices.length;
      for (let c = 0; c < m; c++)
        cell.hats.forEach((hat, k) => (whole[((k % n) * m + c) * size + Math.floor(k / n) * m + c] = hat));
      this.vectors.set(cell.hats, whole);
    }
    let vectors = whole;
    for (let k = cell.subdivision.inner * m; k < entries.length; k++) {
      for (let f = 0; constraints.numbering.index[entries[k]] < 0 && f < functions.length; f++) {
        if (functions[f] >= this.size || whole[f * size + k] === 0) continue;
        if (vectors === whole) vectors = whole.slice();
        vectors[f * size + k] = 0;
        this.isCutOff = true;
      }
    }
    return { functions, vectors };
  }

  /**
   * A hat keeps its own value at its vertex. With moments, the mean of an element starts from the hats of its free
   * vertices, each shared out among the elements there: ι + ν of Krumbiegel and Maier (2023), with no bubble built.
   */
  seedsOn(element: number): Seeds {
    const { functions: ofHats, vectors } = this.hatsOn(element);
    const rows = this.rows[element];
    const seeds = new Map<number, { weights: number[]; target: number }>();
    const seed = (key: number): { weights: number[]; target: number } =>
      seeds.get(key) ?? (seeds.set(key, { weights: Array.from(ofHats, () => 0), target: -1 }).get(key) as never);
    const functions: number[] = [];
    if (this.moments === undefined) {
      ofHats.forEach((number, k) => {
        seed(k).weights[k] = 1;
        seed(k).target = rows[k] < 0 ? -1 : k;
        functions.push(number);
      });
    } else {
      rows.forEach((unknown, k) => (seed(unknown).target = k));
      ofHats.forEach((number, k) => {
        const around = this.neighborhood.elementsAt(this.neighborhood.vertices[element][k]);
        if (number >= 0) seed(number).weights[k] += 1;
        else for (const other of around) seed(this.rows[other][0]).weights[k] += 1 / around.length;
      });
      functions.push(...seeds.keys());
    }
    const known = this.shapes.get(vectors) ?? new Map<string, SeedShapes>();
    const key = JSON.stringify([...seeds.values()]);
    const shapes = known.get(key) ?? this.shapesOf(element, vectors, [...seeds.values()]);
    this.shapes.set(vectors, known.set(key, shapes));
    return { shapes, functions: Int32Array.from(functions) };
  }

  private shapesOf(
    element: number,
    hats: Float64Array,
    seeds: readonly { weights: number[]; target: number }[],
  ): SeedShapes {
    const { nodes, subdivision } = this.nesting.cells[element];
    const [inner, rim] = [subdivision.inner, nodes.length - subdivision.inner].map((count) => count * this.components);
    const n = rim + this.rows[element].length;
    const [starts, loads] = [new Float64Array(seeds.length * n), new Float64Array(seeds.length * n)];
    seeds.forEach(({ weights, target }, s) => {
      weights.forEach((weight, f) => {
        for (let k = 0; k < rim; k++) starts[s * n + k] += weight * hats[f * (inner + n) + inner + k];
      });
      if (target >= 0) loads[s * n + rim + target] = 1;
    });
    return { count: seeds.length, starts, loads };
  }

  private functionsAt({ vertices }: NestedCell): Int32Array {
    return entriesOf(vertices, this.components).map((k) => this.atVertices[k]);
  }
}
