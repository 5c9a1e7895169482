import { expect, test } from 'vitest';
import { expectLines, judgmentOf } from '../../src/extension/testing/expect-lines.js';
import { poisson, resultOf, specOf } from '../support.js';

async function judged(lines) {
  const text = poisson + lines;
  const result = await resultOf(text);
  return expectLines(specOf(text)).map(({ statement }) => judgmentOf(text, statement, result));
}

test('lines keep their ids when they move, and equal lines differ', () => {
  const lines = 'output v = 1\nexpect v\n  < 2\n// expect v < 3\nexpect v < 2';
  const [here, moved] = [lines, `${poisson}expect v > 0\n${lines}`].map((text) => expectLines(specOf(text)));
  expect(here.map(({ label }) => label)).toEqual(['v < 2', 'v < 2']);
  expect(here[0].id).not.toBe(here[1].id);
  expect(moved.slice(1).map(({ id }) => id)).toEqual(here.map(({ id }) => id));
});

test('a failure has the expected and the actual value', async () => {
  expect(await judged('output v = 2 expect v = 2 within 1e-9 expect v = 1/4 within 1% expect v < 1')).toMatchObject([
    { state: 'passed' },
    { state: 'failed', expected: '0.25 within 1%', actual: '2' },
    { state: 'failed', expected: '< 1', actual: '2' },
  ]);
});

test('no line passes beside an error, which keeps its place', async () => {
  const [{ state, errors }] = await judged('output v = 2 let w = nope expect v < 3');
  expect(state).toBe('errored');
  expect(errors[0].span.start).toBe(`${poisson}output v = 2 let w = `.length);
});
