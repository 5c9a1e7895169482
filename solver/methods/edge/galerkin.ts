/** Edge elements for an equation in the curl of one vector: all of `fem`, and the macro scale of `hmm`. */
import type { SolverChoice } from '../../algebra/linear-solver.js';
import type { Structure } from '../../algebra/multigrid/multigrid.js';
import { multiply, type SparseMatrix } from '../../algebra/sparse.js';
import { addScaled, dot, maximumNorm } from '../../algebra/vector.js';
import { coefficientsOf, type FormTerm } from '../../assembly/form.js';
import { Interpolation } from '../../assembly/interpolation.js';
import type { Load } from '../../assembly/load.js';
import { extend, pick, restrict } from '../../assembly/numbering.js';
import { type Points, valueSlotsOf } from '../../assembly/points.js';
import { reduceMatrices } from '../../assembly/reduce.js';
import { isSymmetricMatrix } from '../../assembly/symmetry.js';
import { cellWidths } from '../../assembly/widths.js';
import type { HierarchicalSpace } from '../../element/hierarchical/space.js';
import { fromInside, nodalRule } from '../../element/quadrature.js';
import { Graph } from '../../expression/graph.js';
import { Depends } from '../../expression/variable.js';
import { cellCount } from '../../mesh/mesh.js';
import { referenceCells } from '../../mesh/shape.js';
import type { Finding } from '../../problem/finding.js';
import { unitMassTerms } from '../../problem/medium.js';
import { formsOf, type Problem, type WeakForm } from '../../problem/problem.js';
import { choiceOption } from '../../problem/selection.js';
import type { Discretization, MediumView, Solution, State } from '../discretization.js';
import { definitePart } from '../galerkin/structure.js';
import { TraceConstraints } from './constraints.js';
import { Display } from './display.js';
import { Forms, type Medium } from './forms.js';
import { gradientsOf, nodalSpacesOf, solenoidalModes } from './gradients.js';
import { judgeCavity } from './resonance.js';

export interface EdgeOptions extends Medium {
  /** Left out, those of a rule that is exact for the mass. */
  readonly points?: Points;
  readonly view?: MediumView;
  readonly stats?: Readonly<Record<string, number>>;
}

/** On tensor cells, the functions of degree 2 are too far from orthogonal for a smoother. */
export function isIterable(degree: number, hasSimplices: boolean): boolean {
  return degree === 1 || hasSimplices;
}

export function structureOf(
  { points, mesh }: HierarchicalSpace,
  { numbering }: Pick<TraceConstraints, 'numbering'>,
): Structure {
  return { positions: { dimension: mesh.dimension, points: pick(numbering, points, mesh.dimension) } };
}

/** Leaves the matrices over all functions as they are. */
export function reduced(
  matrices: readonly SparseMatrix[],
  { numbering }: Pick<TraceConstraints, 'numbering'>,
  keepsZeros = false,
): SparseMatrix[] {
  const columns = matrices[0].columns.slice();
  return reduceMatrices(
    matrices.map((matrix) => ({ ...matrix, columns, values: matrix.values.slice() })),
    numbering,
    keepsZeros,
  );
}

export class EdgeGalerkin implements Discretization {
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
  readonly freeModes = [];
  readonly loadVaries: boolean;
  readonly stats: Readonly<Record<string, number>>;
  readonly medium: MediumView;
  readonly findings: readonly Finding[];
  private readonly constraints: TraceConstraints;
  private readonly forms: Forms;
  /** By the order of the derivative in time, the parts over all functions; kept only where there are values to lift. */
  private readonly full: readonly (readonly SparseMatrix[])[];
  private loads?: readonly Load[];
  private shown?: Display;

  constructor(
    private readonly problem: Problem,
    private readonly space: HierarchicalSpace,
    private readonly options: EdgeOptions,
  ) {
    const constraints = (this.constraints = new TraceConstraints(problem, space));
    this.forms = new Forms(problem, space, constraints.conditions, options, options.points);
    const full = (['stiffness', 'damping', 'mass'] as const).map((part) => {
      if (part === 'stiffness') return this.forms.matrices((form) => form[part]);
      return formsOf(problem).some((form) => form[part].length > 0) ? this.inertia((form) => form[part]) : [];
    });
    const parts = full.map((matrices) => (matrices.length > 0 ? reduced(matrices, constraints) : []));
    [[this.stiffness, this.imaginaryStiffness], [this.damping], [this.mass]] = parts;
    this.full = constraints.homogeneous ? [] : full;
    this.symmetric = parts[0].every(isSymmetricMatrix);
    this.size = constraints.numbering.size;
    this.dimension = problem.dimension;
    this.complex = problem.complex;
    this.structure = {
      ...structureOf(space, constraints),
      auxiliary: () => nodalSpacesOf(problem, space, constraints),
    };
    this.solver = isIterable(
      space.degree,
      space.mesh.blocks.every(({ shape }) => referenceCells[shape].simplex),
    )
      ? (choiceOption(problem.method, 'solver') as SolverChoice)
      : 'direct';
    this.loadVaries =
      constraints.varies ||
      Graph.of(problem.nodes).depends(
        formsOf(problem).flatMap(({ load }) => coefficientsOf(load)),
        Depends.time,
      );
    this.medium = options.view ?? {};
    this.stats = { unknowns: this.size, cells: cellCount(space.mesh), ...options.stats };
    this.findings = judgeCavity(problem, this, (part) => reduced(this.forms.matrices(part), constraints)[0]);
  }

