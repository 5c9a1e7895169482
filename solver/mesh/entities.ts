/** Numbers the edges and faces of a mesh as they are met. Each is known by its two or three lowest vertices. */
export class EntityTable {
  count = 0;
  /** For each vertex, the last entity of which it is the lowest. */
  private readonly heads: Int32Array;
  /** For each entity: its second vertex, its third or -1, and the entity before it in the list. */
  private records = new Int32Array(3 * 1024);

  constructor(vertexCount: number) {
    this.heads = new Int32Array(vertexCount).fill(-1);
  }

  /** The entity's number; a new one gets the next. The vertices ascend. */
  index(first: number, second: number, third = -1): number {
    for (let e = this.heads[first]; e >= 0; e = this.records[3 * e + 2]) {
      if (this.records[3 * e] === second && this.records[3 * e + 1] === third) return e;
    }
    if (3 * this.count === this.records.length) {
      const grown = new Int32Array(2 * this.records.length);
      grown.set(this.records);
      this.records = grown;
    }
    const at = 3 * this.count;
    this.records[at] = second;
    this.records[at + 1] = third;
    this.records[at + 2] = this.heads[first];
    return (this.heads[first] = this.count++);
  }
}
