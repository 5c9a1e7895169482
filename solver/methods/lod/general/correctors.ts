/** The corrected functions of a complex or an indefinite form, or of edge elements. */
import { type Rectangular, transpose } from '../../../algebra/rectangular.js';
import type { SparseMatrix } from '../../../algebra/sparse.js';
import type { Points } from '../../../assembly/points.js';
import type { Context } from '../../context.js';
import {
  type FineSystem,
  type PatchLoads,
  type PatchSolutions,
  solveConstrained,
  solveConstrainedHere,
} from '../../correctors/constrained-patch.js';
import type { Neighborhood } from '../../correctors/patches.js';
import type { SampledIntegral } from '../../edge/forms.js';
import { addEntry, entryOf, type Nested } from './transfer.js';

export interface CorrectorProblem {
  readonly nested: Nested;
  readonly neighborhood: Neighborhood;
  readonly layers: number;
  /** 1 for the fine functions whose coefficients are given; and for each coarse function, its unknown or -1. */
  readonly prescribed: Uint8Array;
  readonly unknownOf: Int32Array;
  /** Rows of the projection, whose kernel the correctors lie in. */
  readonly constraints: Rectangular;
  /** The real and the imaginary part of the form: by elements, and assembled. */
  readonly form: readonly (readonly SampledIntegral[])[];
  readonly matrices: readonly SparseMatrix[];
  /** The parts of the boundary values; and the loads, each with the coarse cells on which it is corrected. */
  readonly lift: readonly Float64Array[];
  readonly loads: readonly {
    readonly part: number;
    readonly points: Points;
    readonly samples: Float64Array;
    isCorrected(cell: number): boolean;
  }[];
}

/** Each is a real and an imaginary part, over the fine functions. */
export interface Corrected {
  /** A column for each unknown. The plain functions have the same pattern. */
  readonly basis: readonly Rectangular[];
  readonly plain: Rectangular;
  /** The boundary values and the correctors of all data. */
  readonly data: readonly Float64Array[];
  readonly problems: number;
}

/** For each coarse cell, and each of its functions or -1 for the data: the parts of the load of its corrector. */
function elementLoads({
  nested,
  unknownOf,
  form,
  lift,
  loads,
}: CorrectorProblem): Map<number, Map<number, number>[]>[] {
  const { coarse, fine, parents, prolongation } = nested;
  const all = coarse.bases.map(() => new Map<number, Map<number, number>[]>());
  const add = (parent: number, unknown: number, part: number, row: number, value: number): void => {
    if (value === 0) return;
    if (!all[parent].has(unknown)) all[parent].set(unknown, [new Map(), new Map()]);
    addEntry((all[parent].get(unknown) as Map<number, number>[])[part], row, value);
  };
  const entries = new Float64Array(64);
  form.forEach((integrals, part) => {
    for (const { points, terms } of integrals) {
      points.pieces.forEach(({ cell }, k) => {
        const [own, parent] = [fine.functionsOn(cell), parents[cell]];
        const apply = (unknown: number, to: number, sign: number, values: ArrayLike<number>): void =>
          own.forEach((row, i) =>
            add(
              parent,
              unknown,
              to,
              row,
              sign * own.reduce((sum, _, j) => sum + entries[i * own.length + j] * values[j], 0),
            ),
          );
        points.elementMatrix(k, terms, entries);
        for (const large of coarse.functionsOn(parent))
          if (unknownOf[large] >= 0)
            apply(
              unknownOf[large],
              part,
              -1,
              Array.from(own, (row) => entryOf(prolongation, row, large)),
            );
        lift.forEach(
          (given, j) =>
            own.some((row) => given[row] !== 0) &&
            apply(
              -1,
              (part + j) % 2,
              part + j === 2 ? 1 : -1,
              Array.from(own, (row) => given[row]),
            ),
        );
      });
    }
  });
  const scratch = new Float64Array(fine.size);
  for (const { part, points, samples, isCorrected } of loads) {
    points.pieces.forEach(({ cell }, k) => {
      if (!isCorrected(parents[cell])) return;
      points.integrate(samples, scratch, [k]);
      for (const row of fine.functionsOn(cell)) {
        add(parents[cell], -1, part, row, scratch[row]);
        scratch[row] = 0;
      }
    });
  }
  return all;
}

interface Patch extends PatchLoads {
  /** Whose loads those are: coarse unknowns, or -1 for the data. */
  readonly functions: readonly number[];
}

