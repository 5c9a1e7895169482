import type { Field, FieldMesh } from '../../../solver/run/result.js';
import type { Pair } from './viewport.js';

/** The cells of a 1D mesh from left to right, however they are numbered. */
export class Line {
  private readonly cells: Int32Array;
  private readonly lefts: Int32Array;
  private readonly rights: Int32Array;
  private readonly points: Float64Array;

  constructor({ points, blocks }: FieldMesh) {
    const ends = new Int32Array(blocks.reduce((count, { vertices }) => count + vertices.length, 0));
    blocks.reduce((start, { vertices }) => (ends.set(vertices, start), start + vertices.length), 0);
    const flipped = (cell: number): number => Number(points[ends[2 * cell]] > points[ends[2 * cell + 1]]);
    const left = (cell: number): number => ends[2 * cell + flipped(cell)];
    const middle = (cell: number): number => points[ends[2 * cell]] + points[ends[2 * cell + 1]];
    this.points = points;
    this.cells = new Int32Array(ends.length / 2).map((_, cell) => cell);
    const unordered = this.cells.some((cell) => cell > 0 && middle(cell) < middle(cell - 1));
    if (unordered) this.cells.sort((one, other) => middle(one) - middle(other));
    this.lefts = this.cells.map(left);
    this.rights = this.cells.map((cell) => ends[2 * cell + 1 - flipped(cell)]);
  }

  /**
   * The graph over `view` as polylines of (fraction of the view, value), broken where a value is missing.
   * Of the points in each of `columns` it keeps the first, least, greatest and last, which draws the same pixels.
   */
  trace(values: ArrayLike<number>, location: Field['location'], view: Pair, columns: number): Pair[][] {
    const { points, cells, lefts, rights } = this;
    const lines: Pair[][] = [];
    const width = view[1] - view[0];
    let line: Pair[] = [];
    let column = NaN;
    let [x0, y0, x1, y1, least, greatest] = [0, 0, 0, 0, 0, 0];
    const flush = (): void => {
      if (Number.isNaN(column)) return;
      line.push([x0, y0]);
      if (least < Math.min(y0, y1)) line.push([x0, least]);
      if (greatest > Math.max(y0, y1)) line.push([x1, greatest]);
      if (x1 !== x0 || y1 !== y0) line.push([x1, y1]);
      column = NaN;
    };
    const add = (x: number, y: number): void => {
      x = (x - view[0]) / width;
      if (Math.floor(x * columns) !== column) {
        flush();
        [column, x0, y0, least, greatest] = [Math.floor(x * columns), x, y, y, y];
      }
      x1 = x;
      y1 = y;
      if (y < least) least = y;
      if (y > greatest) greatest = y;
    };
    let reached = NaN;
    for (let k = this.firstReaching(view[0]); k < cells.length && points[lefts[k]] <= view[1]; k++) {
      const from = values[location === 'cell' ? cells[k] : lefts[k]];
      const to = values[location === 'cell' ? cells[k] : rights[k]];
      if (!Number.isFinite(from) || !Number.isFinite(to)) {
        reached = NaN;
        continue;
      }
      if (!(Math.abs(points[lefts[k]] - reached) * columns < width / 100)) {
        flush();
        lines.push((line = []));
      }
      const left = points[lefts[k]];
      reached = points[rights[k]];
      if (left >= view[0]) add(left, from);
      else add(view[0], from + ((view[0] - left) / (reached - left)) * (to - from));
      if (reached <= view[1]) add(reached, to);
      else add(view[1], from + ((view[1] - left) / (reached - left)) * (to - from));
    }
    flush();
    return lines;
  }

  private firstReaching(x: number): number {
    let [low, high] = [0, this.cells.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.points[this.rights[middle]] < x) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
