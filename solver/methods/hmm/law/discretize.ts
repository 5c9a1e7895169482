/** `hmm` for a law. Where the medium is a factor of the flux, the cells are linear and are solved once. */
import { type LoadTerm, VALUE } from '../../../assembly/form.js';
import { Probe } from '../../../element/probe.js';
import { lagrangeSpace, type Space } from '../../../element/space.js';
import { evaluate } from '../../../expression/compile.js';
import { Graph, type Scalar } from '../../../expression/graph.js';
import { FindingError } from '../../../problem/finding.js';
import { fluxOf, lawOf, mappedLaw, unknownAt } from '../../../problem/law.js';
import { planMesh } from '../../../problem/library/meshes.js';
import type { Problem, Selection } from '../../../problem/problem.js';
import { choiceOption, numberOption } from '../../../problem/selection.js';
import { located } from '../../../problem/words.js';
import { CellSolver } from '../../cell/cell-solver.js';
import type { Cell } from '../../cell/cell.js';
import { LawCell, type MacroState } from '../../cell/law-cell.js';
import type { Context } from '../../context.js';
import type { MediumView, Solution } from '../../discretization.js';
import { conformingElements } from '../../law/elements.js';
import { type Feedback, LawGalerkin } from '../../law/galerkin.js';
import { gaussPoints } from '../design.js';
import { effectiveMedium } from '../effective-medium.js';
import { Tabulator } from '../tabulate.js';
import { FluxCells } from './flux-cells.js';
import { NodeMeans } from './node-means.js';
import { nonconformingElements } from './nonconforming.js';
import { lawCellOf, linearFluxFor, seenBy } from './options.js';
import { factorsOf, isFine, type LinearFlux, mediumProblem } from './split.js';

/** What the cells make of the flux, and of the media that are to be averaged. */
interface Upscaled {
  readonly flux: readonly Scalar[];
  readonly means: readonly Scalar[];
  readonly tables: readonly Float64Array[];
  readonly tensor: readonly Scalar[];
  readonly cells?: FluxCells;
  readonly counts: Record<string, number>;
  tensorAt(state: MacroState): ArrayLike<number>;
}

interface Setting {
  readonly problem: Problem;
  readonly selection: Selection;
  readonly space: Space;
  readonly cell: Cell;
  readonly media: readonly Scalar[];
  readonly context: Context;
}

async function linearCells(
  { problem, selection, space, cell, media, context }: Setting,
  { factor, terms, drifts }: LinearFlux,
): Promise<Upscaled> {
  const graph = Graph.of(problem.nodes);
  const d = problem.dimension;
  const vectors = [...drifts.values()].map((vector) => seenBy(problem, selection, cell, vector));
  const medium = await effectiveMedium(mediumProblem(problem, terms, media), selection, space, cell, context, {
    drifts: vectors,
    masses: media.length,
  });
  const slopeOf = (axis: number): Scalar => graph.multiply(factor, graph.variable(unknownAt({ component: 0, axis })));
  const flux = Array.from({ length: d }, (_, i) =>
    graph.sum([
      ...medium.tensor.entries.slice(i * d, (i + 1) * d).map((entry, j) => graph.multiply(entry, slopeOf(j))),
      ...[...drifts.keys()].map((state, k) => graph.multiply(medium.drifts[k][i], state)),
    ]),
  );
  return {
    flux,
    means: medium.form.mass.map(({ coefficient }) => coefficient),
    tables: medium.tables,
    tensor: medium.tensor.entries.map((entry) => graph.multiply(factor, entry)),
    counts: { cellProblems: medium.cellProblems },
    tensorAt: ({ point, value, time }) => {
      const [scale] = evaluate(graph, [factor], (v) =>
        'axis' in v ? point[v.axis] : v.kind === 'time' ? time : value,
      );
      return CellSolver.of(cell)
        .tensorAt(point)
        .map((entry) => scale * entry);
    },
  };
}

async function nonlinearCells({ problem, selection, space, cell, media, context }: Setting): Promise<Upscaled> {
  const graph = Graph.of(problem.nodes);
  const averaged = seenBy(problem, selection, cell, media);
  const means =
    media.length > 0
      ? await new Tabulator({ cell, averaged }, media.length, context).at(gaussPoints(space, 0).points)
      : [];
  const flux = seenBy(problem, selection, cell, fluxOf(problem));
  const cells = new FluxCells(problem, space, cell, flux, means.length, context.executor);
  return {
    ...cells,
    cells,
    means: means.map((_, column) => graph.variable({ kind: 'table', column })),
    tables: [...means, ...cells.tables],
    tensorAt: (state) => {
      const solver = new LawCell(cell, flux);
      const response = solver.solve(state, new Float64Array(solver.memorySize));
      if (response) return response.tensor;
      throw new FindingError(
        'solver',
        problem.equation.origins.flux.span,
        `Newton's method does not converge in the cell at ${located(state.point)}.`,
      );
    },
  };
}

