/** Some of the boxes of a ruling as cells. Those left out take no memory, however many they are. */
import { boxCells, type GridCells, gridShape } from '../../mesh/grid.js';
import { combinations } from './boxes.js';
import { middleOf, type Ruling, widthOf } from './layout.js';

export interface Part {
  readonly points: Float64Array;
  readonly vertices: Int32Array;
}

/** `keeps` is asked once for each brick: one segment of each axis. Points and cells have x fastest. */
export function partOn(ruling: Ruling, cells: GridCells, keeps: (center: number[]) => boolean): Part {
  const d = ruling.length;
  const lines = ruling.map((segments) => [
    ...segments.flatMap((s) => Array.from({ length: s.count }, (_, k) => s.from + k * widthOf(s))),
    segments[segments.length - 1].to,
  ]);
  const isKept = combinations(ruling).map((brick) => keeps(brick.map(middleOf)));
  const [along] = ruling;
  const [ys = [0], zs = [0]] = ruling
    .slice(1)
    .map((axis) => axis.flatMap(({ count }, s) => Array<number>(count).fill(s)));
  const hasRun = (s: number, j: number, k: number): boolean =>
    isKept[s + along.length * (ys[j] + (ruling[1]?.length ?? 1) * zs[k])] === true;
  const [ny, nz] = [lines[1]?.length ?? 1, lines[2]?.length ?? 1];

  // For each row of points and each segment along it, the number of the segment's first point.
  const firsts = new Int32Array(ny * nz * along.length);
  const points: number[] = [];
  let runs = 0;
  for (let row = 0; row < ny * nz; row++) {
    const [j, k] = [row % ny, Math.floor(row / ny)];
    const rest = [j, k].slice(0, d - 1).map((index, axis) => lines[axis + 1][index]);
    let [line, hasStart] = [0, false];
    along.forEach(({ count }, s) => {
      const isUsed = hasRun(s, j, k) || hasRun(s, j - 1, k) || hasRun(s, j, k - 1) || hasRun(s, j - 1, k - 1);
      firsts[row * along.length + s] = points.length / d - Number(hasStart);
      if (isUsed) for (let i = Number(hasStart); i <= count; i++) points.push(lines[0][line + i], ...rest);
      if (hasRun(s, j, k)) runs += count;
      [line, hasStart] = [line + count, isUsed];
    });
  }

  const pattern = boxCells(gridShape(d, cells)).flat();
  const vertices = new Int32Array(runs * pattern.length);
  for (let row = 0, at = 0; row < ny * nz; row++) {
    along.forEach(({ count }, s) => {
      if (!hasRun(s, row % ny, Math.floor(row / ny))) return;
      const corners = pattern.map((c) => firsts[(row + ((c >> 1) & 1) + ny * (c >> 2)) * along.length + s] + (c & 1));
      for (let i = 0; i < count; i++) for (const corner of corners) vertices[at++] = corner + i;
    });
  }
  return { points: Float64Array.from(points), vertices };
}