function patchesOf(problem: CorrectorProblem): Patch[] {
  const {
    nested: { fine, children },
    neighborhood,
    layers,
    prescribed,
  } = problem;
  const seeds = elementLoads(problem);
  const [inMesh, inPatch, places] = [0, 0, -1].map((value) => new Int32Array(fine.size).fill(value));
  const ofCells = children.map((cells) =>
    Int32Array.from(new Set(cells.flatMap((cell) => [...fine.functionsOn(cell)]))),
  );
  for (const own of ofCells) for (const k of own) inMesh[k]++;
  return neighborhood.patches(layers, new Uint8Array(children.length).fill(1)).map(({ elements, centers }) => {
    const free: number[] = [];
    for (const element of elements)
      for (const k of ofCells[element]) if (++inPatch[k] === inMesh[k] && !prescribed[k]) free.push(k);
    for (const element of elements) for (const k of ofCells[element]) inPatch[k] = 0;
    const unknowns = Int32Array.from(free).sort();
    const functions = [...new Set(centers.flatMap((center) => [...seeds[center].keys()]))];
    const loads = new Float64Array(2 * functions.length * unknowns.length);
    unknowns.forEach((k, place) => (places[k] = place));
    for (const center of centers)
      for (const [unknown, parts] of seeds[center])
        parts.forEach((part, j) =>
          part.forEach(
            (value, row) =>
              places[row] >= 0 &&
              (loads[(2 * functions.indexOf(unknown) + j) * unknowns.length + places[row]] += value),
          ),
        );
    for (const k of unknowns) places[k] = -1;
    return { unknowns, loads, functions };
  });
}

function systemOf({ matrices, constraints, nested: { fine } }: CorrectorProblem): FineSystem {
  return {
    matrices,
    constraints: transpose(constraints),
    positions: { dimension: fine.mesh.dimension, points: fine.points },
  };
}

function gathered(
  problem: CorrectorProblem,
  patches: readonly Patch[],
  { solutions, problems }: PatchSolutions,
): Corrected {
  const {
    nested: { fine, prolongation },
    prescribed,
    unknownOf,
    matrices,
    lift,
  } = problem;
  const size = Math.max(0, ...unknownOf.map((unknown) => unknown + 1));
  const shares = Array.from({ length: size + 1 }, (): number[][] => []);
  patches.forEach(({ functions }, p) => functions.forEach((unknown, f) => shares.at(unknown)?.push([p, f])));
  const summed = (unknown: number, sums: readonly Float64Array[]): Set<number> => {
    const rows = new Set<number>();
    for (const [p, f] of shares.at(unknown) ?? []) {
      const { unknowns } = patches[p];
      for (let i = 0, n = unknowns.length; i < n; i++) {
        rows.add(unknowns[i]);
        for (let j = 0; j < 2; j++) sums[j][unknowns[i]] += solutions[p][(2 * f + j) * n + i];
      }
    }
    return rows;
  };
  const data = [0, 1].map((j) => lift[j]?.slice() ?? new Float64Array(fine.size));
  summed(-1, data);
  const [hats, sums] = [transpose(prolongation), [0, 1, 2].map(() => new Float64Array(fine.size))];
  const columns = [...unknownOf.keys()]
    .filter((large) => unknownOf[large] >= 0)
    .map((large) => {
      const rows = summed(unknownOf[large], sums);
      for (let k = hats.rowStart[large]; k < hats.rowStart[large + 1]; k++) {
        if (prescribed[hats.columns[k]]) continue;
        rows.add(hats.columns[k]);
        sums[0][hats.columns[k]] += sums[2][hats.columns[k]] = hats.values[k];
      }
      const sorted = Int32Array.from(rows).sort();
      const values = sums.map((sum) => Float64Array.from(sorted, (row) => sum[row]));
      for (const sum of sums) for (const row of sorted) sum[row] = 0;
      return { sorted, values };
    });
  const rowStart = new Int32Array(size + 1);
  columns.forEach(({ sorted }, k) => (rowStart[k + 1] = rowStart[k] + sorted.length));
  const indices = new Int32Array(rowStart[size]);
  columns.forEach(({ sorted }, k) => indices.set(sorted, rowStart[k]));
  const [real, imaginary, plain] = [0, 1, 2].map((j) => {
    const values = new Float64Array(indices.length);
    columns.forEach((column, k) => values.set(column.values[j], rowStart[k]));
    return transpose({ size, width: fine.size, rowStart, columns: indices, values });
  });
  return { basis: matrices.length > 1 ? [real, imaginary] : [real], plain, data, problems };
}

export async function correct(problem: CorrectorProblem, context: Context): Promise<Corrected> {
  const patches = patchesOf(problem);
  const solutions = await solveConstrained(systemOf(problem), patches, context);
  context.progress('Assembling the coarse problem');
  return gathered(problem, patches, solutions);
}

/** For a problem as small as a cell. */
export function correctHere(problem: CorrectorProblem): Corrected {
  const patches = patchesOf(problem);
  return gathered(problem, patches, solveConstrainedHere(systemOf(problem), patches));
}
