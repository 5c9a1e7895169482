/** A steady scalar problem, discretized with a macro element. */
import type { SolverChoice } from '../../../algebra/linear-solver.js';
import type { Structure } from '../../../algebra/multigrid/multigrid.js';
import { combine, type SparseMatrix, transposed } from '../../../algebra/sparse.js';
import { batchesOf } from '../../../assembly/batch.js';
import { allFacets } from '../../../assembly/facets.js';
import { coefficientsOf, isDiffusion, isReaction, VALUE, withCoefficients } from '../../../assembly/form.js';
import { extend, pick, restrict } from '../../../assembly/numbering.js';
import type { Space } from '../../../element/space.js';
import { Graph } from '../../../expression/graph.js';
import { cellCount } from '../../../mesh/mesh.js';
import { gradientSlots, isSymmetric, matrixOfTerms } from '../../../problem/medium.js';
import type { Problem, WeakForm } from '../../../problem/problem.js';
import { choiceOption } from '../../../problem/selection.js';
import type { Discretization, FreeMode, MediumView, Solution, State } from '../../discretization.js';
import { Constraints } from '../../galerkin/constraints.js';
import { BoundaryFlux } from '../../galerkin/flux.js';
import { freeMotions } from '../../galerkin/free-modes.js';
import type { GalerkinOptions } from '../../galerkin/galerkin.js';
import { placeConditions, type PlacedCondition } from '../../galerkin/sides.js';
import { tableBindings } from '../../galerkin/solution.js';
import { brokenField } from './broken-field.js';
import { inverseGram, type MacroElement, matrixProduct } from './element.js';
import { LocalSystems, type MacroMesh } from './local-systems.js';
import { facetNodes, onFacets, onVertices, traceOn } from './unknowns.js';

type Fields = Omit<Solution, 'form' | 'tables'>;

function steadyOnly(): never {
  throw new Error('This macro solver has no mass matrix and no initial values.');
}

export class MacroSystem implements Discretization {
  readonly size: number;
  readonly dimension: number;
  readonly complex = false;
  readonly loadVaries = false;
  readonly stiffness: SparseMatrix;
  readonly symmetric: boolean;
  readonly structure: Structure;
  readonly solver: SolverChoice;
  readonly freeModes: readonly FreeMode[];
  readonly stats: Readonly<Record<string, number>>;
  readonly medium: MediumView;
  readonly initial = steadyOnly;
  readonly unitMass = steadyOnly;
  private readonly mesh: MacroMesh;
  private readonly conditions: readonly PlacedCondition[];
  private readonly systems: LocalSystems;

  /** The space has degree 1. */
  constructor(
    private readonly problem: Problem,
    space: Space,
    element: MacroElement,
    private readonly options: Omit<GalerkinOptions, 'lumped'> & Pick<MacroMesh, 'samples'>,
  ) {
    const graph = Graph.of(problem.nodes);
    const { form, tables = [], samples } = options;
    const conditions = (this.conditions = placeConditions(problem, space).conditions);
    const constraints = new Constraints(problem, space, conditions);
    const layout =
      element.shares === 'vertices' ? onVertices(space, constraints) : onFacets(problem, space, element, conditions);
    const tensor = matrixOfTerms(graph, form.stiffness, gradientSlots(problem));
    this.mesh = { graph, space, element, layout, tensor, samples, bindings: tableBindings(tables) };
    this.systems = this.assemble((each) => each);
    this.stiffness = this.systems.matrix();
    this.size = layout.numbering.size;
    this.dimension = problem.dimension;
    this.symmetric = isSymmetric(problem, problem.equation.stiffness.filter(isDiffusion));
    const { dimension } = problem;
    this.structure = { positions: { dimension, points: pick(layout.numbering, layout.points, dimension) } };
    this.solver = choiceOption(problem.method, 'solver') as SolverChoice;
    this.freeModes = freeMotions(problem, space, conditions, constraints).map(() => this.shift());
    this.medium = options.medium ?? {};
    this.stats = { unknowns: this.size, cells: cellCount(space.mesh), ...options.stats };
  }

  load(_time?: number, _rate?: number, out?: Float64Array): Float64Array {
    const { numbering, prescribed } = this.mesh.layout;
    return restrict(
      numbering,
      this.systems.residual(prescribed).map((entry) => -entry),
      out,
    );
  }

