/** The flux tensor and the mass must be positive definite, and damping must not be negative. */
import { leastEigenvalue } from '../algebra/small-matrix.js';
import { isDiffusion } from '../assembly/form.js';
import { Graph, type Scalar } from '../expression/graph.js';
import { Depends } from '../expression/variable.js';
import { interiorPoint } from '../mesh/domain.js';
import { scatteredPoints } from '../mesh/scatter.js';
import { isVoidOfCell } from '../methods/hmm/cell.js';
import { isCellOnly } from '../methods/index.js';
import { type Finding, finding } from '../problem/finding.js';
import { leavesHalfPlane } from '../problem/half-plane.js';
import { fluxOf, tangentOf } from '../problem/law.js';
import { fieldSlots } from '../problem/maxwell/curl.js';
import { gradientSlots, lameOf, matrixOfTerms, seesOnlyStrain, valueSlots, voigtSlots } from '../problem/medium.js';
import { type Coefficient, type Origin, type Problem, variantsOf } from '../problem/problem.js';
import { figure, located } from '../problem/words.js';
import { minimize } from './bounds/branch-and-bound.js';
import { decideDefinite, pivotsOf, sampledLowest } from './bounds/definite.js';
import { isOnBoundary, valuesAt } from './bounds/points.js';
import { budgetOf, type Effort } from './effort.js';
import { checkCapacity, checkMonotone } from './law/monotone.js';
import { checkPassive } from './maxwell/passivity.js';

interface Demand {
  readonly matrix: readonly Scalar[];
  readonly origin: Origin;
  /** What to call it where no named coefficient is at fault. */
  readonly subject: string;
  readonly criteria?: readonly Scalar[];
  advice?(point: readonly number[], isNamed: boolean): string;
}

function shown(values: readonly number[]): string {
  const n = Math.sqrt(values.length);
  const row = (i: number): string =>
    values
      .slice(i * n, (i + 1) * n)
      .map((value) => figure(value))
      .join(', ');
  return n === 1 ? row(0) : `[${Array.from({ length: n }, (_, i) => `[${row(i)}]`).join(', ')}]`;
}

/** The coefficient of the term that is itself at fault at the point. */
function culpritOf(
  problem: Problem,
  origin: Origin,
  point: readonly number[],
  isAtFault: (least: number) => boolean,
): Coefficient | undefined {
  const isPlain = ({ shape, entries }: Coefficient): boolean =>
    shape[0] === shape[1] && !Graph.of(problem.nodes).depends(entries, Depends.unknown | Depends.imaginary);
  return origin.coefficients
    .map((index) => problem.coefficients[index])
    .filter(isPlain)
    .findLast(({ entries }) => isAtFault(leastEigenvalue(valuesAt(problem, entries, point))));
}

function withoutIdentity(graph: Graph, matrix: readonly Scalar[]): readonly Scalar[] {
  return matrix.every((entry, k) => entry === (k % (Math.sqrt(matrix.length) + 1) === 0 ? matrix[0] : graph.zero))
    ? [matrix[0]]
    : matrix;
}

/** A cell may have voids, but no mesh that resolves the medium may. */
function isVoid(problem: Problem, matrix: readonly Scalar[], point: readonly number[]): boolean {
  if (isCellOnly(problem)) return true;
  return (
    variantsOf(problem).every(({ method }) => method.name === 'hmm') &&
    valuesAt(problem, matrix, point).every((entry) => entry === 0) &&
    isVoidOfCell(problem, matrix, point)
  );
}

