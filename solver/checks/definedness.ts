/** Looks for roots and logarithms of negative numbers and for division by zero, however small the place. */
import { coefficientsOf } from '../assembly/form.js';
import { splitComplex } from '../expression/complex.js';
import { Graph, type Scalar } from '../expression/graph.js';
import { pointwise } from '../expression/scales.js';
import { Depends, position } from '../expression/variable.js';
import { boundsOf, contains, extentsOf } from '../mesh/domain.js';
import { type Finding, finding } from '../problem/finding.js';
import { materialOf, oscillationOf } from '../problem/medium.js';
import type { Problem } from '../problem/problem.js';
import { numberOption } from '../problem/selection.js';
import { figure, located } from '../problem/words.js';
import { minimize, type Witness } from './bounds/branch-and-bound.js';
import { isOnBoundary, valuesAt } from './bounds/points.js';
import { budgetOf, type Effort } from './effort.js';

/** A term is defined where its `guard` is not negative or, for a divisor, not zero; and it matters where it is `live`. */
interface Hazard {
  readonly term: Scalar;
  readonly guard: Scalar;
  readonly live: Scalar;
  readonly divides: boolean;
}

const mostHazards = 40;

function guardsOf(graph: Graph, term: Scalar): Pick<Hazard, 'guard' | 'divides'>[] {
  const {
    operation,
    operands: [a, b],
  } = graph.nodes[term];
  if (operation === 'sqrt' || operation === 'log' || operation === 'log10') return [{ guard: a, divides: false }];
  if (operation === 'asin' || operation === 'acos')
    return [{ guard: graph.subtract(graph.one, graph.apply('abs', a)), divides: false }];
  if (operation === 'divide') return [{ guard: b, divides: true }];
  if (operation === 'tan') return [{ guard: graph.apply('cos', a), divides: true }];
  if (operation !== 'power') return [];
  const exponent = graph.value(b) ?? 0.5;
  return [...(Number.isInteger(exponent) ? [] : [false]), ...(exponent < 0 ? [true] : [])].map((divides) => ({
    guard: a,
    divides,
  }));
}

/** Innermost first. A term under an `if` is live only where its branch is taken. */
function hazardsOf(graph: Graph, roots: readonly Scalar[]): Hazard[] {
  const live = new Map(roots.map((root) => [root, graph.one]));
  const hazards: Hazard[] = [];
  for (const term of graph.reachable(roots).reverse()) {
    const { operation, operands } = graph.nodes[term];
    const here = live.get(term) as Scalar;
    operands.forEach((operand, k) => {
      const taken =
        operation !== 'select' || k === 0 ? graph.one : k === 1 ? operands[0] : graph.apply('not', operands[0]);
      const [before, now] = [live.get(operand) ?? graph.zero, graph.apply('and', here, taken)];
      live.set(operand, before === now ? now : graph.apply('or', before, now));
    });
    for (const each of guardsOf(graph, term))
      if (graph.depends(each.guard, position | Depends.time)) hazards.unshift({ ...each, term, live: here });
  }
  return hazards
    .filter(
      (hazard, k) =>
        hazards.findIndex((h) => h.guard === hazard.guard && h.divides === hazard.divides && h.live === hazard.live) ===
        k,
    )
    .slice(0, mostHazards);
}

function where(problem: Problem, { guard }: Hazard, { point, time }: Witness): string {
  const graph = Graph.of(problem.nodes);
  const parts = [
    graph.depends(guard, position) && located(point),
    graph.depends(guard, Depends.time) && `t = ${figure(time, 6)}`,
  ];
  return parts.filter(Boolean).join(' and ');
}

function checkRoot(problem: Problem, roots: readonly Scalar[], hazard: Hazard, budget: number): Finding | undefined {
  const graph = Graph.of(problem.nodes);
  const guarded = graph.apply('select', hazard.live, hazard.guard, graph.one);
  const { best } = minimize(problem, guarded, {
    budget,
    inset: 1e-6,
    settles: (lower) => lower >= 0,
    ends: (value) => value < -1e-12,
  });
  if (!best || !(best.value < -1e-12) || isOnBoundary(problem, best.point)) return undefined;
  if (valuesAt(problem, roots, best.point, best.time).every(Number.isFinite)) return undefined;
  const { operation, operands, origin } = graph.nodes[hazard.term];
  const what =
    { power: 'A fractional power', sqrt: 'The square root', log: 'The logarithm', log10: 'The logarithm' }[
      operation as string
    ] ?? `'${operation}'`;
  const [argument] = valuesAt(problem, [operands[0]], best.point, best.time);
  const message = `${what} of ${figure(argument)} is undefined, and that is needed at ${where(problem, hazard, best)}.`;
  return finding('error', 'value', origin ?? problem.equation.span, message, {
    data: { point: best.point, value: argument },
  });
}

