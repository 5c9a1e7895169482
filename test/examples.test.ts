import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findingCodes } from '../solver/problem/finding.js';
import { check } from '../solver/run/check.js';
import { parse } from '../src/language/parse.js';
import { filesAt } from '../src/runtime/files.js';
import { examples, folder, mutant, prefix, textOf } from './mutants.js';
import { resultOf } from './support.js';

const root = join(import.meta.dirname, '..');
const read = (...path) => readFileSync(join(root, ...path), 'utf8');
const files = filesAt({ folder });

/** Each takes a second or more. */
const slower =
  /^(adaptive-crack|corner-(crack|order)|cut-(ball|drum)|localized|memory-cavity|damped-wave|elastic-wave|fd-hmm-(layers|random)|helmholtz-lod|hybrid-(channel|conforming|ellipses|insensitivity|.*-error)|hybrid-rough-defect|kirchhoff|least-squares-fits|random-soil|linearized(-error)?|lod-(elasticity|heat|wave|wave-rate|locking-fine)|maxwell-lod(-rate|-3d|-conductor)?|metamaterial(-lod|-cells)?)\.msc$/;

async function meetsItsExpectations(name) {
  const { status, findings, verdicts } = await resultOf(textOf(name), { fields: true, files });
  expect(
    findings.filter(
      ({ severity, message }) =>
        severity === 'error' || (severity === 'warning' && !/not symmetric|oblique|is then no gradient/.test(message)),
    ),
  ).toEqual([]);
  expect(status).toBe('solved');
  expect(verdicts.length).toBeGreaterThan(0);
}

const title = '%s meets its expectations and draws no warning';
test.each(examples.filter((name) => !slower.test(name)))(title, meetsItsExpectations);
test.each(examples.filter((name) => slower.test(name)))(title, { tags: 'slow' }, meetsItsExpectations);

async function givesFindings(text) {
  const { spec, findings } = parse(text);
  const report = await check(spec, { files, quick: true, notes: true, estimate: true });
  for (const { span, message } of [...findings, ...report.findings]) {
    expect(0 <= span.start && span.start <= span.end && span.end <= text.length, message).toBe(true);
    expect(message).not.toMatch(/\[object|'undefined'/);
  }
}

const holdsFor = (texts, seed, numRuns) =>
  fc.assert(fc.asyncProperty(fc.noBias(texts), givesFindings), { seed, numRuns, endOnFailure: true });

test('any prefix of an example gives findings and never an exception', () => holdsFor(prefix, 1, 150));
test('so does any mutation', () => holdsFor(mutant, 1, 300));
test('and many more', { tags: 'slow' }, () => holdsFor(mutant, 2, 3000));

test.each(findingCodes)('the manual explains the code %s', (code) => {
  expect(read('docs', 'findings.md')).toContain(`\n## ${code}\n`);
});
