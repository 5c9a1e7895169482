/** Whether the mesh and the elements of a cell suit the medium and the macro elements. */
import { coefficientsOf } from '../../assembly/form.js';
import { Sampler } from '../../assembly/sampler.js';
import { canJump, Graph, type Scalar } from '../../expression/graph.js';
import { Depends } from '../../expression/variable.js';
import { boundsOf, extentsOf, interiorPoint } from '../../mesh/domain.js';
import { scatteredPoints } from '../../mesh/scatter.js';
import { type Finding, finding, type Fix } from '../../problem/finding.js';
import type { MeshPlan } from '../../problem/library/meshes.js';
import type { Oscillation } from '../../problem/medium.js';
import { type Problem, type Selection, usedMeasures } from '../../problem/problem.js';
import { numberOption, optionSpan } from '../../problem/selection.js';
import { figure } from '../../problem/words.js';
import { type Cell, mostUnknowns, unknownsOf } from '../cell/cell.js';
import { setting } from './fixes.js';
import { frozenAt } from './porous.js';

/** No fix where the cell would grow too large. */
export function microFix(problem: Problem, selection: Selection, cell: Cell, counts: readonly number[]): Fix[] {
  if (cell.mesh || unknownsOf({ ...cell, counts }) > mostUnknowns) return [];
  const shown = new Set(counts).size === 1 ? counts[0] : counts.join(', ');
  return [setting(problem, selection, { micro: `${cell.cells === 'tensor' ? 'grid' : 'simplex'}(${shown})` })];
}

function raised({ counts }: Cell, { axes }: Oscillation, least: number): number[] {
  const isEven = new Set(counts).size === 1;
  return counts.map((count, axis) => (isEven || axes.includes(axis) ? Math.max(count, least) : count));
}

function checkNodes(problem: Problem, selection: Selection, cell: Cell, oscillation: Oscillation): Finding[] {
  const { scale, axes } = oscillation;
  const periods = cell.size / scale.value;
  // A mesh from a file follows the phases, and 'adapt' has a limit of its own.
  const least = problem.components > 1 && !cell.mesh && !selection.spans.adapt ? 8 : 4;
  const nodes = (Math.min(...axes.map((axis) => cell.counts[axis])) * cell.degree) / periods;
  if (nodes >= least - 1e-9) return [];
  const message = `The cell's mesh has ${figure(nodes, 2)} nodes to a period of ${scale.name}, and needs at least ${least}.`;
  const fixes = microFix(
    problem,
    selection,
    cell,
    raised(cell, oscillation, Math.ceil((8 * periods) / cell.degree - 1e-9)),
  );
  return [finding('warning', 'resolution', optionSpan(selection, 'micro'), message, { fixes })];
}

/** The micro error (h/ε)^2q should not exceed the macro error: H^k in h1, and H^(k + 1) in l2. */
function checkBalance(
  problem: Problem,
  selection: Selection,
  cell: Cell,
  oscillation: Oscillation,
  mesh: MeshPlan,
): Finding[] {
  const k = numberOption(selection, 'degree');
  const across = Math.max(...extentsOf(boundsOf(problem.domain))) / Math.max(...mesh.spacing);
  const neededFor = (order: number): number =>
    Math.ceil((across ** (order / (2 * cell.degree)) * cell.size) / oscillation.scale.value - 1e-9);
  const lacks = (order: number): boolean => oscillation.axes.some((axis) => cell.counts[axis] < neededFor(order));
  const higher = cell.degree < 4 ? [setting(problem, selection, { micro_degree: String(cell.degree + 1) })] : [];
  const short = (severity: 'warning' | 'hint', order: number, norm: string): Finding[] => {
    const message = `In ${norm}, the error of the cells may exceed that of the mesh. They balance from ${neededFor(order)} cells along a side, or with a higher micro_degree.`;
    const fixes = [...higher, ...microFix(problem, selection, cell, raised(cell, oscillation, neededFor(order)))];
    return [finding(severity, 'resolution', optionSpan(selection, 'micro'), message, { fixes })];
  };
  if (lacks(k)) return short('warning', k, 'h1');
  if (k >= 3 && cell.degree === 1) {
    const message = `To keep the order of elements of degree ${k}, linear cells must be refined as the mesh's count to the power ${(k + 1) / 2}. Quadratic ones need only the root of that.`;
    return [finding('hint', 'resolution', optionSpan(selection, 'degree'), message, { fixes: higher })];
  }
  const asksForL2 = usedMeasures(problem).some(({ span }) => problem.text.startsWith('l2', span.start));
  return asksForL2 && lacks(k + 1) ? short('hint', k + 1, 'l2') : [];
}

