import { cutCost, type Graph, LEFT, PLACED, RIGHT, SEPARATOR } from './graph.js';

/**
 * Cuts parts along the levels of breadth-first searches from outlying vertices, which needs no positions.
 * George and Liu, "An automatic nested dissection algorithm for irregular finite element problems", 1978.
 */
export class Levels {
  private readonly level: Int32Array;
  private readonly queue: Int32Array;

  constructor(private readonly graph: Graph) {
    this.level = new Int32Array(graph.size);
    this.queue = new Int32Array(graph.size);
  }

  /** Marks the sides of a cut that costs less than `best`, if there is one, and returns the lower of the two costs. */
  cut(from: number, to: number, best: number): number {
    const { vertices } = this.graph;
    const { queue, level } = this;
    const size = to - from;
    let root = vertices[from];
    for (let attempt = 0; attempt < (size > 500 ? 5 : 3); attempt++) {
      for (let k = from; k < to; k++) level[vertices[k]] = -1;
      const reached = this.search(root, 0);
      if (reached < size) return this.cutBetweenComponents(from, to, reached);
      let middle = -1;
      for (let start = 0, end = 0; start < size; start = end) {
        while (end < size && level[queue[end]] === level[queue[start]]) end++;
        const cost = cutCost(start, size - end, end - start);
        if (cost >= best) continue;
        best = cost;
        middle = start;
      }
      if (middle >= 0) this.mark(size, level[queue[middle]]);
      // In turn, the far end of this search and an end of its middle level, which lies in another direction.
      let next = size - 1;
      if (attempt % 2 === 1) for (next = size >> 1; next > 0 && level[queue[next - 1]] === level[queue[next]];) next--;
      root = queue[next];
    }
    return best;
  }

  /** Appends the component of `root` to the queue, and returns the queue's new length. */
  private search(root: number, length: number): number {
    const { rowStart, columns, side } = this.graph;
    const { queue, level } = this;
    level[root] = 0;
    queue[length] = root;
    for (let head = length++; head < length; head++) {
      const v = queue[head];
      const next = level[v] + 1;
      for (let e = rowStart[v], end = rowStart[v + 1]; e < end; e++) {
        const w = columns[e];
        if (level[w] >= 0 || side[w] === PLACED) continue;
        level[w] = next;
        queue[length++] = w;
      }
    }
    return length;
  }

  private mark(size: number, middle: number): void {
    const { side } = this.graph;
    const { queue, level } = this;
    for (let k = 0; k < size; k++) {
      const v = queue[k];
      side[v] = level[v] < middle ? LEFT : level[v] > middle ? RIGHT : SEPARATOR;
    }
  }

  /** Deals each component to the lighter side, so that many small ones do not make the recursion deep. */
  private cutBetweenComponents(from: number, to: number, reached: number): number {
    const { vertices, side } = this.graph;
    const weights = [reached, 0];
    for (let k = 0; k < reached; k++) side[this.queue[k]] = LEFT;
    for (let k = from; k < to; k++) {
      if (this.level[vertices[k]] >= 0) continue;
      const lighter = weights[LEFT] < weights[RIGHT] ? LEFT : RIGHT;
      const count = this.search(vertices[k], 0);
      for (let i = 0; i < count; i++) side[this.queue[i]] = lighter;
      weights[lighter] += count;
    }
    return 0;
  }
}
