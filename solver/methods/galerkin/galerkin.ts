/** Conforming Lagrange elements for a weak form: all of `fem`, and the macro scale of `hmm`. */
import type { SolverChoice } from '../../algebra/linear-solver.js';
import { LinearSolver } from '../../algebra/linear-solver.js';
import type { Structure } from '../../algebra/multigrid/multigrid.js';
import type { SparseMatrix } from '../../algebra/sparse.js';
import { multiply } from '../../algebra/sparse.js';
import { addScaled, dot, maximumNorm } from '../../algebra/vector.js';
import type { Batch } from '../../assembly/batch.js';
import {
  coefficientsOf,
  type FormTerm,
  isDiffusion,
  type LoadTerm,
  VALUE,
  withCoefficients,
} from '../../assembly/form.js';
import { Load, LoadAssembler } from '../../assembly/load.js';
import type { Integral } from '../../assembly/matrix.js';
import type { Numbering } from '../../assembly/numbering.js';
import { extend, pick, positionsOf, restrict } from '../../assembly/numbering.js';
import { type Bindings, byAxis, Sampler } from '../../assembly/sampler.js';
import { cellWidths } from '../../assembly/widths.js';
import { gaussRule } from '../../element/quadrature.js';
import type { Space } from '../../element/space.js';
import type { Scalar } from '../../expression/graph.js';
import { Graph } from '../../expression/graph.js';
import { Depends, type Variable } from '../../expression/variable.js';
import { cellCount } from '../../mesh/mesh.js';
import { valueSlots } from '../../problem/medium.js';
import type { Problem, WeakForm } from '../../problem/problem.js';
import { timeOrder } from '../../problem/problem.js';
import { choiceOption } from '../../problem/selection.js';
import type { Discretization, FreeMode, MediumView, Solution, State } from '../discretization.js';
import { Constraints } from './constraints.js';
import { elementBound } from './element-bound.js';
import { BoundaryFlux } from './flux.js';
import { freeMotions } from './free-modes.js';
import { assembleOperator, type Assembly, type Operator, partsOf } from './operator.js';
import { appliedTo, initialRates } from './ritz.js';
import { placeConditions, type PlacedCondition } from './sides.js';
import { definitePart, structureOf } from './structure.js';

export interface GalerkinOptions {
  /** The equation in the domain, where it differs from the problem's. */
  readonly form: WeakForm;
  readonly lumped: boolean;
  /** The value of each table variable of the form on each cell. */
  readonly tables?: readonly Float64Array[];
  /** The degree of the Gauss rule for the stiffness in the domain, where the usual one is too low. */
  readonly exactness?: number;
  /** For a mesh of parts that share no nodes: what ties them under these terms, over all nodes. */
  readonly interfaces?: (terms: readonly FormTerm[]) => SparseMatrix;
  readonly overlay?: Solution['overlay'];
  readonly medium?: MediumView;
  readonly stats?: Readonly<Record<string, number>>;
}

/** One part of the weak form, in the domain and on the sides with a flux condition. */
export function integralsOf<Term>(
  form: WeakForm,
  conditions: readonly PlacedCondition[],
  part: (form: WeakForm) => readonly Term[],
): Integral<Term>[] {
  const onSides = conditions.flatMap(({ condition, facets }) =>
    condition.kind === 'flux' ? { terms: part(condition.form), facets } : [],
  );
  return [{ terms: part(form) }, ...onSides].filter(({ terms }) => terms.length > 0);
}

export function tableBindings(tables: readonly Float64Array[]): Bindings {
  return {
    field: (variable, { cells, count, size, block }, out) => {
      const values = tables[variable.kind === 'table' ? variable.column : 0];
      for (let c = 0; c < count; c++) for (let q = 0; q < size; q++) out[c * size + q] = values[block.first + cells[c]];
    },
  };
}

