/** No eigenvalue of K x = λ M x exceeds the largest of any single element, since both forms are sums over the elements. */
import { type Batch, batchesOf, batchOn } from '../../assembly/batch.js';
import { elementMatrices } from '../../assembly/element-matrix.js';
import type { FormTerm } from '../../assembly/form.js';
import { distinctCoefficients, type Integral, ruleForForm } from '../../assembly/matrix.js';
import { pointwiseBits, Sampler } from '../../assembly/sampler.js';
import type { SpaceBlock } from '../../element/space.js';
import type { Assembly } from './operator.js';

/** Whether σM - K is positive definite, for the n × n matrices at `at`. It is factored in `work`. */
function isAbove(
  shift: number,
  stiffness: Float64Array,
  mass: Float64Array,
  at: number,
  n: number,
  work: Float64Array,
): boolean {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = shift * mass[at + i * n + j] - stiffness[at + i * n + j];
      for (let k = 0; k < j; k++) sum -= work[i * n + k] * work[j * n + k];
      if (j === i && !(sum > 0)) return false;
      work[i * n + j] = j === i ? Math.sqrt(sum) : sum / work[j * n + j];
    }
  }
  return true;
}

/** Makes the element matrices of a form on batches of one block, with the rule that assembly uses. */
function makerOf(
  { graph, space, components, bindings }: Assembly,
  block: SpaceBlock,
  terms: readonly FormTerm[],
): { ruleFor: ReturnType<typeof ruleForForm>; make(batch: Batch): Float64Array } {
  const { scalars, columns } = distinctCoefficients(terms);
  const sampler = new Sampler(graph, scalars);
  const kernel = elementMatrices(block, components, terms, columns);
  let entries = new Float64Array(0);
  return {
    ruleFor: ruleForForm(space, terms, graph.depends(scalars, pointwiseBits)),
    make: (batch) => {
      const count = batch.count * (block.element.size * components) ** 2;
      if (count > entries.length) entries = new Float64Array(count);
      kernel(batch, sampler.on(batch, bindings), entries);
      return entries;
    },
  };
}

/** What the sides add to the matrices of their cells. */
function facetMatrices(
  assembly: Assembly,
  block: SpaceBlock,
  integrals: readonly Integral<FormTerm>[],
): Map<number, Float64Array> {
  const size = (block.element.size * assembly.components) ** 2;
  const added = new Map<number, Float64Array>();
  for (const { terms, facets } of integrals.filter((integral) => integral.facets)) {
    const { ruleFor, make } = makerOf(assembly, block, terms);
    for (const batch of batchesOf(assembly.space, ruleFor, facets)) {
      if (batch.block !== block) continue;
      const entries = make(batch);
      for (let c = 0; c < batch.count; c++) {
        const before = added.get(batch.cells[c]);
        added.set(
          batch.cells[c],
          entries.slice(c * size, (c + 1) * size).map((entry, k) => entry + (before?.[k] ?? 0)),
        );
      }
    }
  }
  return added;
}

/** Within 0.2% of the largest element eigenvalue, and not below it. It starts from `lower`, which must be positive. */
export function elementBound(
  assembly: Assembly,
  stiffness: readonly Integral<FormTerm>[],
  massTerms: readonly FormTerm[],
  lower: number,
): number {
  const { space, components } = assembly;
  let bound = lower;
  for (const block of space.blocks) {
    const n = block.element.size * components;
    const makers = [stiffness[0].terms, massTerms].map((terms) => makerOf(assembly, block, terms));
    const capacity = Math.min(block.count, Math.ceil(8192 / (n * n)));
    const batches = makers.map(({ ruleFor }) =>
      batchOn(space, block, ruleFor(block.element.shape), new Int32Array(capacity)),
    );
    const added = facetMatrices(assembly, block, stiffness);
    const work = new Float64Array(n * n);
    for (let start = 0; start < block.count; start += capacity) {
      const count = Math.min(capacity, block.count - start);
      const [k, m] = batches.map((batch, i) => {
        for (let c = 0; c < count; c++) batch.cells[c] = start + c;
        return makers[i].make(batch.refill(count));
      });
      for (let c = 0, at = 0; c < count; c++, at += n * n) {
        if (added.size > 0) added.get(start + c)?.forEach((entry, i) => (k[at + i] += entry));
        for (let factor = 1.002; !isAbove(bound, k, m, at, n, work); factor = 1.002) {
          while (bound * factor < Infinity && !isAbove(bound * factor ** 2, k, m, at, n, work)) factor **= 2;
          if ((bound *= factor) === Infinity) return bound;
        }
      }
    }
  }
  return bound;
}
