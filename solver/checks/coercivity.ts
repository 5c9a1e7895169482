/** Looks for a point where the flux tensor, the mass or the damping is not positive definite. */
import { symmetricEigen } from '../algebra/small-matrix.js';
import { isDiffusion } from '../assembly/form.js';
import { Sampler } from '../assembly/sampler.js';
import { evaluate } from '../expression/compile.js';
import { Graph, type Scalar } from '../expression/graph.js';
import { Depends, position } from '../expression/variable.js';
import { boundsOf, contains, extentsOf, interiorPoint } from '../mesh/domain.js';
import { scatteredPoints } from '../mesh/scatter.js';
import { type Finding, finding } from '../problem/finding.js';
import { gradientSlots, matrixOfTerms, seesOnlyStrain, valueSlots, voigtSlots } from '../problem/medium.js';
import type { Coefficient, Origin, Problem } from '../problem/problem.js';
import { figure, located } from '../problem/words.js';
import { type Lowest, type Objective, searchLowest } from './search.js';

/** The least eigenvalue of the symmetric part; 0 where rounding cannot tell it from that. */
function leastEigenvalue(a: ArrayLike<number>, n: number): number {
  if (n === 1) return a[0];
  let isDiagonal = true;
  let [least, largest] = [Infinity, 0];
  for (let k = 0; k < n * n; k++) {
    largest = Math.max(largest, Math.abs(a[k]));
    if (k % (n + 1) === 0) least = Math.min(least, a[k]);
    else if (a[k] !== 0) isDiagonal = false;
  }
  if (isDiagonal || !Number.isFinite(largest)) return isDiagonal ? least : NaN;
  least = n === 2 ? (a[0] + a[3] - Math.hypot(a[0] - a[3], a[1] + a[2])) / 2 : symmetricEigen(a, n).values[0];
  return Math.abs(least) < 1e-15 * largest ? 0 : least;
}

function lowestEigenvalue(problem: Problem, matrix: readonly Scalar[]): Lowest | undefined {
  const graph = Graph.of(problem.nodes);
  const n = Math.sqrt(matrix.length);
  const distinct = [...new Set(matrix)];
  const columns = matrix.map((entry) => distinct.indexOf(entry));
  const sampler = new Sampler(graph, distinct);
  sampler.strict = false;
  const local = new Float64Array(n * n);
  const objective: Objective = (points) => {
    const samples = sampler.at(points);
    return points[0].map((_, p) => {
      for (let k = 0; k < local.length; k++) local[k] = samples[columns[k]][p];
      return leastEigenvalue(local, n);
    });
  };
  if (graph.depends(matrix, position)) return searchLowest(problem.domain, objective, n > 2 ? 1000 : 8000);
  const point = interiorPoint(problem.domain);
  return { point, value: objective(point.map((x) => Float64Array.of(x)))[0] };
}

function isOnBoundary({ domain }: Problem, point: readonly number[]): boolean {
  const extents = extentsOf(boundsOf(domain));
  const moved = (axis: number, by: number): number[] => point.map((x, a) => (a === axis ? x + by * extents[a] : x));
  return point.some((_, axis) => !contains(domain, moved(axis, 1e-7)) || !contains(domain, moved(axis, -1e-7)));
}

function valuesAt(graph: Graph, scalars: readonly Scalar[], point: readonly number[]): number[] {
  return evaluate(graph, scalars, (variable) => ('axis' in variable ? point[variable.axis] : 0));
}

function shown(values: readonly number[]): string {
  const n = Math.sqrt(values.length);
  const rows = Array.from(
    { length: n },
    (_, i) =>
      `[${values
        .slice(i * n, (i + 1) * n)
        .map((value) => figure(value))
        .join(', ')}]`,
  );
  return n === 1 ? figure(values[0]) : `[${rows.join(', ')}]`;
}

/** The coefficient of the term that is itself at fault at the point, or else its only one. */
function culpritOf(problem: Problem, origin: Origin, point: readonly number[]): Coefficient | undefined {
  const graph = Graph.of(problem.nodes);
  const isPlain = ({ shape, entries }: Coefficient): boolean =>
    shape[0] === shape[1] && !graph.depends(entries, Depends.unknown | Depends.imaginary);
  return origin.coefficients
    .map((index) => problem.coefficients[index])
    .filter(isPlain)
    .findLast(({ entries }) => leastEigenvalue(valuesAt(graph, entries, point), Math.sqrt(entries.length)) <= 0);
}

