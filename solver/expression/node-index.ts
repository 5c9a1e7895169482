import type { Node, Scalar } from './graph.js';

type Key = Omit<Node, 'depends'>;

function textOf({ operation, operands, value, variable, axis, table }: Key): string {
  if (variable) return JSON.stringify(Object.entries(variable).sort());
  return `${operation} ${operands.length > 0 ? operands.join() : value} ${axis ?? table?.key ?? ''}`;
}

/** Nearly all nodes are such, and they are found without making a text. */
function isPlain({ operands, axis, table }: Key): boolean {
  return operands.length > 0 && axis === undefined && !table;
}

/** Finds the node that equals a given one. */
export class NodeIndex {
  private readonly byText = new Map<string, Scalar>();
  /** An open hash table of the plain nodes, at most half full. */
  private slots = new Int32Array(256).fill(-1);

  constructor(private readonly nodes: readonly Node[]) {
    nodes.forEach((_, scalar) => this.add(scalar));
  }

  find(key: Key): Scalar | undefined {
    if (!isPlain(key)) return this.byText.get(textOf(key));
    const scalar = this.slots[this.slotOf(key)];
    return scalar < 0 ? undefined : scalar;
  }

  /** In the order of the table. */
  add(scalar: Scalar): void {
    const { nodes } = this;
    if (2 * scalar >= this.slots.length) {
      this.slots = new Int32Array(4 * this.slots.length).fill(-1);
      for (let k = 0; k < scalar; k++) if (isPlain(nodes[k])) this.slots[this.slotOf(nodes[k])] = k;
    }
    if (isPlain(nodes[scalar])) this.slots[this.slotOf(nodes[scalar])] = scalar;
    else this.byText.set(textOf(nodes[scalar]), scalar);
  }

  /** Where it is, or would go. */
  private slotOf({ operation, operands }: Key): number {
    const { nodes, slots } = this;
    let hash = operation.charCodeAt(0) + 32 * operation.length;
    for (const operand of operands) hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + operand;
    hash = Math.imul(hash ^ (hash >>> 12), 0x297a2d39);
    for (let slot = hash >>> 8; ; slot++) {
      slot &= slots.length - 1;
      if (slots[slot] < 0) return slot;
      const other = nodes[slots[slot]];
      let same = other.operation === operation && other.operands.length === operands.length;
      for (let k = 0; same && k < operands.length; k++) same = other.operands[k] === operands[k];
      if (same) return slot;
    }
  }
}