function checkPositive(problem: Problem, { origin, subject, advice, ...demand }: Demand, effort: Effort): Finding[] {
  const graph = Graph.of(problem.nodes);
  if (graph.depends(demand.matrix, Depends.imaginary)) {
    const witness = leavesHalfPlane(problem, [demand.matrix]);
    if (!witness) return [];
    const [[re, im]] = witness.values;
    const message = `${subject} must keep to one half of the complex plane, but at ${located(witness.point)} it is ${figure(re)} ${im < 0 ? '-' : '+'} ${figure(Math.abs(im))}i, and elsewhere opposite to that or 0. Add loss.`;
    return [finding('error', 'coercivity', origin.span, message, { data: { point: witness.point } })];
  }
  const matrix = withoutIdentity(graph, demand.matrix);
  const verdict = decideDefinite(problem, matrix, demand.criteria ?? pivotsOf(graph, matrix), effort);
  if (verdict.kind === 'proved' || (verdict.kind === 'undecided' && effort === 'quick')) return [];
  const { point, value } = verdict.lowest;
  if (value === 0 && isVoid(problem, matrix, point)) return [];
  const usual = leastEigenvalue(valuesAt(problem, matrix, interiorPoint(problem.domain)));
  if (verdict.kind === 'undecided') {
    const message = `Could not decide whether this is positive everywhere. The lowest value found is ${figure(value)}, at ${located(point)}.`;
    return [
      finding(value < 1e-6 * usual ? 'warning' : 'info', 'coercivity', origin.span, message, {
        data: { point, value, undecided: true },
      }),
    ];
  }
  const culprit = culpritOf(problem, origin, point, (least) => least <= 0);
  const values = valuesAt(problem, culprit?.entries ?? matrix, point);
  const least = leastEigenvalue(values);
  const name = culprit ? `The coefficient '${culprit.name}'` : subject;
  const isLame = demand.criteria !== undefined && least < 0;
  const complaint =
    values.length === 1
      ? `${name} ${isLame ? 'makes the stiffness indefinite:' : 'must be positive, but'} at ${located(point)} it is ${shown(values)}.`
      : `${name} must be positive definite, but at ${located(point)} it is ${shown(values)}, whose symmetric part has the eigenvalue ${figure(least)}.`;
  // A coefficient that vanishes only on the boundary, like the radius of an axisymmetric problem, can still be solved for.
  const within = interiorPoint(problem.domain).map((x, axis) => point[axis] + 1e-7 * (x - point[axis]));
  const degenerates =
    value === 0 && isOnBoundary(problem, point) && leastEigenvalue(valuesAt(problem, matrix, within)) > 0;
  const more = degenerates
    ? 'That point is on the boundary, where the solution may lose its accuracy.'
    : (advice?.(point, culprit !== undefined) ?? '');
  return [
    finding(degenerates ? 'warning' : 'error', 'coercivity', (culprit ?? origin).span, `${complaint} ${more}`.trim(), {
      data: { point, value: least },
    }),
  ];
}

/** Whether the tensor is positive on all gradients p ⊗ n, for some hundred directions n: the Legendre-Hadamard condition. */
function isElliptic(problem: Problem, tensor: readonly Scalar[], point: readonly number[]): boolean {
  const { components: m, dimension: d } = problem;
  const values = valuesAt(problem, tensor, point);
  const directions = scatteredPoints({ kind: 'box', lower: point.map(() => -1), upper: point.map(() => 1) }, 300);
  return directions[0].every((_, p) => {
    const acoustic = new Float64Array(m * m);
    values.forEach((value, k) => {
      const [row, column] = [Math.floor(k / (m * d)), k % (m * d)];
      acoustic[Math.floor(row / d) * m + Math.floor(column / d)] +=
        value * directions[row % d][p] * directions[column % d][p];
    });
    return leastEigenvalue(acoustic) > 0;
  });
}

function checkStiffness(problem: Problem, effort: Effort): Finding[] {
  const graph = Graph.of(problem.nodes);
  const { stiffness, origins } = problem.equation;
  const matrix = matrixOfTerms(graph, stiffness.filter(isDiffusion), voigtSlots(problem.dimension));
  const demand = { matrix, origin: origins.flux, subject: 'The stiffness, as a Voigt matrix,' };
  const lame = lameOf(problem);
  if (!lame) return checkPositive(problem, demand, effort);
  const bulk = graph.add(graph.times(2, lame.mu), graph.times(problem.dimension, lame.lambda));
  const advice = (point: readonly number[]): string => {
    const [lambda, mu] = valuesAt(problem, [lame.lambda, lame.mu], point);
    const ratio = lambda / (2 * (lambda + mu));
    return ratio > -1 && ratio < 0.5
      ? ''
      : `Poisson's ratio λ/(2(λ + μ)) is ${figure(ratio)} there, and must lie between -1 and 0.5.`;
  };
  return checkPositive(problem, { ...demand, criteria: [lame.mu, bulk], advice }, effort);
}

