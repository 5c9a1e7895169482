import { describe, expect, test } from 'vitest';
import { expectClose, valueOf } from '../support.js';

describe('operators', () => {
  test.each([
    ['2^3^2', 512],
    ['-2^2', -4],
    ['2^-1', 0.5],
    ['1 - 2 - 3', -4],
    ['8/4/2*3', 3],
    ['1 + if 1 < 2 < 3 then 2 else 3 + 4', 3],
    ['if 1 < 3 < 2 or not 1 != 1 and 2 >= 2 then 1 else 0', 1],
    ['[[1, 2], [3, 4]]*[1, 1]', [3, 7]],
    ['[1, 1]*[[1, 2], [3, 4]]', [4, 6]],
    ['[[1, 2], [3, 4]]^2', [7, 10, 15, 22]],
    ['[[1, 2], [3, 4]][2, 1] + [5, 6].y', 9],
    ['2*I + 0', [2, 0, 0, 2]],
    ['[[1, 2], 0]', [1, 2, 0, 0]],
  ])('%s', async (expression, expected) => expectClose(await valueOf(expression), expected));

  test('a sum of 2,000 terms', async () => {
    const sum = Array.from({ length: 2000 }, (_, k) => `${k + 1}*x`).join(' + ');
    expectClose(await valueOf('integral(f + grad(f).x)', `let f = ${sum}`), (1.5 * 2000 * 2001) / 2);
  });

  test('definitions that double at each level', async () => {
    const lets = Array.from({ length: 60 }, (_, k) => `let f${k + 1}(s) = f${k}(s) + f${k}(s)`).join('\n');
    expectClose(await valueOf('integral(f60(x))', `let f0(s) = s\n${lets}`), 2 ** 59);
  });
});

describe('functions', () => {
  test.each([
    ['mod(-1, 3)', 2],
    ['mod(1, -3)', -2],
    ['frac(-0.25)', 0.75],
    ['atan2(1, 0)', Math.PI / 2],
    ['clamp(5, 0, 2) + min(3, 1, 2) + max([4, 7])', 10],
    ['abs([3, 4])', 5],
    ['cross([1, 0, 0], [0, 1, 0])', [0, 0, 1]],
    ['cross([2, 0], [0, 3])', 6],
    ['det([[2, 1, 0], [1, 3, 1], [0, 1, 4]])', 18],
    ['inverse([[1, 2], [3, 4]])', [-2, 1, 1.5, -0.5]],
    ['sym([[1, 2], [4, 3]]) + diag([1, 2])', [2, 3, 3, 5]],
    ['trace(transpose([[1, 2], [4, 3]]))', 4],
    ['erf(0.5)', 0.5204998778130465],
    ['erf(-3)', -0.9999779095030014],
    ['bessel_j(0, 1)', 0.7651976865579666],
    ['bessel_j(1, -10)', -0.04347274616886144],
    ['bessel_j(0, 100)', 0.019985850304223122],
    ['bessel_j(0.5, 7)', Math.sqrt(2 / (7 * Math.PI)) * Math.sin(7)],
    ['bessel_j(-1.5, 2)', -Math.sqrt(1 / Math.PI) * (Math.cos(2) / 2 + Math.sin(2))],
  ])('%s', async (expression, expected) => expectClose(await valueOf(expression), expected, 1e-13));

  test.each([
    ['(1 + 2i)*(3 - 1i)', { re: 5, im: 5 }],
    ['exp(1i*pi/2)', { re: 0, im: 1 }],
    ['sqrt(-3 + 4i)', { re: 1, im: 2 }],
    ['(1 + 1i)^-2', { re: 0, im: -0.5 }],
    ['1i^1i', Math.exp(-Math.PI / 2)],
    ['dot([1i, 1], [1i, 2])', 1],
    ['abs([3i, 4]) + imag(conj(2i))', 3],
    ['sin(1 + 2i)^2 + cos(1 + 2i)^2', { re: 1, im: 0 }],
  ])('%s', async (expression, expected) => expectClose(await valueOf(expression), expected, 1e-13));

  test('a field is called at a point', async () => {
    expect(await valueOf('a(0.25, 0.5)', 'coefficient a = x + 10*y')).toBe(5.25);
  });
});
