/** Finite elements for a law: all of `fem`, and the macro scale of `hmm`. */
import type { SolverChoice } from '../../algebra/linear-solver.js';
import { multiply } from '../../algebra/sparse.js';
import { briefVector, maximumNorm } from '../../algebra/vector.js';
import type { RuleFor } from '../../assembly/batch.js';
import { type LoadTerm } from '../../assembly/form.js';
import { type LawState as Fields, LawAssembler } from '../../assembly/law-assembler.js';
import type { Integral } from '../../assembly/matrix.js';
import { extend, type Numbering, pick, restrict } from '../../assembly/numbering.js';
import { byAxis, Sampler } from '../../assembly/sampler.js';
import { gaussRule, nodalRule } from '../../element/quadrature.js';
import { Graph } from '../../expression/graph.js';
import { leavesOf } from '../../expression/tangent.js';
import { cellCount } from '../../mesh/mesh.js';
import { lawOf } from '../../problem/law.js';
import { type Problem, timeOrder, type WeakForm } from '../../problem/problem.js';
import { choiceOption } from '../../problem/selection.js';
import type { MediumView, Solution } from '../discretization.js';
import { weightOf } from '../galerkin/free-modes.js';
import { integralsOf } from '../galerkin/sides.js';
import { nodalSolution } from '../galerkin/solution.js';
import type { Elements } from './elements.js';
import type { Request } from './newton.js';
import { type Equations, type Evaluation, flowsOf, type LawState, type LawSystem, type Stage } from './system.js';
import { TangentSolver } from './tangent-solver.js';

/** A method whose law has tables that depend on the solution. */
export interface Feedback extends Pick<Equations, 'lag'> {
  /** For functions that stand in the law as further components of the unknown: their values and slopes at the nodes. */
  readonly functions?: readonly (readonly Float64Array[])[];
  /** Brings those up to date, and perhaps the tables of the flux. */
  update(nodal: Float64Array, time: number, withFlux: boolean): Promise<void>;
}

export interface LawOptions {
  /** The equation in the domain, where it differs from the problem's. */
  readonly form: WeakForm;
  /** That which fields such as the flux are taken from, if it is another. */
  readonly shown?: WeakForm;
  /** Whether the terms with a derivative in time are integrated at the nodes. */
  readonly lumped: boolean;
  readonly tables?: readonly Float64Array[];
  readonly feedback?: Feedback;
  readonly medium?: MediumView;
  /** See `LawSystem`. */
  readonly memory?: readonly object[];
  work?(): Record<string, number>;
}

function total(values: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += values[k];
  return sum;
}

