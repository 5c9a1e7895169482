/** Solves the cells of a macro mesh, and puts what they give in the place of the medium. */
import { isPositiveDefinite } from '../../algebra/small-matrix.js';
import { type FormTerm, isDiffusion, type LoadTerm, sameSlot, type Slot } from '../../assembly/form.js';
import type { Space } from '../../element/space.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { separateScales } from '../../expression/scales.js';
import { separateTime } from '../../expression/separation.js';
import type { Span } from '../../expression/span.js';
import type { Tensor } from '../../expression/tensor.js';
import { Depends } from '../../expression/variable.js';
import { scatteredPoints } from '../../mesh/scatter.js';
import { FindingError } from '../../problem/finding.js';
import { entriesOfSlot, gradientSlots, macroSlots } from '../../problem/medium.js';
import type { Problem, Selection, WeakForm } from '../../problem/problem.js';
import { numberOption, optionSpan, selectionOption } from '../../problem/selection.js';
import { located } from '../../problem/words.js';
import type { Cell } from '../cell/cell-solver.js';
import type { Context } from '../context.js';
import type { CellSample } from '../discretization.js';
import type { CellWork } from './cell-task.js';
import { inCell } from './cell.js';
import { collocated } from './collocation.js';
import { coefficientsOn, type Design, gaussPoints } from './design.js';
import { Interpolator } from './interpolated.js';
import { monomialsAt } from './polynomial-fit.js';
import { Tabulator } from './tabulate.js';
import { designOf } from './tensor-options.js';

export interface EffectiveMedium {
  readonly form: WeakForm;
  readonly tables: readonly Float64Array[];
  readonly tensor: Tensor;
  /** The effective values of those of the plan. */
  readonly drifts: readonly (readonly Scalar[])[];
  readonly cellProblems: number;
  /** The entries of the tensor at the points of the design. */
  readonly samples: readonly Float64Array[];
  /** The cell problems nearest to some points that are spread over the domain. */
  cellSamples(): CellSample[];
}

export interface CellPlan {
  /** In the place of the one that the option `tensor` asks for. */
  readonly design?: Design;
  /** The points at which a fitted tensor is used, by axis, where they are no Gauss points. */
  readonly sites?: readonly Float64Array[];
  /** Vectors in the flux, as the cell sees them. */
  readonly drifts?: readonly (readonly Scalar[])[];
  /** How many terms of the mass are wanted, if not all. */
  readonly masses?: number;
  /** The cell problem at a point of the design, where they differ. */
  cellAt?(index: number): Cell;
  solveCells?(work: CellWork, width: number, points: readonly Float64Array[]): Promise<Float64Array[]>;
}

const sampledCells = 5;

function nearest(points: readonly Float64Array[], target: readonly number[]): number {
  let [best, least] = [0, Infinity];
  for (let p = 0; p < points[0].length; p++) {
    let square = 0;
    for (let a = 0; a < target.length; a++) square += (points[a][p] - target[a]) ** 2;
    if (square < least) [best, least] = [p, square];
  }
  return best;
}

/** A source as Σ g(t) h(x), with each h as a cell sees it; undefined unless it oscillates and a cell can average it. */
export function averagableSource(graph: Graph, source: Scalar): [Scalar, Scalar][] | undefined {
  const parts = [...(separateTime(graph, source) ?? [])];
  const { scalars, separable } = separateScales(
    graph,
    parts.map(([, shape]) => shape),
  );
  return separable && graph.depends(scalars, Depends.fast)
    ? parts.map(([factor], k) => [factor, scalars[k]])
    : undefined;
}

/** A polynomial can undershoot, and a tensor that is not positive would spoil the solution without failing the solve. */
function requirePositive(
  space: Space,
  { exponents, centers }: Design,
  coefficients: readonly Float64Array[],
  n: number,
  span: Span,
  sites?: readonly Float64Array[],
): void {
  const cells = centers[0].length;
  const { points, starts } = sites
    ? { points: sites, starts: Int32Array.from({ length: cells + 1 }, (_, cell) => (cell * sites[0].length) / cells) }
    : gaussPoints(space, 2 * space.degree);
  const tensor = new Float64Array(n * n);
  for (let cell = 0; cell < cells; cell++) {
    for (let p = starts[cell]; p < starts[cell + 1]; p++) {
      const monomials = monomialsAt(
        exponents,
        points.map((axis, a) => axis[p] - centers[a][cell]),
      );
      for (let k = 0; k < n * n; k++)
        tensor[k] = monomials.reduce(
          (sum, monomial, j) => sum + monomial * coefficients[k * monomials.length + j][cell],
          0,
        );
      if (isPositiveDefinite(tensor, n)) continue;
      const point = points.map((axis) => axis[p]);
      const message =
        `The polynomial fitted to the effective tensor is not positive definite at ${located(point)}. The tensor varies ` +
        'too fast there: refine the mesh, lay its edges along the jumps, or lower the degree.';
      throw new FindingError('coercivity', span, message, { data: { point } });
    }
  }
}