function checkPositive(
  problem: Problem,
  matrix: readonly Scalar[],
  origin: Origin,
  subject: string,
  advice = '',
): Finding[] {
  const graph = Graph.of(problem.nodes);
  if (graph.depends(matrix, Depends.imaginary)) return [];
  const isScaledIdentity = matrix.every(
    (entry, k) => entry === (k % (Math.sqrt(matrix.length) + 1) === 0 ? matrix[0] : graph.zero),
  );
  const entries = isScaledIdentity ? [matrix[0]] : matrix;
  const lowest = lowestEigenvalue(problem, entries);
  if (!lowest || !(lowest.value <= 0)) return [];
  const { point } = lowest;
  const culprit = culpritOf(problem, origin, point);
  const values = valuesAt(graph, culprit?.entries ?? entries, point);
  const least = leastEigenvalue(values, Math.sqrt(values.length));
  const name = culprit ? `The coefficient '${culprit.name}'` : subject;
  const complaint =
    values.length === 1
      ? `${name} must be positive, but at ${located(point)} it is ${shown(values)}.`
      : `${name} must be positive definite, but at ${located(point)} it is ${shown(values)}, whose symmetric part has the eigenvalue ${figure(least)}.`;
  // A coefficient that vanishes only on the boundary, like the radius of an axisymmetric problem, can still be solved for.
  const inner = valuesAt(graph, entries, interiorPoint(problem.domain));
  const degenerates =
    lowest.value === 0 && isOnBoundary(problem, point) && leastEigenvalue(inner, Math.sqrt(inner.length)) > 0;
  const message = `${complaint} ${degenerates ? 'That point is on the boundary, where the solution may lose its accuracy.' : culprit ? '' : advice}`;
  return [
    finding(degenerates ? 'warning' : 'error', 'coercivity', (culprit ?? origin).span, message.trim(), {
      data: { point, value: least },
    }),
  ];
}

/** Whether the tensor is positive on all gradients p ⊗ n, for some hundred directions n: the Legendre-Hadamard condition. */
function isElliptic(problem: Problem, tensor: readonly Scalar[], point: readonly number[]): boolean {
  const { components: m, dimension: d } = problem;
  const values = valuesAt(Graph.of(problem.nodes), tensor, point);
  const directions = scatteredPoints({ kind: 'box', lower: point.map(() => -1), upper: point.map(() => 1) }, 300);
  return directions[0].every((_, p) => {
    const acoustic = new Float64Array(m * m);
    values.forEach((value, k) => {
      const [row, column] = [Math.floor(k / (m * d)), k % (m * d)];
      acoustic[Math.floor(row / d) * m + Math.floor(column / d)] +=
        value * directions[row % d][p] * directions[column % d][p];
    });
    return leastEigenvalue(acoustic, m) > 0;
  });
}

function checkFlux(problem: Problem): Finding[] {
  const graph = Graph.of(problem.nodes);
  const { stiffness, origins } = problem.equation;
  const tensor = matrixOfTerms(graph, stiffness.filter(isDiffusion), gradientSlots(problem));
  if (seesOnlyStrain(problem)) {
    const voigt = matrixOfTerms(graph, stiffness.filter(isDiffusion), voigtSlots(problem.dimension));
    return checkPositive(problem, voigt, origins.flux, 'The stiffness, as a Voigt matrix,');
  }
  return checkPositive(problem, tensor, origins.flux, 'The coefficient of the flux').map((found) => {
    if (problem.components === 1 || !isElliptic(problem, tensor, found.data?.point as number[])) return found;
    return {
      ...found,
      severity: 'warning',
      message: `${found.message} The problem is well posed only if the unknown is prescribed on the whole boundary.`,
    };
  });
}

export function checkCoercivity(problem: Problem): Finding[] {
  const graph = Graph.of(problem.nodes);
  const { mass, damping, origins } = problem.equation;
  const findings = checkFlux(problem);
  const [terms, origin] = mass.length > 0 ? [mass, origins.mass] : [damping, origins.damping];
  if (!origin || terms.length === 0) return findings;
  const advice = 'With the flux written as -div(a*grad(u)), the highest derivative in time comes with a plus.';
  const subject = `The coefficient of ${mass.length > 0 ? 'dtt' : 'dt'}`;
  return [
    ...findings,
    ...checkPositive(problem, matrixOfTerms(graph, terms, valueSlots(problem)), origin, subject, advice),
  ];
}
