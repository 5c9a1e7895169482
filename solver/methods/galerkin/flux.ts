import { Cholesky } from '../../algebra/cholesky.js';
import type { Batch } from '../../assembly/batch.js';
import { type FormTerm, VALUE } from '../../assembly/form.js';
import { LoadAssembler } from '../../assembly/load.js';
import { assembleMatrices } from '../../assembly/matrix.js';
import { extend, numberUnknowns, restrict } from '../../assembly/numbering.js';
import { reduceMatrices } from '../../assembly/reduce.js';
import { type Bindings, Sampler } from '../../assembly/sampler.js';
import { facetNodes, type Space } from '../../element/space.js';
import { splitComplex } from '../../expression/complex.js';
import { timeDerivative } from '../../expression/derivative.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { termAt, unknownAt } from '../../problem/law.js';
import type { Problem, WeakForm } from '../../problem/problem.js';
import { facetsWith, type PlacedCondition } from './sides.js';

/** What multiplies one slot of the test function in a weak form, as an expression in the unknown. */
export function residualAt(graph: Graph, form: WeakForm, component: number, axis: number): Scalar {
  if (form.law) {
    const [stored, rest] = [form.law.storage, form.law.terms].map((terms) => termAt(graph, terms, { component, axis }));
    return graph.add(timeDerivative(graph, stored), rest);
  }
  const isHere = ({ test }: Pick<FormTerm, 'test'>): boolean => test.component === component && test.axis === axis;
  const terms = [form.stiffness, form.damping, form.mass].flatMap((part, rate) =>
    part
      .filter(isHere)
      .map(({ trial, coefficient }) => graph.multiply(coefficient, graph.variable(unknownAt(trial, rate)))),
  );
  return graph.subtract(graph.sum(terms), graph.sum(form.load.filter(isHere).map(({ coefficient }) => coefficient)));
}

export interface FluxSource {
  readonly problem: Problem;
  readonly space: Space;
  readonly form: WeakForm;
  readonly conditions: readonly PlacedCondition[];
  readonly bindings: Bindings;
  /** ∫ flux · v for the basis function v of each constrained node, from the residual of the discrete equations. */
  reactions(imaginary: boolean): Float64Array;
}

/**
 * One real part of one component of the flux through the boundary. Where it is given, it is that. Where the unknown is
 * prescribed or periodic, it is F·n plus the continuous correction that makes its moments the reactions. So the flux
 * balances the source to rounding, and may still jump at a corner.
 */
export class BoundaryFlux {
  private readonly sampler: Sampler;
  /** For each facet, which of the sampler's expressions holds; -1 where the flux is zero. */
  private readonly choice: Int32Array;
  private readonly correction: Float64Array;

  constructor(
    private readonly source: FluxSource,
    component: number,
    imaginary: boolean,
  ) {
    const { problem, space, form, conditions } = source;
    const graph = Graph.of(problem.nodes);
    const normalFlux = Array.from({ length: problem.dimension }, (_, axis) =>
      graph.multiply(residualAt(graph, form, component, axis), graph.variable({ kind: 'normal', axis })),
    );
    const expressions = [graph.sum(normalFlux)];
    this.choice = new Int32Array(space.mesh.boundary.cells.length).fill(-1);
    for (const { condition, facets } of conditions.filter((placed) => placed.condition.component === component)) {
      const k =
        condition.kind === 'flux'
          ? expressions.push(graph.negate(residualAt(graph, condition.form, component, VALUE))) - 1
          : 0;
      for (const facet of facets) this.choice[facet] = k;
    }
    const isComplex = ({ kind }: { kind: string }): boolean => kind === 'unknown' && problem.complex;
    const scalars = splitComplex(graph, expressions, isComplex).map((parts) => parts[Number(imaginary)]);
    this.sampler = new Sampler(graph, scalars);
    // Each expression is also evaluated on facets where it does not hold.
    this.sampler.strict = false;
    const reactions = source.reactions(imaginary).filter((_, k) => k % problem.components === component);
    this.correction = this.correct(
      graph,
      scalars[0],
      facetsWith(conditions, component, 'value', 'periodic'),
      reactions,
    );
  }

  fill(batch: Batch, out: Float64Array): void {
    const samples = this.sampler.on(batch, this.source.bindings);
    batch.interpolate(this.correction, 1, 0, VALUE, out);
    for (let p = 0; p < batch.count * batch.size; p++) {
      const k = this.choice[batch.facets?.[Math.floor(p / batch.size)] ?? 0];
      out[p] = k < 0 ? 0 : samples[k][p] + (k === 0 ? out[p] : 0);
    }
  }

  private correct(graph: Graph, rough: Scalar, facets: Int32Array, reactions: Float64Array): Float64Array {
    const { space, bindings } = this.source;
    const slot = { component: 0, axis: VALUE };
    new LoadAssembler(graph, space, 1, { terms: [{ test: slot, coefficient: graph.negate(rough) }], facets }).addTo(
      reactions,
      bindings,
    );
    const elsewhere = new Uint8Array(space.nodeCount).fill(1);
    for (const node of facetNodes(space, facets)) elsewhere[node] = 0;
    const numbering = numberUnknowns(elsewhere);
    const terms = [{ test: slot, trial: slot, coefficient: graph.one }];
    const [mass] = reduceMatrices(assembleMatrices(graph, space, 1, [[{ terms, facets }]]), numbering);
    const solver = new Cholesky(mass);
    const correction = restrict(numbering, reactions);
    solver.factor(mass.values);
    solver.solve(correction);
    return extend(numbering, correction, new Float64Array(space.nodeCount));
  }
}
