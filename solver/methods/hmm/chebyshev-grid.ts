export type Columns = readonly Float64Array[];

export function extremesOf(values: Float64Array): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (let k = 0; k < values.length; k++) {
    least = Math.min(least, values[k]);
    most = Math.max(most, values[k]);
  }
  return [least, most];
}

/** Of the barycentric formula, and also of the highest Chebyshev coefficient. */
function signedWeight(j: number, degree: number): number {
  return (j % 2 ? -1 : 1) * (j % degree === 0 ? 0.5 : 1);
}

/** The Chebyshev-Lobatto grid over some axes of the box around the points, with a degree for each. The first runs fastest. */
export class ChebyshevGrid {
  readonly nodes: Float64Array[];
  private readonly lines: Float64Array[];
  private readonly strides: number[];

  constructor(
    points: Columns,
    private readonly axes: readonly number[],
    private readonly degrees: readonly number[],
  ) {
    this.lines = axes.map((axis, k) => {
      const [from, to] = extremesOf(points[axis]);
      return new Float64Array(degrees[k] + 1).map(
        (_, j) => from + ((to - from) * (1 - Math.cos(Math.PI * (j / degrees[k])))) / 2,
      );
    });
    this.strides = degrees.reduce((strides, degree, k) => [...strides, strides[k] * (degree + 1)], [1]);
    this.nodes = points.map(([first], axis) => {
      const k = axes.indexOf(axis);
      return new Float64Array(this.strides[axes.length]).map((_, node) =>
        k < 0 ? first : this.lines[k][this.indexOf(node, k)],
      );
    });
  }

  /** Which of the axes has the largest last coefficient, and so most needs a higher degree. */
  roughest(values: Columns): number {
    const tails = this.degrees.map((degree, k) => {
      let largest = 0;
      for (const column of values) {
        for (let node = 0; node < column.length; node++) {
          if (this.indexOf(node, k) > 0) continue;
          let sum = 0;
          for (let j = 0; j <= degree; j++) sum += signedWeight(j, degree) * column[node + j * this.strides[k]];
          largest = Math.max(largest, Math.abs(sum) / degree);
        }
      }
      return largest;
    });
    return Math.max(0, tails.indexOf(Math.max(...tails)));
  }

  /** By the barycentric formula, one axis after another. */
  interpolate(values: Columns, points: Columns): Float64Array[] {
    const { axes, lines, degrees } = this;
    const results = values.map(() => new Float64Array(points[0].length));
    const weights = lines.map((line) => new Float64Array(line.length));
    const sums = new Float64Array(this.nodes[0].length);
    for (let p = 0; p < points[0].length; p++) {
      for (let k = 0; k < axes.length; k++) weigh(lines[k], degrees[k], points[axes[k]][p], weights[k]);
      for (let column = 0; column < values.length; column++) {
        let count = sums.length;
        for (let k = 0; k < axes.length; k++)
          contract(k === 0 ? values[column] : sums, weights[k], (count /= degrees[k] + 1), sums);
        results[column][p] = (axes.length > 0 ? sums : values[column])[0];
      }
    }
    return results;
  }

  private indexOf(node: number, k: number): number {
    return Math.floor(node / this.strides[k]) % (this.degrees[k] + 1);
  }
}

function weigh(line: Float64Array, degree: number, x: number, weights: Float64Array): void {
  let total = 0;
  for (let j = 0; j <= degree; j++) total += weights[j] = signedWeight(j, degree) / (x - line[j] || 1e-200);
  for (let j = 0; j <= degree; j++) weights[j] /= total;
}

function contract(source: Float64Array, weights: Float64Array, count: number, sums: Float64Array): void {
  for (let i = 0, at = 0; i < count; i++) {
    let sum = 0;
    for (let j = 0; j < weights.length; j++) sum += weights[j] * source[at++];
    sums[i] = sum;
  }
}
