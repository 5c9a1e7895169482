import { addScaled } from '../algebra/vector.js';
import { gaussRule } from '../element/quadrature.js';
import type { Space } from '../element/space.js';
import { compile, type Program } from '../expression/compile.js';
import { timeDerivative } from '../expression/derivative.js';
import type { Graph, Scalar } from '../expression/graph.js';
import { separateTime } from '../expression/separation.js';
import { type Batch, batchesOf, type RuleFor } from './batch.js';
import { coefficientsOf, type LoadTerm, type Slot, VALUE, withCoefficients } from './form.js';
import { canSweep, GridSweep } from './grid-sweep.js';
import type { Integral } from './matrix.js';

import { type Bindings, notFinite, pointwiseBits, Sampler } from './sampler.js';

function addTerm(batch: Batch, m: number, { component, axis }: Slot, samples: Float64Array, out: Float64Array): void {
  const { count, size, dimension: d } = batch;
  const { element, affine } = batch.block;
  const nodes = batch.nodes();
  const { values, gradients } = batch.table;
  const [weights, inverses] = [batch.weights(), batch.inverses()];
  const n = element.size;
  for (let c = 0; c < count; c++) {
    for (let i = 0, base = c * n; i < n; i++) {
      let sum = 0;
      for (let q = 0, p = c * size; q < size; q++, p++) {
        let basis = axis === VALUE ? values[q * n + i] : 0;
        for (let b = 0; axis !== VALUE && b < d; b++) {
          basis += inverses[((affine ? c : p) * d + b) * d + axis] * gradients[(q * n + i) * d + b];
        }
        sum += weights[p] * samples[p] * basis;
      }
      out[nodes[base + i] * m + component] += sum;
    }
  }
}

/** A real linear form over all nodes, ready to be assembled any number of times. */
export class LoadAssembler {
  private readonly sampler: Sampler;
  readonly ruleFor: RuleFor;
  private gridSweep?: GridSweep;

  constructor(
    private readonly graph: Graph,
    private readonly space: Space,
    private readonly components: number,
    private readonly integral: Integral<LoadTerm>,
    ruleFor?: RuleFor,
  ) {
    const scalars = coefficientsOf(integral.terms);
    const { degree, blocks } = space;
    const isExact = !graph.depends(scalars, pointwiseBits) && blocks.every(({ affine }) => affine);
    this.sampler = new Sampler(graph, scalars);
    this.ruleFor = ruleFor ?? ((shape) => gaussRule(shape, isExact ? degree : degree === 1 ? 2 : 2 * degree + 1));
  }

  addTo(out: Float64Array, bindings: Bindings = {}): Float64Array {
    const { terms, facets } = this.integral;
    if (terms.length === 0) return out;
    if (!facets && canSweep(this.graph, this.space, coefficientsOf(terms))) return this.sweep(out, bindings);
    for (const batch of batchesOf(this.space, this.ruleFor, facets)) this.addBatch(batch, out, bindings);
    return out;
  }

  /** The share of some cells or facets, in a batch of this assembler's rule. */
  addBatch(batch: Batch, out: Float64Array, bindings: Bindings = {}): void {
    const samples = this.sampler.on(batch, bindings);
    this.integral.terms.forEach(({ test }, k) => addTerm(batch, this.components, test, samples[k], out));
  }

  /** On a uniform grid, what a sample adds to the nodes around it is the same in every box. */
  private sweep(out: Float64Array, { time }: Bindings): Float64Array {
    const { space, components: m, integral } = this;
    const rule = this.ruleFor(space.blocks[0].element.shape);
    const sweep = (this.gridSweep ??= new GridSweep(
      this.graph,
      space,
      rule,
      coefficientsOf(integral.terms),
      (box, impulses) => {
        const nodal = new Float64Array(box.space.nodeCount * m);
        integral.terms.forEach(({ test }, k) => addTerm(box, m, test, impulses[k], nodal));
        return nodal;
      },
    ));
    sweep.addTo(out, m, (entry) => sweep.cornerOffsets[Math.floor(entry / m)] * m + (entry % m), time);
    return out;
  }
}