/** How fast the data grow towards a zero of the divisor, as a power of the distance, and whether the divisor changes sign. */
function growthAt(
  problem: Problem,
  roots: readonly Scalar[],
  { guard }: Hazard,
  { point, time }: Witness,
): { order: number; crosses: boolean } {
  const period = oscillationOf(problem, [guard])?.scale.value ?? Infinity;
  const lengths = [
    ...extentsOf(boundsOf(problem.domain)).map((extent) => Math.min(extent, period)),
    problem.time ? numberOption(problem.time, 'end') : 0,
  ];
  const sides = (share: number, axis: number, scalars: readonly Scalar[]): number[][] =>
    [-1, 1].flatMap((sign) => {
      const moved = [...point, time].map((x, k) => (k === axis ? x + sign * share * lengths[k] : x));
      return contains(problem.domain, moved) && moved[point.length] >= 0
        ? [valuesAt(problem, scalars, moved, moved[point.length])]
        : [];
    });
  const axes = lengths.map((_, axis) => axis);
  const orders = axes.flatMap((axis) =>
    roots.map((root) => {
      const [near, far, usual] = [1e-7, 1e-4, 0.2].map((share) =>
        Math.max(0, ...sides(share, axis, [root]).flat().filter(Number.isFinite).map(Math.abs)),
      );
      return near > 30 * usual && near > 1e-3 && far > 0 ? Math.log10(near / far) / 3 : 0;
    }),
  );
  const crosses = axes.map((axis) => sides(1e-7, axis, [guard]).flat()).some(([before, after]) => before * after < 0);
  return { order: Math.max(0, ...orders), crosses };
}

function checkDivisor(
  problem: Problem,
  roots: readonly Scalar[],
  hazard: Hazard,
  budget: number,
  onBoundary: boolean,
): Finding | undefined {
  const graph = Graph.of(problem.nodes);
  const size = graph.apply('select', hazard.live, graph.apply('abs', hazard.guard), graph.one);
  const goal = {
    budget,
    inset: onBoundary ? 0 : 1e-5,
    settles: (lower: number) => lower > 0,
    ends: (value: number) => value === 0,
    stopsWhenStuck: true,
  };
  const { best, stuck } = minimize(problem, size, goal);
  const zero = best?.value === 0 ? best : stuck;
  if (!zero || isOnBoundary(problem, zero.point) !== onBoundary) return undefined;
  const { order, crosses } = growthAt(problem, roots, hazard, zero);
  if (!(order > 0.2)) return undefined;
  const isCertain = !onBoundary && order > (crosses ? 1 : graph.variables([hazard.guard]).length) - 0.05;
  const rounded = {
    ...zero,
    point: zero.point.map((x, axis) => (Math.abs(x) < 1e-11 * extentsOf(boundsOf(problem.domain))[axis] ? 0 : x)),
  };
  const message = `This divides by zero at ${where(problem, hazard, rounded)}${isCertain ? '' : ', and grows without bound towards there'}.`;
  return finding(
    isCertain ? 'error' : 'warning',
    'value',
    graph.nodes[hazard.term].origin ?? problem.equation.span,
    message,
    { data: { point: rounded.point } },
  );
}

export function checkDefined(problem: Problem, effort: Effort): Finding[] {
  const graph = Graph.of(problem.nodes);
  const real = (scalars: readonly Scalar[]): Scalar[] => [
    ...new Set(pointwise(graph, splitComplex(graph, scalars).flat())),
  ];
  const material = real(problem.equation.law ? [] : materialOf(problem.equation));
  const roots = [
    ...material,
    ...real([...coefficientsOf(problem.equation.load), ...problem.initials.map(({ value }) => value)]),
  ];
  const inMaterial = new Set(graph.reachable(material));
  const hazards = hazardsOf(graph, roots);
  const budget = budgetOf(effort) / 10 / Math.max(2, hazards.length / 2);
  let doubt: Finding | undefined;
  for (const hazard of hazards) {
    const found = !hazard.divides
      ? checkRoot(problem, roots, hazard, budget)
      : (checkDivisor(problem, roots, hazard, budget, false) ??
        (inMaterial.has(hazard.term) ? checkDivisor(problem, material, hazard, budget, true) : undefined));
    if (found?.severity === 'error') return [found];
    doubt ??= found;
  }
  return doubt ? [doubt] : [];
}