/** The tables hold the centers of the macro cells, and then the coefficients of a polynomial for each result of a cell. */
export async function effectiveMedium(
  problem: Problem,
  selection: Selection,
  space: Space,
  cell: Cell,
  context: Context,
  plan: CellPlan = {},
): Promise<EffectiveMedium> {
  const graph = Graph.of(problem.nodes);
  const { equation } = problem;
  const slots = macroSlots(problem);
  const n = slots.length;
  const { drifts = [] } = plan;
  const width = n * (n + drifts.length);
  const design = plan.design ?? designOf(selection, space);
  const { exponents, centers } = design;
  const table = (column: number): Scalar => graph.variable({ kind: 'table', column });
  const offsets = centers.map((_, axis) => graph.subtract(graph.variable({ kind: 'coordinate', axis }), table(axis)));
  const monomials = exponents.map((powers) =>
    powers.reduce(
      (product, power, axis) => graph.multiply(product, graph.apply('power', offsets[axis], graph.constant(power))),
      graph.one,
    ),
  );
  const column = (k: number): Scalar =>
    graph.sum(
      monomials.map((monomial, j) => graph.multiply(table(centers.length + k * monomials.length + j), monomial)),
    );
  const entries = slots.flatMap((_, i) => slots.map((_, j) => column(cell.symmetric && j < i ? j * n + i : i * n + j)));
  const rowOf = (slot: Slot): number =>
    slots.findIndex((row) => entriesOfSlot(row, problem.components).some((entry) => sameSlot(entry, slot)));
  const diffusion = gradientSlots(problem).flatMap((test) =>
    gradientSlots(problem).map((trial): FormTerm => ({
      test,
      trial,
      coefficient: entries[rowOf(test) * n + rowOf(trial)],
    })),
  );

  // Densities, reactions and sources have no cell problem: in the limit they act through their means.
  const averaged: Scalar[] = [];
  const mean = (scalar: Scalar, plain: Scalar): Scalar => {
    if (!graph.depends(scalar, Depends.fast)) return plain;
    const [seen] = collocated(problem, selection, cell.size, [scalar]);
    return column(width + (averaged.includes(seen) ? averaged.indexOf(seen) : averaged.push(seen) - 1));
  };
  // Holes and voids add nothing to them.
  const inSolid = (scalar: Scalar, plain: Scalar): Scalar => {
    const { solid = graph.one } = cell;
    return graph.depends(scalar, Depends.fast)
      ? mean(graph.multiply(solid, scalar), plain)
      : graph.multiply(mean(solid, solid), plain);
  };
  const material = (terms: readonly FormTerm[]): FormTerm[] =>
    terms.map((term) => ({
      ...term,
      coefficient: inSolid(inCell(problem, cell.size, [term.coefficient])[0], term.coefficient),
    }));
  const source = (term: LoadTerm): LoadTerm => {
    const parts = averagableSource(graph, term.coefficient);
    const shares = parts?.map(([g, h]) => graph.multiply(g, inSolid(h, h))) ?? [inSolid(graph.one, term.coefficient)];
    return { ...term, coefficient: graph.sum(shares) };
  };
  const form: WeakForm = {
    mass: material(equation.mass.slice(0, plan.masses)),
    damping: material(equation.damping),
    stiffness: [...diffusion, ...material(equation.stiffness.filter((term) => !isDiffusion(term)))],
    load: equation.load.map(source),
  };

  const tensor = selectionOption(selection, 'tensor');
  const cells = new Tabulator({ cell, ...(drifts.length > 0 && { drifts }) }, width, context);
  const tabulators = [
    cells,
    ...(averaged.length > 0 ? [new Tabulator({ cell, averaged }, averaged.length, context)] : []),
  ];
  const columns: Float64Array[] = [];
  for (const each of tabulators) {
    const source =
      tensor?.name === 'interpolated'
        ? new Interpolator(each, problem.domain, numberOption(tensor, 'tolerance'))
        : each;
    columns.push(...(await (plan.solveCells?.(each.work, each.width, design.points) ?? source.at(design.points))));
  }
  const coefficients = coefficientsOn(design, columns);
  if (exponents.length > 1)
    requirePositive(
      space,
      design,
      coefficients,
      n,
      optionSpan(selection, tensor?.name === 'least_squares' ? 'tensor' : 'degree'),
      plan.sites,
    );
  const samples = entries.map((entry) => columns[entries.indexOf(entry)]);
  const cellSamples = (): CellSample[] => {
    const targets = scatteredPoints(problem.domain, sampledCells);
    return Array.from(targets[0], (_, k) => {
      const index = nearest(
        design.points,
        targets.map((axis) => axis[k]),
      );
      return {
        cell: plan.cellAt?.(index) ?? cell,
        point: design.points.map((axis) => axis[index]),
        tensor: tensor?.name === 'interpolated' ? undefined : samples.map((entry) => entry[index]),
      };
    });
  };
  return {
    form,
    tables: [...centers, ...coefficients],
    tensor: { shape: [n, n], entries },
    drifts: drifts.map((vector, k) => vector.map((_, i) => column(n * (n + k) + i))),
    cellProblems: cells.solved,
    samples,
    cellSamples,
  };
}