export class LawGalerkin implements LawSystem {
  readonly size: number;
  readonly numbering: Numbering;
  readonly volumes: Float64Array;
  readonly stats: Readonly<Record<string, number>>;
  readonly medium: MediumView;
  readonly equations: Equations;
  private readonly solver: TangentSolver;
  private readonly assemblers: Readonly<Record<'storage' | 'domain' | 'sides', readonly LawAssembler[]>>;
  /** The highest derivative in time that stands outside the storage. */
  private readonly order: number;
  private laplacian?: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly elements: Elements,
    private readonly options: LawOptions,
  ) {
    const { space, conditions, numbering, structure } = elements;
    const { form, lumped, feedback } = options;
    const { components: m } = problem;
    const graph = Graph.of(problem.nodes);
    const choice = choiceOption(problem.method, 'solver') as SolverChoice | undefined;
    const motions = timeOrder(problem.equation) > 0 ? [] : elements.motions();
    this.solver = new TangentSolver(space, m, numbering, structure, choice, motions);
    const usual: RuleFor = (shape) => gaussRule(shape, 2 * space.degree + Number(space.degree > 1));
    const ofRates: RuleFor = lumped ? (shape) => nodalRule(shape, space.degree) : usual;
    const orderOf = ({ coefficient }: LoadTerm): number =>
      Math.max(0, ...leavesOf(graph, [coefficient]).map(({ rate }) => rate));
    const assembler = (integral: Integral<LoadTerm>, ruleFor: RuleFor): LawAssembler =>
      new LawAssembler(graph, space, m, integral, ruleFor, this.solver.pattern, feedback?.functions);
    const integrals = integralsOf(form, conditions, (own) => lawOf(graph, own).terms);
    const assemblersOf = (isOnSide: boolean): LawAssembler[] =>
      integrals
        .filter(({ facets }) => Boolean(facets) === isOnSide)
        .flatMap(({ terms, facets }) =>
          [usual, ofRates].flatMap((ruleFor, k) => {
            const own = terms.filter((term) => Number(lumped && orderOf(term) > 0) === k);
            return own.length > 0 ? assembler({ terms: own, facets }, ruleFor) : [];
          }),
        );
    this.assemblers = {
      storage: integralsOf(form, conditions, (own) => lawOf(graph, own).storage).map((each) =>
        assembler(each, ofRates),
      ),
      domain: assemblersOf(false),
      sides: assemblersOf(true),
    };
    this.order = Math.max(0, ...integrals.flatMap(({ terms }) => terms.map(orderOf)));
    this.size = numbering.size;
    this.numbering = numbering;
    const measures = weightOf(graph, space, new Float64Array(space.nodeCount * m).fill(1));
    // Elements of a higher degree have basis functions whose integral is 0 or less.
    this.volumes = space.degree > 1 ? measures.fill(total(measures) / measures.length) : measures;
    this.stats = { unknowns: this.size, cells: cellCount(space.mesh) };
    this.medium = options.medium ?? {};
    this.equations = {
      evaluate: (request, stage) =>
        feedback?.update(request.nodal, stage.time, true).then(() => this.evaluate(request, stage)) ??
        this.evaluate(request, stage),
      lag: feedback?.lag?.bind(feedback),
      guess: () => this.harmonic(),
      requireFinite: (nodal, stage) =>
        Object.values(this.assemblers)
          .flat()
          .forEach((each) => each.requireFinite(this.fieldsAt(nodal, stage))),
    };
  }

  initial(): Float64Array[] {
    const { problem, numbering, elements } = this;
    const points = byAxis(
      elements.space.points.subarray(0, elements.space.nodeCount * problem.dimension),
      problem.dimension,
    );
    const fields = [0, 1].map(() => new Float64Array(numbering.index.length));
    for (const { rate, component, value } of problem.initials) {
      const [values] = new Sampler(Graph.of(problem.nodes), [value]).at(points);
      points[0].forEach((_, node) => (fields[rate][node * problem.components + component] = values[node]));
    }
    return fields.map((field) => extend(numbering, pick(numbering, field), field));
  }

  prescribe(nodal: Float64Array, time: number): Float64Array {
    return this.elements.prescribe(nodal, time);
  }

  async storedAt(nodal: Float64Array, time: number): Promise<Float64Array> {
    await this.options.feedback?.update(nodal, time, false);
    return this.stored(this.fieldsAt(nodal, { time, weight: 0 }));
  }

  pointOf(entry: number): number[] {
    const { components, dimension } = this.problem;
    const node = Math.floor(entry / components);
    return [...this.elements.space.points.subarray(node * dimension, (node + 1) * dimension)];
  }

  memory(): readonly object[] {
    return this.options.memory ?? [];
  }

  work(): Record<string, number | string> {
    return { ...(this.solver.name && { solver: this.solver.name }), ...this.options.work?.() };
  }

  solution({ time, value, rates, forces }: LawState): Solution {
    const { problem, elements, options } = this;
    const { shown, conditions } = elements;
    const zeros = (): Float64Array => new Float64Array(this.numbering.index.length);
    const known: Float64Array[] = [];
    const own = (rate: number): Float64Array => (rate === 0 ? value : rates?.()[rate - 1]) ?? zeros();
    return nodalSolution({
      problem,
      space: (shown ?? elements).space,
      form: options.shown ?? options.form,
      conditions,
      time,
      tables: options.tables,
      nodal: (rate) => (known[rate] ??= shown?.values(own(rate)) ?? own(rate)),
      reactions: () => shown?.forces(forces ?? zeros()) ?? forces ?? zeros(),
    });
  }

  private fieldsAt(nodal: Float64Array, { time, weight, histories }: Stage): Fields {
    const fields = [nodal];
    for (let rate = 1; rate <= this.order; rate++)
      fields.push(fields[rate - 1].map((value, k) => weight * value - (histories?.[rate][k] ?? 0)));
    return { nodal: fields, time, constants: [weight, weight * weight], tables: this.options.tables };
  }

  private stored(fields: Fields, values?: Float64Array, factor = 0): Float64Array {
    const stored = briefVector(this.numbering.index.length);
    for (const each of this.assemblers.storage)
      each.addTo(stored, fields, values && { tangent: 'newton', values, factor });
    return stored;
  }

  private evaluate({ nodal, way }: Request, stage: Stage): Evaluation {
    const { solver, assemblers, numbering } = this;
    const fields = this.fieldsAt(nodal, stage);
    const values = way && way !== 'laplace' ? briefVector(solver.pattern.columns.length) : undefined;
    const target = values && way !== 'laplace' && way ? { tangent: way, values, factor: 1 } : undefined;
    const [forces, supplied] = [briefVector(nodal.length), briefVector(nodal.length)];
    let gross = 0;
    for (const each of assemblers.domain) gross += each.addTo(forces, fields, target);
    // The terms of the flux add up to nothing.
    const source = -total(forces);
    for (const each of assemblers.sides) gross += each.addTo(supplied, fields, target);
    const stored = this.stored(fields, values, stage.weight);
    const before = stage.histories?.[0];
    for (let k = 0; k < forces.length; k++) {
      const rate = before ? stage.weight * stored[k] - before[k] : 0;
      forces[k] += supplied[k] + rate;
      supplied[k] = -supplied[k];
      // The rounding of that difference is the least that the residual can be.
      gross += Math.abs(rate) + 0.01 * Math.abs(stage.weight * stored[k]);
    }
    return {
      nodal,
      stored,
      forces,
      gross,
      residual: solver.residualOf(forces),
      solve: (b) => solver.factor(values ?? (this.laplacian ??= solver.laplacian()), nodal)(b),
      flows: () => flowsOf(numbering, forces, supplied, source),
    };
  }

  /** The prescribed values, carried inward by Laplace's equation. */
  private harmonic(): Float64Array {
    const { solver, numbering } = this;
    const nodal = this.prescribe(new Float64Array(numbering.index.length), 0);
    if (maximumNorm(nodal) === 0 || numbering.size === 0) return nodal;
    const values = (this.laplacian ??= solver.laplacian());
    const forces = new Float64Array(nodal.length);
    multiply({ ...solver.pattern, values }, nodal, forces);
    const unknowns = restrict(numbering, forces).map((force) => -force);
    solver.factor(values, nodal)(unknowns);
    return extend(numbering, unknowns, nodal);
  }
}
