/** The online stage: the problem in the multiscale space, as drivers see it. */
import type { Structure } from '../../algebra/multigrid/multigrid.js';
import { inverted } from '../../algebra/small-matrix.js';
import { combine, type SparseMatrix, transposed } from '../../algebra/sparse.js';
import { addScaled, dot } from '../../algebra/vector.js';
import { coefficientsOf, type LoadTerm } from '../../assembly/form.js';
import { Load } from '../../assembly/load.js';
import { extend } from '../../assembly/numbering.js';
import { isSymmetricMatrix } from '../../assembly/symmetry.js';
import { cellWidths } from '../../assembly/widths.js';
import { Graph } from '../../expression/graph.js';
import { Depends } from '../../expression/variable.js';
import { cellCount } from '../../mesh/mesh.js';
import type { Finding } from '../../problem/finding.js';
import { type Problem, type Selection, timeOrder, type WeakForm } from '../../problem/problem.js';
import type { Discretization, FreeMode, MediumView, Solution, State } from '../discretization.js';
import { freeMotions, weightOf } from '../galerkin/free-modes.js';
import { Galerkin } from '../galerkin/galerkin.js';
import { interpolatedInitials } from '../galerkin/initial.js';
import { integralsOf } from '../galerkin/sides.js';
import { basisView } from './basis-view.js';
import { isCorrected } from './design.js';
import { FineField, tested } from './fine-fields.js';
import { CoarseOperator } from './operator.js';
import { multiscaleSolution } from './solution.js';
import type { MultiscaleSpace } from './space.js';
import { judgeSpace } from './verdicts.js';

/** The runs of a sweep may share their functions. */
const operators = new WeakMap<MultiscaleSpace['functions'], readonly (CoarseOperator | undefined)[]>();

export class MultiscaleSystem implements Discretization {
  readonly size: number;
  readonly dimension: number;
  readonly complex = false;
  readonly stiffness: SparseMatrix;
  readonly mass?: SparseMatrix;
  readonly damping?: SparseMatrix;
  readonly symmetric: boolean;
  readonly structure: Structure;
  readonly solver = 'direct';
  readonly freeModes: readonly FreeMode[];
  readonly loadVaries: boolean;
  readonly stats: Readonly<Record<string, number>>;
  readonly medium: MediumView;
  readonly findings: readonly Finding[];
  /** By the order of the derivative in time that they act on. */
  private readonly operators: readonly (CoarseOperator | undefined)[];
  /** For each free mode, its weight on all functions. */
  private readonly weights: readonly Float64Array[];
  private readonly scratch: Float64Array;
  private loads?: readonly Load[];

  constructor(
    private readonly problem: Problem,
    selection: Selection,
    private readonly space: MultiscaleSpace,
  ) {
    const { coarse, conditions, constraints, data, design, form } = space;
    const { fine } = coarse.nesting;
    const graph = Graph.of(problem.nodes);
    this.size = coarse.size;
    this.dimension = problem.dimension;
    this.operators =
      operators.get(space.functions) ??
      space.formsByOrder.map((forms, order) =>
        forms.length > 0 && (order === 0 || timeOrder(form) > 0) ? new CoarseOperator(space, order) : undefined,
      );
    operators.set(space.functions, this.operators);
    [this.stiffness, this.damping, this.mass] = this.operators.map((operator) => operator?.matrix as SparseMatrix);
    this.symmetric =
      !design.isPetrovGalerkin && (space.formsByOrder[0].length === 1 || isSymmetricMatrix(this.stiffness));
    this.structure = { positions: coarse.positions() };
    this.scratch = new Float64Array(data.count);
    const motions = timeOrder(form) > 0 ? [] : freeMotions(problem, fine, conditions, constraints);
    this.weights = motions.map((motion) => {
      const load = weightOf(graph, fine, motion);
      const weight = tested(space, load, false);
      for (const [number, bubble] of data.bubbles) weight[number] += dot(load, bubble);
      return weight;
    });
    this.freeModes = motions.map((motion, k) => ({
      vector: coarse.interpolate(motion),
      weight: this.weights[k].subarray(0, this.size),
    }));
    this.loadVaries = data.varies || graph.depends(coefficientsOf(form.load), Depends.time);
    this.medium = { basis: basisView(problem, selection, space) };
    this.findings = judgeSpace(problem, selection, space, this.mass ?? this.damping);
    this.stats = {
      unknowns: this.size,
      cells: coarse.nesting.cells.length,
      fineUnknowns: constraints.numbering.size,
      fineCells: cellCount(fine.mesh),
      parts: design.refine,
      ...(space.layers < Infinity && { layers: space.layers }),
      patchProblems: space.patchProblems,
    };
  }

