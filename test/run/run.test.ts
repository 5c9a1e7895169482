import { expect, test } from 'vitest';
import { expectClose, poisson, resultOf } from '../support.js';

test.each([
  ['two = 2.01 within 1%', true],
  ['two = 2.03 within 1%', false],
  ['two = 2.01 within 0.02', true],
  ['two = 2.01 within 1e-6', false],
  ['two = 2', true],
  ['two < 2', false],
  ['two <= 2', true],
  ['two > 1', true],
  ['matrix[2, 1] = 3', true],
  ['matrix = [[1, 2], [3, 4.01]] within 1%', true],
  ['matrix = [[1, 2.5], [3, 4]] within 1%', false],
])('expect %s', async (line, passed) => {
  const result = await resultOf(`${poisson} output two = 2 output matrix = [[1, 2], [3, 4]] expect ${line}`);
  expect(result.verdicts).toMatchObject([{ text: line, passed }]);
  expect(result.findings.map(({ code }) => code)).toEqual(passed ? [] : ['expect']);
});

test('sweeps multiply, and a rate is that of the sweep written last', async () => {
  const result = await resultOf(`${poisson}
    param h = 1
    sweep p in 2..3
    sweep h in [0.4, 0.1]
    output error = h^p
    expect rate(error) = 3 within 1e-9`);
  expect(result.runs.map(({ params }) => [params.p, params.h].join())).toEqual(['2,0.4', '2,0.1', '3,0.4', '3,0.1']);
  expect(result.verdicts[0].passed).toBe(true);
});

test('a param that is set reaches what depends on it, and is not swept', async () => {
  const { runs } = await resultOf(`${poisson} param a = 1 param b = 2*a sweep a in [1, 2]`, { set: { a: 5 } });
  expect(runs.map(({ params }) => params)).toEqual([{ a: 5, b: 10 }]);
});

test('a run that fails says why at the term, and the other runs stay', async () => {
  const spec = `${poisson} sweep p in [1, -1, 4] output root = 1 + sqrt(p*maximum(u))`;
  const { status, runs, findings } = await resultOf(spec);
  expect([status, runs.length, findings.length]).toEqual(['failed', 2, 1]);
  expect(spec.slice(findings[0].span.start, findings[0].span.end)).toBe('sqrt(p*maximum(u))');
  expect(findings[0].message).toMatch(/undefined.*p = -1/);
});

test('hmm draws its coefficient on one cell, where the macro mesh would alias it', async () => {
  const spec = `${poisson.replace('laplace(u)', 'div(a*grad(u))')}
    scale eps = 1e-6
    coefficient a = (1 + y)*(2 + sin(2*pi*x/eps))
    method hmm()`;
  const [{ fields, meshes }] = (await resultOf(spec, { fields: true })).runs;
  expect(fields.map(({ name }) => name)).toEqual(['u', 'a', 'effective']);
  const [values] = fields[1].frames;
  expectClose([values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))], [1.5, 4.5], 1e-3);
  expect(meshes[fields[1].mesh].points.at(-1)).toBe(1e-6);
});
