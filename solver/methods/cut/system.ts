/** The equations on the cut mesh, which holds the functions of the background, reduced to the unknowns of the extension. */
import type { SolverChoice } from '../../algebra/linear-solver.js';
import type { Structure } from '../../algebra/multigrid/multigrid.js';
import { product, type Rectangular, transpose } from '../../algebra/rectangular.js';
import { combine, diagonalMatrix, multiply, type SparseMatrix, transposed } from '../../algebra/sparse.js';
import { coefficientsOf, VALUE } from '../../assembly/form.js';
import { byAxis, Sampler } from '../../assembly/sampler.js';
import { lagrangeSpace, type Space } from '../../element/space.js';
import { timeDerivative } from '../../expression/derivative.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { Depends } from '../../expression/variable.js';
import type { Cut } from '../../mesh/cut.js';
import type { Finding } from '../../problem/finding.js';
import { type Problem, timeOrder } from '../../problem/problem.js';
import { choiceOption } from '../../problem/selection.js';
import type { Discretization, FreeMode, Solution, State } from '../discretization.js';
import { sampledForm } from '../galerkin/centers.js';
import { weightOf } from '../galerkin/free-modes.js';
import { Galerkin } from '../galerkin/galerkin.js';
import { type Extension, isWhole } from './extension.js';
import { withWeakValues } from './nitsche.js';

function times(matrix: SparseMatrix, x: Float64Array, out: Float64Array = new Float64Array(matrix.size)): Float64Array {
  multiply(matrix, x, out);
  return out;
}

/** The integral of each extended function. */
export function volumesOf({ mesh }: Cut, { matrix }: Extension): Float64Array {
  return times(transpose(matrix), weightOf(Graph.of(), lagrangeSpace(mesh, 1), new Float64Array(matrix.size).fill(1)));
}

export function isLumped(problem: Problem): boolean {
  return choiceOption(problem.method, 'mass') === 'lumped' && timeOrder(problem.equation) > 0;
}

export class CutSystem implements Discretization {
  readonly size: number;
  readonly dimension: number;
  readonly complex = false;
  readonly stiffness: SparseMatrix;
  readonly mass?: SparseMatrix;
  readonly damping?: SparseMatrix;
  readonly symmetric: boolean;
  readonly structure: Structure;
  readonly solver: SolverChoice;
  readonly freeModes: readonly FreeMode[];
  readonly loadVaries: boolean;
  readonly stats: Readonly<Record<string, number>>;
  readonly medium = {};
  readonly findings: Finding[] = [];
  private readonly graph: Graph;
  private readonly fitted: Galerkin;
  private readonly restriction: Rectangular;
  private readonly volumes: Float64Array;
  /** With a lumped mass, the source is taken at the unknowns: step (2.89) of the paper. */
  private readonly source: Scalar;
  private readonly sites: readonly (readonly Float64Array[])[];
  private readonly samplers = new Map<Scalar, Sampler>();
  private readonly nodalLoad: Float64Array;

