const leafSize = 8;

/** A hierarchy of bounding boxes. It halves space and not counts, so its depth follows the local size of the items. */
export class BoxTree {
  private readonly items: Int32Array;
  /** For each node, its lower and then its upper corner. */
  private readonly bounds: number[] = [];
  /** For each node: its range of `items`, and its second child or 0. The first child follows its parent. */
  private readonly links: number[] = [];
  private readonly stack: number[] = [];

  /** `boxes` has the lower and then the upper corner of each item. */
  constructor(
    private readonly boxes: Float64Array,
    private readonly dimension: number,
  ) {
    const d = dimension;
    this.items = new Int32Array(boxes.length / (2 * d));
    const centers = new Float64Array(boxes.length / 2);
    for (let item = 0; item < this.items.length; item++) {
      this.items[item] = item;
      for (let a = 0; a < d; a++) centers[item * d + a] = (boxes[2 * item * d + a] + boxes[(2 * item + 1) * d + a]) / 2;
    }
    this.build(centers, 0, this.items.length);
  }

  /** The items whose boxes meet the given one. The search ends once it has more than `limit`. */
  overlapping(lower: ArrayLike<number>, upper: ArrayLike<number>, limit = Infinity): number[] {
    const { bounds, boxes, links, items, stack, dimension: d } = this;
    const found: number[] = [];
    stack[0] = 0;
    nodes: for (let top = 1; top > 0 && found.length <= limit;) {
      const node = stack[--top];
      for (let a = 0, at = 2 * d * node; a < d; a++, at++) {
        if (bounds[at] > upper[a] || bounds[at + d] < lower[a]) continue nodes;
      }
      if (links[3 * node + 2] > 0) {
        stack[top++] = links[3 * node + 2];
        stack[top++] = node + 1;
        continue;
      }
      for (let k = links[3 * node]; k < links[3 * node + 1]; k++) {
        let a = 0;
        for (let at = 2 * d * items[k]; a < d && boxes[at] <= upper[a] && boxes[at + d] >= lower[a]; at++) a++;
        if (a === d) found.push(items[k]);
      }
    }
    return found;
  }

  /** The least distance from the point to an item: to its box, unless `measure` knows better. */
  distance(point: ArrayLike<number>, measure = (item: number): number => this.gap(this.boxes, item, point)): number {
    const { bounds, links, items } = this;
    let least = Infinity;
    const visit = (node: number): void => {
      if (!(this.gap(bounds, node, point) < least)) return;
      const second = links[3 * node + 2];
      if (second === 0) {
        for (let k = links[3 * node]; k < links[3 * node + 1]; k++) least = Math.min(least, measure(items[k]));
        return;
      }
      const isFirstNearer = this.gap(bounds, node + 1, point) <= this.gap(bounds, second, point);
      visit(isFirstNearer ? node + 1 : second);
      visit(isFirstNearer ? second : node + 1);
    };
    visit(0);
    return least;
  }

  private gap(boxes: ArrayLike<number>, index: number, point: ArrayLike<number>): number {
    const d = this.dimension;
    let square = 0;
    for (let a = 0, at = 2 * d * index; a < d; a++, at++) {
      square += Math.max(0, boxes[at] - point[a], point[a] - boxes[at + d]) ** 2;
    }
    return Math.sqrt(square);
  }

  private build(centers: Float64Array, start: number, end: number): number {
    const { bounds, boxes, links, items, dimension: d } = this;
    const node = links.push(start, end, 0) / 3 - 1;
    const at = bounds.length;
    for (let a = 0; a < 2 * d; a++) bounds.push(a < d ? Infinity : -Infinity);
    const include = (source: ArrayLike<number>, index: number): void => {
      for (let a = 0; a < d; a++) {
        bounds[at + a] = Math.min(bounds[at + a], source[2 * d * index + a]);
        bounds[at + d + a] = Math.max(bounds[at + d + a], source[2 * d * index + d + a]);
      }
    };
    if (end - start <= leafSize) for (let k = start; k < end; k++) include(boxes, items[k]);
    else {
      const middle = this.partition(centers, start, end);
      include(bounds, this.build(centers, start, middle));
      include(bounds, (links[3 * node + 2] = this.build(centers, middle, end)));
    }
    return node;
  }

  /** Parts the items at the middle of the axis along which a sample of their centers spreads most. */
  private partition(centers: Float64Array, start: number, end: number): number {
    const { items, dimension: d } = this;
    const step = Math.ceil((end - start) / 61);
    let [axis, widest, cut] = [0, -1, 0];
    for (let a = 0; a < d; a++) {
      let low = Infinity;
      let high = -Infinity;
      for (let k = start; k < end; k += step) {
        low = Math.min(low, centers[k * d + a]);
        high = Math.max(high, centers[k * d + a]);
      }
      if (high - low > widest) [axis, widest, cut] = [a, high - low, (low + high) / 2];
    }
    let middle = start;
    for (let k = start; k < end; k++) {
      if (!(centers[k * d + axis] < cut)) continue;
      const item = items[k];
      items[k] = items[middle];
      items[middle] = item;
      for (let a = 0; a < d; a++) {
        const center = centers[k * d + a];
        centers[k * d + a] = centers[middle * d + a];
        centers[middle * d + a] = center;
      }
      middle++;
    }
    return middle > start && middle < end ? middle : (start + end) >> 1;
  }
}
