import { descend, type Descent, type Spectrum } from '../../krylov/cg.js';
import type { Monitor } from '../../krylov/iteration.js';
import type { SparseMatrix } from '../../sparse.js';
import { maximumNorm } from '../../vector.js';
import { survey } from './conversion.js';
import { COARSEST, Hierarchy } from './hierarchy.js';
import { Box } from './stencil.js';

/** How far a residual in single precision is followed before it is formed anew. */
const REACH = 1e-5;

/**
 * Multigrid on a box of points, without index arrays. Conjugate gradients run in single precision as well; only the
 * solution and an occasional true residual are in double precision, which is what sets the accuracy.
 */
export class LatticeMultigrid {
  private readonly spectrum: Spectrum = { smallest: Infinity };

  private constructor(
    private readonly matrix: SparseMatrix,
    private readonly box: Box,
    private readonly hierarchy: Hierarchy,
    private readonly largestDiagonal: number,
  ) {}

  /** Unless the matrix is no stencil on a box of these counts, or is too small to have levels. */
  static of(matrix: SparseMatrix, lattice: readonly number[]): LatticeMultigrid | undefined {
    const counts = lattice.filter((count) => count > 1);
    // With two points on a line, the distance between two rows does not tell which neighbors they are.
    if (matrix.size <= COARSEST || counts.length > 3 || counts.includes(2)) return undefined;
    const box = new Box([...counts, 1, 1, 1].slice(0, 3));
    const found = box.size === matrix.size ? survey(matrix, box) : undefined;
    return found && new LatticeMultigrid(matrix, box, new Hierarchy(matrix, box, found), found.largestDiagonal);
  }

  solve(b: Float64Array, x: Float64Array, monitor: Monitor): number {
    const { matrix, box, hierarchy, largestDiagonal } = this;
    const { heap, spare, levels } = hierarchy;
    const { kernels, origin } = heap;
    const { bytes } = box;
    const count = box.counts[0];
    const [r, z, p] = [levels[0].b, levels[0].x, spare].map((place) => origin + place);
    const [residual, direction] = [levels[0].b, spare].map((place) => heap.view(place, bytes));
    const start = maximumNorm(x);
    let isZero = start === 0;
    // What 1 stands for in r, and in z and p.
    const load = Math.max(maximumNorm(b), largestDiagonal * start) || 1;
    const unit = load / largestDiagonal;
    const scale = 1 / load;
    const descent: Descent = {
      x,
      reach: REACH,
      refresh() {
        let energy = 0;
        box.forEachLine((first, index) => {
          if (isZero) for (let i = 0; i < count; i++) residual[index + i] = b[first + i] * scale;
          else energy += formLine(matrix, b, x, first, first + count, scale, residual, index);
        });
        return energy;
      },
      precondition() {
        hierarchy.cycle(0);
        return [load * unit * kernels.innerProduct(bytes, r, z), unit * kernels.largestModulus(bytes, z)];
      },
      turn(beta) {
        kernels.addMultiple(bytes, p, z, beta, p);
        hierarchy.multiply(0, spare, levels[0].x);
        return load * unit * kernels.innerProduct(bytes, p, z);
      },
      slope: () => load * unit * kernels.innerProduct(bytes, r, p),
      advance(alpha) {
        kernels.addMultiple(bytes, r, r, -alpha, z);
        isZero = false;
        let size = 0;
        box.forEachLine((first, index) => {
          size = Math.max(size, addLine(x, first, first + count, Math.fround(alpha) * unit, direction, index));
        });
        return size;
      },
    };
    return descend(descent, monitor, this.spectrum);
  }
}

/** Adds a multiple of p, from `index` on, to a range of x. Returns the largest modulus there. */
function addLine(x: Float64Array, from: number, to: number, factor: number, p: Float32Array, index: number): number {
  let largest = 0;
  for (let i = from; i < to; i++) {
    const modulus = Math.abs((x[i] += factor * p[index++]));
    if (modulus > largest) largest = modulus;
  }
  return largest;
}

/** Writes a multiple of a range of b − A x to r, from `index` on. Returns that range's share of x·(2 b − A x). */
function formLine(
  matrix: SparseMatrix,
  b: Float64Array,
  x: Float64Array,
  from: number,
  to: number,
  factor: number,
  r: Float32Array,
  index: number,
): number {
  const { rowStart, columns, values } = matrix;
  let energy = 0;
  for (let i = from, k = rowStart[from]; i < to; i++) {
    let rest = b[i];
    for (const end = rowStart[i + 1]; k < end; k++) rest -= values[k] * x[columns[k]];
    r[index++] = factor * rest;
    energy += x[i] * (b[i] + rest);
  }
  return energy;
}