  load(time: number, rate = 0, out: Float64Array = new Float64Array(this.size)): Float64Array {
    const { data, constraints, coarse } = this.space;
    out.fill(0);
    if (rate > 0 && !this.loadVaries) return out;
    for (const load of (this.loads ??= this.coarseLoads())) load.addTo(out, time, rate);
    if (constraints.homogeneous && data.count === coarse.size + coarse.held.length) return out;
    this.operators.forEach((operator, order) => {
      if (order + rate === 0 || data.varies)
        operator?.subtractData(out, data.amplitudes(this.scratch, time, order + rate));
    });
    return out;
  }

  initial(): { value: Float64Array; rate: Float64Array } {
    const { problem, space } = this;
    if (problem.initials.length === 0) return { value: new Float64Array(this.size), rate: new Float64Array(this.size) };
    const given = problem.initials.some(({ isLoad }) => isLoad)
      ? this.resolved().initial()
      : interpolatedInitials(problem, space.coarse.nesting.fine, space.constraints.numbering);
    return { value: this.interpolated(given.value, [1]), rate: this.interpolated(given.rate, [0, 1]) };
  }

  ritzStart(step: number): { value: Float64Array; quotient: Float64Array } {
    const { value, quotient } = this.resolved().ritzStart(step);
    return { value: this.interpolated(value, [1]), quotient: this.interpolated(quotient, [0, 1, step / 2]) };
  }

  drivenEnergy(state: State): number | undefined {
    if (this.space.constraints.homogeneous) return undefined;
    const quadratic = (order: number, rate: number): number =>
      (this.operators[order] as CoarseOperator).quadratic(this.amplitudes(state, rate));
    return (this.mass ? quadratic(0, 0) + quadratic(2, 1) : quadratic(1, 0)) / 2;
  }

  cellWidths(point: readonly number[]): { here: number; least: number; most: number } {
    return cellWidths(this.space.coarse.nesting.coarse, point);
  }

  solution(state: State): Solution {
    return multiscaleSolution(this.problem, this.space, state.time, (rate) => this.amplitudes(state, rate));
  }

  mode(vector: Float64Array): Float64Array {
    const amplitudes = new Float64Array(this.space.data.count);
    amplitudes.set(vector);
    return new FineField(this.space, amplitudes).whole();
  }

  /** The space has it as its mass, if the equation has none. */
  unitMass(): SparseMatrix {
    return new CoarseOperator(this.space, 2).matrix;
  }

  companion(): SparseMatrix {
    return this.symmetric ? this.stiffness : combine(0.5, this.stiffness, 0.5, transposed(this.stiffness));
  }

  private resolved(): Galerkin {
    return new Galerkin(this.problem, this.space.coarse.nesting.fine, { form: this.space.form, lumped: false });
  }

  /** From the fine unknowns, with a combination of the derivatives of the boundary values at time 0. */
  private interpolated(unknowns: Float64Array, weights: readonly number[]): Float64Array {
    const { constraints, coarse } = this.space;
    const zeros = (): Float64Array => new Float64Array(constraints.numbering.index.length);
    const field = zeros();
    weights.forEach((weight, rate) => addScaled(field, weight, constraints.prescribe(zeros(), 0, rate, false)));
    return coarse.interpolate(extend(constraints.numbering, unknowns, field));
  }

  /** With the mass of the plain hats, they test the source too. What has correctors needs the corrected functions. */
  private coarseLoads(): Load[] {
    const { problem, space, size } = this;
    const { design, form, conditions, coarse } = space;
    const takesHats = (own: WeakForm, term: LoadTerm): boolean =>
      design.isPetrovGalerkin ||
      (own === form && timeOrder(form) > 0 && !design.hasCorrectedMass && !isCorrected(design, term));
    return [false, true].map((withHats) => {
      const integrals = integralsOf(form, conditions, (own) =>
        own.load.filter((term) => takesHats(own, term) === withHats),
      );
      return new Load(Graph.of(problem.nodes), coarse.nesting.fine, problem.components, integrals, {}, (nodal) =>
        tested(space, nodal, withHats).subarray(0, size),
      );
    });
  }

  private amplitudes({ time, value, rates }: State, rate: number): Float64Array {
    const { freeModes, weights } = this;
    const amplitudes = this.space.data.amplitudes(new Float64Array(this.space.data.count), time, rate);
    amplitudes.set((rate === 0 ? value : rates?.()[rate - 1]) ?? []);
    // The driver has taken the free motions out of the unknowns, and the functions of the data have some too.
    const n = freeModes.length;
    const inverse = inverted(
      freeModes.flatMap(({ weight }) => freeModes.map(({ vector }) => dot(weight, vector))),
      n,
    );
    const shares = Float64Array.from(weights, (weight) => dot(weight, amplitudes));
    freeModes.forEach(({ vector }, i) =>
      addScaled(amplitudes.subarray(0, this.size), -dot(inverse.subarray(i * n, (i + 1) * n), shares), vector),
    );
    return amplitudes;
  }
}
