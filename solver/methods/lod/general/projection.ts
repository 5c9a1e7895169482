/** The projections of a scalar onto the coarse functions, in whose kernel the correctors lie. */
import { Cholesky } from '../../../algebra/cholesky.js';
import { fromRows, product, type Rectangular } from '../../../algebra/rectangular.js';
import { inverted } from '../../../algebra/small-matrix.js';
import { diagonalMatrix, submatrix } from '../../../algebra/sparse.js';
import { Points } from '../../../assembly/points.js';
import { gaussRule } from '../../../element/quadrature.js';
import type { Neighborhood } from '../../correctors/patches.js';
import { addEntry, entryOf, type Nested } from './transfer.js';

type Row = Map<number, number>;

export function keptRows(matrix: Rectangular, keeps: (row: number) => boolean): Rectangular {
  const chosen = Int32Array.from({ length: matrix.size }, (_, row) => row).filter(keeps);
  return product({ ...diagonalMatrix(new Float64Array(chosen.length).fill(1)), columns: chosen }, matrix);
}

/** For each coarse cell and each of its functions: the integrals of the fine functions against that. */
function momentsOf({ coarse, fine, children, prolongation }: Nested): Row[][] {
  const points = new Points(fine, (shape) => gaussRule(shape, 2));
  const unit = [{ test: 0, trial: 0, values: new Float64Array(points.count).fill(1) }];
  const entries = new Float64Array(64);
  return children.map((cells, parent) => {
    const large = [...coarse.functionsOn(parent)];
    const moments = large.map((): Row => new Map());
    for (const cell of cells) {
      const own = fine.functionsOn(cell);
      points.elementMatrix(cell, unit, entries);
      large.forEach((k, a) =>
        own.forEach((row, i) =>
          own.forEach((column, j) =>
            addEntry(moments[a], column, entryOf(prolongation, row, k) * entries[i * own.length + j]),
          ),
        ),
      );
    }
    return moments;
  });
}

/** A row for each coarse function. Those of `global` are its moments, which `coefficientsOf` takes to its values. */
export function projectionOf(pair: Nested, neighborhood: Neighborhood, kind = 'averaged'): Rectangular {
  const { coarse, fine, prolongation } = pair;
  const moments = momentsOf(pair);
  const add = (row: Row, factor: number, other: Row): void =>
    other.forEach((value, column) => addEntry(row, column, factor * value));
  const momentsOn = (cells: readonly number[]): Map<number, Row> => {
    const sums = new Map<number, Row>();
    for (const cell of cells)
      coarse
        .functionsOn(cell)
        .forEach((k, a) => add(sums.get(k) ?? (sums.set(k, new Map()).get(k) as Row), 1, moments[cell][a]));
    return sums;
  };
  /** Adds the value at a vertex of the projection in L2 on some cells. */
  const addProjection = (row: Row, factor: number, vertex: number, cells: readonly number[]): void => {
    const sums = momentsOn(cells);
    const [large, rows] = [[...sums.keys()], [...sums.values()]];
    const gram = rows.flatMap((moment) =>
      large.map((k) => [...moment].reduce((sum, [i, value]) => sum + value * entryOf(prolongation, i, k), 0)),
    );
    const inverse = inverted(gram, large.length);
    rows.forEach((moment, b) => add(row, factor * inverse[large.indexOf(vertex) * large.length + b], moment));
  };
  const rows = Array.from({ length: coarse.size }, (_, vertex) => {
    const [cells, row]: [readonly number[], Row] = [neighborhood.elementsAt(vertex), new Map()];
    if (kind === 'global') return momentsOn(cells).get(vertex);
    if (kind === 'averaged') for (const cell of cells) addProjection(row, 1 / cells.length, vertex, [cell]);
    else if (cells.length > 0) addProjection(row, 1, vertex, cells);
    return row;
  });
  return fromRows(rows, fine.size);
}

/** In place, from the moments against the coarse functions that are not held to the coefficients of those. */
export function coefficientsOf(
  moments: Rectangular,
  { prolongation }: Nested,
  held: Uint8Array,
  vectors: readonly Float64Array[],
): void {
  const mass = submatrix(
    product(moments, prolongation),
    Int32Array.from(held.keys()).filter((k) => !held[k]),
  );
  const cholesky = new Cholesky(mass);
  cholesky.factor(mass.values);
  for (const vector of vectors) cholesky.solve(vector);
}
