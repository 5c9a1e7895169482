/** The third stage: functions with their correctors added, held as states. Only what is looked at becomes a fine field. */
import { addBlock, patternOfBlocks } from '../../algebra/blocks.js';
import { productWithTranspose } from '../../algebra/dense-product.js';
import { unpacked } from '../../algebra/partial-cholesky.js';
import { multiply, multiplyPair, multiplyTransposed, type SparseMatrix } from '../../algebra/sparse.js';
import { addScaled, dot } from '../../algebra/vector.js';
import type { Condensation } from './condensation.js';
import { type Layout, localSize, stateSize } from './elements.js';
import type { Seeds, SolvedPatch } from './patch-solver.js';

/** Functions that are not corrected, on one element: a local vector for each. */
export interface PlainFunctions {
  readonly functions: Int32Array;
  readonly vectors: Float64Array;
}

/** The form, or its transpose, times each of some local vectors. */
export function applied(layout: Layout, values: Float64Array, vectors: Float64Array, transposed = false): Float64Array {
  const [matrix, size] = [{ ...layout.pattern, values }, localSize(layout)];
  const products = new Float64Array(vectors.length);
  let at = 0;
  for (; !transposed && at + size < vectors.length; at += 2 * size)
    multiplyPair(
      matrix,
      vectors.subarray(at),
      vectors.subarray(at + size),
      products.subarray(at),
      products.subarray(at + size),
    );
  for (; at < vectors.length; at += size)
    (transposed ? multiplyTransposed : multiply)(matrix, vectors.subarray(at), products.subarray(at, at + size));
  return products;
}

export class CorrectedFunctions {
  /** For each element, the functions that reach it, ascending, and the state of each. */
  readonly functionsOn: readonly Int32Array[];
  private readonly states: readonly Float64Array[];
  private scratch = new Float64Array(0);

  constructor(
    readonly condensation: Condensation,
    readonly count: number,
    seeds: readonly (readonly Seeds[])[],
    solved: readonly SolvedPatch[],
  ) {
    const { elements } = condensation.mesh;
    const reaching = elements.map((): { patch: SolvedPatch; place: number }[] => []);
    for (const patch of solved)
      patch.patch.elements.forEach((element, place) => reaching[element].push({ patch, place }));
    const [seenBy, rows] = [new Int32Array(count).fill(-1), new Int32Array(count)];
    this.functionsOn = elements.map((_, element) => {
      const found: number[] = [];
      for (const { functions } of [...seeds[element], ...reaching[element].map(({ patch }) => patch)]) {
        for (let k = 0; k < functions.length; k++) {
          if (seenBy[functions[k]] !== element) found.push(functions[k]);
          seenBy[functions[k]] = element;
        }
      }
      return Int32Array.from(found).sort();
    });
    this.states = elements.map(({ links: { length: n } }, element) => {
      const states = new Float64Array(this.functionsOn[element].length * n);
      this.functionsOn[element].forEach((each, row) => (rows[each] = row * n));
      for (const { shapes, functions } of seeds[element])
        functions.forEach((each, s) =>
          addScaled(states.subarray(rows[each], rows[each] + n), 1, shapes.starts.subarray(s * n)),
        );
      for (const { patch, place } of reaching[element]) addCorrectors(states, rows, patch, place);
      return states;
    });
  }

  /** The state of a combination on one element. */
  stateOf(element: number, amplitudes: Float64Array): Float64Array {
    const [functions, states] = [this.functionsOn[element], this.states[element]];
    const state = new Float64Array(this.condensation.mesh.elements[element].links.length);
    for (let row = 0, at = 0; row < functions.length; row++, at += state.length) {
      const amplitude = amplitudes[functions[row]];
      if (amplitude !== 0) for (let k = 0; k < state.length; k++) state[k] += amplitude * states[at + k];
    }
    return state;
  }

  /** Writes a combination on one element to a fine field. */
  writeField(element: number, amplitudes: Float64Array, field: Float64Array): void {
    const { entries } = this.condensation.mesh.elements[element];
    const local = this.condensation.extended(this.condensation.kindOf[element], this.stateOf(element, amplitudes));
    for (let k = 0; k < entries.length; k++) field[entries[k]] = local[k];
  }

  /** Adds what a local load, which it uses up, makes of each function. */
  addTested(element: number, load: Float64Array, out: Float64Array): void {
    const { links } = this.condensation.mesh.elements[element];
    const [functions, states] = [this.functionsOn[element], this.states[element]];
    const reduced = this.condensation
      .condense(this.condensation.kindOf[element], load)
      .subarray(load.length - links.length);
    for (let row = 0, at = 0; row < functions.length; row++) {
      let sum = 0;
      for (let k = 0; k < reduced.length; k++) sum += reduced[k] * states[at++];
      out[functions[row]] += sum;
    }
  }

  /** The energy of a combination on one element. */
  energyOn(element: number, amplitudes: Float64Array): number {
    const state = this.stateOf(element, amplitudes);
    const matrix = this.energyMatrix(this.condensation.kindOf[element]);
    return productWithTranspose(productWithTranspose(state, matrix, state.length), state, state.length)[0];
  }