  load(time: number, rate = 0, out: Float64Array = new Float64Array(this.size * (this.complex ? 2 : 1))): Float64Array {
    const { size, constraints, space } = this;
    const parts = (this.complex ? [0, size] : [0]).map((at) => out.subarray(at, at + size).fill(0));
    if (rate > 0 && !this.loadVaries) return out;
    (this.loads ??= this.forms.loads((full) => restrict(constraints.numbering, full))).forEach((load, k) =>
      load.addTo(parts[k], time, rate),
    );
    this.full.forEach((matrices, order) => {
      for (let j = 0; j < parts.length && matrices.length > 0 && (order + rate === 0 || constraints.varies); j++) {
        const [given, image] = [
          constraints.prescribe(new Float64Array(space.size), time, order + rate, j === 1),
          new Float64Array(space.size),
        ];
        matrices.forEach((matrix, i) => {
          multiply(matrix, given, image);
          addScaled(parts[(i + j) % 2], i + j === 2 ? 1 : -1, restrict(constraints.numbering, image));
        });
      }
    });
    return out;
  }

  initial(): { value: Float64Array; rate: Float64Array } {
    const { problem, space } = this;
    const graph = Graph.of(problem.nodes);
    const [value, rate] = [0, 1].map((order) => {
      const given = problem.initials.filter((each) => each.rate === order);
      const field = valueSlotsOf(space, 0).map(
        (component) => given.find((each) => each.component === component)?.value ?? graph.zero,
      );
      const full = new Float64Array(space.size);
      return pick(
        this.constraints.numbering,
        given.length > 0 ? new Interpolation(space, 0).write(graph, field, full) : full,
      );
    });
    return { value, rate };
  }

  drivenEnergy(state: State): number | undefined {
    if (this.constraints.homogeneous) return undefined;
    const quadratic = (order: number, rate: number): number => {
      const [field, image] = [this.coefficientsOf(state, rate, false), new Float64Array(this.space.size)];
      multiply(this.full[order][0], field, image);
      return dot(field, image) / 2;
    };
    return this.mass ? quadratic(0, 0) + quadratic(2, 1) : quadratic(1, 0);
  }

  cellWidths(point: readonly number[]): { here: number; least: number; most: number } {
    return cellWidths(this.space.geometry, point);
  }

  solution(state: State): Solution {
    return this.display().solution(this.options, state.time, (rate, imaginary) =>
      this.nodalOf(this.coefficientsOf(state, rate, imaginary)),
    );
  }

  mode(vector: Float64Array): Float64Array {
    return this.nodalOf(extend(this.constraints.numbering, vector, new Float64Array(this.space.size)));
  }

  lowestModes(mass: SparseMatrix, count: number): ReturnType<typeof solenoidalModes> {
    const gradients = gradientsOf(this.problem, this.space, this.constraints);
    return solenoidalModes(this.stiffness, mass, gradients, count, this.structure.positions);
  }

  unitMass(): SparseMatrix {
    return reduced(
      this.inertia((form) => (form === this.options.form ? unitMassTerms(this.problem) : [])),
      this.constraints,
    )[0];
  }

  companion(): SparseMatrix {
    return reduced(
      this.forms.matrices(({ stiffness }) => definitePart(Graph.of(this.problem.nodes), stiffness)),
      this.constraints,
    )[0];
  }

  /** At the vertices of a grid the functions are orthogonal, which gives the masses of Yee's scheme. */
  private inertia(part: (form: WeakForm) => readonly FormTerm[]): SparseMatrix[] {
    if (choiceOption(this.problem.method, 'mass') !== 'lumped') return this.forms.matrices(part);
    return this.forms
      .matrices(part, (shape) => fromInside(shape, nodalRule(shape, 1)))
      .map((matrix) => {
        const { size, rowStart, values } = matrix;
        for (let row = 0; row < size; row++) {
          const own = values.subarray(rowStart[row], rowStart[row + 1]);
          const largest = maximumNorm(own);
          own.forEach((value, k) => (own[k] = Math.abs(value) < 1e-8 * largest ? 0 : value));
        }
        return matrix;
      });
  }

  private display(): Display {
    return (this.shown ??= new Display(this.problem, this.space));
  }

  private nodalOf(coefficients: Float64Array): Float64Array {
    const slots = valueSlotsOf(this.space, 0);
    return this.display().write(coefficients, slots, slots);
  }

  private coefficientsOf({ time, value, rates }: State, rate: number, imaginary: boolean): Float64Array {
    const full = this.constraints.prescribe(new Float64Array(this.space.size), time, rate, imaginary);
    const free = rate === 0 ? value : rates?.()[rate - 1];
    return free ? extend(this.constraints.numbering, free.subarray(imaginary ? this.size : 0), full) : full;
  }
}
