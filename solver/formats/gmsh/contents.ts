/** What a Gmsh file holds, in either format, gathered as it is read. */
import { type ElementType, elementTypes, refusalOf } from './element-types.js';
import type { Scanner } from './scanner.js';

export interface PhysicalName {
  readonly dimension: number;
  readonly tag: number;
  readonly name: string;
}

function grown<T extends Int32Array | Float64Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}

/** The elements of one type. Its arrays may be longer than `count` needs. */
export class ElementList {
  count = 0;
  /** Indices of nodes, in Gmsh's order. */
  nodes: Int32Array = new Int32Array(0);
  tags: Float64Array = new Float64Array(0);
  /** Indices into `Contents.labels`. */
  labels: Int32Array = new Int32Array(0);

  constructor(readonly type: ElementType) {}

  reserve(more: number): void {
    if (this.count + more <= this.tags.length) return;
    this.tags = grown(this.tags, this.count + more);
    this.labels = grown(this.labels, this.tags.length);
    this.nodes = grown(this.nodes, this.tags.length * this.type.size);
  }
}

export class Contents {
  nodeCount = 0;
  /** Three coordinates for each node. */
  points: Float64Array = new Float64Array(0);
  nodeTags: Float64Array = new Float64Array(0);
  readonly names: PhysicalName[] = [];
  readonly lists: Map<number, ElementList> = new Map();
  /** The sets of physical tags that elements have, each ascending. */
  readonly labels: (readonly number[])[] = [[]];
  private readonly labelNumbers = new Map([['', 0]]);
  /** The node of each tag: in an array as far as the tags are dense, and in a map beyond. */
  private dense: Int32Array = new Int32Array(0);
  private readonly sparse = new Map<number, number>();

  /** A sign on a physical tag only turns the elements around. */
  labelOf(physicalTags: readonly number[]): number {
    const tags = [...new Set(physicalTags.map(Math.abs))].filter(Boolean).sort((a, b) => a - b);
    const label = this.labelNumbers.get(tags.join()) ?? this.labels.push(tags) - 1;
    this.labelNumbers.set(tags.join(), label);
    return label;
  }

  reserveNodes(more: number): void {
    this.nodeTags = grown(this.nodeTags, this.nodeCount + more);
    this.points = grown(this.points, 3 * (this.nodeCount + more));
    if (this.sparse.size === 0) this.dense = grown(this.dense, 4 * (this.nodeCount + more) + 1024);
  }

  addNode(scanner: Scanner, tag: number): number {
    if (this.nodeOf(tag) >= 0) throw scanner.error(`node ${tag} is defined twice.`);
    if (tag >= 0 && tag < this.dense.length) this.dense[tag] = this.nodeCount + 1;
    else this.sparse.set(tag, this.nodeCount);
    this.nodeTags[this.nodeCount] = tag;
    return this.nodeCount++;
  }

  readPoint(scanner: Scanner, node: number): void {
    for (let axis = 0; axis < 3; axis++) this.points[3 * node + axis] = scanner.real();
  }

  listOf(scanner: Scanner, code: number): ElementList {
    const known = this.lists.get(code);
    if (known) return known;
    const type = elementTypes[code];
    if (!type) throw scanner.error(refusalOf(code));
    const list = new ElementList(type);
    this.lists.set(code, list);
    return list;
  }

  /** Reads the nodes of one element into a list that has room for it. */
  readElement(scanner: Scanner, list: ElementList, tag: number, label: number): void {
    const { nodes, type } = list;
    for (let i = 0, at = list.count * type.size; i < type.size; i++) {
      const nodeTag = scanner.size();
      const node = this.nodeOf(nodeTag);
      if (node < 0) throw scanner.error(`element ${tag} has the node ${nodeTag}, which no $Nodes before it defines.`);
      nodes[at++] = node;
    }
    list.tags[list.count] = tag;
    list.labels[list.count++] = label;
  }

  private nodeOf(tag: number): number {
    return tag >= 0 && tag < this.dense.length ? this.dense[tag] - 1 : (this.sparse.get(tag) ?? -1);
  }
}
