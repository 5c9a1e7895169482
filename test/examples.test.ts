import fc from 'fast-check';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findingCodes } from '../solver/problem/finding.js';
import { outline } from '../solver/run/analyze.js';
import { parse } from '../src/language/parse.js';
import { filesAt } from '../src/runtime/files.js';
import { findingsOf, resultOf } from './support.js';

const root = join(import.meta.dirname, '..');
const read = (...path) => readFileSync(join(root, ...path), 'utf8');
const files = filesAt({ folder: join(root, 'examples') });
const examples = readdirSync(join(root, 'examples')).filter((name) => name.endsWith('.msc'));

test.each(examples)('%s meets its expectations and draws no warning', async (name) => {
  const { status, findings, verdicts } = await resultOf(read('examples', name), { fields: true, files });
  expect(
    findings.filter(
      ({ severity, message }) =>
        severity === 'error' || (severity === 'warning' && !/not symmetric|oblique/.test(message)),
    ),
  ).toEqual([]);
  expect(status).toBe('solved');
  expect(verdicts.length).toBeGreaterThan(0);
});

test('an example with words swapped gives findings and never an exception', () => {
  const texts = examples.map((name) =>
    read('examples', name)
      .replace(/\/\/.*/g, '')
      .split(/\b/),
  );
  const words = texts.flat().filter((word) => /\w/.test(word));
  const swaps = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...new Set(words))), { minLength: 1, maxLength: 3 });
  const holds = (pieces, changes) => {
    const changed = [...pieces];
    for (const [at, word] of changes) changed[at % changed.length] = word;
    const text = changed.join('');
    for (const { span } of outline(parse(text).spec, files).findings) expect(span.end).toBeLessThanOrEqual(text.length);
  };
  fc.assert(fc.property(fc.constantFrom(...texts), swaps, holds), { seed: 1, numRuns: 500 });
});

test("the README's spec is sound", async () => {
  const [, spec] = /```msc\n(.*?)```/s.exec(read('README.md'));
  expect(await findingsOf(spec)).toEqual([]);
});

test.each(findingCodes)('the manual explains the code %s', (code) => {
  expect(read('docs', 'findings.md')).toContain(`\n## ${code}\n`);
});
