import { cutCost, type Graph, LEFT, RIGHT, SEPARATOR } from './graph.js';

/** Separator vertices that would pull in more neighbors than this share the last bucket. */
const BUCKETS = 32;

/**
 * Shrinks vertex separators. A pass moves separator vertices to one side, those first that pull the fewest neighbors in
 * from the other, also through worse states, and returns to the best state that it met.
 * Ashcraft and Liu, "A partition improvement algorithm for generalized nested dissection", 1994.
 */
export class Refinement {
  /** For a separator vertex, its neighbors on the side that is shrinking. */
  private readonly pull: Int32Array;
  /** The changes of a pass: v for a vertex that left the separator, ~v for one that joined it. */
  private readonly log: Int32Array;
  private readonly buckets: number[][] = Array.from({ length: BUCKETS }, () => []);
  private readonly weights = new Int32Array(3);
  private separator: number[] = [];

  constructor(private readonly graph: Graph) {
    this.pull = new Int32Array(graph.size);
    this.log = new Int32Array(2 * graph.size);
  }

  /** Improves the cut that is marked on a part, and returns its cost. */
  refine(from: number, to: number): number {
    const { vertices, side } = this.graph;
    const { weights } = this;
    let right = 0;
    this.separator = [];
    for (let k = from; k < to; k++) {
      const v = vertices[k];
      right += side[v] & RIGHT;
      if (side[v] === SEPARATOR) this.separator.push(v);
    }
    weights[LEFT] = to - from - right - this.separator.length;
    weights[RIGHT] = right;
    weights[SEPARATOR] = this.separator.length;
    let growing = weights[LEFT] < weights[RIGHT] ? LEFT : RIGHT;
    for (let pass = 0, idle = 0; pass < 20 && idle < 2; pass++, growing = 1 - growing) {
      idle = this.pass(growing) ? 0 : idle + 1;
    }
    return this.cost();
  }

  private cost(): number {
    return cutCost(this.weights[LEFT], this.weights[RIGHT], this.weights[SEPARATOR]);
  }

  private enqueue(v: number, shrinking: number): void {
    const { rowStart, columns, side } = this.graph;
    let count = 0;
    for (let e = rowStart[v], end = rowStart[v + 1]; e < end; e++) if (side[columns[e]] === shrinking) count++;
    this.pull[v] = count;
    this.buckets[Math.min(count, BUCKETS - 1)].push(v);
  }

  private dequeue(): number {
    // A vertex whose pull has dropped is also in an earlier bucket, so it has moved when its old entry comes up.
    for (let b = 0; b < BUCKETS; b++) {
      const bucket = this.buckets[b];
      for (let v = bucket.pop(); v !== undefined; v = bucket.pop()) if (this.graph.side[v] === SEPARATOR) return v;
    }
    return -1;
  }

  private pass(growing: number): boolean {
    const { rowStart, columns, side } = this.graph;
    const { pull, log, buckets, separator } = this;
    const shrinking = 1 - growing;
    for (const v of separator) this.enqueue(v, shrinking);
    const patience = 2 * separator.length;
    let best = this.cost();
    let kept = 0;
    let length = 0;
    for (let v = this.dequeue(), idle = 0; v >= 0 && idle++ < patience; v = this.dequeue()) {
      this.move(v, growing);
      log[length++] = v;
      for (let e = rowStart[v], end = rowStart[v + 1]; e < end; e++) {
        const w = columns[e];
        if (side[w] !== shrinking) continue;
        for (let f = rowStart[w], stop = rowStart[w + 1]; f < stop; f++) {
          const u = columns[f];
          if (side[u] === SEPARATOR && --pull[u] < BUCKETS - 1) buckets[pull[u]].push(u);
        }
        this.move(w, SEPARATOR);
        log[length++] = ~w;
        this.enqueue(w, shrinking);
      }
      const cost = this.cost();
      if (cost >= best) continue;
      best = cost;
      kept = length;
      idle = 0;
    }
    for (const bucket of buckets) if (bucket.length > 0) bucket.length = 0;
    while (length > kept) {
      const change = log[--length];
      if (change < 0) this.move(~change, shrinking);
      else this.move(change, SEPARATOR);
    }
    if (kept === 0) return false;
    for (let k = 0; k < kept; k++) if (log[k] < 0) separator.push(~log[k]);
    this.separator = separator.filter((v) => side[v] === SEPARATOR);
    return true;
  }

  private move(v: number, to: number): void {
    this.weights[this.graph.side[v]]--;
    this.weights[to]++;
    this.graph.side[v] = to;
  }
}
