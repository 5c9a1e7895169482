import { type Pattern, position, type SparseMatrix } from '../algebra/sparse.js';
import { gaussRule, type Rule } from '../element/quadrature.js';
import type { Space, SpaceBlock } from '../element/space.js';
import type { Graph, Scalar } from '../expression/graph.js';
import { referenceCells } from '../mesh/shape.js';
import { type Batch, batchesOf, type RuleFor } from './batch.js';
import { type ElementMatrices, elementMatrices } from './element-matrix.js';
import { coefficientsOf, type FormTerm, VALUE } from './form.js';
import { canSweep } from './grid-sweep.js';
import { patternOf } from './pattern.js';
import { type Bindings, pointwiseBits, Sampler } from './sampler.js';
import { stencilMatrices } from './stencil.js';

/** Terms that are integrated over all cells, or over some boundary facets. */
export interface Integral<Term> {
  readonly terms: readonly Term[];
  readonly facets?: Int32Array;
  /** The degree of the Gauss rule, where the usual one is too low. */
  readonly exactness?: number;
}

/** Exact where the coefficients are constant on each cell, and with two degrees to spare where they are not. */
export function ruleForForm(space: Space, terms: readonly FormTerm[], varies: boolean): RuleFor {
  const derivatives = Math.min(
    ...terms.map(({ test, trial }) => Number(test.axis !== VALUE) + Number(trial.axis !== VALUE)),
  );
  const isAffine = space.blocks.every(({ affine }) => affine);
  return (shape) => {
    const exact = 2 * space.degree - (referenceCells[shape].simplex ? derivatives : 0);
    return gaussRule(shape, varies || !isAffine ? Math.min(exact + 2, 2 * space.degree + 1) : exact);
  };
}

/** Where each entry of the batch's element matrices belongs in the pattern. */
export function scatterMap(pattern: Pattern, batch: Batch, m: number, out: Int32Array): void {
  const { block, count } = batch;
  const nodes = batch.nodes();
  const { rowStart } = pattern;
  const n = block.element.size;
  const size = n * m;
  for (let c = 0; c < count; c++) {
    for (let i = 0, base = c * n; i < n; i++) {
      const row = nodes[base + i] * m;
      const stride = rowStart[row + 1] - rowStart[row];
      for (let j = 0; j < n; j++) {
        const first = position(pattern, row, nodes[base + j] * m);
        const at = (c * size + i * m) * size + j * m;
        if (m === 1) out[at] = first;
        else
          for (let ci = 0; ci < m; ci++)
            for (let cj = 0; cj < m; cj++) out[at + ci * size + cj] = first + ci * stride + cj;
      }
    }
  }
}

export function scatter(entries: Float64Array, places: Int32Array, count: number, values: Float64Array): void {
  for (let k = 0; k < count; k++) values[places[k]] += entries[k];
}

/** The distinct coefficients of the terms, and which of them each term has. */
export function distinctCoefficients(terms: readonly FormTerm[]): { scalars: Scalar[]; columns: number[] } {
  const scalars = [...new Set(coefficientsOf(terms))];
  return { scalars, columns: terms.map(({ coefficient }) => scalars.indexOf(coefficient)) };
}

/** The element matrices of one integral, a batch at a time. */
export class ElementAssembler {
  readonly ruleFor: RuleFor;
  private readonly sampler: Sampler;
  private readonly kernels: ReadonlyMap<SpaceBlock, ElementMatrices>;
  private entries = new Float64Array(0);

  constructor(
    graph: Graph,
    space: Space,
    private readonly components: number,
    { terms, exactness }: Integral<FormTerm>,
  ) {
    const { scalars, columns } = distinctCoefficients(terms);
    this.sampler = new Sampler(graph, scalars);
    this.kernels = new Map(space.blocks.map((block) => [block, elementMatrices(block, components, terms, columns)]));
    this.ruleFor = exactness
      ? (shape): Rule => gaussRule(shape, exactness)
      : ruleForForm(space, terms, graph.depends(scalars, pointwiseBits));
  }

  /** One matrix after another, until the next call. */
  on(batch: Batch, bindings: Bindings = {}): Float64Array {
    const count = batch.count * (batch.block.element.size * this.components) ** 2;
    if (count > this.entries.length) this.entries = new Float64Array(count);
    this.kernels.get(batch.block)?.(batch, this.sampler.on(batch, bindings), this.entries);
    return this.entries.subarray(0, count);
  }
}

function addIntegral(
  graph: Graph,
  space: Space,
  components: number,
  integral: Integral<FormTerm>,
  bindings: Bindings,
  matrix: SparseMatrix,
): void {
  const assembler = new ElementAssembler(graph, space, components, integral);
  let places = new Int32Array(0);
  for (const batch of batchesOf(space, assembler.ruleFor, integral.facets)) {
    const entries = assembler.on(batch, bindings);
    if (entries.length > places.length) places = new Int32Array(entries.length);
    scatterMap(matrix, batch, components, places);
    scatter(entries, places, entries.length, matrix.values);
  }
}

/** Whether a form is assembled by stencils alone, whose pattern has no neighbor that it does not couple. */
export function isSweptWhole(graph: Graph, space: Space, integrals: readonly Integral<FormTerm>[]): boolean {
  return integrals.every(
    ({ terms, facets, exactness }) => !facets && !exactness && canSweep(graph, space, coefficientsOf(terms)),
  );
}

/** The matrices of some real bilinear forms over all nodes, on one pattern; rows belong to test functions. */
export function assembleMatrices(
  graph: Graph,
  space: Space,
  components: number,
  forms: readonly (readonly Integral<FormTerm>[])[],
  bindings: Bindings = {},
): SparseMatrix[] {
  const isSwept = (integral: Integral<FormTerm>): boolean => isSweptWhole(graph, space, [integral]);
  const pending = forms.map((form) => form.filter(({ terms }) => terms.length > 0));
  let matrices: SparseMatrix[];
  if (canSweep(graph, space, [])) {
    const swept = pending.map((form) => form.filter(isSwept).flatMap(({ terms }) => terms));
    const stencils = swept.map((terms) => {
      const { scalars, columns } = distinctCoefficients(terms);
      const ruleFor = terms.length > 0 ? ruleForForm(space, terms, graph.depends(scalars, pointwiseBits)) : undefined;
      return (
        ruleFor && {
          scalars,
          rule: ruleFor(space.blocks[0].element.shape),
          kernel: elementMatrices(space.blocks[0], components, terms, columns),
        }
      );
    });
    matrices = stencilMatrices(graph, space, components, stencils, !pending.flat().every(isSwept));
  } else {
    const pattern = patternOf(space, components);
    matrices = forms.map(() => ({ ...pattern, values: new Float64Array(pattern.columns.length) }));
  }
  pending.forEach((form, k) => {
    for (const integral of form)
      if (!isSwept(integral)) addIntegral(graph, space, components, integral, bindings, matrices[k]);
  });
  return matrices;
}
