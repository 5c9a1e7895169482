import { cutCost, type Graph, LEFT, PLACED, RIGHT, SEPARATOR } from './graph.js';

/**
 * Where to search from after each search. The flank, an end of the middle level, lies in another direction. A search from
 * the whole far level has flat levels where one from a vertex has bent ones.
 */
const THOROUGH = ['far vertex', 'flank', 'far level', 'flank', 'far level', 'far vertex', 'stop'];
const QUICK = ['far vertex', 'flank', 'far level', 'stop'];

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

  /** Marks the sides of the best cut, and returns its cost: infinite, with nothing marked, if there is none. */
  cut(from: number, to: number): number {
    const { vertices } = this.graph;
    const { queue, level } = this;
    const size = to - from;
    queue[0] = vertices[from];
    let roots = 1;
    let best = Infinity;
    for (const next of size > 500 ? THOROUGH : QUICK) {
      for (let k = from; k < to; k++) level[vertices[k]] = -1;
      const reached = this.search(roots);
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
      let first = next === 'flank' ? size >> 1 : size - 1;
      if (next !== 'far vertex') while (first > 0 && level[queue[first - 1]] === level[queue[first]]) first--;
      roots = next === 'far level' ? size - first : 1;
      queue.copyWithin(0, first, first + roots);
    }
    return best;
  }

  /** Extends the roots at the start of the queue to all that they reach, and returns how many those are. */
  private search(roots: number): number {
    const { rowStart, columns, side } = this.graph;
    const { queue, level } = this;
    for (let k = 0; k < roots; k++) level[queue[k]] = 0;
    let length = roots;
    for (let head = 0; head < length; head++) {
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
      this.queue[0] = vertices[k];
      const count = this.search(1);
      for (let i = 0; i < count; i++) side[this.queue[i]] = lighter;
      weights[lighter] += count;
    }
    return 0;
  }
}
