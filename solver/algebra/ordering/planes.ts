import { cutCost, type Graph, LEFT, PLACED, RIGHT, SEPARATOR } from './graph.js';

/** Where the unknowns lie, as a hint for the ordering. Points may repeat, and the graph may be periodic. */
export interface Positions {
  dimension: number;
  points: Float64Array;
}

/** Diagonal planes often beat the axes: on a five-point grid they halve the work. */
// prettier-ignore
const NORMALS = [
  [[1]],
  [[1, 0], [0, 1], [1, 1], [1, -1]],
  [
    [1, 0, 0], [0, 1, 0], [0, 0, 1],
    [1, 1, 0], [1, -1, 0], [1, 0, 1], [1, 0, -1], [0, 1, 1], [0, 1, -1],
    [1, 1, 1], [1, 1, -1], [1, -1, 1], [1, -1, -1],
  ],
];
const SAMPLES = 255;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Coordinates along an axis as integers, in fractions of a typical edge, so that a plane of a grid has one height. */
function latticeCoordinates(
  { size, rowStart, columns }: Graph,
  { dimension, points }: Positions,
  axis: number,
): Int32Array {
  let low = Infinity;
  let high = -Infinity;
  for (let v = 0; v < size; v++) {
    const x = points[v * dimension + axis];
    if (x < low) low = x;
    if (x > high) high = x;
  }
  const steps = new Float64Array(SAMPLES).map((_, k) => {
    const v = Math.floor(((k * GOLDEN) % 1) * size);
    let step = 0;
    for (let e = rowStart[v]; e < rowStart[v + 1]; e++) {
      step = Math.max(step, Math.abs(points[columns[e] * dimension + axis] - points[v * dimension + axis]));
    }
    return step;
  });
  let unit = (steps.sort()[SAMPLES >> 1] || high - low) / 2 ** 16;
  while ((high - low) / unit > 2 ** 28) unit *= 2;
  const coordinates = new Int32Array(size);
  for (let v = 0; v < size; v++) coordinates[v] = (points[v * dimension + axis] - low) / unit + 0.5;
  return coordinates;
}

/** Cuts parts by planes. Cuts are judged by the graph's edges, so those that wrap around a periodic box count too. */
export class Planes {
  /** For each normal and vertex, its height and the greatest height among its neighbors. */
  private readonly heights: Int32Array[];
  private readonly sample = new Int32Array(SAMPLES);
  /** The number of vertices below the plane that was tried last. */
  private below = 0;

  constructor(
    private readonly graph: Graph,
    positions: Positions,
  ) {
    const { size, rowStart, columns } = graph;
    const axes = Array.from({ length: Math.min(3, positions.dimension) }, (_, axis) =>
      latticeCoordinates(graph, positions, axis),
    );
    this.heights = NORMALS[axes.length - 1].map((normal) => {
      const heights = new Int32Array(2 * size);
      normal.forEach((weight, axis) => {
        const coordinates = axes[axis];
        if (weight) for (let v = 0; v < size; v++) heights[2 * v] += weight * coordinates[v];
      });
      for (let v = 0, e = 0; v < size; v++) {
        let reach = heights[2 * v];
        for (const end = rowStart[v + 1]; e < end; e++) reach = Math.max(reach, heights[2 * columns[e]]);
        heights[2 * v + 1] = reach;
      }
      return heights;
    });
  }

  /** Marks the sides of the best cut, and returns its cost: infinite, with nothing marked, if no plane cuts the part. */
  cut(from: number, to: number): number {
    const { vertices, side } = this.graph;
    let best = Infinity;
    let heights = this.heights[0];
    let level = 0;
    for (const candidate of this.heights) {
      let middle = this.mean(candidate, from, to);
      let cost = this.cost(candidate, middle, from, to);
      // On a graded mesh the mean is far from the median.
      if (Math.abs(this.below / (to - from) - 0.5) > 0.2) {
        const median = this.median(candidate, from, to);
        const other = this.cost(candidate, median, from, to);
        if (other < cost) [cost, middle] = [other, median];
      }
      if (cost >= best) continue;
      best = cost;
      heights = candidate;
      level = middle;
    }
    if (best === Infinity) return best;
    for (let k = from; k < to; k++) {
      const v = vertices[k];
      if (heights[2 * v] > level) side[v] = RIGHT;
      else side[v] = heights[2 * v + 1] > level && this.crosses(heights, level, v) ? SEPARATOR : LEFT;
    }
    return best;
  }

  /** The mean height, raised by half of its distance to a typical neighbor so that the separator straddles it. */
  private mean(heights: Int32Array, from: number, to: number): number {
    const { vertices } = this.graph;
    const stride = ((to - from) >> 10) | 1;
    let sum = 0;
    let count = 0;
    for (let k = from; k < to; k += stride, count++) sum += heights[2 * vertices[k]] + heights[2 * vertices[k] + 1];
    return Math.floor(sum / (2 * count)) | 0;
  }

  private median(heights: Int32Array, from: number, to: number): number {
    const sample = this.sample.subarray(0, Math.min(SAMPLES, to - from));
    for (let k = 0; k < sample.length; k++) {
      sample[k] = heights[2 * this.graph.vertices[from + Math.floor(((k * GOLDEN) % 1) * (to - from))]];
    }
    return sample.sort()[sample.length >> 1];
  }

  private cost(heights: Int32Array, level: number, from: number, to: number): number {
    const { vertices } = this.graph;
    let above = 0;
    let separator = 0;
    for (let k = from; k < to; k++) {
      const v = vertices[k];
      // Sign bits, since a branch on the side would often be mispredicted.
      const isAbove = (level - heights[2 * v]) >>> 31;
      above += isAbove;
      if ((level - heights[2 * v + 1]) >>> 31 !== isAbove && this.crosses(heights, level, v)) separator++;
    }
    this.below = to - from - above;
    return cutCost(this.below - separator, above, separator);
  }

  private crosses(heights: Int32Array, level: number, v: number): boolean {
    const { rowStart, columns, side } = this.graph;
    for (let e = rowStart[v], end = rowStart[v + 1]; e < end; e++) {
      if (heights[2 * columns[e]] > level && side[columns[e]] !== PLACED) return true;
    }
    return false;
  }
}
