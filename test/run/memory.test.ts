import { expect, test } from 'vitest';
import { poisson, resultOf } from '../support.js';

const memory = { bytes: 3e8, source: 'the limit' };

test('a run within the limit is solved', async () => {
  expect((await resultOf(poisson, { memory })).status).toBe('solved');
});

// 16 million unknowns take 128 MB for each vector, and a solve needs more than three.
test.each([false, true])(
  'a sweep that ends beyond it is refused before its first run, with force %s',
  async (force) => {
    const text = `${poisson.replace('simplex(4)', 'simplex(n)')}sweep n in [4, 4000]`;
    const { status, runs, findings } = await resultOf(text, { memory, force });
    expect([status, runs]).toEqual(['refused', []]);
    expect(findings).toMatchObject([{ code: 'size', severity: 'error', data: { limit: 3e8 } }]);
    expect(findings[0].message).toMatch(/the limit allows 0.3 GB.*n = 4000/);
    expect(text.slice(findings[0].span.start, findings[0].span.end)).toContain('simplex(n)');
  },
);