  solution({ value }: State): Solution {
    const { numbering, prescribed } = this.mesh.layout;
    const { form, tables = [] } = this.options;
    return { form, tables, ...this.fields(value ? extend(numbering, value, prescribed.slice()) : prescribed) };
  }

  mode(vector: Float64Array): Float64Array {
    const { numbering } = this.mesh.layout;
    return this.fields(extend(numbering, vector, new Float64Array(numbering.index.length))).nodal(0, false);
  }

  companion(): SparseMatrix {
    const { graph } = this.mesh;
    const matrix = this.assemble((form) => {
      const reactions = form.stiffness.filter(isReaction);
      const sizes = coefficientsOf(reactions).map((scalar) => graph.apply('abs', scalar));
      return { ...form, load: [], stiffness: withCoefficients(reactions, sizes) };
    }).matrix();
    return combine(0.5, matrix, 0.5, transposed(matrix));
  }

  private assemble(change: (form: WeakForm) => WeakForm): LocalSystems {
    const form = change(this.options.form);
    const systems = new LocalSystems(this.mesh).addFlux(form).addData(form);
    for (const { condition, facets } of this.conditions)
      if (condition.kind === 'flux') systems.addData(change(condition.form), facets);
    return systems;
  }

  private shift(): FreeMode {
    const { graph, layout } = this.mesh;
    const load = [{ test: { component: 0, axis: VALUE }, coefficient: graph.constant(-1) }];
    const volumes = new LocalSystems(this.mesh).addData({ stiffness: [], load }).residual(layout.prescribed);
    return { vector: new Float64Array(this.size).fill(1), weight: restrict(layout.numbering, volumes) };
  }

  private fields(values: Float64Array): Fields {
    return this.mesh.element.shares === 'vertices' ? this.continuous(values) : this.broken(values);
  }

  private continuous(values: Float64Array): Fields {
    const { problem, conditions } = this;
    const { space, bindings } = this.mesh;
    let flux: BoundaryFlux | undefined;
    const fill: Solution['fill'] = (variable, batch, out) => {
      if (variable.kind === 'unknown') return batch.interpolate(values, 1, 0, variable.axes[0] ?? VALUE, out);
      if (variable.kind !== 'flux') return bindings.field?.(variable, batch, out);
      const reactions = (): Float64Array => this.systems.residual(values);
      const source = { problem, space, form: this.options.form, conditions, reactions, bindings: { field: fill } };
      (flux ??= new BoundaryFlux(source, 0, false)).fill(batch, out);
    };
    return { space, nodal: () => values, fill };
  }

  private broken(values: Float64Array): Fields {
    const { space, value, gradient } = brokenField(this.mesh, values);
    let fluxes: Float64Array | undefined;
    const fill: Solution['fill'] = (variable, batch, out) => {
      if (variable.kind === 'unknown')
        return batch.interpolate(variable.axes.length > 0 ? gradient[variable.axes[0]] : value, 1, 0, VALUE, out);
      if (variable.kind !== 'flux') return this.mesh.bindings.field?.(variable, batch, out);
      fluxes ??= this.facetFluxes(values);
      const [basis, m] = [traceOn(batch, this.mesh.element), this.mesh.element.trace.size];
      for (let c = 0; c < batch.count; c++) {
        const first = (batch.facets?.[c] ?? 0) * m;
        out.set(matrixProduct(basis, fluxes.subarray(first, first + m), m), c * batch.size);
      }
    };
    return { space, gradient, joined: this.mesh.space.mesh, nodal: () => value, fill };
  }

  /** On each boundary facet, in the basis of the trace. Its moments are what the equations of the cell leave over there. */
  private facetFluxes(values: Float64Array): Float64Array {
    const { space, layout, element } = this.mesh;
    const { form } = this.options;
    const m = element.trace.size;
    const residual = new LocalSystems(this.mesh).addFlux(form).addData(form).residual(values);
    const fluxes = new Float64Array(space.mesh.boundary.cells.length * m);
    for (const batch of batchesOf(space, element.dataRule, allFacets(space))) {
      const { weights } = batch.rule;
      const inverse = inverseGram(traceOn(batch, element), weights);
      batch.facets?.subarray(0, batch.count).forEach((facet, c) => {
        const measure = batch.weights()[c * batch.size] / weights[0];
        const moments = Float64Array.from(
          facetNodes(space, element, layout.nodes, facet),
          (node) => residual[node] / measure,
        );
        fluxes.set(matrixProduct(inverse, moments, m), facet * m);
      });
    }
    return fluxes;
  }
}
