import { expect, test } from 'vitest';
import { Snapshot } from '../../src/extension/snapshot.js';
import { marksOf, offsetOf } from '../../src/extension/values/marks.js';
import { poisson, resultOf } from '../support.js';

const marks = async (lines) => marksOf(await resultOf(poisson + lines));

test.each([
  ['pi', '3.14159', '3.14159265359'],
  ['1/3 - 2i', '0.333333 - 2i', '0.333333333333 - 2i'],
  ['[1, 2]', '[1, 2]', '1\n2'],
  ['[[10, 0], [0, 1/8]]', '[[10, 0], [0, 0.125]]', '10  0\n0   0.125'],
  [
    '[[1, 2, 3], [4, 5, 6], [8, 9, 10]]/7',
    '3 × 3 matrix',
    expect.stringMatching(/^0.142857142857 .*\n.*\n.* 1.42857142857$/),
  ],
  ['[1, 2, 3, 4, 5, 6, 8, 9]/7', '[0.1429, …, 1.286], 8 entries', expect.stringMatching(/^(.+\n){7}1.28571428571$/)],
])('the output %s shows as %s', async (value, label, detail) => {
  expect(await marks(`output v = ${value}`)).toMatchObject([{ kind: 'value', label, detail }]);
});

test('a history shows its end, and its hover all times', async () => {
  const text = `${poisson.replace('-laplace', 'dt(u) - laplace')}time backward_euler(end = 1, step = 0.5) output h = history(2*t + 0*u(0.5, 0.5))`;
  expect(marksOf(await resultOf(text))).toMatchObject([
    { label: '2 at t = 1, last of 3 times', detail: 't    h\n0    0\n0.5  1\n1    2' },
  ]);
});

test('a short sweep shows every run, and a long one its last', async () => {
  expect(await marks('sweep k in [1, 2, 4] output v = 1/k')).toMatchObject([
    { label: '1, 0.5, 0.25 for k = 1, 2, 4', detail: 'k  v\n1  1\n2  0.5\n4  0.25' },
  ]);
  expect((await marks('sweep k in 1..3 sweep m in 1..2 output v = k*m'))[0].label).toBe(
    '6 for k = 3, m = 2, last of 6 runs',
  );
});

test('a verdict shows the actual value', async () => {
  expect((await marks('output v = 2 expect v < 3 expect v = 1 + 2 within 1%')).slice(1)).toMatchObject([
    { kind: 'passed', label: '2' },
    { kind: 'failed', label: '2', detail: 'Failed\nActual: 2\nCompared with: 3' },
  ]);
});

test('a mark moves with its line, goes when that changes, and returns on undo', async () => {
  const text = `${poisson}output v = 2\n`;
  const [mark] = marksOf(await resultOf(text));
  const after = (rangeOffset, inserted) => {
    const snapshot = new Snapshot(text);
    const now = text.slice(0, rangeOffset) + inserted + text.slice(rangeOffset);
    snapshot.follow([{ rangeOffset, rangeLength: 0, text: inserted }], now);
    const copy = snapshot.copy();
    snapshot.follow([{ rangeOffset, rangeLength: inserted.length, text: '' }], text);
    expect(offsetOf(mark, snapshot, text)).toBe(text.length - 1);
    return offsetOf(mark, copy, now);
  };
  expect(after(0, '\n\n')).toBe(text.length + 1);
  expect(after(text.length - 1, '\n')).toBe(text.length - 1);
  expect(after(text.length - 1, '*3')).toBeUndefined();
  expect(after(poisson.length, '// ')).toBeUndefined();
});