function feedbackOf(selection: Selection, cells?: FluxCells, means?: NodeMeans): Feedback | undefined {
  if (!cells && !means) return undefined;
  const isLinearized = choiceOption(selection, 'nonlinear') === 'linearized';
  const startsPlain = isLinearized && choiceOption(selection, 'start') === 'plain';
  let lags = false;
  return {
    functions: means?.functions,
    update: async (nodal, time, withFlux) => {
      await means?.update(nodal, time);
      if (withFlux && !lags) await cells?.update(nodal, time, startsPlain ? 'trial' : 'newton');
    },
    ...(isLinearized && {
      lag: async (nodal, time, isFirst) => {
        lags = startsPlain || !isFirst;
        if (lags) await cells?.update(nodal, time, 'lagged');
      },
    }),
  };
}

function stateAt(point: readonly number[], solution: Solution, time: number): MacroState {
  const probe = new Probe(solution.space);
  const at = (axis: number): number => probe.value(solution.nodal(0, false), 1, 0, axis);
  probe.moveTo(point);
  return { point, time, value: at(VALUE), gradient: point.map((_, axis) => at(axis)) };
}

export async function discretizeLaw(
  problem: Problem,
  selection: Selection,
  context: Context,
  closeUp: (size: number) => MediumView['closeUp'],
): Promise<LawGalerkin> {
  const graph = Graph.of(problem.nodes);
  const linear = linearFluxFor(problem, selection);
  const cell = lawCellOf(problem, selection);
  context.progress('Meshing');
  const mesh = planMesh(problem.domain, problem.mesh).build();
  const isConforming = choiceOption(selection, 'macro') === 'conforming';
  const space = lagrangeSpace(mesh, numberOption(selection, 'degree'));
  const elements = isConforming ? conformingElements(problem, space) : nonconformingElements(problem, mesh);

  // Terms without a derivative have no cell problem: in the limit they act through their means.
  const law = lawOf(graph, problem.equation);
  const fine = [...law.storage, ...law.terms].flatMap(({ test, coefficient }) =>
    test.axis === VALUE && isFine(problem, coefficient) ? coefficient : [],
  );
  const products = new Map(fine.map((scalar) => [scalar, factorsOf(problem, scalar)]));
  const media = [...new Set([...products.values()].flatMap((each) => [...(each?.values() ?? [])]))].filter((scalar) =>
    isFine(problem, scalar),
  );
  const entangled = fine.filter((scalar) => !products.get(scalar));
  const setting = { problem, selection, space, cell, media, context };
  const upscaled = await (linear
    ? linearCells(setting, linear)
    : nonlinearCells({ ...setting, space: elements.space }));
  const atNodes =
    entangled.length > 0
      ? new NodeMeans(elements.space, cell, seenBy(problem, selection, cell, entangled), context.executor)
      : undefined;
  const meanOf = ({ coefficient }: LoadTerm): Scalar => {
    if (entangled.includes(coefficient))
      return graph.variable(unknownAt({ component: 1 + entangled.indexOf(coefficient), axis: VALUE }));
    const parts = [...(products.get(coefficient) ?? [[coefficient, graph.one]])];
    return graph.sum(
      parts.map(([state, medium]) => graph.multiply(state, upscaled.means[media.indexOf(medium)] ?? medium)),
    );
  };
  const { storage, terms } = mappedLaw({ ...law, terms: law.terms.filter(({ test }) => test.axis === VALUE) }, meanOf);
  const flux = upscaled.flux.map((coefficient, axis) => ({ test: { component: 0, axis }, coefficient }));
  return new LawGalerkin(problem, elements, {
    form: { ...problem.equation, law: { storage, terms: [...terms, ...flux] } },
    lumped: choiceOption(selection, 'mass') === 'lumped',
    tables: upscaled.tables,
    feedback: feedbackOf(selection, upscaled.cells, atNodes),
    work: () => upscaled.counts,
    memory: upscaled.cells?.memory,
    medium: {
      effective: (point, solution, time = 0) => upscaled.tensorAt(stateAt(point, solution as Solution, time)),
      effectiveField: { shape: [flux.length, flux.length], entries: upscaled.tensor },
      cellAt: linear && (() => cell),
      closeUp: closeUp(cell.size),
    },
  });
}