  constructor(
    private readonly problem: Problem,
    cut: Cut,
    private readonly extension: Extension,
    private readonly width: number,
    settings: { readonly penalty: number; readonly threshold: number },
  ) {
    const graph = (this.graph = Graph.of(problem.nodes));
    const space: Space = lagrangeSpace(cut.mesh, 1);
    const whole = sampledForm(problem, problem.method);
    const atUnknowns = whole.load.filter(({ test }) => isLumped(problem) && test.axis === VALUE);
    const form = { ...whole, load: whole.load.filter((term) => !atUnknowns.includes(term)) };
    const fitted = (this.fitted = new Galerkin(withWeakValues(problem, form, settings.penalty / width), space, {
      form,
      lumped: false,
    }));
    this.restriction = transpose(extension.matrix);
    this.size = extension.matrix.width;
    this.dimension = problem.dimension;
    this.symmetric = fitted.symmetric;
    this.stiffness = this.reduced(fitted.stiffness, fitted.symmetric);
    [this.mass, this.damping] = [fitted.mass, fitted.damping].map((matrix) => matrix && this.inertia(matrix));
    this.structure = { positions: { dimension: problem.dimension, points: extension.points } };
    this.solver = fitted.solver;
    this.freeModes = fitted.freeModes.map(({ vector, weight }) => ({
      vector: new Float64Array(this.size).fill(vector[0]),
      weight: times(this.restriction, weight),
    }));
    this.source = graph.sum(coefficientsOf(atUnknowns));
    this.loadVaries = fitted.loadVaries || graph.depends(this.source, Depends.time);
    this.volumes = volumesOf(cut, extension);
    this.sites = [extension.points, extension.refuges].map((points) => byAxis(points, problem.dimension));
    this.nodalLoad = new Float64Array(fitted.size);
    this.stats = {
      unknowns: this.size,
      cells: cut.fractions.filter((fraction) => fraction > 0).length,
      cutCells: cut.fractions.filter((fraction) => fraction > 0 && !isWhole(fraction)).length,
      ...settings,
      ...(isLumped(problem) && {
        leastMass: this.volumes.reduce((a, b) => Math.min(a, b)) / width ** problem.dimension,
      }),
    };
  }

  load(time: number, rate = 0, out: Float64Array = new Float64Array(this.size)): Float64Array {
    const { graph, volumes } = this;
    times(this.restriction, this.fitted.load(time, rate, this.nodalLoad), out);
    const source = timeDerivative(graph, this.source, rate);
    if (source === graph.zero) return out;
    const values = this.sampled(source, time);
    for (let k = 0; k < out.length; k++) out[k] += volumes[k] * values[k];
    return out;
  }

  initial(): { value: Float64Array; rate: Float64Array } {
    const [value, rate] = [0, 1].map((order) =>
      this.sampled(this.problem.initials.findLast((each) => each.rate === order)?.value ?? this.graph.zero, 0).slice(
        0,
        this.size,
      ),
    );
    return { value, rate };
  }

  cellWidths(): { here: number; least: number; most: number } {
    return { here: this.width, least: this.width, most: this.width };
  }

  solution({ time, value, rates }: State): Solution {
    return this.fitted.solution({
      time,
      value: value && this.mode(value),
      rates: rates && (() => rates().map((rate) => this.mode(rate))),
    });
  }

  mode(vector: Float64Array): Float64Array {
    return times(this.extension.matrix, vector);
  }

  unitMass(): SparseMatrix {
    return this.inertia(this.fitted.unitMass());
  }

  companion(): SparseMatrix {
    return this.symmetric ? this.stiffness : combine(0.5, this.stiffness, 0.5, transposed(this.stiffness));
  }

  private reduced(matrix: SparseMatrix, isSymmetric: boolean): SparseMatrix {
    const own = product(this.restriction, product(matrix, this.extension.matrix));
    return isSymmetric ? combine(0.5, own, 0.5, transposed(own)) : own;
  }

  /** Lumped only once it is reduced. The extension keeps constants, so a row's sum needs no product of matrices. */
  private inertia(matrix: SparseMatrix): SparseMatrix {
    if (!isLumped(this.problem)) return this.reduced(matrix, true);
    return diagonalMatrix(times(this.restriction, times(matrix, new Float64Array(matrix.size).fill(1))));
  }

  /** An unknown may lie outside the domain, where data need not have a value. It then takes one from inside. */
  private sampled(scalar: Scalar, time: number): Float64Array {
    const sampler = this.samplers.get(scalar) ?? new Sampler(this.graph, [scalar]);
    this.samplers.set(scalar, sampler);
    sampler.strict = false;
    const [values] = sampler.at(this.sites[0], { time });
    let sum = 0;
    for (let k = 0; k < this.size; k++) sum += values[k];
    if (Number.isFinite(sum)) return values;
    const outer = values.slice();
    sampler.strict = true;
    return sampler.at(this.sites[1], { time })[0].map((inner, k) => (Number.isFinite(outer[k]) ? outer[k] : inner));
  }
}
