/**
 * What an element knows of a fine function: the values at its vertices of the L² projection onto its own basis, which the
 * quasi-interpolation averages; or the means against Legendre polynomials.
 */
import { inverted } from '../../algebra/small-matrix.js';
import type { NestedCell, Nesting } from '../../element/nesting.js';
import { gaussRule } from '../../element/quadrature.js';
import { blockOf } from '../../element/space.js';
import { referenceCells } from '../../mesh/shape.js';
import { ElementBatches } from './local-assembly.js';

/** The tensor Legendre polynomials up to a degree at a point of the unit box, x fastest, each with a mean square of 1. */
export function legendreProducts(point: readonly number[], degree: number): number[] {
  return point.reduce(
    (products, x) => {
      const values = [1, 2 * x - 1];
      for (let n = 1; n < degree; n++) values.push(((2 * n + 1) * values[1] * values[n] - n * values[n - 1]) / (n + 1));
      return values.slice(0, degree + 1).flatMap((value, n) => products.map((p) => p * value * Math.sqrt(2 * n + 1)));
    },
    [1],
  );
}

export class Functionals {
  private readonly batches: ElementBatches;
  /** By the hats, which elements share if they are affine images of each other. */
  private readonly known = new Map<Float64Array, Float64Array>();

  constructor(
    private readonly nesting: Nesting,
    private readonly components: number,
    private readonly moments?: number,
  ) {
    this.batches = new ElementBatches(nesting.fine, (shape) => gaussRule(shape, 1 + Math.max(1, moments ?? 1)));
  }

  /** For each component. */
  countOn({ vertices }: NestedCell): number {
    return this.moments === undefined ? vertices.length : (this.moments + 1) ** this.nesting.fine.mesh.dimension;
  }

  /** A dense matrix by rows, with the components fastest in both directions. */
  on(cell: NestedCell): Float64Array {
    const known = this.known.get(cell.hats);
    if (known) return known;
    const [m, count, n] = [this.components, this.countOn(cell), cell.nodes.length];
    const rows = new Float64Array(count * m * n * m);
    const scalar = this.ofScalars(cell);
    const largest = scalar.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
    // On a patch, a row that had only rounding errors would count as a constraint.
    scalar.forEach((entry, k) => {
      for (let c = 0; c < m && Math.abs(entry) > 1e-13 * largest; c++)
        rows[(Math.floor(k / n) * m + c) * n * m + (k % n) * m + c] = entry;
    });
    if (blockOf(this.nesting.fine, cell.cells[0]).affine) this.known.set(cell.hats, rows);
    return rows;
  }

  private ofScalars(cell: NestedCell): Float64Array {
    const { hats, nodes, vertices, subdivision } = cell;
    const [{ nodes: local, element }] = subdivision.space.blocks;
    const corners = referenceCells[element.shape].vertices;
    const [count, n] = [this.countOn(cell), vertices.length];
    const integrals = new Float64Array(count * nodes.length);
    const basis = new Array<number>(n);
    for (const [batch, first] of this.batches.of(cell)) {
      const [weights, { values }] = [batch.weights(), batch.table];
      for (let p = 0; p < batch.count * batch.size; p++) {
        const [own, q] = [(first + Math.floor(p / batch.size)) * n, (p % batch.size) * n];
        basis.fill(0);
        for (let i = 0; i < n; i++)
          for (let v = 0; v < n; v++) basis[v] += values[q + i] * hats[local[own + i] * n + v];
        const tests =
          this.moments === undefined
            ? basis
            : legendreProducts(
                corners[0].map((_, axis) => basis.reduce((sum, hat, v) => sum + hat * corners[v][axis], 0)),
                this.moments,
              );
        for (let r = 0; r < count; r++)
          for (let i = 0; i < n; i++)
            integrals[r * nodes.length + local[own + i]] += weights[p] * tests[r] * values[q + i];
      }
    }
    const row = (r: number): Float64Array => integrals.subarray(r * nodes.length, (r + 1) * nodes.length);
    if (this.moments !== undefined) {
      const volume = row(0).reduce((sum, entry) => sum + entry);
      return integrals.map((entry) => entry / volume);
    }
    const mass = Array.from({ length: n * n }, (_, k) =>
      row(Math.floor(k / n)).reduce((sum, entry, i) => sum + entry * hats[i * n + (k % n)], 0),
    );
    const inverse = inverted(mass, n);
    return integrals.map((_, k) => {
      let sum = 0;
      for (let v = 0; v < n; v++)
        sum += inverse[Math.floor(k / nodes.length) * n + v] * integrals[v * nodes.length + (k % nodes.length)];
      return sum;
    });
  }
}