export class Galerkin implements Discretization {
  readonly size: number;
  readonly dimension: number;
  readonly complex: boolean;
  readonly stiffness: SparseMatrix;
  readonly imaginaryStiffness?: SparseMatrix;
  readonly mass?: SparseMatrix;
  readonly damping?: SparseMatrix;
  readonly symmetric: boolean;
  readonly structure: Structure;
  readonly solver: SolverChoice;
  readonly freeModes: readonly FreeMode[];
  readonly loadVaries: boolean;
  readonly stats: Readonly<Record<string, number>>;
  readonly medium: MediumView;
  private readonly graph: Graph;
  private readonly assembly: Assembly;
  private readonly conditions: readonly PlacedCondition[];
  private readonly constraints: Constraints;
  /** By the order of the derivative in time that they act on. */
  private readonly operators: readonly (Operator | undefined)[];
  private readonly loadIntegrals: readonly Integral<LoadTerm>[];
  private loads?: readonly Load[];
  private nodalLoads?: readonly Load[];
  /** Zero but for the prescribed values. */
  private lifts?: readonly Float64Array[];

  constructor(
    private readonly problem: Problem,
    private readonly space: Space,
    private readonly options: GalerkinOptions,
  ) {
    const { components } = problem;
    const graph = (this.graph = Graph.of(problem.nodes));
    const conditions = (this.conditions = placeConditions(problem, space).conditions);
    const constraints = (this.constraints = new Constraints(problem, space, conditions));
    const assembly = (this.assembly = {
      graph,
      space,
      components,
      constraints,
      bindings: tableBindings(options.tables ?? []),
    });
    const operators: (Operator | undefined)[] = [];
    for (const part of ['stiffness', 'damping', 'mass'] as const) {
      const integrals = integralsOf(options.form, conditions, (form) => form[part]);
      const isStiffness = part === 'stiffness';
      operators.push(
        isStiffness
          ? this.stiffnessOf(integrals)
          : integrals.length > 0
            ? assembleOperator(assembly, integrals, options.lumped)
            : undefined,
      );
    }
    this.operators = operators;
    [this.stiffness, this.imaginaryStiffness] = (operators[0] as Operator).matrices;
    this.damping = operators[1]?.matrices[0];
    this.mass = operators[2]?.matrices[0];
    this.symmetric = (operators[0] as Operator).symmetric;
    this.size = constraints.numbering.size;
    this.dimension = problem.dimension;
    this.complex = problem.complex;
    this.structure = structureOf(problem, space, constraints);
    this.solver = choiceOption(problem.method, 'solver') as SolverChoice;
    this.freeModes =
      timeOrder(problem.equation) > 0
        ? []
        : freeMotions(problem, space, conditions, constraints).map((motion) => this.freeMode(motion));
    this.loadIntegrals = integralsOf(options.form, conditions, (form) => form.load);
    this.loadVaries =
      constraints.varies || this.loadIntegrals.some(({ terms }) => graph.depends(coefficientsOf(terms), Depends.time));
    this.medium = options.medium ?? {};
    this.stats = { unknowns: this.size, cells: cellCount(space.mesh), ...options.stats };
  }

  load(time: number, rate = 0, out: Float64Array = new Float64Array(this.size * (this.complex ? 2 : 1))): Float64Array {
    const { size, constraints } = this;
    out.fill(0);
    if (rate > 0 && !this.loadVaries) return out;
    const parts = this.parts((imaginary) => out.subarray(imaginary ? size : 0, imaginary ? 2 * size : size));
    (this.loads ??= this.loadsOver(constraints.numbering)).forEach((load, k) => load.addTo(parts[k], time, rate));
    this.operators.forEach((operator, order) => {
      if (operator && (order + rate === 0 || constraints.varies)) this.lift(operator, time, order + rate, parts);
    });
    return out;
  }

  initial(): { value: Float64Array; rate: Float64Array } {
    const { problem, space, graph, size } = this;
    const { numbering } = this.constraints;
    const rates = [0, 1].map(() => new Float64Array(size));
    if (problem.initials.length === 0) return { value: rates[0], rate: rates[1] };
    const points = byAxis(positionsOf(space, numbering).points, problem.dimension);
    const { components } = this.structure;
    for (const { rate, component, value } of problem.initials) {
      const [values] = new Sampler(graph, [value]).at(points);
      for (let k = 0; k < size; k++) if (!components || components[k] === component) rates[rate][k] = values[k];
    }
    return { value: rates[0], rate: rates[1] };
  }