function checkFlux(problem: Problem, effort: Effort): Finding[] {
  if (seesOnlyStrain(problem)) return checkStiffness(problem, effort);
  const { stiffness, origins } = problem.equation;
  const slots = problem.equation.hasCurl ? fieldSlots(problem).derivatives : gradientSlots(problem);
  const matrix = matrixOfTerms(Graph.of(problem.nodes), stiffness.filter(isDiffusion), slots);
  if (problem.equation.hasCurl)
    return checkPositive(
      problem,
      {
        matrix,
        origin: origins.flux,
        subject: problem.equation.system
          ? 'The inverse of the permeability, which has the wrong sign if the two curls have the same,'
          : 'The coefficient of the curl',
      },
      effort,
    );
  return checkPositive(problem, { matrix, origin: origins.flux, subject: 'The coefficient of the flux' }, effort).map(
    (found) => {
      if (
        found.severity !== 'error' ||
        problem.components === 1 ||
        problem.complex ||
        !isElliptic(problem, matrix, found.data?.point as number[])
      )
        return found;
      return {
        ...found,
        severity: 'warning',
        message: `${found.message} The problem is well posed only if the unknown is prescribed on the whole boundary.`,
      };
    },
  );
}

/** Damping may vanish. Where it is negative it feeds energy in, and no step limit holds. */
function checkDamping(problem: Problem, effort: Effort): Finding[] {
  const graph = Graph.of(problem.nodes);
  const { mass, damping, origins } = problem.equation;
  const onSides = problem.boundaries.flatMap(({ conditions, conditionSpan }) => {
    const terms = conditions.flatMap((condition) => (condition.kind === 'flux' ? condition.form.damping : []));
    const isNegative = terms.some(
      ({ test, trial, coefficient }) => test.component === trial.component && (graph.value(coefficient) ?? 0) < 0,
    );
    return isNegative
      ? finding(
          'error',
          'coercivity',
          conditionSpan,
          'This side feeds energy in. One that absorbs is flux + k*dt(u) = 0, with k above 0.',
        )
      : [];
  });
  const matrix = withoutIdentity(graph, matrixOfTerms(graph, damping, valueSlots(problem)));
  if (mass.length === 0 || !origins.damping || graph.depends(matrix, Depends.imaginary)) return onSides;
  const goal = {
    budget: budgetOf(effort) / 20,
    settles: (lower: number) => lower >= 0,
    ends: (best: number) => best < 0,
  };
  const minimum = matrix.length === 1 ? minimize(problem, matrix[0], goal) : undefined;
  if (minimum && minimum.lower >= 0) return onSides;
  const lowest = [sampledLowest(problem, matrix, effort), minimum?.best].find((each) => each && each.value < 0);
  if (!lowest) return onSides;
  const { point, value } = lowest;
  const culprit = culpritOf(problem, origins.damping, point, (least) => least < 0);
  const message = `The damping must not be negative, but at ${located(point)} it is ${shown(valuesAt(problem, matrix, point))}.`;
  return [
    ...onSides,
    finding('error', 'coercivity', (culprit ?? origins.damping).span, message, { data: { point, value } }),
  ];
}

function checkInertia(problem: Problem, effort: Effort): Finding[] {
  const { mass, damping, origins } = problem.equation;
  const [terms, origin] = mass.length > 0 ? [mass, origins.mass] : [damping, origins.damping];
  if (!origin || terms.length === 0) return [];
  const matrix = matrixOfTerms(
    Graph.of(problem.nodes),
    terms,
    problem.equation.system ? fieldSlots(problem).values : valueSlots(problem),
  );
  const advice = (_: unknown, isNamed: boolean): string =>
    isNamed ? '' : 'With the flux written as -div(a*grad(u)), the highest derivative in time comes with a plus.';
  return checkPositive(
    problem,
    {
      matrix,
      origin,
      subject: `The coefficient of ${mass.length > 0 && !problem.equation.system ? 'dtt' : 'dt'}`,
      advice,
    },
    effort,
  );
}

export function checkCoercivity(problem: Problem, effort: Effort): Finding[] {
  if (problem.equation.law) {
    const varies = Graph.of(problem.nodes).depends(tangentOf(problem, fluxOf(problem)), Depends.unknown | Depends.time);
    return [...(varies ? checkMonotone : checkFlux)(problem, effort), ...checkCapacity(problem, effort)];
  }
  const inertia = checkInertia(problem, effort);
  const { system } = problem.equation;
  if (system)
    return [
      ...checkFlux(problem, effort),
      ...(inertia.length > 0 || problem.complex ? inertia : checkPassive(problem, system)),
    ];
  return [...checkFlux(problem, effort), ...(inertia.length > 0 ? inertia : checkDamping(problem, effort))];
}
