/**
 * The route of the corrector engine for forms that are complex or indefinite, and for constraints that reach beyond an
 * element: a patch factors its whole matrix, and meets the constraints by their Schur complement.
 */
import { Cholesky, NotPositiveDefinite, type Positions } from '../../algebra/cholesky.js';
import { PivotedFactorization } from '../../algebra/pivoted.js';
import { product, type Rectangular, transpose } from '../../algebra/rectangular.js';
import { multiply, type Pattern, type SparseMatrix, submatrix } from '../../algebra/sparse.js';
import { addScaled, dot, fillRandom } from '../../algebra/vector.js';
import type { Context, Task } from '../context.js';
import { answersOf } from '../store.js';

export interface FineSystem {
  /** The real and perhaps the imaginary part of a symmetric matrix over all fine functions. */
  readonly matrices: readonly SparseMatrix[];
  /** A row for each fine function, and a column for each constraint. */
  readonly constraints: Rectangular;
  readonly positions: Positions;
}

export interface PatchLoads {
  /** Ascending. */
  readonly unknowns: Int32Array;
  /** One after another. With a complex matrix, each is its real and then its imaginary parts. */
  readonly loads: Float64Array;
}

/** Of the Gram matrix of rows of length 1: a pivot below this belongs to a row that the others span. */
const cutoff = 1e-12;

/** The constraints that touch the unknowns, in the order in which they come up, as rows of length 1. */
function rowsOn({ rowStart, columns, values }: Rectangular, unknowns: Int32Array): Rectangular {
  const [numbers, starts] = [new Map<number, number>(), new Int32Array(unknowns.length + 1)];
  const [used, entries]: number[][] = [[], []];
  unknowns.forEach((row, i) => {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      used.push(numbers.get(columns[k]) ?? numbers.set(columns[k], numbers.size).size - 1);
      entries.push(values[k]);
    }
    starts[i + 1] = used.length;
  });
  const rows = transpose({
    size: unknowns.length,
    width: numbers.size,
    rowStart: starts,
    columns: Int32Array.from(used),
    values: Float64Array.from(entries),
  });
  for (let i = 0; i < rows.size; i++) {
    const own = rows.values.subarray(rows.rowStart[i], rows.rowStart[i + 1]);
    const length = Math.sqrt(dot(own, own));
    own.forEach((value, k) => (own[k] = value / length));
  }
  return rows;
}

function partsOn({ matrices, constraints }: FineSystem, unknowns: Int32Array): SparseMatrix[] {
  return [...matrices.map((matrix) => submatrix(matrix, unknowns)), rowsOn(constraints, unknowns)];
}

function pointsOn({ positions: { dimension, points } }: FineSystem, unknowns: Int32Array): Positions {
  const own = new Float64Array(unknowns.length * dimension);
  return {
    dimension,
    points: own.map((_, k) => points[unknowns[Math.floor(k / dimension)] * dimension + (k % dimension)]),
  };
}

/** By Cholesky's method with pivoting. */
function independent(rows: Rectangular): number[] {
  const gram = product(rows, transpose(rows));
  const rests = new Float64Array(rows.size).fill(1);
  const [chosen, factors]: [number[], Float64Array[]] = [[], []];
  for (;;) {
    const best = rests.reduce((most, rest, k) => (rest > rests[most] ? k : most), 0);
    if (!(rests[best] > cutoff)) return chosen;
    const column = new Float64Array(rows.size);
    for (let k = gram.rowStart[best]; k < gram.rowStart[best + 1]; k++) column[gram.columns[k]] = gram.values[k];
    for (const factor of factors) addScaled(column, -factor[best], factor);
    const pivot = Math.sqrt(rests[best]);
    column.forEach((entry, k) => (rests[k] -= (column[k] = entry / pivot) ** 2));
    rests[best] = 0;
    chosen.push(best);
    factors.push(column);
  }
}

function factored(
  pattern: Pattern,
  [real, imaginary]: readonly Float64Array[],
  positions?: Positions,
): (sides: Float64Array) => void {
  try {
    const cholesky = imaginary ? undefined : new Cholesky(pattern, positions);
    cholesky?.factor(real);
    if (cholesky) return (sides) => cholesky.solve(sides);
  } catch (error) {
    if (!(error instanceof NotPositiveDefinite)) throw error;
  }
  const pivoted = new PivotedFactorization(pattern, { symmetric: true, complex: imaginary !== undefined }, positions);
  pivoted.factor(real, imaginary);
  return (sides) => pivoted.solve(sides, { refine: false });
}

