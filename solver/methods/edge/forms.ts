/** The weak form of a problem on a hierarchical space. */
import type { SparseMatrix } from '../../algebra/sparse.js';
import type { RuleFor } from '../../assembly/batch.js';
import { coefficientsOf, type FormTerm, type LoadTerm, sameSlot, type Slot, VALUE } from '../../assembly/form.js';
import { Load } from '../../assembly/load.js';
import type { Integral } from '../../assembly/matrix.js';
import { Points, type SlotTerm } from '../../assembly/points.js';
import type { Bindings } from '../../assembly/sampler.js';
import type { HierarchicalSpace } from '../../element/hierarchical/space.js';
import { gaussRule } from '../../element/quadrature.js';
import { Graph } from '../../expression/graph.js';
import { curlSlots } from '../../problem/maxwell/curl.js';
import type { Problem, WeakForm } from '../../problem/problem.js';
import { partsOf } from '../galerkin/operator.js';
import { integralsOf, type PlacedCondition } from '../galerkin/sides.js';
import { tableBindings } from '../galerkin/solution.js';

/** A form in the domain, with the value of each of its table variables on each cell, or at each of the `points`. */
export interface Medium {
  readonly form: WeakForm;
  readonly tables?: readonly Float64Array[];
  readonly atPoints?: readonly Float64Array[];
}

export function usualRule(degree: number): RuleFor {
  return (shape) => gaussRule(shape, 2 * degree);
}

export interface SampledIntegral {
  readonly points: Points;
  readonly terms: readonly SlotTerm[];
}

export class Forms {
  readonly points: Points;
  private readonly graph: Graph;
  private readonly others = new Map<Int32Array, Points>();
  private readonly bindings: Bindings;

  constructor(
    private readonly problem: Problem,
    readonly space: HierarchicalSpace,
    private readonly conditions: readonly PlacedCondition[],
    readonly medium: Medium,
    points = new Points(space, usualRule(space.degree)),
  ) {
    this.graph = Graph.of(problem.nodes);
    this.points = points;
    this.bindings = tableBindings(medium.tables ?? []);
  }

  /** The real part of a bilinear form and, if there is one, its imaginary part. */
  sampled(
    part: (form: WeakForm) => readonly FormTerm[],
    ruleFor?: RuleFor,
    form = this.medium.form,
  ): SampledIntegral[][] {
    const { graph, medium } = this;
    const bindings = medium.atPoints && !ruleFor ? this.points.bindingsOf(medium.atPoints) : this.bindings;
    return partsOf(graph, integralsOf(form, this.conditions, part)).map((integrals) =>
      integrals.map(({ terms, facets }) => {
        const points = ruleFor ? new Points(this.space, ruleFor, facets) : facets ? this.pointsOn(facets) : this.points;
        const own = terms.filter(({ test, trial }) => this.slotOf(test) >= 0 && this.slotOf(trial) >= 0);
        const samples = points.sample(graph, coefficientsOf(own), bindings);
        return {
          points,
          terms: own.map(({ test, trial }, k) => ({
            test: this.slotOf(test),
            trial: this.slotOf(trial),
            values: samples[k],
          })),
        };
      }),
    );
  }

  /** Over all functions. */
  matricesOf(parts: readonly (readonly SampledIntegral[])[]): SparseMatrix[] {
    return parts.map((integrals) =>
      integrals.reduce((sum, { points, terms }) => points.addMatrix(terms, sum.values), this.points.addMatrix([])),
    );
  }

  matrices(part: (form: WeakForm) => readonly FormTerm[], ruleFor?: RuleFor): SparseMatrix[] {
    return this.matricesOf(this.sampled(part, ruleFor));
  }

  /** The slots of a linear form at its points. */
  sampledLoad({ terms, facets }: Integral<LoadTerm>, time = 0): { points: Points; samples: Float64Array } {
    const points = this.pointsOn(facets);
    const own = terms.filter(({ test }) => this.slotOf(test) >= 0);
    const values = points.sample(this.graph, coefficientsOf(own), { ...this.bindings, time });
    return { points, samples: points.interleaved(own.map(({ test }, k) => [this.slotOf(test), values[k]])) };
  }

  loadParts(): Integral<LoadTerm>[][] {
    return partsOf(
      this.graph,
      integralsOf(this.medium.form, this.conditions, ({ load }) => load),
    );
  }

  /** The real and perhaps the imaginary part. */
  loads(reduce?: (full: Float64Array) => Float64Array): Load[] {
    const target = {
      size: this.space.size,
      assemblerOf: (integral: Integral<LoadTerm>) => ({
        addTo: (out: Float64Array, { time }: Bindings = {}): Float64Array => {
          const { points, samples } = this.sampledLoad(integral, time);
          return points.integrate(samples, out);
        },
      }),
    };
    return this.loadParts().map((integrals) => new Load(this.graph, target, 1, integrals, {}, reduce));
  }

  private pointsOn(facets?: Int32Array): Points {
    if (!facets) return this.points;
    const points =
      this.others.get(facets) ?? new Points(this.space, (shape) => gaussRule(shape, 2 * this.space.degree + 1), facets);
    this.others.set(facets, points);
    return points;
  }

  /** -1 for the entries of a gradient that only mirror those of the curl. A field's value may have any of the problem's components. */
  private slotOf(slot: Slot): number {
    const { dimension, equation } = this.problem;
    if (slot.axis === VALUE)
      return this.space.families[0] === 'edge' ? slot.component - (equation.system?.electric[0] ?? 0) : 0;
    if (this.space.families[0] !== 'edge') return 1 + slot.axis;
    const k = curlSlots(dimension).findIndex((each) => sameSlot(each, slot));
    return k < 0 ? -1 : dimension + k;
  }
}
