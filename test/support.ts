/** Specs go in as text, the way users give them. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { check } from '../solver/run/check.js';
import { run } from '../solver/run/run.js';
import { parse } from '../src/language/parse.js';
import { filesAt } from '../src/runtime/files.js';

export function specOf(text) {
  const { spec, findings } = parse(text);
  expect(findings).toEqual([]);
  return spec;
}

/** The report, with the marked text beside each finding. */
export async function checked(text, options = {}) {
  const report = await check(specOf(text), options);
  return { ...report, findings: report.findings.map((f) => ({ ...f, marked: text.slice(f.span.start, f.span.end) })) };
}

export async function findingsOf(text, options = {}) {
  return (await checked(text, options)).findings;
}

/** The one finding that the spec draws. */
export async function findingOf(text, options = {}) {
  const findings = await findingsOf(text, options);
  expect(findings).toHaveLength(1);
  return findings[0];
}

export function resultOf(text, options = {}) {
  return run(specOf(text), options);
}

/** The outputs of each run, by name. */
export async function runsOf(text, options = {}) {
  const result = await resultOf(text, options);
  expect(result.findings.filter(({ severity }) => severity === 'error')).toEqual([]);
  expect(result.status).toBe('solved');
  return result.runs.map(({ outputs }) => Object.fromEntries(outputs.map(({ name, value }) => [name, value])));
}

export async function outputsOf(text, options = {}) {
  return (await runsOf(text, options)).at(-1);
}

/** The order of each output between the last two runs of a sweep that doubles. */
export async function ordersOf(text) {
  const [coarse, fine] = (await runsOf(text)).slice(-2);
  return Object.fromEntries(Object.keys(fine).map((name) => [name, Math.log2(coarse[name] / fine[name])]));
}

export function applyFix(text, { edits }) {
  return [...edits]
    .sort((a, b) => b.span.start - a.span.start)
    .reduce((whole, { span, text: part }) => whole.slice(0, span.start) + part + whole.slice(span.end), text);
}

export function expectClose(actual, expected, tolerance = 1e-10) {
  const flat = (value) =>
    [value].flat(3).flatMap((entry) => (typeof entry === 'number' ? entry : [entry.re, entry.im]));
  const [a, b] = [flat(actual), flat(expected)];
  expect(a).toHaveLength(b.length);
  const size = Math.max(...b.map(Math.abs)) || 1;
  a.forEach((entry, k) => expect(Math.abs(entry - b[k]) / size, `${a} against ${b}`).toBeLessThanOrEqual(tolerance));
}

/** A whole small problem, to which a test adds its lines. */
export const poisson = `
domain box(0..1, 0..1)
mesh simplex(4)
unknown u
equation -laplace(u) = 1
boundary all: u = 0
`;

export async function valueOf(expression, declarations = '') {
  return (await outputsOf(`${poisson}${declarations}\noutput value = ${expression}`)).value;
}

/** Writes files, by their paths, into a folder that lasts for one test. Gives the options of a spec that lies there. */
export function beside(contents) {
  const folder = mkdtempSync(join(tmpdir(), 'msc-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [path, content] of Object.entries(contents)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return { folder, files: filesAt({ folder }) };
}
