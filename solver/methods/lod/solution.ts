/** The way back from a multiscale space to fields. */
import { addScaled } from '../../algebra/vector.js';
import { type LoadTerm, VALUE } from '../../assembly/form.js';
import { Load, LoadAssembler } from '../../assembly/load.js';
import { lagrangeSpace, type Space } from '../../element/space.js';
import { Graph } from '../../expression/graph.js';
import { takenApart } from '../../mesh/broken.js';
import { type Problem, timeOrder } from '../../problem/problem.js';
import type { NodalField, Solution } from '../discretization.js';
import { facetsWith, integralsOf } from '../galerkin/sides.js';
import { nodalSolution } from '../galerkin/solution.js';
import type { CoarseSpace } from './coarse-space.js';
import { addFineProduct, FineField, tested } from './fine-fields.js';
import { legendreProducts } from './functionals.js';
import type { MultiscaleSpace } from './space.js';

const brokenSpaces = new WeakMap<CoarseSpace, Space>();

/** The plain hats, or the polynomials that have the moments. */
function coarseView(coarse: CoarseSpace, amplitudes: (rate: number) => Float64Array): NodalField {
  const { moments, nesting, rows, atVertices } = coarse;
  if (moments === undefined)
    return { space: nesting.coarse, nodal: (rate) => Float64Array.from(atVertices, (k) => amplitudes(rate)[k]) };
  const space = brokenSpaces.get(coarse) ?? lagrangeSpace(takenApart(nesting.coarse.mesh), Math.max(1, moments));
  brokenSpaces.set(coarse, space);
  const [{ element, nodes }] = space.blocks;
  const table = element.nodes.map((node) => legendreProducts(node, moments));
  const nodal = (rate: number): Float64Array => {
    const [values, given] = [new Float64Array(space.nodeCount), amplitudes(rate)];
    nodes.forEach((node, k) => {
      const own = rows[Math.floor(k / element.size)];
      values[node] = table[k % element.size].reduce((sum, value, r) => sum + value * given[own[r]], 0);
    });
    return values;
  };
  return { space, nodal };
}

/**
 * The fine residual is not 0 at the free nodes. What the test function of a prescribed vertex makes of it there belongs
 * to the flux around that vertex. These functions and those of the unknowns add up to 1, so the flux balances the source.
 */
function balanced(problem: Problem, space: MultiscaleSpace, residual: Float64Array): Float64Array {
  const { coarse, conditions, constraints, design } = space;
  const { fine, cells, owner, local } = coarse.nesting;
  const { index } = constraints.numbering;
  const m = problem.components;
  const graph = Graph.of(problem.nodes);
  const excess = tested(
    space,
    residual.map((entry, k) => (index[k] < 0 ? 0 : entry)),
    design.isPetrovGalerkin,
  );
  const areas = new Float64Array(residual.length);
  for (let component = 0; component < m; component++) {
    const terms: LoadTerm[] = [{ test: { component, axis: VALUE }, coefficient: graph.one }];
    new LoadAssembler(graph, fine, m, { terms, facets: facetsWith(conditions, component, 'value') }).addTo(areas);
  }
  const totals = tested(space, areas, true);
  return residual.map((entry, k) => {
    if (areas[k] === 0) return entry;
    const node = Math.floor(k / m);
    const { vertices, hats } = cells[owner[node]];
    return vertices.reduce((sum, vertex, v) => {
      const number = coarse.atVertices[vertex * m + (k % m)];
      const share = hats[local[node] * vertices.length + v] * areas[k];
      return number >= coarse.size && share !== 0 ? sum + (excess[number] * share) / totals[number] : sum;
    }, entry);
  });
}

export function multiscaleSolution(
  problem: Problem,
  space: MultiscaleSpace,
  time: number,
  amplitudesOf: (rate: number) => Float64Array,
): Solution {
  const { coarse, form, conditions } = space;
  const { fine, parents } = coarse.nesting;
  const [known, fields, views]: [Float64Array[], FineField[], Float64Array[]] = [[], [], []];
  const amplitudes = (rate: number): Float64Array => (known[rate] ??= amplitudesOf(rate));
  const field = (rate: number): FineField => (fields[rate] ??= new FineField(space, amplitudes(rate)));
  const solution = nodalSolution({
    problem,
    space: fine,
    form,
    conditions,
    time,
    nodal: (rate) => field(rate).whole(),
    nodalOn: ({ block, cells, count }, rate) => {
      for (let c = 1; c < count; c++) field(rate).on(parents[block.first + cells[c]]);
      return field(rate).on(parents[block.first + cells[0]]);
    },
    reactions: () => {
      const residual = new Float64Array(fine.nodeCount * problem.components);
      for (let rate = 0; rate <= timeOrder(form); rate++) addFineProduct(space, rate, field(rate).whole(), residual);
      const load = new Load(
        Graph.of(problem.nodes),
        fine,
        problem.components,
        integralsOf(form, conditions, (own) => own.load),
        {},
      );
      addScaled(residual, -1, load.addTo(new Float64Array(residual.length), time));
      return balanced(problem, space, residual);
    },
  });
  let view: NodalField | undefined;
  return {
    ...solution,
    coarse: () => {
      const { space: on, nodal } = (view ??= coarseView(coarse, amplitudes));
      return { space: on, nodal: (rate) => (views[rate] ??= nodal(rate, false)) };
    },
  };
}
