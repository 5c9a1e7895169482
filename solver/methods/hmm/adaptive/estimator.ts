/**
 * Residual indicators for degree 1 on triangles and intervals, after Definition 1 of Abdulle and Nonnenmacher, 2011:
 * η_K² = H_K² ‖r‖²_K + ½ Σ H_e ‖[F·n]‖²_e + Σ H_e ‖F·n - g‖²_e, over the inner facets and those where the flux is g.
 */
import { batchesOf } from '../../../assembly/batch.js';
import { VALUE } from '../../../assembly/form.js';
import { type Bindings, Sampler } from '../../../assembly/sampler.js';
import { gaussRule } from '../../../element/quadrature.js';
import { Graph, type Scalar } from '../../../expression/graph.js';
import { EntityTable } from '../../../mesh/entities.js';
import { cellCount, type Mesh, vertexCount } from '../../../mesh/mesh.js';
import type { Problem } from '../../../problem/problem.js';
import type { Solution } from '../../discretization.js';
import { residualAt } from '../../galerkin/flux.js';
import { placeConditions } from '../../galerkin/sides.js';

/** Of the rule for sources and given fluxes. The paper's one point would miss a source that is narrower than a cell. */
const exactness = 4;

function distance({ points, dimension: d }: Mesh, a: number, b: number): number {
  return Math.hypot(points[d * a] - points[d * b], d === 2 ? points[2 * a + 1] - points[2 * b + 1] : 0);
}

/** The longest edge of each cell. */
export function diametersOf(mesh: Mesh): Float64Array {
  const [{ vertices }] = mesh.blocks;
  const n = mesh.dimension + 1;
  return new Float64Array(cellCount(mesh)).map((_, cell) => {
    let longest = 0;
    for (let i = 0; i < n; i++)
      longest = Math.max(longest, distance(mesh, vertices[n * cell + i], vertices[n * cell + ((i + 1) % n)]));
    return longest;
  });
}

class Estimator {
  readonly squares: Float64Array;
  private readonly graph: Graph;
  private readonly mesh: Mesh;
  private readonly diameters: Float64Array;
  private readonly bindings: Bindings;

  constructor(
    private readonly problem: Problem,
    private readonly solution: Solution,
  ) {
    this.graph = Graph.of(problem.nodes);
    this.mesh = solution.space.mesh;
    this.diameters = diametersOf(this.mesh);
    this.squares = new Float64Array(this.diameters.length);
    this.bindings = { field: (variable, batch, out) => solution.fill(variable, batch, out) };
  }

  /** The flux is constant on a cell, so its divergence is no part of the residual. */
  addInterior(component: number): void {
    this.integrate(residualAt(this.graph, this.solution.form, component, VALUE), (cell) => this.diameters[cell] ** 2);
  }

  /** Facets are paired by their vertices and never by their places, which the two faces of a slit share. */
  addJumps(component: number): void {
    const { mesh, diameters, squares } = this;
    const { points, dimension: d } = mesh;
    const [{ vertices }] = mesh.blocks;
    const [x, y] = this.atCenters(this.flux(component));
    const table = new EntityTable(vertexCount(mesh));
    const owners: number[] = [];
    for (let cell = 0, n = d + 1; cell < squares.length; cell++) {
      for (let i = 0; i < n; i++) {
        const [a, b] = [vertices[n * cell + i], vertices[n * cell + ((i + d - 1) % n)]];
        const other = (owners[table.index(Math.min(a, b), Math.max(a, b))] ??= cell);
        if (other === cell) continue;
        const square =
          d === 1
            ? ((diameters[cell] + diameters[other]) / 2) * (x[cell] - x[other]) ** 2
            : ((x[cell] - x[other]) * (points[2 * a + 1] - points[2 * b + 1]) -
                (y[cell] - y[other]) * (points[2 * a] - points[2 * b])) **
              2;
        squares[cell] += square / 2;
        squares[other] += square / 2;
      }
    }
  }

  addSides(component: number): void {
    const { graph, mesh, diameters } = this;
    const outflow = graph.sum(
      this.flux(component).map((scalar, axis) => graph.multiply(scalar, graph.variable({ kind: 'normal', axis }))),
    );
    const widthOf = (cell: number, measure: number): number => (mesh.dimension === 1 ? diameters[cell] : measure);
    const insulated = new Set(mesh.boundary.cells.keys());
    for (const { condition, facets } of placeConditions(this.problem, this.solution.space).conditions) {
      if (condition.component !== component) continue;
      for (const facet of facets) insulated.delete(facet);
      if (condition.kind === 'flux')
        this.integrate(graph.add(outflow, residualAt(graph, condition.form, component, VALUE)), widthOf, facets);
    }
    this.integrate(outflow, widthOf, Int32Array.from(insulated));
  }

  private flux(component: number): Scalar[] {
    return Array.from({ length: this.mesh.dimension }, (_, axis) =>
      residualAt(this.graph, this.solution.form, component, axis),
    );
  }

  private atCenters(scalars: readonly Scalar[]): Float64Array[] {
    const sampler = new Sampler(this.graph, scalars);
    const columns = scalars.map(() => new Float64Array(this.squares.length));
    for (const batch of batchesOf(this.solution.space, (shape) => gaussRule(shape, 0))) {
      const first = batch.block.first + batch.cells[0];
      sampler.on(batch, this.bindings).forEach((values, k) => columns[k].set(values.subarray(0, batch.count), first));
    }
    return columns;
  }

  /** Adds the weighted integral of the square, over each cell or over each of some boundary facets. */
  private integrate(scalar: Scalar, weightOf: (cell: number, measure: number) => number, facets?: Int32Array): void {
    if (scalar === this.graph.zero) return;
    const sampler = new Sampler(this.graph, [scalar]);
    for (const batch of batchesOf(this.solution.space, (shape) => gaussRule(shape, exactness), facets)) {
      const [[values], weights] = [sampler.on(batch, this.bindings), batch.weights()];
      for (let c = 0, p = 0; c < batch.count; c++) {
        let [square, measure] = [0, 0];
        for (let q = 0; q < batch.size; q++, p++) {
          square += weights[p] * values[p] ** 2;
          measure += weights[p];
        }
        const cell = batch.block.first + batch.cells[c];
        this.squares[cell] += weightOf(cell, measure) * square;
      }
    }
  }
}

/** η_K² for each cell. */
export function squaredIndicators(problem: Problem, solution: Solution): Float64Array {
  const estimator = new Estimator(problem, solution);
  for (let component = 0; component < problem.components; component++) {
    estimator.addInterior(component);
    estimator.addJumps(component);
    estimator.addSides(component);
  }
  return estimator.squares;
}
