/** Conforming Lagrange elements for a weak form: all of `fem`, and the macro scale of `hmm`. */
import type { SolverChoice } from '../../algebra/linear-solver.js';
import type { Structure } from '../../algebra/multigrid/multigrid.js';
import type { SparseMatrix } from '../../algebra/sparse.js';
import type { Batch } from '../../assembly/batch.js';
import { coefficientsOf, type LoadTerm, VALUE } from '../../assembly/form.js';
import { Load, LoadAssembler } from '../../assembly/load.js';
import type { Integral } from '../../assembly/matrix.js';
import { extend, pick, positionsOf, restrict } from '../../assembly/numbering.js';
import { type Bindings, byAxis, Sampler } from '../../assembly/sampler.js';
import type { Space } from '../../element/space.js';
import { splitComplex } from '../../expression/complex.js';
import { Graph } from '../../expression/graph.js';
import { Depends, type Variable } from '../../expression/variable.js';
import { cellCount } from '../../mesh/mesh.js';
import { valueSlots } from '../../problem/medium.js';
import type { Problem, WeakForm } from '../../problem/problem.js';
import { timeOrder } from '../../problem/problem.js';
import { choiceOption } from '../../problem/selection.js';
import type { Discretization, FreeMode, MediumView, Solution, State } from '../discretization.js';
import { Constraints } from './constraints.js';
import { BoundaryFlux } from './flux.js';
import { freeMotions } from './free-modes.js';
import { assembleOperator, type Assembly, type Operator, partsOf } from './operator.js';
import { placeConditions, type PlacedCondition } from './sides.js';
import { definitePart, structureOf } from './structure.js';

export interface GalerkinOptions {
  /** The equation in the domain, where it differs from the problem's. */
  readonly form: WeakForm;
  readonly lumped: boolean;
  /** The value of each table variable of the form on each cell. */
  readonly tables?: readonly Float64Array[];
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

function tableBindings(tables: readonly Float64Array[]): Bindings {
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
        isStiffness || integrals.length > 0
          ? assembleOperator(assembly, integrals, options.lumped && !isStiffness)
          : undefined,
      );
    }
    this.operators = operators;
    [this.stiffness, this.imaginaryStiffness] = (operators[0] as Operator).matrices;
    this.damping = operators[1]?.matrices[0];
    this.mass = operators[2]?.matrices[0];
    this.symmetric = operators.every((operator) => operator?.symmetric ?? true);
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

  load(time: number): Float64Array {
    const nodal = this.nodalLoad(time);
    this.operators.forEach((operator, rate) => {
      if (!operator || (rate > 0 && !this.constraints.varies)) return;
      operator.subtractBorder(
        this.parts((imaginary) => this.constraints.prescribe(this.zeros(), time, rate, imaginary)),
        nodal,
      );
    });
    const load = new Float64Array(this.size * nodal.length);
    nodal.forEach((part, k) =>
      restrict(this.constraints.numbering, part, load.subarray(k * this.size, (k + 1) * this.size)),
    );
    return load;
  }

  initial(): State {
    const { problem, space, graph, size } = this;
    const { numbering } = this.constraints;
    const rates = [0, 1].map(() => new Float64Array(size * (this.complex ? 2 : 1)));
    const points = byAxis(positionsOf(space, numbering).points, problem.dimension);
    const components = pick(
      numbering,
      new Float64Array(space.nodeCount * problem.components).map((_, k) => k % problem.components),
    );
    for (const { rate, component, value } of problem.initials) {
      const parts = splitComplex(graph, [value])[0].slice(0, this.complex ? 2 : 1);
      new Sampler(graph, parts).at(points).forEach((values, part) => {
        for (let k = 0; k < size; k++) if (components[k] === component) rates[rate][part * size + k] = values[k];
      });
    }
    return { time: 0, rates };
  }

  solution({ time, rates }: State): Solution {
    const { problem, space, size, conditions, constraints } = this;
    const { form, tables = [] } = this.options;
    const known = new Map<string, Float64Array>();
    const fluxes = new Map<string, BoundaryFlux>();
    const nodal = (rate: number, imaginary: boolean): Float64Array => {
      let values = known.get(`${rate} ${imaginary}`);
      if (values) return values;
      values = constraints.prescribe(this.zeros(), time, rate, imaginary);
      if (rates[rate]) extend(constraints.numbering, rates[rate].subarray(imaginary ? size : 0), values);
      known.set(`${rate} ${imaginary}`, values);
      return values;
    };
    const reactions = (imaginary: boolean): Float64Array => {
      const residual = this.nodalLoad(time);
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
    return { space, form, tables, nodal, fill };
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
    return assembleOperator(this.assembly, integrals, false).matrices[0];
  }

  private zeros(): Float64Array {
    return new Float64Array(this.space.nodeCount * this.problem.components);
  }

  private parts<T>(make: (imaginary: boolean) => T): T[] {
    return this.complex ? [make(false), make(true)] : [make(false)];
  }

  private nodalLoad(time: number): Float64Array[] {
    const { graph, space, problem, assembly } = this;
    const loads = (this.loads ??= partsOf(graph, this.loadIntegrals).map(
      (part) => new Load(graph, space, problem.components, part, assembly.bindings),
    ));
    return this.parts((imaginary) => loads[Number(imaginary)]?.addTo(this.zeros(), time) ?? this.zeros());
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
