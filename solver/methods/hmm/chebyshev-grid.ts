export type Columns = readonly Float64Array[];

/** The Chebyshev-Lobatto grid over some axes of the box around the points. The first axis runs fastest. */
export class ChebyshevGrid {
  readonly nodes: Float64Array[];
  private readonly lines: Float64Array[];

  constructor(
    points: Columns,
    private readonly axes: readonly number[],
    private readonly degree: number,
  ) {
    this.lines = axes.map((axis) => {
      const [from, to] = extremesOf(points[axis]);
      return new Float64Array(degree + 1).map(
        (_, j) => from + ((to - from) * (1 - Math.cos(Math.PI * (j / degree)))) / 2,
      );
    });
    this.nodes = points.map(([first], axis) => {
      const k = axes.indexOf(axis);
      return new Float64Array((degree + 1) ** axes.length).map((_, node) =>
        k < 0 ? first : this.lines[k][Math.floor(node / (degree + 1) ** k) % (degree + 1)],
      );
    });
  }

  /** By the barycentric formula, one axis after another. */
  interpolate(values: Columns, points: Columns): Float64Array[] {
    const { axes, lines, degree } = this;
    const n = degree + 1;
    const results = values.map(() => new Float64Array(points[0].length));
    const weights = axes.map(() => new Float64Array(n));
    const sums = new Float64Array(this.nodes[0].length);
    for (let p = 0; p < points[0].length; p++) {
      for (let k = 0; k < axes.length; k++) {
        let total = 0;
        for (let j = 0; j < n; j++) {
          const weight = (j % 2 ? -1 : 1) * (j % degree === 0 ? 0.5 : 1);
          total += weights[k][j] = weight / (points[axes[k]][p] - lines[k][j] || 1e-200);
        }
        for (let j = 0; j < n; j++) weights[k][j] /= total;
      }
      for (let column = 0; column < values.length; column++) {
        let source = values[column];
        for (let k = 0, count = source.length / n; k < axes.length; k++, count /= n, source = sums) {
          const weight = weights[k];
          for (let i = 0; i < count; i++) {
            let sum = 0;
            for (let j = 0; j < n; j++) sum += weight[j] * source[i * n + j];
            sums[i] = sum;
          }
        }
        results[column][p] = source[0];
      }
    }
    return results;
  }
}

export function extremesOf(values: Float64Array): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}
