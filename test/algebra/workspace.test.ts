import { expect, test, vi } from 'vitest';
import { Cholesky } from '../../solver/algebra/cholesky.js';
import { allocate, OutOfMemory } from '../../solver/kernels/workspace.js';
import { backwardError, grid, random } from './matrices.js';

vi.mock('../../solver/kernels/workspace.js', { spy: true });

test.each([2 ** 31 - 2 ** 18, 2 ** 32 - 2 ** 22])('a factor works from address %i on', async (address) => {
  const actual = await vi.importActual<{ allocate: typeof allocate }>('../../solver/kernels/workspace.js');
  // The pages of the gap are never touched, so they take no memory.
  vi.mocked(allocate).mockImplementationOnce((reals, integers) =>
    actual.allocate({ gap: address / 8, ...reals }, integers),
  );
  const { matrix, positions } = grid([60, 60]);
  const cholesky = new Cholesky(matrix, positions);
  cholesky.factor(matrix.values);
  expect(vi.mocked(allocate).mock.results.at(-1).value.reals.panels.byteOffset).toBeGreaterThan(address);
  const x = random(matrix.size);
  cholesky.solve(x);
  expect(backwardError(matrix, x, random(matrix.size))).toBeLessThan(1e-13);
});

test('more than 4 GiB is refused', () => {
  expect(() => allocate({ values: 2 ** 29 }, {})).toThrow(OutOfMemory);
});
