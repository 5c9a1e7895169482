import { expect, test } from 'vitest';
import { parse } from '../../src/language/parse.js';
import { show } from './spec-text.js';

function specOf(text) {
  const { spec, findings } = parse(text);
  expect(findings).toEqual([]);
  return spec;
}

test.each([
  ['let f(s, x) = s + x + y + later let later = 1 let s = 2 let y = 3', '(s@0 + x@1 + y + later@let)'],
  ['let f = sin(1) let sin(s) = s', 'sin@let(1)'],
  ['let f = a param a = 1 let a = 2', 'a@param'],
  ['let f = peak output peak = 1', 'peak'],
  ['let f = k sweep k in 1..3', 'k@sweep'],
  ['let f = g(a = boundary, b = `boundary`) let `boundary` = 1', 'g(a = boundary, b = boundary@let)'],
  ['output energy = energy(u) + energy unknown u', '(energy(u@unknown) + energy)'],
  ['output f = mean(1) + mean + a output mean = 1 output a = 1 let a = 2', '(mean(1) + mean@output + a@let)'],
  ['output f = integral(left, left) output left = 1', 'integral(left@output, left)'],
  ['output f = integral(all, all) let all = 1', 'integral(all@let, all)'],
  ['reference r = fem(sample = center) let fem = 1 let center = 2', 'fem(sample = center)'],
])('%s', (text, bound) => {
  const spec = specOf(text);
  expect(show(spec.declarations[0].value, spec)).toBe(bound);
});

test('the names of methods, meshes, schemes and listed values are never the user’s', () => {
  const spec = specOf(`let hmm = 1 let grid = 2 let center = 3 let leapfrog = 4 let all = 5 let left = 6
    method hmm(micro = grid(grid), sample = center, cell = center)
    mesh grid(grid) time leapfrog boundary all, left: u = all`);
  const { methods, meshes, times, boundaries } = spec;
  const values = [methods[0].value, meshes[0].value, times[0].value, ...boundaries[0].sides, boundaries[0].right];
  expect(values.map((value) => show(value, spec))).toEqual([
    'hmm(micro = grid(grid@let), sample = center, cell = center@let)',
    'grid(grid@let)',
    'leapfrog',
    'all',
    'left@let',
    'all@let',
  ]);
});

test('the subject of an expect prefers the output, and its value the other', () => {
  const spec = specOf('let a = 1 output a = 2 output b = 3 expect rate(a) = a within b');
  const [{ subject, value, tolerance }] = spec.expects;
  expect([subject, value, tolerance].map((node) => show(node, spec))).toEqual(['rate(a@output)', 'a@let', 'b@output']);
});

test('a sweep declares only a name that nothing else does', () => {
  const spec = specOf('sweep n in 1..2 sweep k in 1..2 param n = 1 sweep k in 3..4');
  expect(spec.declarations.map(({ kind, name }) => `${kind} ${name.text}`)).toEqual(['sweep k', 'param n']);
  expect(spec.sweeps.map(({ declaration }) => declaration)).toEqual([1, 0, 0]);
});