  ritzStart(step: number): { value: Float64Array; quotient: Float64Array } {
    const { problem, space, graph, constraints, conditions, stiffness, dimension, structure } = this;
    const [value, rate, acceleration] = initialRates(problem);
    // Where the stiffness may be singular, a multiple of the mass on the scale of the slowest mode joins it.
    const isDefinite =
      problem.equation.stiffness.every(isDiffusion) &&
      freeMotions(problem, space, conditions, constraints).length === 0;
    const ratio = maximumNorm(stiffness.values) / maximumNorm((this.mass as SparseMatrix).values);
    const shift = graph.constant(isDefinite ? 0 : ratio / this.size ** (2 / dimension));
    const integrals = integralsOf(this.options.form, conditions, ({ stiffness: terms, mass }) =>
      isDefinite
        ? terms
        : [
            ...terms,
            ...withCoefficients(
              mass,
              coefficientsOf(mass).map((scalar) => graph.multiply(shift, scalar)),
            ),
          ],
    );
    const operator = isDefinite ? (this.operators[0] as Operator) : assembleOperator(this.assembly, integrals, false);
    const [real] = operator.matrices;
    const solver = new LinearSolver(
      { real, symmetric: operator.symmetric, dimension, structure, companion: () => real },
      'automatic',
    );
    const project = (field: readonly Scalar[], weights: readonly number[]): Float64Array => {
      const nodal = this.zeros();
      for (const { terms, facets } of integrals) {
        const load = { terms: appliedTo(graph, terms, field), facets };
        new LoadAssembler(graph, space, problem.components, load, (shape) =>
          gaussRule(shape, 2 * space.degree + 4),
        ).addTo(nodal, this.assembly.bindings);
      }
      const projection = restrict(constraints.numbering, nodal);
      weights.forEach((weight, order) => {
        const lifted = new Float64Array(this.size);
        this.lift(operator, 0, order, [lifted]);
        addScaled(projection, weight, lifted);
      });
      solver.solve(projection);
      return projection;
    };
    const quotient = rate.map((scalar, c) => graph.add(scalar, graph.times(step / 2, acceleration[c])));
    return { value: project(value, [1]), quotient: project(quotient, [0, 1, step / 2]) };
  }

  elementBound(lower: number): number {
    const { form } = this.options;
    // A lumped mass is no sum of the element matrices that the bound is made from.
    if (this.options.lumped) return Infinity;
    return elementBound(
      this.assembly,
      integralsOf(form, this.conditions, ({ stiffness }) => stiffness),
      form.mass.length > 0 ? form.mass : form.damping,
      lower,
    );
  }

  drivenEnergy(state: State): number | undefined {
    const { numbering, homogeneous } = this.constraints;
    if (homogeneous) return undefined;
    const { nodal } = this.solution(state);
    // Pairs of the operator's order and of the rate that it acts on.
    const parts = this.mass
      ? [
          [0, 0],
          [2, 1],
        ]
      : [[1, 0]];
    return parts.reduce((sum, [order, rate]) => {
      const { matrices, border } = this.operators[order] as Operator;
      const [free, product] = [pick(numbering, nodal(rate, false)), new Float64Array(this.size)];
      multiply(matrices[0], free, product);
      return sum + (dot(free, product) + border.quadratic(nodal(rate, false), numbering.index)) / 2;
    }, 0);
  }

  cellWidths(point: readonly number[]): { here: number; least: number; most: number } {
    return cellWidths(this.space, point);
  }

