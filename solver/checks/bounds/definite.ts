/** Whether a matrix of expressions is positive definite all over the domain: a proof, a point where it is not, or neither. */
import { leastEigenvalue } from '../../algebra/small-matrix.js';
import { Sampler } from '../../assembly/sampler.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { position } from '../../expression/variable.js';
import { interiorPoint } from '../../mesh/domain.js';
import type { Problem } from '../../problem/problem.js';
import { budgetOf, type Effort } from '../effort.js';
import { minimize } from './branch-and-bound.js';
import { valuesAt } from './points.js';
import { type Lowest, type Objective, searchLowest } from './search.js';

export type Definiteness =
  { readonly kind: 'proved' } | { readonly kind: 'refuted' | 'undecided'; readonly lowest: Lowest };

/** The pivots of the symmetric part: it is positive definite exactly if all of them are positive. */
export function pivotsOf(graph: Graph, matrix: readonly Scalar[]): Scalar[] {
  const n = Math.sqrt(matrix.length);
  const mean = (a: Scalar, b: Scalar): Scalar => (a === b ? a : graph.times(0.5, graph.add(a, b)));
  const rows = Array.from({ length: n }, (_, i) =>
    Array.from({ length: i + 1 }, (_, j) => mean(matrix[i * n + j], matrix[j * n + i])),
  );
  for (let k = 0; k < n; k++) {
    for (let i = k + 1; i < n; i++) {
      for (let j = k + 1; j <= i; j++)
        rows[i][j] = graph.subtract(rows[i][j], graph.divide(graph.multiply(rows[i][k], rows[j][k]), rows[k][k]));
    }
  }
  return [...new Set(rows.map((row, k) => row[k]))];
}

export function sampledLowest(problem: Problem, matrix: readonly Scalar[], effort: Effort): Lowest | undefined {
  const distinct = [...new Set(matrix)];
  const columns = matrix.map((entry) => distinct.indexOf(entry));
  const sampler = new Sampler(Graph.of(problem.nodes), distinct);
  sampler.strict = false;
  const local = new Float64Array(matrix.length);
  const objective: Objective = (points) => {
    const samples = sampler.at(points);
    return points[0].map((_, p) => {
      for (let k = 0; k < local.length; k++) local[k] = samples[columns[k]][p];
      return leastEigenvalue(local);
    });
  };
  return searchLowest(problem.domain, objective, matrix.length > 4 || effort === 'quick' ? 1000 : 8000);
}

/** `criteria` are expressions that are all positive exactly where the matrix is positive definite. */
export function decideDefinite(
  problem: Problem,
  matrix: readonly Scalar[],
  criteria: readonly Scalar[],
  effort: Effort,
): Definiteness {
  const at = (point: readonly number[]): Lowest => ({
    point,
    value: leastEigenvalue(valuesAt(problem, matrix, point)),
  });
  const inside = at(interiorPoint(problem.domain));
  if (!Graph.of(problem.nodes).depends(matrix, position))
    return inside.value <= 0 ? { kind: 'refuted', lowest: inside } : { kind: 'proved' };
  const search = (budget: number, ends: (best: number) => boolean): ReturnType<typeof minimize>[] =>
    criteria.map((criterion) =>
      minimize(problem, criterion, { budget: budget / criteria.length, settles: (lower) => lower > 0, ends }),
    );
  // Most media are proved in a few boxes. For the others, sampling names a more telling point than the first one met.
  if (search(budgetOf('quick') / 10, (best) => best <= 0).every(({ lower }) => lower > 0)) return { kind: 'proved' };
  const sampled = sampledLowest(problem, matrix, effort) ?? inside;
  if (sampled.value < 0) return { kind: 'refuted', lowest: sampled };
  const minima = search(budgetOf(effort) / (sampled.value === 0 ? 20 : 1), (best) => best < 0);
  const [lowest] = [sampled, ...minima.flatMap(({ best }) => (best ? at(best.point) : []))]
    .filter(({ value }) => !Number.isNaN(value))
    .sort((a, b) => a.value - b.value);
  if (lowest?.value <= 0) return { kind: 'refuted', lowest };
  return minima.every(({ lower }) => lower > 0) ? { kind: 'proved' } : { kind: 'undecided', lowest: lowest ?? sampled };
}
