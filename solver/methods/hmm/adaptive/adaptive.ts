/** One mesh after another of adaptive `hmm`. The driver solves on each, and asks for the next. */
import { Probe } from '../../../element/probe.js';
import { lagrangeSpace } from '../../../element/space.js';
import { bisect } from '../../../mesh/bisect.js';
import { boundingBox, cellCount, type Mesh } from '../../../mesh/mesh.js';
import { type Finding, finding } from '../../../problem/finding.js';
import { planMesh } from '../../../problem/library/meshes.js';
import type { Problem, Selection } from '../../../problem/problem.js';
import { choiceOption, numberOption, optionSpan } from '../../../problem/selection.js';
import { counted, figure } from '../../../problem/words.js';
import { type Cell, CellSolver } from '../../cell/cell-solver.js';
import type { Context } from '../../context.js';
import type { Assessment, Discretization, MediumView, Solution } from '../../discretization.js';
import { Galerkin } from '../../galerkin/galerkin.js';
import { isCollocated } from '../collocation.js';
import { effectiveMedium } from '../effective-medium.js';
import { diametersOf, squaredIndicators } from './estimator.js';
import { GrowingCells } from './growing-cells.js';
import { bisectWithin, doerflerMarking } from './marking.js';
import { firstCell, mostGrowth } from './options.js';

function greatest(values: Float64Array): number {
  return values.reduce((most, value) => Math.max(most, value), 0);
}

export class AdaptiveMeshes {
  private readonly cells: GrowingCells;
  private readonly initial: Mesh;
  private readonly widest: number;
  /** Coordinates cannot resolve much smaller cells. */
  private readonly narrowest: number;
  private readonly budget: number;

  constructor(
    private readonly problem: Problem,
    private readonly selection: Selection,
    private readonly adapt: Selection,
    private readonly context: Context,
    private readonly closeUp: MediumView['closeUp'],
  ) {
    this.cells = new GrowingCells(firstCell(problem, selection), context);
    this.initial = planMesh(problem.domain, problem.mesh).build();
    this.widest = greatest(diametersOf(this.initial));
    const { lower, upper } = boundingBox(this.initial);
    this.narrowest = 1e-10 * Math.max(...[...lower, ...upper].map(Math.abs));
    this.budget = numberOption(adapt, 'max_cells', Math.max(10_000, 4 * cellCount(this.initial)));
  }

  first(): Promise<Discretization> {
    return this.discretize(this.initial, 0, false);
  }

  private async discretize(mesh: Mesh, step: number, isLast: boolean): Promise<Discretization> {
    const { problem, adapt, cells } = this;
    const space = lagrangeSpace(mesh, 1);
    const diameters = diametersOf(mesh);
    const most = mostGrowth(adapt, cells.first);
    // The error of a cell problem, (h/ε)², then falls as that of the macro mesh does: Remark 5 of the paper.
    const growths = Int32Array.from(diameters, (width) =>
      Math.min(most, Math.ceil(Math.sqrt(this.widest / width) - 1e-6)),
    );
    const { form, tables, tensor, cellSamples } = await effectiveMedium(
      problem,
      this.selection,
      space,
      cells.first,
      this.context,
      {
        solveCells: (work, width, points) => cells.at(work, width, points, growths),
        cellAt: (index) => cells.grown(growths[index]),
      },
    );
    let probe: Probe | undefined;
    const cellAt = (point: readonly number[]): Cell => cells.grown(growths[(probe ??= new Probe(space)).cellAt(point)]);
    const effective = (point: readonly number[]): number[] => CellSolver.of(cellAt(point)).tensorAt(point);
    const system = new Galerkin(problem, space, {
      form,
      tables,
      lumped: choiceOption(this.selection, 'mass') === 'lumped',
      stats: { cellProblems: cells.solved },
      medium: { effective, effectiveField: tensor, cellSamples, cellAt, closeUp: this.closeUp },
    });
    const assess = (solution: Solution): Assessment => {
      const squares = squaredIndicators(problem, solution);
      const estimate = Math.sqrt(squares.reduce((sum, square) => sum + square, 0));
      const micro = Float64Array.from(growths, (growth) => growth * Math.max(...cells.first.counts));
      const isDone = isLast || step >= numberOption(adapt, 'max_steps') || estimate <= numberOption(adapt, 'tolerance');
      const { mesh: finer, isFull = false } = isDone ? {} : this.refined(mesh, squares, diameters);
      return {
        step: {
          cells: squares.length,
          unknowns: system.size,
          estimate,
          micro: greatest(micro),
          cellProblems: cells.solved,
        },
        fields: { indicator: squares.map(Math.sqrt), micro },
        findings: finer ? [] : this.doubts(estimate, diameters, step),
        next: finer && (() => this.discretize(finer, step + 1, isFull)),
      };
    };
    return Object.assign(system, { assess });
  }

  private refined(mesh: Mesh, squares: Float64Array, diameters: Float64Array): { mesh?: Mesh; isFull?: boolean } {
    if (this.adapt.name === 'uniform') {
      if (squares.length * 2 ** mesh.dimension > this.budget) return {};
      const finer = bisect(mesh, squares.keys(), mesh.dimension).mesh;
      return cellCount(finer) <= this.budget ? { mesh: finer } : {};
    }
    const isWide = (cell: number): boolean => diameters[cell] > this.narrowest;
    const open = squares.map((square, cell) => (isWide(cell) ? square : 0));
    const marked = doerflerMarking(open, numberOption(this.adapt, 'fraction')).filter(isWide);
    return marked.length > 0 ? bisectWithin(mesh, marked, this.budget) : {};
  }

  private doubts(estimate: number, diameters: Float64Array, step: number): Finding[] {
    const { problem, adapt } = this;
    const { size, coupling } = this.cells.first;
    const findings: Finding[] = [];
    const isTooFine = diameters.some((width) => width <= this.narrowest);
    if (isTooFine) {
      const message = `The mesh has reached cells of width ${figure(this.narrowest, 2)}, which are not bisected again. The solution is very singular there, or the boundary data jump.`;
      findings.push(finding('warning', 'resolution', adapt.span, message));
    }
    if (estimate > numberOption(adapt, 'tolerance')) {
      const limit = step >= numberOption(adapt, 'max_steps') ? 'max_steps' : 'max_cells';
      const message = `The estimate is still ${figure(estimate, 3)} on the last mesh, of ${counted(diameters.length)} cells.${isTooFine ? '' : ` Raise ${limit} or the tolerance.`}`;
      findings.push(finding('warning', 'resolution', optionSpan(adapt, 'tolerance'), message, { data: { estimate } }));
    }
    const small = diameters.filter((width) => width < size).length;
    // Periodic cells with frozen slow coordinates give the homogenized tensor, however small the macro cell is.
    if (small > 0 && (coupling !== 'periodic' || !isCollocated(problem, this.selection))) {
      const message = `${counted(small)} of the mesh's cells are narrower than a cell problem, of side ${figure(size)}. Refining them does not bring 'hmm' closer to the true solution: stop earlier, or resolve the medium there.`;
      findings.push(finding('info', 'cell', adapt.span, message));
    }
    return findings;
  }
}