  solution({ time, value, rates }: State): Solution {
    const { problem, space, size, conditions, constraints } = this;
    const { form, tables = [] } = this.options;
    const known = new Map<string, Float64Array>();
    const fluxes = new Map<string, BoundaryFlux>();
    const nodal = (rate: number, imaginary: boolean): Float64Array => {
      let values = known.get(`${rate} ${imaginary}`);
      if (values) return values;
      values = constraints.prescribe(this.zeros(), time, rate, imaginary);
      const free = rate === 0 ? value : rates?.()[rate - 1];
      if (free) extend(constraints.numbering, free.subarray(imaginary ? size : 0), values);
      known.set(`${rate} ${imaginary}`, values);
      return values;
    };
    const reactions = (imaginary: boolean): Float64Array => {
      const loads = (this.nodalLoads ??= this.loadsOver());
      const residual = this.parts((part) => loads[Number(part)]?.addTo(this.zeros(), time) ?? this.zeros());
      this.operators.forEach((operator, rate) =>
        operator?.subtractBorder(
          this.parts((part) => nodal(rate, part)),
          residual,
        ),
      );
      return residual[Number(imaginary)].map((entry) => -entry);
    };
    const fill = (variable: Variable, batch: Batch, out: Float64Array): void => {
      const imaginary = variable.imaginary ?? false;
      if (variable.kind === 'unknown') {
        batch.interpolate(
          nodal(variable.rate, imaginary),
          problem.components,
          variable.component,
          variable.axes[0] ?? VALUE,
          out,
        );
      } else if (variable.kind === 'flux') {
        const key = `${variable.component} ${imaginary}`;
        const source = { problem, space, form, conditions, reactions, bindings: { time, field: fill } };
        const flux = fluxes.get(key) ?? new BoundaryFlux(source, variable.component, imaginary);
        fluxes.set(key, flux);
        flux.fill(batch, out);
      } else this.assembly.bindings.field?.(variable, batch, out);
    };
    return { space, form, tables, nodal, fill, overlay: this.options.overlay };
  }

  mode(vector: Float64Array): Float64Array {
    return extend(this.constraints.numbering, vector, this.zeros());
  }

  unitMass(): SparseMatrix {
    const terms = valueSlots(this.problem).map((slot) => ({ test: slot, trial: slot, coefficient: this.graph.one }));
    return assembleOperator(this.assembly, [{ terms }], this.options.lumped).matrices[0];
  }

  companion(): SparseMatrix {
    const integrals = integralsOf(this.options.form, this.conditions, (form) =>
      definitePart(this.graph, form.stiffness),
    );
    return this.stiffnessOf(integrals).matrices[0];
  }

  private stiffnessOf(integrals: readonly Integral<FormTerm>[]): Operator {
    const { exactness, interfaces } = this.options;
    const inDomain = integrals.flatMap(({ terms, facets }) => (facets ? [] : terms));
    const ruled = integrals.map((integral) => (integral.facets ? integral : { ...integral, exactness }));
    return assembleOperator(this.assembly, ruled, false, interfaces?.(inDomain));
  }

  private zeros(): Float64Array {
    return new Float64Array(this.space.nodeCount * this.problem.components);
  }

  private parts<T>(make: (imaginary: boolean) => T): T[] {
    return this.complex ? [make(false), make(true)] : [make(false)];
  }

  private loadsOver(numbering?: Numbering): Load[] {
    const { graph, space, problem, assembly } = this;
    return partsOf(graph, this.loadIntegrals).map(
      (part) => new Load(graph, space, problem.components, part, assembly.bindings, numbering),
    );
  }

  /** Subtracts from a load what an operator makes of the prescribed values, or of a derivative of them. */
  private lift(operator: Operator, time: number, rate: number, load: readonly Float64Array[]): void {
    const { constraints } = this;
    if (constraints.homogeneous) return;
    const lifts = (this.lifts ??= this.parts(() => this.zeros()));
    lifts.forEach((nodal, k) => constraints.prescribe(nodal, time, rate, k === 1));
    operator.subtractBorder(lifts, load, constraints.numbering.index);
  }

  private freeMode(motion: Float64Array): FreeMode {
    const { graph, space, constraints } = this;
    const m = this.problem.components;
    const terms = Array.from({ length: m }, (_, component) => ({
      test: { component, axis: VALUE },
      coefficient: graph.variable({ kind: 'table', column: component }),
    }));
    const field: Bindings['field'] = (variable, batch, out) =>
      batch.interpolate(motion, m, variable.kind === 'table' ? variable.column : 0, VALUE, out);
    const weight = new LoadAssembler(graph, space, m, { terms }).addTo(this.zeros(), { field });
    return { vector: pick(constraints.numbering, motion), weight: restrict(constraints.numbering, weight) };
  }
}
