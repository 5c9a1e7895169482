/**
 * The first stage of the corrector engine: each coarse element is reduced to its skeleton and its constraints.
 *
 * A function that has least energy under the constraints is known on an element from its state: its values b on the
 * element's rim, and the multipliers λ. Inside, it is u = −K⁻¹ (K b + Cᵀ λ). The condensed matrix S takes a state to the
 * forces on the rim and to the element's share C u of the constraints.
 */
import { packed, PartialCholesky, type Scatter } from '../../algebra/partial-cholesky.js';
import { cliqueTree } from '../../algebra/symbolic/clique-tree.js';
import { type ElementMesh, type Kind, type Layout, localSize, stateSize } from './elements.js';
import { Kinds } from './kinds.js';

function scattersOf({ pattern, rows }: Layout, factor: PartialCholesky): Scatter[] {
  const { size, rowStart, columns } = pattern;
  const [sources, targets]: number[][] = [[], []];
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1] && columns[k] <= row; k++) {
      sources.push(k);
      targets.push(factor.place(row, columns[k]));
    }
  }
  const all = new Int32Array(rows * size).map((_, k) => k);
  return [
    { sources: Int32Array.from(sources), targets: Int32Array.from(targets) },
    { sources: all, targets: all.map((k) => factor.place(size + Math.floor(k / size), k % size)) },
  ];
}

interface Slot {
  readonly factor: PartialCholesky;
  readonly copy: number;
}

/** Numbers in one piece of memory, unless a single matrix has more. */
const slabLength = 2 ** 19;

/** The factors of the kinds of one layout. They share all symbolic work. */
class Factors {
  /** For a factor that is not kept. */
  readonly scratch: Slot;
  private readonly scatters: readonly Scatter[];
  private last: Slot;
  private capacity = 1;

  constructor(layout: Layout) {
    const rows = Array.from({ length: layout.rows }, (_, row) => layout.pattern.size + row);
    const tree = cliqueTree({
      size: localSize(layout),
      kept: stateSize(layout),
      members: layout.cells.map((unknowns) => Int32Array.of(...unknowns, ...rows)),
      centers: layout.centers,
    });
    this.last = this.scratch = { factor: new PartialCholesky(tree), copy: 0 };
    this.scatters = scattersOf(layout, this.scratch.factor);
  }

  newSlot(): Slot {
    const { factor, copy } = this.last;
    if (copy + 1 < this.capacity) return (this.last = { factor, copy: copy + 1 });
    const most = Math.ceil((8 * slabLength) / (factor.tree.entries + 1));
    this.capacity = this.last === this.scratch ? 1 : Math.min(2 * this.capacity, most);
    return (this.last = { factor: new PartialCholesky(factor.tree, this.capacity), copy: 0 });
  }

  eliminate({ factor, copy }: Slot, stiffness: Float64Array, constraints: Float64Array): void {
    factor.select(copy);
    factor.clear();
    factor.add(stiffness, this.scatters[0]);
    factor.add(constraints, this.scatters[1]);
    factor.eliminate();
  }
}

export class Condensation {
  readonly kinds: readonly Kind[];
  readonly kindOf: Int32Array;
  /** For each kind, S `packed`, in memory that threads share. */
  readonly matrices: Float64Array[] = [];
  private readonly factors = new Map<Layout, Factors>();
  private readonly slots: Slot[] = [];
  private slab: Float64Array = new Float64Array(0);

  /**
   * Unless it `keeps` the forms and factors, it makes them again where they are needed, which costs no more than the
   * fresh memory for them. Throws NotPositiveDefinite or OutOfMemory.
   */
  constructor(
    readonly mesh: ElementMesh,
    keeps: boolean,
    onProgress: (fraction: number) => void,
  ) {
    const kinds = new Kinds(mesh, keeps);
    this.kinds = kinds.list;
    this.kindOf = Int32Array.from(mesh.elements, ({ layout, constraints }, element) => {
      onProgress(element / mesh.elements.length);
      const { kind, stiffness } = kinds.add(element);
      if (kind < this.matrices.length) return kind;
      const factors = this.factors.get(layout) ?? new Factors(layout);
      this.factors.set(layout, factors);
      const slot = keeps ? (this.slots[kind] = factors.newSlot()) : factors.scratch;
      factors.eliminate(slot, stiffness, constraints);
      const length = packed(stateSize(layout), 0);
      if (this.slab.length < length)
        this.slab = new Float64Array(new SharedArrayBuffer(8 * Math.max(length, slabLength)));
      this.matrices.push(slot.factor.complement(this.slab.subarray(0, length)));
      this.slab = this.slab.subarray(length);
      return kind;
    });
  }

  /** Turns local loads into what they do to a state, in their last entries. */
  condense(kind: number, vectors: Float64Array): Float64Array {
    this.factorOf(kind).forward(vectors);
    return vectors;
  }

  /** Fills in local vectors from their states. Before, their other entries are 0 or as `condense` left them. */
  extend(kind: number, vectors: Float64Array): Float64Array {
    this.factorOf(kind).backward(vectors);
    return vectors;
  }

  /** The local vectors of some states. */
  extended(kind: number, states: Float64Array): Float64Array {
    const { layout } = this.kinds[kind];
    const [kept, size] = [stateSize(layout), localSize(layout)];
    const vectors = new Float64Array((states.length / kept) * size);
    for (let k = 0; k * kept < states.length; k++)
      vectors.set(states.subarray(k * kept, (k + 1) * kept), k * size + layout.inner);
    return this.extend(kind, vectors);
  }

  private factorOf(kind: number): PartialCholesky {
    if (!this.slots[kind]) {
      const { layout, forms, constraints } = this.kinds[kind];
      const factors = this.factors.get(layout) as Factors;
      factors.eliminate((this.slots[kind] = factors.newSlot()), forms[0], constraints);
    }
    const { factor, copy } = this.slots[kind];
    factor.select(copy);
    return factor;
  }
}
