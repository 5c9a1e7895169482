/**
 * What a run will take, from its plans alone: nothing is meshed or assembled. The constants are fitted to runs on one
 * thread, and are good to a factor of about 3; `npm run bench -- estimate` compares them with real runs.
 */
import { coefficientsOf, isReaction } from '../assembly/form.js';
import { Graph } from '../expression/graph.js';
import { boundsOf, boxSides, extentsOf } from '../mesh/domain.js';
import { scatteredPoints } from '../mesh/scatter.js';
import { type Cell, isLarge, unknownsOf } from '../methods/cell/cell.js';
import { classifyCells } from '../methods/cell/distinct-cells.js';
import { edgeUnknowns } from '../methods/edge/fem.js';
import { cellsOf } from '../methods/fd-hmm/options.js';
import { firstCell, mostGrowth } from '../methods/hmm/adaptive/options.js';
import { linearFluxFor } from '../methods/hmm/law/options.js';
import { fieldCellOf, scalarProblemOf } from '../methods/hmm/maxwell/cells.js';
import { isTwoScale, matrixCellOf } from '../methods/hmm/resonant/inclusions.js';
import { backgroundOf } from '../methods/hybrid/medium.js';
import { isCellOnly, isSolvedAsLaw, methodOf, spacingOf } from '../methods/index.js';
import type { Cost } from '../methods/method.js';
import { type MeshPlan, planMesh } from '../problem/library/meshes.js';
import { isSymmetric, macroSlots, sampledRange } from '../problem/medium.js';
import { type Problem, type Selection, timeOrder, usedMeasures, variantsOf } from '../problem/problem.js';
import { choiceOption, numberOption, selectionOption } from '../problem/selection.js';
import { givenStep, stepCount } from '../problem/steps.js';
import { speedRange } from '../problem/waves.js';
import { schemeOf } from '../time/index.js';
import { longestStep } from '../time/scheme.js';
import { usualStep } from './transient.js';

/** `seconds` and `bytes` include the references. */
export interface RunCost extends Cost {
  readonly steps?: number;
  readonly cellProblems?: number;
}

/** Of a whole spec: the time of all its runs, and everything else of the largest. */
export interface Estimate extends RunCost {
  readonly runs: number;
}

type Work = Pick<Cost, 'seconds' | 'bytes'>;

/** A thread with the solver loaded, before it does anything. */
const idle: Work = { seconds: 0.6, bytes: 85e6 };
const flopsPerSecond = 8e9;

interface System {
  readonly dimension: number;
  readonly unknowns: number;
  /** The entries in a row. */
  readonly width: number;
  /** The unknowns that a separator has for each of its nodes, against scalar elements of degree 1. */
  readonly thickness: number;
  /** Whether it has stencils in the place of index arrays. */
  readonly isLattice: boolean;
}

function together(...parts: Work[]): Work {
  const sum = (key: keyof Work): number => parts.reduce((total, part) => total + part[key], 0);
  return { seconds: sum('seconds'), bytes: sum('bytes') };
}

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

/** Nested dissection: the fill and the work follow from the first separator (George, 1973). */
function factorization({ dimension: d, unknowns, width, thickness }: System): Work {
  const separator = thickness * (unknowns / thickness) ** (1 - 1 / d);
  const fill = [0, 2.2 * separator ** 2 * Math.log2(unknowns + 1), 6 * separator ** 2][d - 1] + unknowns * width;
  return { seconds: ([0, 20, 8][d - 1] * separator ** 3) / flopsPerSecond + 2e-8 * fill, bytes: 12 * fill };
}

function multigrid({ unknowns, width, isLattice }: System): Work {
  if (isLattice) return { seconds: unknowns * (3e-7 + 3e-8 * width), bytes: unknowns * (60 + 3 * width) };
  return { seconds: unknowns * width * 3e-7, bytes: unknowns * (100 + 25 * width) };
}

function assembly({ unknowns, width, isLattice }: System): Work {
  if (isLattice) return { seconds: unknowns * (1e-7 + 3e-9 * width ** 2), bytes: unknowns * (40 + 4 * width) };
  return { seconds: unknowns * width * 2.5e-7, bytes: unknowns * (80 + 28 * width) };
}

/** Follows the choice of `LinearSolver`. */
function isFactored(problem: Problem, { dimension, unknowns, isLattice, thickness }: System, often: boolean): boolean {
  const choice = choiceOption(problem.method, 'solver') ?? 'automatic';
  if (choice !== 'automatic') return choice === 'direct';
  if (problem.equation.hasCurl) return dimension === 2 || problem.equation.system !== undefined || unknowns < 12_000;
  if (dimension === 1 || (!often && !isDefinite(problem) && (dimension === 2 || isWavy(problem)))) return true;
  if (dimension === 3) return unknowns < (often ? 30_000 : isLattice ? 3_000 : 12_000);
  return unknowns < (isLattice ? (often ? 500_000 : 20_000) : often || thickness > 1 ? 1_500_000 : 400_000);
}

/** Whether a reaction has the sign of Helmholtz' equation. */
function isWavy(problem: Problem): boolean {
  const reactions = coefficientsOf(problem.equation.stiffness.filter(isReaction));
  return reactions.some((scalar) => sampledRange(problem, scalar)[0] < 0);
}

function isDefinite(problem: Problem): boolean {
  return !problem.complex && isSymmetric(problem, problem.equation.stiffness) && !isWavy(problem);
}

