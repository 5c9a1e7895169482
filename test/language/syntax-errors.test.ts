import { expect, test } from 'vitest';
import { parse } from '../../src/language/parse.js';
import { applied, show } from './spec-text.js';

/** The place of the finding stands between « and ». Then come words of its message, and the text once fixed. */
const mistakes = [
  ['let a = 2«**»3', "written '^'", 'let a = 2^3'],
  ['let a = b«.*»c', "written '*'", 'let a = b*c'],
  ['let a = b«&&»c', "written 'and'", 'let a = b and c'],
  ['let a = «!»b', "written 'not'", 'let a = not b'],
  ['let a = b «~=» c', "written '!='", 'let a = b != c'],
  ['let a = «2x»', "needs its '*'", 'let a = 2*x'],
  ['let a = «2»(x + 1)', "needs its '*'", 'let a = 2*(x + 1)'],
  ['let a = 2«j»', 'imaginary', 'let a = 2i'],
  ['let a = 1«;»', 'no semicolon', 'let a = 1'],
  ['«#» the "mesh (time', 'comment starts', '// the "mesh (time'],
  ['let a = 1 «%» cells per side', 'comment starts', 'let a = 1 // cells per side'],
  ['let a = 5 «%» 2', 'mod(a, b)'],
  ['let a = 5«%»', 'percentage'],
  ["let a = data(«'f.csv'»)", 'double quotes', 'let a = data("f.csv")'],
  ["let a = A«'»", 'transpose', 'let a = transpose(A)'],
  ['let a = [1, 0«;» 0, 1]', 'by rows', 'let a = [[1, 0], [0, 1]]'],
  ['let a = [1 «0»]', 'comma', 'let a = [1, 0]'],
  ['let a = 1 «$»', 'no meaning', 'let a = 1 '],
  ['reference «fem»(refine = 4)', 'needs a name', 'reference resolved = fem(refine = 4)'],
  ['domain box(0«:»1)', 'two dots', 'domain box(0..1)'],
  ['let a = 1..2«..»3', 'two ends'],
  ['let a = «1.2.3»', 'no number'],
  ['let a = «1e999»', 'too large'],
  ['equation -div«(»a*grad(u) = 1', 'never closed', 'equation -div(a*grad(u)) = 1'],
  ['let a = «[»1, 2', 'never closed', 'let a = [1, 2]'],
  ['let a = (1«]»', "needs ')'", 'let a = (1)'],
  ['let a = 1«)»', 'no opening', 'let a = 1'],
  ['let a = f(«"abc)»', 'closing quote'],
  ['let a = «`abc + 1»', 'closing backtick'],
  ['let a = f(1«,»)', 'No value follows', 'let a = f(1)'],
  ['let a = 1 «+»', "missing after '+'"],
  ['let a = 1 + «*» 2', "between '+' and '*'"],
  ['let a = u«.»', 'name is missing'],
  ['let a = «if» b then 1', "no 'else'"],
  ['let a = if x «=» 1 then 2 else 3', "'=='", 'let a = if x == 1 then 2 else 3'],
  ['let a = if b then 1 «elif» c then 2 else 3', 'else if', 'let a = if b then 1 else if c then 2 else 3'],
  ['equation a «==» b', "single '='", 'equation a = b'],
  ['equation -laplace(u«)»', 'right side', 'equation -laplace(u) = 0'],
  ['expect a = 1 «withn» 1%', "'within'", 'expect a = 1 within 1%'],
  ['param «time» = 1 let b = time*2', 'backticks', 'param `time` = 1 let b = `time`*2'],
  ['param «in» = 1', 'backticks', 'param `in` = 1'],
  ['«equaton» -div(u) = 1', "Did you mean 'equation'", 'equation -div(u) = 1'],
  ['«Param» n = 1', "Did you mean 'param'", 'param n = 1'],
  ['«n» = 3', 'starts with a word', 'let n = 3'],
  ['«method»', "missing after 'method'"],
  ['mesh «=» grid(3)', "No '='", 'mesh  grid(3)'],
  ['method hmm(a = 1 «b» = 2)', 'comma is missing', 'method hmm(a = 1, b = 2)'],
  ['boundary «all» u = 0', 'colon', 'boundary all: u = 0'],
  ['unknown u «v»', 'comma', 'unknown u, v'],
  ['param f«(»x) = 1', 'no parameters'],
  ['sweep n «=» 1..3', "'in'", 'sweep n in 1..3'],
];

test.each(mistakes.map(([marked, words, fixed]) => ({ marked, words, fixed })))(
  '$marked',
  ({ marked, words, fixed }) => {
    const around = (line) => `let first = 1\n${line}\nlet last = 2\n`;
    const text = around(marked.replace(/[«»]/g, ''));
    const { spec, findings } = parse(text);
    expect(findings).toMatchObject([{ code: 'syntax', severity: 'error', message: expect.stringContaining(words) }]);
    const [{ span, fixes }] = findings;
    expect(`${text.slice(0, span.start)}«${text.slice(span.start, span.end)}»${text.slice(span.end)}`).toBe(
      around(marked),
    );
    expect(fixes && applied(text, fixes[0])).toBe(fixed && around(fixed));
    if (fixed) expect(parse(fixed).findings).toEqual([]);
    expect([spec.declarations[0], spec.declarations.at(-1)].map(({ value }) => value.value)).toEqual([1, 2]);
  },
);

test('an unclosed comment is marked where it opens', () => {
  expect(parse('let a = /* b\nlet c = (').findings).toMatchObject([{ span: { start: 8, end: 10 } }]);
});

test('each broken statement has its own finding, and lowers with holes', () => {
  const { spec, findings } = parse('let a = 1 +\nlet b = f(2, c =\nlet d\nlet e = a');
  expect(findings).toHaveLength(3);
  expect(spec.declarations.map(({ value }) => show(value, spec))).toEqual(['(1 + ?)', 'f(2, c = ?)', '?', 'a@let']);
});
