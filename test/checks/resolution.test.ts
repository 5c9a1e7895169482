import { expect, test } from 'vitest';
import { applyFix, findingOf, findingsOf, resultOf } from '../support.js';

const layered = (mesh, method = '', a = '2 + sin(2*pi*x/eps)') => `
  scale eps = 1/64
  domain box(0..1, 0..1)
  mesh ${mesh}
  unknown u
  equation -div((${a})*grad(u)) = 1
  boundary all: u = 0
  ${method}`;

test.each(['', 'method fem()', 'method fem(sample = center) scale other = 1'])(
  'an unresolved scale is a warning, whose fix is hmm: %s',
  async (method) => {
    const spec = layered('simplex(16)', method);
    const finding = await findingOf(spec);
    expect(finding).toMatchObject({ code: 'resolution', severity: 'warning' });
    const mended = await resultOf(applyFix(spec, finding.fixes[0]));
    expect(mended.findings).toEqual([]);
    expect(mended.runs[0].stats.method).toBe('hmm');
  },
);

test.each([
  ['a mesh that is fine across the layers', layered('grid(512, 2)')],
  ['a refined mesh', layered('grid(16, 1)', 'method fem(refine = 32)')],
  ['a scale that is only a factor', layered('grid(4)', '', 'eps*(1 + x)')],
])('%s draws nothing', async (_, spec) => expect(await findingsOf(spec)).toEqual([]));
