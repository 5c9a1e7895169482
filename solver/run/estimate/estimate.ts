/**
 * What a run will take, from its plans alone: nothing is meshed or assembled. The constants are fitted to runs on one
 * thread, and are good to a factor of about 3; `npm run bench -- estimate` compares them with real runs.
 */
import { Graph } from '../../expression/graph.js';
import { boundsOf, boxSides, extentsOf } from '../../mesh/domain.js';
import { unknownsOf } from '../../methods/cell/cell.js';
import { edgeUnknowns } from '../../methods/edge/fem.js';
import { cellsOf } from '../../methods/fd-hmm/options.js';
import { firstCell } from '../../methods/hmm/adaptive/options.js';
import { linearFluxFor } from '../../methods/hmm/law/options.js';
import { isCellOnly, isSolvedAsLaw, methodOf, spacingOf } from '../../methods/index.js';
import type { Cost } from '../../methods/method.js';
import { type MeshPlan } from '../../problem/library/meshes.js';
import { macroSlots } from '../../problem/medium.js';
import { type Problem, usedMeasures, variantsOf } from '../../problem/problem.js';
import { choiceOption, numberOption, selectionOption } from '../../problem/selection.js';
import { cellProblemsOf, cellWork } from './cells.js';
import { assembly, factorization, multigrid, steadySolve, type System, together, type Work } from './solves.js';
import { stepping, stepsOf } from './steps.js';

/** `seconds` and `bytes` include the references. */
export interface RunCost extends Cost {
  readonly steps?: number;
  readonly cellProblems?: number;
}

/** Of a whole spec: the time of all its runs, and everything else of the largest. */
export interface Estimate extends RunCost {
  readonly runs: number;
}

/** A thread with the solver loaded, before it does anything. */
const idle: Work = { seconds: 0.6, bytes: 85e6 };

function systemOn(problem: Problem, mesh: MeshPlan, degree: number): System {
  const { dimension, components, equation } = problem;
  if (equation.hasCurl) {
    const unknowns = edgeUnknowns(problem, mesh, degree);
    const width = (dimension === 2 ? 6 : mesh.simplices ? 16 : 33) * degree ** (dimension - 1);
    return { dimension, unknowns, width, thickness: dimension / 2, isLattice: false };
  }
  return {
    dimension,
    unknowns: mesh.vertices * degree ** dimension * components,
    width: components * (degree + 2) ** dimension * (mesh.simplices ? 0.8 ** (dimension - 1) : 1),
    thickness: components,
    isLattice:
      mesh.isFullGrid === true &&
      dimension > 1 &&
      !methodOf(problem.method).isUnfitted &&
      degree === 1 &&
      components === 1,
  };
}

/** The other macro solvers of `hmm` have their unknowns on the facets of simplices, and some in the cells too. */
function withMacroSolver({ method, dimension }: Problem, system: System): System {
  const macro = choiceOption(method, 'macro') ?? 'conforming';
  if (macro === 'conforming') return system;
  const [facets, cells] = [[1, 3, 12][dimension - 1], [1, 2, 6][dimension - 1]];
  const perVertex = { control_volume: 1, mixed: facets + cells, covolume: facets + cells, ldg: 4 }[macro] ?? facets;
  return { ...system, unknowns: system.unknowns * perVertex, width: 1.5 * system.width, isLattice: false };
}

/** Newton's method takes some 8 iterations from afar, and 3 in a step. It keeps the geometry and the places of all entries. */
function iterating(problem: Problem, system: System, mesh: MeshPlan, steps?: number): Work {
  const { method, dimension } = problem;
  const { unknowns, width } = system;
  if (method.name === 'fd_hmm') {
    const nodes = cellsOf(problem, method).counts.reduce(
      (product, count) => product * (count + 1),
      dimension * mesh.vertices,
    );
    return { seconds: (steps ?? 1) * (1e-4 + 3e-7 * dimension * nodes), bytes: 40 * nodes };
  }
  const lags = choiceOption(method, 'nonlinear') === 'linearized';
  const iterations = steps ? (lags ? 1 : 3) * steps : 8;
  const general = { ...system, isLattice: false };
  const solve = unknowns < [Infinity, 200_000, 8000][dimension - 1] ? factorization(general) : multigrid(general);
  const cell = method.name === 'hmm' && !linearFluxFor(problem, method) ? firstCell(problem, method) : undefined;
  const ofCells = cell ? (lags ? 1 : 2) * mesh.cells * cellWork(problem, cell).seconds : 0;
  return {
    seconds: iterations * (3e-5 + 1e-7 * unknowns * width + solve.seconds + ofCells),
    bytes:
      1.5 * solve.bytes + 100 * unknowns * width + (cell ? 8 * (dimension + 1) * mesh.cells * unknownsOf(cell) : 0),
  };
}

/** An adaptive run is taken to spend its budget. */
function lastMesh({ method, dimension }: Problem, mesh: MeshPlan): MeshPlan {
  const adapt = selectionOption(method, 'adapt');
  if (!adapt) return mesh;
  const growth = (adapt.name === 'uniform' ? 2 ** dimension : 1.4) ** numberOption(adapt, 'max_steps');
  const cells = Math.min(numberOption(adapt, 'max_cells', Math.max(10_000, 4 * mesh.cells)), growth * mesh.cells);
  return { ...mesh, isFullGrid: false, cells, vertices: (mesh.vertices * cells) / mesh.cells };
}

