/** Solves the cells of a macro mesh, and puts what they give in the place of the medium. */
import { batchesOf } from '../../assembly/batch.js';
import { coefficientsOf, type FormTerm, isDiffusion, type LoadTerm } from '../../assembly/form.js';
import { separateTime } from '../../assembly/load.js';
import { gaussRule } from '../../element/quadrature.js';
import type { Space } from '../../element/space.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { separateScales } from '../../expression/scales.js';
import type { Tensor } from '../../expression/tensor.js';
import { Depends } from '../../expression/variable.js';
import { cellCount } from '../../mesh/mesh.js';
import { gradientSlots } from '../../problem/medium.js';
import type { Problem, WeakForm } from '../../problem/problem.js';
import type { Cell } from '../cell/cell-solver.js';
import type { Context } from '../context.js';
import { cellTask, type CellWork } from './cell-task.js';
import { inCell } from './cell.js';
import { classifyCells } from './distinct-cells.js';

export interface EffectiveMedium {
  readonly form: WeakForm;
  readonly tables: readonly Float64Array[];
  readonly tensor: Tensor;
  readonly cellProblems: number;
}

function centersOf(space: Space): Float64Array[] {
  const centers = Array.from({ length: space.mesh.dimension }, () => new Float64Array(cellCount(space.mesh)));
  for (const batch of batchesOf(space, (shape) => gaussRule(shape, 0))) {
    centers.forEach((all, axis) =>
      all.set(batch.centers(axis).subarray(0, batch.count), batch.block.first + batch.cells[0]),
    );
  }
  return centers;
}

/** One column for each of a cell's `width` results, with an entry for each point; and the number of cells solved. */
async function tabulate(
  work: CellWork,
  width: number,
  points: Float64Array[],
  context: Context,
): Promise<[Float64Array[], number]> {
  const { cell, averaged } = work;
  const { representatives, classes, factors } = classifyCells(
    Graph.of(cell.nodes),
    averaged ?? coefficientsOf(cell.terms),
    points,
  );
  const perChunk = Math.max(1, Math.floor(32_768 / cell.counts.reduce((product, n) => product * n * cell.degree, 1)));
  const chunks = Array.from({ length: Math.ceil(representatives.length / perChunk) }, (_, k) =>
    Float64Array.from(
      representatives.slice(k * perChunk, (k + 1) * perChunk).flatMap((p) => points.map((axis) => axis[p])),
    ),
  );
  const stage = averaged ? 'Averaging over cells' : 'Solving cell problems';
  const answers = await context.executor.map(cellTask, work, chunks, (fraction) => context.progress(stage, fraction));
  const columns = Array.from({ length: width }, (_, column) =>
    factors.map(
      (factor, p) => factor * answers[Math.floor(classes[p] / perChunk)][(classes[p] % perChunk) * width + column],
    ),
  );
  return [columns, representatives.length];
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

/** One cell at the center of each macro cell, which keeps the order of elements of degree 1. */
export async function effectiveMedium(
  problem: Problem,
  space: Space,
  cell: Cell,
  context: Context,
): Promise<EffectiveMedium> {
  const graph = Graph.of(problem.nodes);
  const { equation } = problem;
  const slots = gradientSlots(problem);
  const n = slots.length;
  const column = (k: number): Scalar => graph.variable({ kind: 'table', column: k });
  const entries = slots.flatMap((_, i) => slots.map((_, j) => column(cell.symmetric && j < i ? j * n + i : i * n + j)));
  const diffusion = entries.map((coefficient, k): FormTerm => ({
    test: slots[Math.floor(k / n)],
    trial: slots[k % n],
    coefficient,
  }));

  // Densities, reactions and sources have no cell problem: in the limit they act through their means.
  const averaged: Scalar[] = [];
  const mean = (scalar: Scalar, plain: Scalar): Scalar => {
    if (!graph.depends(scalar, Depends.fast)) return plain;
    return column(n * n + (averaged.includes(scalar) ? averaged.indexOf(scalar) : averaged.push(scalar) - 1));
  };
  const material = (terms: readonly FormTerm[]): FormTerm[] =>
    terms.map((term) => ({
      ...term,
      coefficient: mean(inCell(problem, cell.size, [term.coefficient])[0], term.coefficient),
    }));
  const source = (term: LoadTerm): LoadTerm => {
    const parts = averagableSource(graph, term.coefficient);
    return parts ? { ...term, coefficient: graph.sum(parts.map(([g, h]) => graph.multiply(g, mean(h, h)))) } : term;
  };
  const form: WeakForm = {
    mass: material(equation.mass),
    damping: material(equation.damping),
    stiffness: [...diffusion, ...material(equation.stiffness.filter((term) => !isDiffusion(term)))],
    load: equation.load.map(source),
  };

  const centers = centersOf(space);
  const [columns, cellProblems] = await tabulate({ cell }, n * n, centers, context);
  if (averaged.length > 0) columns.push(...(await tabulate({ cell, averaged }, averaged.length, centers, context))[0]);
  return { form, tables: columns, tensor: { shape: [n, n], entries }, cellProblems };
}
