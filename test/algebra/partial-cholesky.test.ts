import fc from 'fast-check';
import { expect, test } from 'vitest';
import { productWithTranspose } from '../../solver/algebra/dense-product.js';
import { packed, PartialCholesky } from '../../solver/algebra/partial-cholesky.js';
import { cliqueTree } from '../../solver/algebra/symbolic/clique-tree.js';
import { fillRandom } from '../../solver/algebra/vector.js';

function random(length, seed) {
  const x = new Float64Array(length);
  fillRandom(x, seed);
  return x;
}

test('a product of any shape is that of the plain loops', () => {
  const side = fc.integer({ min: 1, max: 11 });
  const holds = (m, n, length) => {
    const [a, b] = [random(m * length, 1), random(n * length, 2)];
    productWithTranspose(a, b, length).forEach((entry, k) => {
      const row = a.subarray(Math.floor(k / n) * length, (Math.floor(k / n) + 1) * length);
      expect(entry).toBeCloseTo(
        row.reduce((sum, x, i) => sum + x * b[(k % n) * length + i], 0),
        12,
      );
    });
  };
  fc.assert(fc.property(side, side, side, holds), { seed: 1, numRuns: 60 });
});

test('a chain of blocks with constraints is solved, also where these repeat', () => {
  const holds = (blocks, width, rows, repeats) => {
    const free = blocks * (width - 1) + 1;
    const kept = rows * (repeats ? 2 : 1);
    const size = free + kept;
    const members = Array.from({ length: blocks }, (_, b) =>
      Int32Array.from({ length: width + kept }, (_, i) => (i < width ? b * (width - 1) + i : free + i - width)),
    );
    const factor = new PartialCholesky(cliqueTree({ size, kept, members, centers: members.map((_, b) => [b]) }));
    const dense = Array.from({ length: size }, () => new Float64Array(size));
    factor.clear();
    members.forEach((unknowns, b) => {
      const noise = random(packed(width + rows, 0), b + 1);
      const entry = (i, j) =>
        j >= width ? 0 : noise[packed(i < width ? i : width + ((i - width) % rows), j)] + (i === j ? width + 1 : 0);
      const values = new Float64Array(packed(unknowns.length, 0));
      unknowns.forEach((u, i) =>
        unknowns.forEach((v, j) => (dense[u][v] += values[packed(i, j)] = entry(Math.max(i, j), Math.min(i, j)))),
      );
      factor.add(values, factor.scatterOf(unknowns));
    });
    factor.eliminate();
    factor.factorComplement();
    const x = random(size, 99);
    const b = Float64Array.from(dense, (row) => row.reduce((sum, a, k) => sum + a * x[k], 0));
    factor.solve(b);
    for (let k = 0; k < free; k++) expect(b[k]).toBeCloseTo(x[k], 8);
  };
  const within = (min, max) => fc.integer({ min, max });
  fc.assert(fc.property(within(2, 20), within(4, 9), within(0, 5), fc.boolean(), holds), { seed: 1, numRuns: 40 });
});
