/**
 * Cell problems for a flux that is not linear: Abdulle, Huber and Vilmart, "Linearized numerical homogenization method
 * for nonlinear monotone parabolic multiscale problems", 2015.
 */
import { Singular } from '../../algebra/pivoted.js';
import { addScaled, dot } from '../../algebra/vector.js';
import { type LoadTerm, VALUE } from '../../assembly/form.js';
import { LawAssembler, type LawState } from '../../assembly/law-assembler.js';
import { constantAt } from '../../assembly/law-terms.js';
import { positionsOf } from '../../assembly/numbering.js';
import { gaussRule } from '../../element/quadrature.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { derivativesBy } from '../../expression/tangent.js';
import { unknownAt } from '../../problem/law.js';
import { type Iterate, iterated, newton, type Request } from '../law/newton.js';
import { TangentSolver } from '../law/tangent-solver.js';
import { CellProblem } from './cell-problem.js';
import { spaceOf } from './cell-solver.js';
import type { Cell } from './cell.js';

/** Where a cell lies, and the macro solution there. */
export interface MacroState {
  readonly point: ArrayLike<number>;
  readonly value: number;
  readonly gradient: ArrayLike<number>;
  readonly time: number;
}

/** The mean flux, and its derivatives by the gradient, by rows, and by the value. */
export interface Response {
  readonly flux: readonly number[];
  readonly tensor: readonly number[];
  readonly drift: readonly number[];
  readonly factorizations: number;
}

const limits = { iterations: 25, residual: 1e-11 };
/** The constants of an assembly, after those of a time scheme: the value, and then the point. */
const first = 2;

/**
 * What is kept of a cell between its solves: for a macro gradient ξ, its solution is ξ·y + w₀ + Σ ξⱼ wⱼ. The memory holds
 * the nodal values of w₀ and of each wⱼ, and starts as zeros.
 */
export class LawCell {
  readonly memorySize: number;
  private readonly problem: CellProblem;
  private readonly solver: TangentSolver;
  private readonly flux: LawAssembler;
  private readonly slopes?: LawAssembler;
  private readonly values: Float64Array;
  private readonly isLagSymmetric: boolean;
  private readonly start: Float64Array;
  private factorizations = 0;

  /** The flux is in the slow and the fast coordinates. */
  constructor(cell: Cell, flux: readonly Scalar[]) {
    const graph = Graph.of(cell.nodes);
    const space = spaceOf(cell);
    this.problem = new CellProblem(space, 1, cell.coupling);
    const { numbering } = this.problem;
    this.solver = new TangentSolver(space, 1, numbering, { positions: positionsOf(space, numbering) }, 'direct');
    const assembler = (scalars: readonly Scalar[]): LawAssembler => {
      const onBox = graph.substitute(scalars, (v) => {
        if (v.kind === 'fast')
          return graph.times(
            cell.size,
            graph.variable({ kind: cell.atCenters ? 'center' : 'coordinate', axis: v.axis }),
          );
        if (v.kind === 'coordinate') return graph.variable(constantAt(first + 1 + v.axis));
        return v.kind === 'unknown' && v.axes.length === 0 ? graph.variable(constantAt(first)) : undefined;
      });
      const terms = onBox.map((coefficient, axis): LoadTerm => ({ test: { component: 0, axis }, coefficient }));
      const exactness =
        2 * cell.degree - (cell.atCenters && space.blocks[0].element.size === cell.counts.length + 1 ? 2 : 0);
      return new LawAssembler(graph, space, 1, { terms }, (shape) => gaussRule(shape, exactness), this.solver.pattern);
    };
    const slopes = derivativesBy(graph, flux, unknownAt({ component: 0, axis: VALUE }));
    this.flux = assembler(flux);
    if (slopes.some((slope) => slope !== graph.zero)) this.slopes = assembler(slopes);
    this.values = new Float64Array(this.solver.pattern.columns.length);
    this.isLagSymmetric = cell.coupling !== 'neumann' && this.flux.isSymmetric('picard');
    this.start = new Float64Array(space.nodeCount);
    this.memorySize = (flux.length + 1) * space.nodeCount;
  }