  /** The matrix of one of the kinds' forms between the corrected functions. */
  galerkin(form: number): SparseMatrix {
    const { kinds, kindOf } = this.condensation;
    const blocks = this.functionsOn.map((functions) => ({ rows: functions, columns: functions }));
    const matrix = this.zeroMatrix(blocks);
    const byKind = kinds.map((): number[] => []);
    kindOf.forEach((kind, element) => byKind[kind].push(element));
    byKind.forEach((members, kind) => {
      const n = stateSize(kinds[kind].layout);
      // The form between all unit states pays if it serves more functions than there are such states.
      const isShared = members.reduce((sum, element) => sum + this.functionsOn[element].length, 0) > n;
      const units = (): Float64Array => new Float64Array(n * n).map((_, k) => Number(k % (n + 1) === 0));
      const between =
        form === 0 ? this.energyMatrix(kind) : isShared ? this.gram(kind, form, units(), true).slice() : undefined;
      for (const element of members) {
        const states = this.states[element];
        const block = between
          ? productWithTranspose(productWithTranspose(states, between, n), states, n)
          : this.gram(kind, form, states);
        addBlock(matrix, blocks[element], block);
      }
    });
    return matrix;
  }

  /** The matrix of a form with plain functions as tests. */
  petrovGalerkin(form: number, tests: readonly PlainFunctions[]): SparseMatrix {
    const { kinds, kindOf } = this.condensation;
    const blocks = this.functionsOn.map((columns, element) => ({ rows: tests[element].functions, columns }));
    const matrix = this.zeroMatrix(blocks);
    kindOf.forEach((kind, element) => {
      const loads = this.testsOnStates(kind, form, tests[element].vectors);
      addBlock(
        matrix,
        blocks[element],
        productWithTranspose(loads, this.states[element], stateSize(kinds[kind].layout)),
      );
    });
    return matrix;
  }

  /** The matrix of a form between plain functions. */
  plain(form: number, functions: readonly PlainFunctions[]): SparseMatrix {
    const { kinds, kindOf } = this.condensation;
    const blocks = functions.map((own) => ({ rows: own.functions, columns: own.functions }));
    const matrix = this.zeroMatrix(blocks);
    kindOf.forEach((kind, element) => {
      const [{ layout, forms }, { vectors }] = [kinds[kind], functions[element]];
      addBlock(
        matrix,
        blocks[element],
        productWithTranspose(vectors, applied(layout, forms[form], vectors), localSize(layout)),
      );
    });
    return matrix;
  }

  private zeroMatrix(blocks: Parameters<typeof patternOfBlocks>[1]): SparseMatrix {
    const pattern = patternOfBlocks(this.count, blocks);
    return { ...pattern, values: new Float64Array(pattern.columns.length) };
  }

  /** For each of some local vectors v, what a(·, v) makes of a state. */
  private testsOnStates(kind: number, form: number, vectors: Float64Array): Float64Array {
    const { layout, constraints } = this.condensation.kinds[kind];
    const [n, size, { inner, rows }] = [stateSize(layout), localSize(layout), layout];
    const local =
      form === 0
        ? vectors
        : this.condensation.condense(kind, applied(layout, this.condensation.kinds[kind].forms[form], vectors, true));
    const tails = new Float64Array((vectors.length / size) * n);
    for (let k = 0; k * n < tails.length; k++) tails.set(local.subarray(k * size + inner, (k + 1) * size), k * n);
    if (form > 0) return tails;
    // The form of the correctors needs no solve: it is S times the rim of v, less C v at the multipliers.
    const loads = productWithTranspose(tails, this.square(kind), n);
    for (let k = 0; k * n < tails.length; k++) {
      for (let r = 0; r < rows; r++)
        loads[(k + 1) * n - rows + r] -= dot(
          constraints.subarray(r * (size - rows), (r + 1) * (size - rows)),
          vectors.subarray(k * size),
        );
    }
    return loads;
  }

  /** S, until the next call. */
  private square(kind: number): Float64Array {
    const n = stateSize(this.condensation.kinds[kind].layout);
    if (this.scratch.length !== n * n) this.scratch = new Float64Array(n * n);
    return unpacked(this.condensation.matrices[kind], n, this.scratch);
  }

  private gram(kind: number, form: number, states: Float64Array, transposed = false): Float64Array {
    const { layout, forms } = this.condensation.kinds[kind];
    const vectors = this.condensation.extended(kind, states);
    return productWithTranspose(vectors, applied(layout, forms[form], vectors, transposed), localSize(layout));
  }

  /** What the rim and what the multipliers give are orthogonal in energy, and S has the second with a minus. */
  private energyMatrix(kind: number): Float64Array {
    const { layout } = this.condensation.kinds[kind];
    const n = stateSize(layout);
    const matrix = this.square(kind);
    for (let i = n - layout.rows; i < n; i++) {
      for (let j = 0; j < n; j++) {
        if (j < n - layout.rows) matrix[i * n + j] = matrix[j * n + i] = 0;
        else matrix[i * n + j] *= -1;
      }
    }
    return matrix;
  }
}

function addCorrectors(states: Float64Array, rows: Int32Array, patch: SolvedPatch, place: number): void {
  const { functions, values, shape } = patch;
  const unknowns = shape.members[place];
  for (let side = 0; side < functions.length; side++) {
    const [to, from] = [rows[functions[side]], side * shape.size];
    for (let k = 0; k < unknowns.length; k++) if (unknowns[k] >= 0) states[to + k] += values[from + unknowns[k]];
  }
}