/** Overwrites the loads with the solutions. */
function solvePatch(system: FineSystem, { unknowns, loads }: PatchLoads): Float64Array {
  const { matrices, constraints } = system;
  const [n, parts] = [unknowns.length, matrices.length];
  const local = matrices.map((matrix) => submatrix(matrix, unknowns));
  const solve = factored(
    local[0],
    local.map(({ values }) => values),
    pointsOn(system, unknowns),
  );
  const rows = rowsOn(constraints, unknowns);
  const chosen = independent(rows);
  const m = chosen.length;
  if (m === n) return loads.fill(0);
  const pulled = (vectors: Float64Array): Float64Array => {
    const [image, all] = [new Float64Array(rows.size), new Float64Array((vectors.length / n) * m)];
    for (let v = 0; v * n < vectors.length; v++) {
      multiply(rows, vectors.subarray(v * n), image);
      chosen.forEach((row, i) => (all[v * m + i] = image[row]));
    }
    return all;
  };
  const push = (forces: Float64Array, factor: number, out: Float64Array): Float64Array => {
    for (let v = 0; v * m < forces.length; v++) {
      chosen.forEach((row, i) => {
        const force = factor * forces[v * m + i];
        for (let k = rows.rowStart[row]; k < rows.rowStart[row + 1] && force !== 0; k++)
          out[v * n + rows.columns[k]] += force * rows.values[k];
      });
    }
    return out;
  };
  const responses = push(
    new Float64Array(m * parts * m).map((_, k) => Number(k % (parts * m + 1) === 0)),
    1,
    new Float64Array(m * parts * n),
  );
  solve(responses);
  const schur = pulled(responses);
  const dense = {
    size: m,
    rowStart: new Int32Array(m + 1).map((_, i) => i * m),
    columns: new Int32Array(m * m).map((_, k) => k % m),
  };
  const entry = (part: number, i: number, j: number): number => schur[(i * parts + part) * m + j];
  const symmetric = matrices.map((_, part) =>
    new Float64Array(m * m).map(
      (_, k) => (entry(part, Math.floor(k / m), k % m) + entry(part, k % m, Math.floor(k / m))) / 2,
    ),
  );
  const free = loads.slice();
  solve(free);
  const multipliers = pulled(free);
  if (m > 0) factored(dense, symmetric)(multipliers);
  solve(m > 0 ? push(multipliers, -1, loads) : loads);
  return loads;
}

export const constrainedPatchTask: Task<FineSystem, PatchLoads, Float64Array> = {
  name: 'constrained patches',
  prepare: (system) => (patch) => solvePatch(system, { ...patch, loads: patch.loads.slice() }),
};

export interface PatchSolutions {
  /** For each patch, in the form of its loads. */
  readonly solutions: readonly Float64Array[];
  readonly problems: number;
}

/** Patches that are equal become one chunk, and so share their factorization. */
function grouped(
  system: FineSystem,
  patches: readonly PatchLoads[],
): { chunks: PatchLoads[]; spread(answers: readonly Float64Array[]): PatchSolutions } {
  const weights = new Float64Array(4099);
  fillRandom(weights);
  const mark = (values: Float64Array | Int32Array): string => {
    let [sum, size] = [0, 0];
    for (let k = 0; k < values.length; k++)
      [sum, size] = [sum + weights[k % 4099] * values[k], size + Math.abs(values[k])];
    return `${size.toPrecision(10)} ${((sum / size) * Math.sqrt(values.length)).toFixed(9)}`;
  };
  const groups = new Map<string, number[]>();
  patches.forEach(({ unknowns }, k) => {
    const key = partsOn(system, unknowns)
      .flatMap(({ columns, values }) => [mark(columns), mark(values)])
      .join();
    if (unknowns.length > 0) groups.set(key, [...(groups.get(key) ?? []), k]);
  });
  const chunks = [...groups.values()].map((members) => {
    const loads = new Float64Array(members.reduce((length, k) => length + patches[k].loads.length, 0));
    members.reduce((at, k) => (loads.set(patches[k].loads, at), at + patches[k].loads.length), 0);
    return { unknowns: patches[members[0]].unknowns, loads };
  });
  const spread = (answers: readonly Float64Array[]): PatchSolutions => {
    const solutions: Float64Array[] = patches.map(({ loads }) => loads);
    [...groups.values()].forEach((members, g) =>
      members.reduce((at, k) => at + (solutions[k] = answers[g].subarray(at, at + patches[k].loads.length)).length, 0),
    );
    return { solutions, problems: chunks.length };
  };
  return { chunks, spread };
}

/** On this thread, and without the cache. */
export function solveConstrainedHere(system: FineSystem, patches: readonly PatchLoads[]): PatchSolutions {
  const { chunks, spread } = grouped(system, patches);
  return spread(chunks.map((chunk) => solvePatch(system, chunk)));
}

export async function solveConstrained(
  system: FineSystem,
  patches: readonly PatchLoads[],
  context: Context,
): Promise<PatchSolutions> {
  const { chunks, spread } = grouped(system, patches);
  const answers = await answersOf<Float64Array>(
    {
      name: 'Solving patch problems',
      count: chunks.length,
      keysIn: (store) =>
        chunks.map(({ unknowns, loads }) =>
          store.digest(['constrained patch', partsOn(system, unknowns), pointsOn(system, unknowns), loads]),
        ),
      solve: (items, executor, onProgress) =>
        executor.map(
          constrainedPatchTask,
          system,
          items.map((k) => chunks[k]),
          onProgress,
        ),
    },
    context,
  );
  return spread(answers);
}