  /** By Newton's method. Undefined, with the memory untouched, if that fails. */
  solve(state: MacroState, memory: Float64Array): Response | undefined {
    const { problem, solver, values } = this;
    let tangent: ((b: Float64Array) => void) | undefined;
    const evaluate = ({ nodal, way }: Request): Iterate & { forces: Float64Array } => {
      const forces = new Float64Array(nodal.length);
      const target = way && way !== 'laplace' ? { tangent: way, values: values.fill(0), factor: 1 } : undefined;
      const gross = this.flux.addTo(forces, this.fieldsAt(state, nodal), target);
      if (way) tangent = undefined;
      const solve = (b: Float64Array): void =>
        (tangent = this.factored(target ? values : solver.laplacian(), nodal))(b);
      return { nodal, forces, gross, residual: solver.residualOf(forces), solve };
    };
    const from = (start: Float64Array): ReturnType<typeof iterated<ReturnType<typeof evaluate>>> =>
      iterated(newton(start, problem.numbering.index, limits), evaluate);
    this.factorizations = 0;
    let outcome = from(this.fieldOf(state, memory));
    if (!outcome.converged) outcome = from(this.fieldOf(state));
    if (!outcome.converged) return undefined;
    const { nodal, forces } = outcome.last;
    // The last tangent is off by no more than the last step, which only the speed of the macro iteration sees.
    const tensor = this.tensorOf(() => tangent ?? this.factored(values, nodal));
    if (!tensor) return undefined;
    const byValue = new Float64Array(nodal.length);
    this.slopes?.addTo(byValue, this.fieldsAt(state, nodal));
    this.remember(memory, state, nodal);
    return {
      flux: problem.affine.map((field) => dot(field, forces)),
      tensor,
      drift: problem.fields.map((field) => dot(field, byValue)),
      factorizations: this.factorizations,
    };
  }

  /** One linear problem, with the coefficient held at the solution that the memory has for this state: equation (13). */
  lag(state: MacroState, memory: Float64Array): Response | undefined {
    const { values, isLagSymmetric } = this;
    const nodal = this.fieldOf(state, memory, this.start);
    this.flux.addTo(undefined, this.fieldsAt(state, nodal), { tangent: 'picard', values: values.fill(0), factor: 1 });
    const tensor = this.tensorOf(() => this.solver.factor(values, nodal, isLagSymmetric), isLagSymmetric);
    if (!tensor) return undefined;
    this.remember(memory);
    const d = this.problem.affine.length;
    const flux = this.problem.affine.map((_, i) =>
      this.problem.affine.reduce((sum, _, j) => sum + tensor[i * d + j] * state.gradient[j], 0),
    );
    return { flux, tensor, drift: flux.map(() => 0), factorizations: 1 };
  }

  private fieldsAt({ point, value, time }: MacroState, nodal: Float64Array): LawState {
    return { nodal: [nodal], time, constants: [0, 0, value, ...Array.from(point)] };
  }

  private factored(values: Float64Array, nodal: Float64Array): (b: Float64Array) => void {
    this.factorizations++;
    return this.solver.factor(values, nodal);
  }

  private tensorOf(factor: () => (b: Float64Array) => void, condensed = false): number[] | undefined {
    try {
      const matrix = { ...this.solver.pattern, values: this.values };
      const solve = (loads: Float64Array): void => factor()(loads);
      const tensor = condensed
        ? this.problem.condensedWithFields(matrix, solve)
        : this.problem.tensorOf(matrix, solve, false);
      return tensor.every(Number.isFinite) ? tensor : undefined;
    } catch (error) {
      if (error instanceof Singular) return undefined;
      throw error;
    }
  }

  private fieldOf(
    { gradient }: MacroState,
    memory?: Float64Array,
    field: Float64Array = new Float64Array(this.start.length),
  ): Float64Array {
    const n = field.length;
    if (memory) field.set(memory.subarray(0, n));
    this.problem.affine.forEach((affine, j) => {
      addScaled(field, gradient[j], affine);
      if (memory) addScaled(field, gradient[j], memory.subarray((j + 1) * n, (j + 2) * n));
    });
    return field;
  }

  /** After `tensorOf`. With a solution, w₀ is what makes the memory give it. */
  private remember(memory: Float64Array, state?: MacroState, solution?: Float64Array): void {
    const { fields, affine, space } = this.problem;
    const n = space.nodeCount;
    if (solution) memory.set(solution);
    else memory.fill(0, 0, n);
    for (let j = 0; j < fields.length; j++) {
      const [field, plane, at] = [fields[j], affine[j], (j + 1) * n];
      if (state) addScaled(memory.subarray(0, n), -state.gradient[j], field);
      for (let k = 0; k < n; k++) memory[at + k] = field[k] - plane[k];
    }
  }
}
