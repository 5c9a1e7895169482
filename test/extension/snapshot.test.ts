import { expect, test } from 'vitest';
import { Snapshot } from '../../src/extension/snapshot.js';

const original = 'mesh grid(8)\noutput peak = 1\n';
const span = { start: original.indexOf('peak'), end: original.indexOf(' = 1') };

/** Each edit replaces the first match of a text. */
function edited(...edits: [string | RegExp, string][]) {
  const snapshot = new Snapshot(original);
  let now = original;
  for (const [old, text] of edits) {
    const { index, 0: found } = now.match(old)!;
    now = now.replace(new RegExp(old), text);
    snapshot.follow([{ rangeOffset: index!, rangeLength: found.length, text }], now);
  }
  const { start, end } = snapshot.current(span);
  return { stale: snapshot.stale, text: now.slice(start, end) };
}

test('a span follows its text through edits around it', () => {
  expect(edited(['8', '128'], [/1\n$/, '2'], [/^/, '// note\n'])).toEqual({ stale: true, text: 'peak' });
  expect(edited([/(?=peak)/, 'a'], [/(?<=peak)/, 'z']).text).toBe('peak');
});

test('a span takes in what replaces it', () => {
  expect(edited(['ea', 'ic']).text).toBe('pick');
  expect(edited(['peak', 'highest']).text).toBe('highest');
  expect(edited([/output.*/, '']).text).toBe('');
});

test('undoing an edit makes the result current again', () => {
  expect(edited([/output.*/, 'x'], ['x', 'output peak = 1'])).toEqual({ stale: false, text: 'peak' });
});
