/** Matrices and loads of the fine mesh, one coarse element at a time. */
import { Batch, batchesOf, batchOn, type RuleFor } from '../../assembly/batch.js';
import type { FormTerm, LoadTerm } from '../../assembly/form.js';
import { LoadAssembler } from '../../assembly/load.js';
import { ElementAssembler, type Integral, scatterMap } from '../../assembly/matrix.js';
import { patternOf } from '../../assembly/pattern.js';
import type { NestedCell, Nesting, Subdivision } from '../../element/nesting.js';
import { gaussRule } from '../../element/quadrature.js';
import { blockOf, type Space, type SpaceBlock } from '../../element/space.js';
import type { Graph } from '../../expression/graph.js';
import type { Layout } from '../correctors/elements.js';

/** The fine cells of coarse elements, in batches that are refilled. */
export class ElementBatches {
  private readonly batches = new Map<SpaceBlock, Batch>();

  constructor(
    private readonly fine: Space,
    private readonly ruleFor: RuleFor,
  ) {}

  /** With the element's number for the first cell of each. */
  *of({ cells }: NestedCell): Generator<[Batch, number]> {
    const block = blockOf(this.fine, cells[0]);
    const batch = this.batches.get(block) ?? new Batch(this.fine, block, this.ruleFor(block.element.shape), 256);
    this.batches.set(block, batch);
    for (let start = 0; start < cells.length; start += batch.capacity) {
      const count = Math.min(batch.capacity, cells.length - start);
      for (let c = 0; c < count; c++) batch.cells[c] = cells[start + c] - block.first;
      yield [batch.refill(count), start];
    }
  }
}

export class LocalAssembly {
  /** With where each entry of each fine cell's matrix belongs. */
  private readonly layouts = new Map<Subdivision, { layout: Layout; places: Int32Array }>();

  /** `rowsOf` counts the constraints of an element. */
  constructor(
    private readonly graph: Graph,
    private readonly nesting: Nesting,
    private readonly components: number,
    private readonly rowsOf: (cell: NestedCell) => number,
  ) {}

  layoutOf(cell: NestedCell): Layout {
    return this.prepared(cell).layout;
  }

  /** A function that adds an element's share of a bilinear form to values on the pattern of its layout. */
  matrices(integrals: readonly Integral<FormTerm>[]): (element: number, values: Float64Array) => void {
    const { graph, nesting, components } = this;
    const parts = integrals.map((integral) => {
      const assembler = new ElementAssembler(graph, nesting.fine, components, integral);
      return { assembler, batchesOn: this.batchesOn(assembler.ruleFor, integral.facets) };
    });
    return (element, values) => {
      const { places } = this.prepared(nesting.cells[element]);
      for (const { assembler, batchesOn } of parts) {
        for (const [batch, first] of batchesOn(element)) {
          const entries = assembler.on(batch);
          const each = entries.length / batch.count;
          if (first >= 0) addAt(values, places, first * each, entries);
          for (let c = 0; first < 0 && c < batch.count; c++) {
            const cell = nesting.cells[element].cells.indexOf(batch.block.first + batch.cells[c]);
            addAt(values, places, cell * each, entries.subarray(c * each, (c + 1) * each));
          }
        }
      }
    };
  }

  /** A function that adds an element's share of a linear form to a fine field. It says whether there is one. */
  loads(integrals: readonly Integral<LoadTerm>[]): (element: number, field: Float64Array) => boolean {
    const parts = integrals.map((integral) => {
      const assembler = new LoadAssembler(this.graph, this.nesting.fine, this.components, integral);
      return { assembler, batchesOn: this.batchesOn(assembler.ruleFor, integral.facets) };
    });
    return (element, field) => {
      let isLoaded = false;
      for (const { assembler, batchesOn } of parts) {
        for (const [batch] of batchesOn(element)) {
          assembler.addBatch(batch, field);
          isLoaded = true;
        }
      }
      return isLoaded;
    };
  }

  /** Of cells, with the element's number for the first; or of facets, with -1. */
  private batchesOn(ruleFor: RuleFor, facets?: Int32Array): (element: number) => Iterable<[Batch, number]> {
    const { fine, cells, parents } = this.nesting;
    const batches = new ElementBatches(fine, ruleFor);
    if (!facets) return (element) => batches.of(cells[element]);
    const byElement: number[][] = [];
    for (const facet of facets) (byElement[parents[fine.mesh.boundary.cells[facet]]] ??= []).push(facet);
    return function* (element) {
      if (!byElement[element]) return;
      for (const batch of batchesOf(fine, ruleFor, Int32Array.from(byElement[element]))) yield [batch, -1];
    };
  }

  private prepared(cell: NestedCell): { layout: Layout; places: Int32Array } {
    const known = this.layouts.get(cell.subdivision);
    if (known) return known;
    const { components: m } = this;
    const { space, inner } = cell.subdivision;
    const [block] = space.blocks;
    const n = block.element.size;
    const pattern = patternOf(space, m);
    const all = batchOn(space, block, gaussRule(block.element.shape, 0), Int32Array.from(cell.cells.keys()));
    const places = new Int32Array(block.count * (n * m) ** 2);
    scatterMap(pattern, all, m, places);
    const axes = [0, 1, 2].slice(0, space.mesh.dimension);
    const layout = {
      pattern,
      inner: inner * m,
      rows: this.rowsOf(cell),
      cells: Array.from(cell.cells, (_, c) => entriesOf(block.nodes.subarray(c * n, (c + 1) * n), m)),
      centers: Array.from(cell.cells, (_, c) => axes.map((axis) => all.centers(axis)[c])),
    };
    this.layouts.set(cell.subdivision, { layout, places });
    return { layout, places };
  }
}

function addAt(values: Float64Array, places: Int32Array, first: number, entries: Float64Array): void {
  for (let k = 0; k < entries.length; k++) values[places[first + k]] += entries[k];
}

/** Where the components at some nodes lie in a field. */
export function entriesOf(nodes: Int32Array, m: number): Int32Array {
  return m === 1 ? nodes : new Int32Array(nodes.length * m).map((_, k) => nodes[Math.floor(k / m)] * m + (k % m));
}