/** The share of a system's unknowns that are neither prescribed nor tied: exact on a box with one condition to a side. */
function freeShare(problem: Problem, mesh: MeshPlan, degree: number): number {
  const { domain, dimension, components, method, boundaries, nodes } = problem;
  if (
    problem.equation.hasCurl ||
    method.options.moments !== undefined ||
    (choiceOption(method, 'macro') ?? 'conforming') !== 'conforming'
  )
    return 1;
  const graph = Graph.of(nodes);
  const sides = boxSides[dimension];
  const spacing = method.options.adapt ? mesh.spacing.map((width) => width / 4) : spacingOf(problem);
  const lossAt = (name: string, component: number): number => {
    const own = graph.variable({ kind: 'side', name });
    const line =
      boundaries.findLast((each) => each.sides.some(({ indicator }) => indicator === own)) ??
      boundaries.findLast((each) => each.sides.some(({ all }) => all));
    const kind = line?.conditions.find((condition) => condition.component === component)?.kind;
    return isCellOnly(problem) || kind === 'periodic' ? 0.5 : Number(kind === 'value');
  };
  const shareOf = (component: number): number =>
    extentsOf(boundsOf(domain)).reduce((share, extent, axis) => {
      const lost = sides.slice(2 * axis, 2 * axis + 2).reduce((sum, name) => sum + lossAt(name, component), 0);
      const cells = extent / spacing[axis];
      return (share * (degree * cells + 1 - lost)) / (degree * (cells + 1));
    }, 1);
  return Array.from({ length: components }, (_, component) => shareOf(component)).reduce((a, b) => a + b) / components;
}

function variantCost(problem: Problem, safeStep: number | undefined): RunCost {
  const { method, time } = problem;
  const plan = methodOf(method).plan(problem, method);
  const mesh = lastMesh(problem, plan.mesh);
  const own = methodOf(method).cost?.(problem, method);
  const plain = withMacroSolver(problem, systemOn(problem, mesh, plan.degree));
  // A corrected basis function meets some hundred others.
  const system = own
    ? { ...plain, unknowns: own.unknowns, width: Math.min(own.unknowns, 150), isLattice: false }
    : plain;
  const cells = cellProblemsOf(problem, mesh, plan.degree);
  const steps = time && stepsOf(problem, time, safeStep);
  const parts = [own ?? assembly(system), ...(cells ? [cells] : [])];
  // Each point of the rule has its place, its class and its tensor.
  if (cells) parts.push({ seconds: 0, bytes: 100 * mesh.cells * plan.degree ** problem.dimension });
  // The code of a multiscale method is slow until it is compiled.
  if (method.name !== 'fem') parts.push({ seconds: 0.3, bytes: 10e6 });
  if (!mesh.isFullGrid) parts.push({ seconds: 4e-6 * mesh.cells, bytes: 100 * mesh.cells });
  if (isSolvedAsLaw(problem)) parts.push(iterating(problem, system, mesh, steps));
  else if (time && steps) parts.push(stepping(problem, time, system, steps));
  else if (!own) {
    const modes = usedMeasures(problem).find(({ kind }) => kind === 'eigenvalues')?.size ?? 0;
    const hasModes = modes > 0;
    const { seconds, bytes } = hasModes && system.dimension < 3 ? factorization(system) : steadySolve(problem, system);
    const solves = hasModes ? 6 : isCellOnly(problem) ? macroSlots(problem).length : method.options.adapt ? 10 : 1;
    // Lanczos' method holds about three vectors for each mode.
    parts.push({ seconds: solves * seconds, bytes: bytes + 24 * modes * system.unknowns });
  }
  return {
    unknowns: Math.round(system.unknowns * freeShare(problem, mesh, plan.degree)),
    steps,
    cellProblems: cells?.count,
    ...together(...parts),
  };
}

/** Of a problem that passed its checks. `safeSteps` has those that were judged, for each of `variantsOf(problem)`. */
export function costOf(problem: Problem, safeSteps: readonly (number | undefined)[] = []): RunCost {
  const costs = variantsOf(problem).map((variant, k) => variantCost(variant, safeSteps[k]));
  const measuring =
    (problem.references.length > 0 ? 2e-6 : 4e-7) *
    usedMeasures(problem).length *
    Math.max(...costs.map(({ unknowns }) => unknowns));
  return { ...costs[0], ...together(...costs, { seconds: measuring, bytes: 0 }) };
}

/** `costs` are those of some of the runs, evenly spread. */
export function estimateOf(costs: readonly RunCost[], runs: number): Estimate {
  const largest = costs.reduce((most, cost) => (cost.bytes >= most.bytes ? cost : most));
  const seconds = (together(...costs).seconds * runs) / costs.length;
  return { ...largest, runs, ...together(idle, { seconds, bytes: largest.bytes }) };
}