function steadySolve(problem: Problem, system: System): Work {
  if (!isFactored(problem, system, false))
    return together(...new Array<Work>(problem.equation.hasCurl ? 3 : 1).fill(multigrid(system)));
  const { seconds, bytes } = factorization(system);
  const factor = (problem.complex ? 2 : 1) * (isDefinite(problem) ? 1 : 1.5);
  return { seconds: seconds * factor ** 1.5, bytes: bytes * factor };
}

/** From λ ≈ c² Σ k/h², where k is 4 with a lumped mass and 12 without, and grows with the degree. */
function roughStep(problem: Problem, time: Selection, degree: number): number | undefined {
  const region = schemeOf(time).region(problem, time);
  if (!region) return undefined;
  const widths = methodOf(problem.method).plan(problem, problem.method).mesh.finest ?? spacingOf(problem);
  const stiffness = (choiceOption(problem.method, 'mass') === 'lumped' ? 4 : 12) * degree ** 2.4;
  return longestStep(region, speedRange(problem)[1] ** 2 * widths.reduce((sum, h) => sum + stiffness / h ** 2, 0));
}

function stepsOf(problem: Problem, time: Selection, safeStep: number | undefined): number {
  const { degree } = methodOf(problem.method).plan(problem, problem.method);
  return stepCount(time, givenStep(time) ?? usualStep(problem, safeStep ?? roughStep(problem, time, degree)));
}

/** The products with the stiffness in one step. */
function stagesOf(time: Selection): number {
  if (time.name === 'modified_equation') return numberOption(time, 'order') / 2 + numberOption(time, 'extra');
  return { rk4: 4, damped4: 5, localized: 3 }[time.name] ?? 1;
}

function stepping(problem: Problem, time: Selection, system: System, steps: number): Work {
  const { unknowns, width, isLattice } = system;
  const isExplicit = schemeOf(time).region(problem, time) !== undefined;
  const isDiagonal = isExplicit && choiceOption(problem.method, 'mass') === 'lumped';
  const isFused = isDiagonal && isLattice && time.name === 'leapfrog' && problem.equation.damping.length === 0;
  const product = isFused ? unknowns * 3e-9 : unknowns * (6e-9 + 1.5e-9 * width);
  const factored = !isDiagonal && isFactored(problem, system, true) ? factorization(system) : undefined;
  const solve = isDiagonal ? 0 : factored ? 1e-10 * factored.bytes : isExplicit ? 20 * product : 40 * product;
  const setup = isDiagonal ? [] : [factored ?? multigrid(system)];
  const matrices = timeOrder(problem.equation) + (isExplicit ? 0 : 1);
  // A step that has a limit is judged first, by some hundred products.
  const count = steps * stagesOf(time) + (isExplicit ? 60 : 0);
  return together(...setup, {
    seconds: count * (product + solve + 1e-6) + assembly(system).seconds,
    bytes: unknowns * (80 + (isDiagonal ? 0 : 12 * matrices * width)),
  });
}

/** The share of the axes along which cells differ by more than a factor; equal cells are solved once. */
function varyingShare({ domain, dimension }: Problem, { nodes, terms }: Cell): number {
  const points = scatteredPoints(domain, 24);
  const varies = (axis: number): boolean => {
    const line = points.map((values, other) => (other === axis ? values : values.map(() => values[0])));
    return classifyCells(Graph.of(nodes), coefficientsOf(terms), line).representatives.length > 1;
  };
  return points.filter((_, axis) => varies(axis)).length / dimension;
}

function cellWork(problem: Problem, cell: Cell): Work {
  const { dimension, components } = problem;
  const width = components * (cell.degree + 2) ** dimension * 0.8 ** (dimension - 1);
  const system = { dimension, unknowns: unknownsOf(cell), width, thickness: components, isLattice: false };
  const [built, solved] = [assembly(system), isLarge(cell) ? multigrid(system) : factorization(system)];
  // Small cells share their pattern and its analysis.
  const share = isLarge(cell) ? macroSlots(problem).length / 2 : dimension === 3 ? 0.5 : 0.2;
  return { seconds: share * (built.seconds + solved.seconds), bytes: built.bytes + solved.bytes };
}

function cellProblemsOf(problem: Problem, mesh: MeshPlan, degree: number): (Work & { count: number }) | undefined {
  const { method, dimension } = problem;
  const cell =
    method.name === 'hmm'
      ? (problem.equation.hasCurl ? fieldCellOf : isTwoScale(problem) ? matrixCellOf : firstCell)(problem, method)
      : method.name === 'hybrid' && backgroundOf(problem, method).cell;
  if (!cell) return undefined;
  const [tensor, adapt] = [selectionOption(method, 'tensor')?.name, selectionOption(method, 'adapt')];
  const coarse = method.name === 'hybrid' ? planMesh(problem.domain, problem.mesh) : mesh;
  const share = varyingShare(problem, cell);
  // Each refinement replaces a part of the cells, so about twice the last mesh is solved in all.
  const points = tensor === 'least_squares' ? coarse.vertices : coarse.cells * degree ** dimension * (adapt ? 2 : 1);
  const distinct = coarse.isFullGrid ? points ** share : points ** Math.ceil(share);
  const count = Math.ceil(tensor === 'interpolated' ? Math.min(distinct, 30 ** (share * dimension)) : distinct);
  const growth = adapt ? Math.min(mostGrowth(adapt, cell), 2) : 1;
  const { seconds, bytes } = cellWork(problem.equation.hasCurl ? scalarProblemOf(problem) : problem, {
    ...cell,
    counts: cell.counts.map((n) => n * growth),
  });
  // The errors of a few cells are estimated on other meshes.
  return { count, seconds: (count + 8) * seconds, bytes };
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