/** The terms of the form g(t) h(x), as the h for each g, and the others. */
export function byTimeFactor(
  graph: Graph,
  integrals: readonly Integral<LoadTerm>[],
): { separated: Map<Scalar, Integral<LoadTerm>[]>; general: Integral<LoadTerm>[] } {
  const [separated, general]: [Map<Scalar, Integral<LoadTerm>[]>, Integral<LoadTerm>[]] = [new Map(), []];
  for (const { terms, facets } of integrals) {
    const byFactor = new Map<Scalar | undefined, LoadTerm[]>();
    for (const { test, coefficient } of terms) {
      for (const [factor, shape] of separateTime(graph, coefficient) ?? [[undefined, coefficient] as const]) {
        if (shape !== graph.zero) byFactor.set(factor, [...(byFactor.get(factor) ?? []), { test, coefficient: shape }]);
      }
    }
    for (const [factor, parts] of byFactor) {
      if (factor === undefined) general.push({ terms: parts, facets });
      else separated.set(factor, [...(separated.get(factor) ?? []), { terms: parts, facets }]);
    }
  }
  return { separated, general };
}

/** Functions of time alone, with their derivatives. */
export class TimeFactors {
  /** By the order of the derivative. */
  private readonly prepared: { scalars: Scalar[]; program: Program }[] = [];

  constructor(
    private readonly graph: Graph,
    private readonly factors: readonly Scalar[],
  ) {}

  at(time: number, rate: number): number[] {
    const { graph } = this;
    if (!this.prepared[rate]) {
      const scalars = this.factors.map((factor) => timeDerivative(graph, factor, rate));
      this.prepared[rate] = { scalars, program: compile(graph, scalars) };
    }
    const { scalars, program } = this.prepared[rate];
    const values = scalars.map(() => new Float64Array(1));
    program.run(1, [Float64Array.of(time)], values);
    return values.map(([value], k) => {
      if (!Number.isFinite(value)) throw notFinite(graph, scalars[k], () => time, [], value, time);
      return value;
    });
  }
}

/** In the place of a space of Lagrange elements. */
export interface LoadTarget {
  readonly size: number;
  assemblerOf(integral: Integral<LoadTerm>): Pick<LoadAssembler, 'addTo'>;
}

/** A load in time. A source of the form Σ g(t) h(x) is assembled once for each h; any other at each time. */
export class Load {
  private readonly factors: TimeFactors;
  private readonly shapes: readonly Float64Array[];
  private readonly general: readonly Integral<LoadTerm>[];
  /** By the order of the derivative in time. */
  private readonly assemblers: Pick<LoadAssembler, 'addTo'>[][] = [];
  private readonly target: LoadTarget;
  private scratch?: Float64Array;

  /** `reduce` takes a load over the nodes, which it may use up, to one over the unknowns. It is linear. */
  constructor(
    private readonly graph: Graph,
    space: Space | LoadTarget,
    components: number,
    integrals: readonly Integral<LoadTerm>[],
    private readonly bindings: Bindings,
    private readonly reduce: (nodal: Float64Array) => Float64Array = (nodal) => nodal,
  ) {
    this.target =
      'assemblerOf' in space
        ? space
        : {
            size: space.nodeCount * components,
            assemblerOf: (integral) => new LoadAssembler(graph, space, components, integral),
          };
    const { separated, general } = byTimeFactor(graph, integrals);
    this.general = general;
    this.factors = new TimeFactors(graph, [...separated.keys()]);
    this.shapes = Array.from(separated.values(), (parts) => {
      const nodal = this.zeros();
      for (const part of parts) this.target.assemblerOf(part).addTo(nodal, bindings);
      return reduce(nodal);
    });
  }

  /** Adds the load, or its derivative of this order. */
  addTo(out: Float64Array, time: number, rate = 0): Float64Array {
    this.factors.at(time, rate).forEach((value, k) => value !== 0 && addScaled(out, value, this.shapes[k]));
    const assemblers = (this.assemblers[rate] ??= this.prepare(rate));
    if (assemblers.length === 0) return out;
    const nodal = (this.scratch ??= this.zeros()).fill(0);
    for (const assembler of assemblers) assembler.addTo(nodal, { ...this.bindings, time });
    addScaled(out, 1, this.reduce(nodal));
    return out;
  }

  private zeros(): Float64Array {
    return new Float64Array(this.target.size);
  }

  private prepare(rate: number): Pick<LoadAssembler, 'addTo'>[] {
    const { graph } = this;
    const derived = (scalar: Scalar): Scalar => timeDerivative(graph, scalar, rate);
    return this.general.map(({ terms, facets }) =>
      this.target.assemblerOf({ terms: withCoefficients(terms, coefficientsOf(terms).map(derived)), facets }),
    );
  }
}
