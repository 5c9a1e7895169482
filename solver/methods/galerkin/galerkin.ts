/** Conforming Lagrange elements for a weak form: all of `fem`, and the macro scale of `hmm`. */
import type { SolverChoice } from '../../algebra/linear-solver.js';
import type { Structure } from '../../algebra/multigrid/multigrid.js';
import type { SparseMatrix } from '../../algebra/sparse.js';
import { multiply } from '../../algebra/sparse.js';
import { dot } from '../../algebra/vector.js';
import { coefficientsOf, type FormTerm, type LoadTerm } from '../../assembly/form.js';
import { Load } from '../../assembly/load.js';
import type { Integral } from '../../assembly/matrix.js';
import type { Numbering } from '../../assembly/numbering.js';
import { extend, pick, restrict, restrictInPlace } from '../../assembly/numbering.js';
import { cellWidths } from '../../assembly/widths.js';
import type { Space } from '../../element/space.js';
import { Graph } from '../../expression/graph.js';
import { Depends } from '../../expression/variable.js';
import { cellCount } from '../../mesh/mesh.js';
import { unitMassTerms } from '../../problem/medium.js';
import type { Problem, WeakForm } from '../../problem/problem.js';
import { timeOrder } from '../../problem/problem.js';
import { choiceOption } from '../../problem/selection.js';
import type { Discretization, FreeMode, MediumView, Solution, State } from '../discretization.js';
import { Constraints } from './constraints.js';
import { elementBound } from './element-bound.js';
import { freeMotions, weightOf } from './free-modes.js';
import { equilibriumOf, interpolatedInitials, ritzStartOf, type Start } from './initial.js';
import { assembleOperator, type Assembly, type Operator, partsOf } from './operator.js';
import { integralsOf, placeConditions, type PlacedCondition } from './sides.js';
import { nodalSolution, tableBindings } from './solution.js';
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
    const { problem, space, constraints } = this;
    const given = interpolatedInitials(problem, space, constraints.numbering);
    return problem.initials.some(({ isLoad }) => isLoad) ? { ...given, value: equilibriumOf(this.start()) } : given;
  }

  ritzStart(step: number): { value: Float64Array; quotient: Float64Array } {
    return ritzStartOf(this.start(), this.mass as SparseMatrix, step);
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
    const solution = nodalSolution({ problem, space, form, conditions, time, tables, nodal, reactions });
    return { ...solution, overlay: this.options.overlay };
  }

  mode(vector: Float64Array): Float64Array {
    return extend(this.constraints.numbering, vector, this.zeros());
  }

  unitMass(): SparseMatrix {
    const terms = unitMassTerms(this.problem);
    return assembleOperator(this.assembly, [{ terms }], this.options.lumped).matrices[0];
  }

  companion(): SparseMatrix {
    const integrals = integralsOf(this.options.form, this.conditions, (form) =>
      definitePart(this.graph, form.stiffness),
    );
    return this.stiffnessOf(integrals).matrices[0];
  }

  private start(): Start {
    const { problem, conditions, assembly, structure } = this;
    const lift: Start['lift'] = (operator, rate, load) => this.lift(operator, 0, rate, [load]);
    const stiffness = this.operators[0] as Operator;
    return { problem, form: this.options.form, conditions, assembly, structure, stiffness, lift };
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
      (part) =>
        new Load(
          graph,
          space,
          problem.components,
          part,
          assembly.bindings,
          numbering && ((nodal) => restrictInPlace(numbering, nodal)),
        ),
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
    const { numbering } = this.constraints;
    return { vector: pick(numbering, motion), weight: restrict(numbering, weightOf(this.graph, this.space, motion)) };
  }
}
