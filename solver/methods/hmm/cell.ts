/** From the options of `hmm` and the problem's medium to a cell. */
import { coefficientsOf, isDiffusion, withCoefficients } from '../../assembly/form.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { pointwise, separateScales } from '../../expression/scales.js';
import { kindOf } from '../../expression/tables/index.js';
import { Depends, position } from '../../expression/variable.js';
import { boundsOf } from '../../mesh/domain.js';
import { FindingError } from '../../problem/finding.js';
import { grainsOf } from '../../problem/grain.js';
import { planMesh } from '../../problem/library/meshes.js';
import { isSymmetric, materialOf } from '../../problem/medium.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { choiceOption, numberOption, numbersOption, selectionOption } from '../../problem/selection.js';
import type { Coupling } from '../cell/cell-problem.js';
import type { Cell } from '../cell/cell-solver.js';
import { meshedCell, withHoles } from './meshed-cell.js';
import { solidOf, vanishesInPhase } from './porous.js';

/** Why the slow coordinates cannot be frozen, if they cannot. */
export type Sampling = 'frozen' | 'no fast coordinate' | 'no split' | 'random';

/** The side of a cell in a random medium, in correlation lengths. */
export const randomCellLengths = 8;

function isRandom(graph: Graph, scalar: Scalar): boolean {
  const { table } = graph.nodes[scalar];
  return table !== undefined && kindOf(table).isRandom === true;
}

/** The longest correlation length of the random parts of the medium that vary on a scale or, if there is none, of all. */
export function correlationLength(problem: Problem): number | undefined {
  const graph = Graph.of(problem.nodes);
  const parts = graph
    .reachable(materialOf(problem.equation))
    .filter(
      (scalar) => isRandom(graph, scalar) && (problem.scales.length === 0 || graph.depends(scalar, Depends.scale)),
    );
  const lengths = grainsOf(problem, parts).map(({ length }) => length);
  return lengths.length > 0 ? Math.max(...lengths) : undefined;
}

/** As in a sweep over a contrast that passes through 1. */
export function isUniform({ nodes, equation }: Problem): boolean {
  return !Graph.of(nodes).depends(materialOf(equation), position);
}

export function samplingOf(problem: Problem): Sampling {
  const graph = Graph.of(problem.nodes);
  if (correlationLength(problem)) return 'random';
  const { scalars, separable } = separateScales(graph, materialOf(problem.equation));
  return !separable ? 'no split' : graph.depends(scalars, Depends.fast) ? 'frozen' : 'no fast coordinate';
}

/** Parts of the medium as a cell sees them: with the slow coordinates frozen, or as they are around its point. */
export function inCell(problem: Problem, size: number, scalars: readonly Scalar[]): Scalar[] {
  const graph = Graph.of(problem.nodes);
  if (samplingOf(problem) === 'frozen') return separateScales(graph, scalars).scalars;
  return graph.substitute(pointwise(graph, scalars), (variable) => {
    if (variable.kind !== 'coordinate') return undefined;
    const offset = graph.subtract(graph.variable({ kind: 'fast', axis: variable.axis }), graph.constant(size / 2));
    return graph.add(graph.variable(variable), offset);
  });
}

/** Where the rim matters, a cell is centered on the origin of the fast coordinates. */
export function centered(
  problem: Problem,
  { size, coupling, mesh }: Pick<Cell, 'size' | 'coupling' | 'mesh'>,
  scalars: readonly Scalar[],
): Scalar[] {
  const graph = Graph.of(problem.nodes);
  const shift = graph.constant(coupling !== 'periodic' && samplingOf(problem) === 'frozen' && !mesh ? size / 2 : 0);
  return graph.substitute(scalars, (v) => (v.kind === 'fast' ? graph.subtract(graph.variable(v), shift) : undefined));
}

function sizeOf(problem: Problem, selection: Selection): number {
  const { scales } = problem;
  const length = correlationLength(problem);
  const size = numberOption(
    selection,
    'cell',
    length ? randomCellLengths * length : scales.length === 1 ? scales[0].value : NaN,
  );
  if (size > 0) return size;
  const reason =
    scales.length === 0 ? "declare the medium's period, as in 'scale eps = 0.01', or" : 'there are several scales, so';
  throw new FindingError(
    'method',
    selection.span,
    `'${selection.name}' needs the side of its cells: ${reason} give 'cell = …'.`,
  );
}

/** Whether a medium that is 0 at a point has a void of its cells there, and does not just fade with the slow coordinates. */
export function isVoidOfCell(problem: Problem, medium: readonly Scalar[], point: readonly number[]): boolean {
  const size = sizeOf(problem, problem.method);
  return vanishesInPhase(Graph.of(problem.nodes), inCell(problem, size, medium), size, point);
}

export function cellOf(problem: Problem, selection: Selection): Cell {
  const { nodes, dimension, components, domain } = problem;
  const size = sizeOf(problem, selection);
  const micro = selectionOption(selection, 'micro');
  if (micro && !('n' in micro.options && Object.keys(micro.spans).length === 1)) {
    throw new FindingError('method', micro.span, 'The mesh of a cell is a plain grid(m) or simplex(m).');
  }
  if (micro) planMesh({ kind: 'box', ...boundsOf(domain) }, micro);
  const given = micro ? numbersOption(micro, 'n') : [dimension === 3 ? 16 : 32];
  const terms = problem.equation.stiffness.filter(isDiffusion);
  const coupling = choiceOption(selection, 'coupling') as Coupling;
  const graph = Graph.of(nodes);
  const [sampling, written] = [samplingOf(problem), inCell(problem, size, coefficientsOf(terms))];
  const meshed = meshedCell(problem, selection, graph, written, size);
  // On a cell's own mesh the holes have no elements, and on any other they are voids.
  const seen = meshed ? written : withHoles(graph, written);
  const solid = solidOf(problem, withCoefficients(terms, withHoles(graph, written)), size);
  const average =
    choiceOption(selection, 'average') ?? (sampling === 'random' && coupling === 'dirichlet' ? 'inner' : 'whole');
  const medium = centered(problem, { size, coupling, ...meshed }, seen);
  return {
    nodes,
    size,
    components,
    coupling,
    cells: micro?.name === 'grid' ? 'tensor' : 'simplex',
    counts: Array.from({ length: dimension }, (_, axis) => given[axis] ?? given[0]),
    degree: numberOption(selection, 'micro_degree'),
    atCenters: choiceOption(selection, 'sample') === 'center',
    symmetric: isSymmetric(problem, terms),
    terms: withCoefficients(terms, medium),
    inner: average === 'inner',
    solid,
    ...meshed,
  };
}