/** The center of the element of a grid on the unit box that holds a point. */
function centerAround(point: readonly number[], counts: readonly number[], isSimplex: boolean): number[] {
  const within = point.map((x, axis) => (x * counts[axis]) % 1);
  // The simplices of a box differ by the order of the coordinates within it.
  const share = (x: number): number =>
    isSimplex ? (within.filter((y) => y < x).length + 1) / (point.length + 1) : 0.5;
  return point.map((x, axis) => x + (share(within[axis]) - within[axis]) / counts[axis]);
}

/** For some counts, whether one of the stepwise expressions changes within an element of that grid. */
export function cutsOf(
  problem: Problem,
  cell: Cell,
  steps: readonly Scalar[],
  slow: readonly number[] = interiorPoint(problem.domain),
): (counts: readonly number[]) => boolean {
  const graph = Graph.of(problem.nodes);
  const sampler = new Sampler(graph, frozenAt(graph, steps, slow));
  sampler.strict = false;
  const scattered = scatteredPoints(
    { kind: 'box', lower: cell.counts.map(() => 0), upper: cell.counts.map(() => 1) },
    2000,
  );
  // Irrational offsets keep the points off the lines of any grid.
  const points = Array.from(scattered[0], (_, p) => scattered.map((axis, a) => (axis[p] + Math.sqrt(2 + a / 7)) % 1));
  const valuesAt = (where: readonly number[][]): readonly Float64Array[] =>
    sampler.at(scattered.map((_, axis) => Float64Array.from(where, (point) => cell.size * point[axis])));
  const own = valuesAt(points).map((values) => values.slice(0, points.length));
  return (counts) => {
    const central = valuesAt(points.map((point) => centerAround(point, counts, cell.cells === 'simplex')));
    return own.some((values, k) => values.some((value, p) => Math.abs(value - central[k][p]) > 0));
  };
}

/** A jump within an element lowers the order of the cells, whatever their degree. */
function checkCuts(problem: Problem, selection: Selection, cell: Cell, jumps: readonly Scalar[]): Finding[] {
  if (cell.mesh || (problem.components === 1 && cell.degree === 1)) return [];
  const graph = Graph.of(problem.nodes);
  // A saw has no constant pieces, and serves only to repeat the medium.
  const steps = jumps.filter((scalar) => !['frac', 'mod', 'atan2'].includes(graph.nodes[scalar].operation));
  const cuts = cutsOf(problem, cell, steps);
  if (!cuts(cell.counts)) return [];
  const most = Math.max(...cell.counts);
  const aligned = Array.from({ length: Math.min(most, 32) }, (_, k) => cell.counts.map(() => most + k + 1)).find(
    (counts) => !cuts(counts),
  );
  const linear =
    problem.components === 1 || (cell.degree > 1 && !aligned)
      ? [setting(problem, selection, { micro_degree: '1' })]
      : [];
  const message =
    `The medium jumps within the elements of a cell, so its error falls only with their width${cell.degree > 1 ? ', and a micro_degree above 1 hardly pays' : ''}. ` +
    "Lay the cell's mesh along the jumps, or take it from a Gmsh file.";
  const fixes = [...(aligned ? microFix(problem, selection, cell, aligned) : []), ...linear];
  return [
    finding('hint', 'resolution', optionSpan(selection, cell.degree > 1 ? 'micro_degree' : 'micro'), message, {
      fixes,
    }),
  ];
}

/** For a medium with fast coordinates. At most one finding. */
export function checkMicro(
  problem: Problem,
  selection: Selection,
  cell: Cell,
  oscillation: Oscillation,
  mesh: MeshPlan,
): Finding[] {
  const graph = Graph.of(problem.nodes);
  const sparse = checkNodes(problem, selection, cell, oscillation);
  if (sparse.length > 0 || selection.spans.adapt) return sparse;
  const jumps = graph.reachable(coefficientsOf(cell.terms)).filter((scalar) => canJump(graph.nodes[scalar]));
  // A medium with jumps follows no law of balance.
  return jumps.length > 0
    ? checkCuts(
        problem,
        selection,
        cell,
        jumps.filter((scalar) => graph.depends(scalar, Depends.fast)),
      )
    : checkBalance(problem, selection, cell, oscillation, mesh);
}
