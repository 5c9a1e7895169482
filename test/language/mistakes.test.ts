/** Mistakes that people bring from Python, MATLAB and paper, each in an otherwise sound spec. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { outline } from '../../solver/run/analyze.js';
import { check } from '../../solver/run/check.js';
import { parse } from '../../src/language/parse.js';
import { applied } from './spec-text.js';

const A = 'let A = [[1, 2], [3, 4]]\n';
const v = 'let v = [1, 2]\n';
const m = 'output m = mean(u)\n';
const n = 'let k = n\n';
const heat = '\ntime bdf2(end = 1)';
const wave = 'equation dtt(u) = laplace(u)\n';

/** The marked term stands between « and ». Then come words of the message, and the lines once fixed. */
const mistakes = [
  // Operators and punctuation
  ['let a = x«**»2', "'^'", 'let a = x^2'],
  ['let a = x«.^»2', "'^'", 'let a = x^2'],
  ['let a = x«.*»y', "'*'", 'let a = x*y'],
  ['let a = x«./»(1 + y)', "'/'", 'let a = x/(1 + y)'],
  [`${A}let b = A «@» A`, "'*'", `${A}let b = A * A`],
  ['region r = x < 1 «&&» y < 1', "'and'", 'region r = x < 1 and y < 1'],
  ['let a = if x «~=» 2 then 1 else 0', "'!='", 'let a = if x != 2 then 1 else 0'],
  ['let a = 1«;»', 'no semicolon', 'let a = 1'],
  ['let a = 1 «#» width', "'//'", 'let a = 1 // width'],
  ['«%» width', "'//'", '// width'],
  ['«"""»A rod\nwith heat"""', "'/*'", '/*A rod\nwith heat*/'],
  ['«%{»\nA rod\n%}', "'/*'", '/*\nA rod\n*/'],
  ['let a = x + «...»\n  1', 'without any mark', 'let a = x + \n  1'],
  ['let a = x + «\\»\n  1', 'without any mark', 'let a = x + \n  1'],
  // Numbers
  ['let a = 1«j»', "ends in 'i'", 'let a = 1i'],
  ['let a = 2*«i»', '1i', 'let a = 2*1i'],
  ['let a = «1,5»', 'decimal point', 'let a = 1.5'],
  ['let a = «1,000»', 'no commas'],
  ['let a = «1_000»', 'underscores', 'let a = 1000'],
  ['let a = «1d-3»', "'e'", 'let a = 1e-3'],
  ['let a = «True»', 'Use 1 and 0'],
  // Products and powers as on paper
  ['let a = «2x»', "'2*'", 'let a = 2*x'],
  ['let a = «xy»', "'x*y'", 'let a = x*y'],
  ['let k = 2\nlet a = sin(«kx»)', "'k*x'", 'let k = 2\nlet a = sin(k*x)'],
  ['let a = «x(1 - x)»', "write '*'", 'let a = x*(1 - x)'],
  ['domain box(0..1)\nlet a = «x(1 - x)»', "write '*'", 'domain box(0..1)\nlet a = x*(1 - x)'],
  ['let a = «(1 + x)(1 + y)»', "write '*'", 'let a = (1 + x)*(1 + y)'],
  ['let a = «pi(1 + x)»', "write '*'", 'let a = pi*(1 + x)'],
  ['let a = «x²»', "'x^2'", 'let a = x^2'],
  ['let a = (1 + x)«²»', "'^'", 'let a = (1 + x)^2'],
  ['let a = «e^(-x)»', 'exp(-x)', 'let a = exp(-x)'],
  ['let a = «π»*x', "'pi'", 'let a = pi*x'],
  ['let a = «√»2', 'sqrt', 'let a = sqrt(2)'],
  ['let a = «|»x - 1|', 'abs', 'let a = abs(x - 1)'],
  ['let a = «{»1 + x}*2', 'Round brackets', 'let a = (1 + x)*2'],
  // Functions
  ['let a = «np.sin»(x)', "Write 'sin'", 'let a = sin(x)'],
  ['let a = «math.pi»*x + math.pi', "Write 'pi'", 'let a = pi*x + pi'],
  ['let a = «np.exp»(-x)*np.cos(np.pi*y)', "Write 'exp'", 'let a = exp(-x)*cos(pi*y)'],
  ['let a = «np.arctan»(x)', "Write 'atan'", 'let a = atan(x)'],
  ['let a = «np.maximum»(x, y)', "Write 'max'", 'let a = max(x, y)'],
  ['let a = «np.linalg.norm»([x, y])', "Write 'abs'", 'let a = abs([x, y])'],
  ['let a = «np.array([1, 2])»', "'[1, 2]'", 'let a = [1, 2]'],
  ['let a = «np.fft»(x)', "no 'fft'"],
  ['let a = «ln»(1 + x)', 'log', 'let a = log(1 + x)'],
  ['let a = «pow(1 + x, 2)»', '^', 'let a = (1 + x)^2'],
  ['let a = sin «x»', 'parentheses', 'let a = sin(x)'],
  ['let a = sin«^2»(x)', 'sin(x)^2', 'let a = sin(x)^2'],
  ['let a = «sin[x]»', 'round brackets', 'let a = sin(x)'],
  ['let f = «@»(s) s^2', 'let g(s)', 'let f(s) = s^2'],
  ['let f = «lambda» s: s^2', 'let g(s)', 'let f(s) = s^2'],
  ['«f»(s) = s^2', "'let'", 'let f(s) = s^2'],
  ['«def» f(s):\n    return s**2', 'let g(s)'],
  ['«function» r = f(s)\n  r = s.^2;\nend', 'let g(s)'],
  // Choices
  ['let a = 1 «if» x < 0.5 else 2', 'comes first', 'let a = if x < 0.5 then 1 else 2'],
  ['let a = x < 0.5 «?» 1 : 2', 'then', 'let a = if x < 0.5 then 1 else 2'],
  ['let a = «if»(x < 0.5, 1, 2)', 'then', 'let a = if x < 0.5 then 1 else 2'],
  ['let a = 2*«np.where(x < 0.5, 1, 2)» + 1', 'then', 'let a = 2*(if x < 0.5 then 1 else 2) + 1'],
  ['let a = 10*«(x < 0.5)»', 'then 1 else 0', 'let a = 10*(if (x < 0.5) then 1 else 0)'],
  // Vectors and matrices
  ['let A = [1 «2»; 3 4]', 'by rows', 'let A = [[1, 2], [3, 4]]'],
  ['let A = [x, 0«;»\n  0, y]', 'by rows', 'let A = [[x, 0], [0, y]]'],
  ['let v = [1 «2» -3]', 'comma', 'let v = [1, 2, -3]'],
  ['let v = (1«,» 2)', 'square', 'let v = [1, 2]'],
  [`${A}let b = «A(1,2)»`, "'A[1, 2]'", `${A}let b = A[1, 2]`],
  [`${A}let b = A«'»`, 'transpose', `${A}let b = transpose(A)`],
  [`${A}let b = A.«T»`, 'transpose', `${A}let b = transpose(A)`],
  [`${A}let b = «inv»(A)`, 'inverse', `${A}let b = inverse(A)`],
  ['let b = «eye(2)»', "'I'", 'let b = I'],
  [`${v}let b = v[«0»]`, 'counted from 1', `${v}let b = v[1]`],
  [`${v}let b = v[«-1»]`, 'from 1 to 2', `${v}let b = v[2]`],
  [`${v}let b = «v(1)»`, "'v[1]'", `${v}let b = v[1]`],
  [`${v}let b = v[«:»]`, 'no slices'],
  // Scripts
  ['«a» = 1', "'let'", 'let a = 1'],
  ['«double» k = 3', "'let'", 'let k = 3'],
  ['param k«: int» = 3', 'no type', 'param k = 3'],
  ['param k = 1«,» j = 2', 'of its own', 'param k = 1\nparam j = 2'],
  ['let k = 1\n«k» += 1', 'never changes'],
  ['«import» numpy as np', 'imports nothing', ''],
  ['«clear» all; close all; clc;', 'no script', ''],
  ['«print»(u)', 'output'],
  ['«for» n in [8, 16]:', 'sweep'],
  [`${n}sweep n in 8«,» 16`, 'square brackets', `${n}sweep n in [8, 16]`],
  [`${n}sweep n in 1«:»5`, 'two dots', `${n}sweep n in 1..5`],
  [`${n}sweep n in 1«:»2:9`, 'no step'],
  [`${n}sweep n in «range»(1, 5)`, "'1..5'"],
  // Names that are missing, however often they are used
  ['let a = sin(x/«eps»)/eps', 'scale eps', 'scale eps = 1/64\nlet a = sin(x/eps)/eps'],
  ['mesh grid(«n»)', 'param n', 'param n = 32\nmesh grid(n)'],
  ['param speed = 1\nlet a = «sped»\nlet b = sped', "'speed'", 'param speed = 1\nlet a = speed\nlet b = speed'],
  ['let a = «z»\nlet b = 2*z', '2D'],
  ['let a = «t»\nlet b = 2*t', "'time' line"],
  ['let a = data(«rock.csv»)', 'double quotes', null],
  // Domains and meshes
  ['domain box(«0», 1)', '0..1', 'domain box(0..1)'],
  ['domain box(«[0, 1]», [0, 2])', '0..1', 'domain box(0..1, 0..2)'],
  ['domain box(0«...»1)', 'end at 0.1', 'domain box(0..1)'],
  ['domain «rectangle»(0..1, 0..1)', "'box'", 'domain box(0..1, 0..1)'],
  ['mesh «8»', 'not a mesh', 'mesh grid(8)'],
  ['mesh grid(«8x8»)', 'Commas', 'mesh grid(8, 8)'],
  // Equations
  ['unknown u«(x, y)»', 'name alone', 'unknown u'],
  ['equation -«laplacian»(u) = 1', "'laplace'", 'equation -laplace(u) = 1'],
  ['equation -«Δu» = 1', 'laplace(u)', 'equation -laplace(u) = 1'],
  ['equation -«∇²»u = 1', 'laplace', 'equation -laplace(u) = 1'],
  ['equation -«∇·»(2*grad(u)) = 1', 'div', 'equation -div(2*grad(u)) = 1'],
  ['equation -div(2«∇»u) = 1', 'grad', 'equation -div(2*grad(u)) = 1'],
  ['equation -div(grad «u») = 1', 'parentheses', 'equation -div(grad(u)) = 1'],
  ['equation -«u_xx» - u_yy = 1', 'laplace(u)'],
  ['equation -«d2u/dx2» = 1', 'laplace(u)'],
  ["equation -u«'»' = 1", 'laplace(u)'],
  [`equation «u_t» = laplace(u)${heat}`, 'dt(u)', `equation dt(u) = laplace(u)${heat}`],
  [`equation «du/dt» = laplace(u)${heat}`, 'dt(u)', `equation dt(u) = laplace(u)${heat}`],
  [`equation «diff(u, t)» = laplace(u)${heat}`, 'dt(u)', `equation dt(u) = laplace(u)${heat}`],
  ['equation -laplace(«u(x, y)») = 1', 'without its arguments', 'equation -laplace(u) = 1'],
  ['equation«:» -laplace(u) = 1', "No ':'", 'equation -laplace(u) = 1'],
  ['equation -laplace(u) = 1 «in domain»', 'whole domain', 'equation -laplace(u) = 1'],
  ['let k = 1\n«-»div(k*grad(u)) = 1', "'equation'", 'let k = 1\nequation -div(k*grad(u)) = 1'],
  ['equation «dt(u)» = laplace(u)', "'time' line", 'time bdf2(end = 1, step = 0.01)\nequation dt(u) = laplace(u)'],
  // Conditions
  ['boundary «u» = 0', 'sides come first', 'boundary all: u = 0'],
  ['boundary u = 0 «on» left', 'sides come first', 'boundary left: u = 0'],
  ['boundary all: u «==» 0', "single '='", 'boundary all: u = 0'],
  ['boundary left «right»: u = 0', 'comma', 'boundary left, right: u = 0'],
  ['boundary «north»: u = 0', 'left, right, bottom or top'],
  ['boundary all: «du/dn» = 0', "'flux'"],
  ['boundary left: u = 0«,» right: u = 1', 'of its own', 'boundary left: u = 0\nboundary right: u = 1'],
  [
    `${wave}time leapfrog(end = 1)\ninitial «u(x, y, 0)» = 0`,
    'without its',
    `${wave}time leapfrog(end = 1)\ninitial u = 0`,
  ],
  // Options
  ['method «"fem"»', 'not a method', 'method fem'],
  ['method fem(«order» = 2)', "'degree'", 'method fem(degree = 2)'],
  ['method fem(degree«:» 2)', "'='", 'method fem(degree = 2)'],
  ['method fem(solver = «"direct"»)', 'without quotes', 'method fem(solver = direct)'],
  ['method fem(«direct»)', "'solver'", 'method fem(solver = direct)'],
  [`${wave}time newmark(«T» = 1)`, "'end'", `${wave}time newmark(end = 1)`],
  [`${wave}time newmark(end = 1, «dt» = 0.01)`, "'step'", `${wave}time newmark(end = 1, step = 0.01)`],
  // Results
  ['output «maximum»(u)', 'needs a name', 'output u_maximum = maximum(u)'],
  ['output m = «u[0.5, 0.5]»', 'round brackets', 'output m = u(0.5, 0.5)'],
  ['output m = «max(u)»', "'maximum'", 'output m = maximum(u)'],
  ['output m = «norm»(u)', "'l2'", 'output m = l2(u)'],
  ['output m = «sum»(u)', 'integral'],
  [`${m}expect m «≈» 1`, "'='", `${m}expect m = 1`],
  [`${m}expect m = 1 «±» 0.1`, "'within'", `${m}expect m = 1 within 0.1`],
  [`${m}expect m = 1 «+-» 0.1`, "'within'", `${m}expect m = 1 within 0.1`],
  ['output T = mean(u)*I\nexpect «T(1, 1)» = 1', "'T[1, 1]'", 'output T = mean(u)*I\nexpect T[1, 1] = 1'],
];

const usual = [
  'domain box(0..1, 0..1)',
  'mesh grid(4)',
  'unknown u',
  'equation -laplace(u) = 1',
  'boundary all: u = 0',
];

async function findingsIn(text) {
  const { spec, findings } = parse(text);
  return findings.length > 0 ? findings : (await check(spec)).findings;
}

test.each(mistakes.map(([marked, words, fixed]) => ({ marked, words, fixed })))(
  '$marked',
  async ({ marked, words, fixed }) => {
    const given = `${marked}\n${fixed}`.match(/^[a-z]+/gm) ?? [];
    const head = usual.filter((line) => !given.includes(line.split(' ')[0]));
    const around = (lines) => `${head.join('\n')}\n${lines}\n`;
    const text = around(marked.replace(/[«»]/g, ''));
    const findings = await findingsIn(text);
    expect(findings).toMatchObject([{ message: expect.stringContaining(words) }]);
    const [{ span, fixes }] = findings;
    expect(`${text.slice(0, span.start)}«${text.slice(span.start, span.end)}»${text.slice(span.end)}`).toBe(
      around(marked),
    );
    // `null` is for a fix after which a file is missing.
    if (fixed === null) return expect(applied(text, fixes[0])).toContain('("rock.csv")');
    expect(fixes && applied(text, fixes[0])).toBe(fixed === undefined ? undefined : around(fixed));
    if (fixed !== undefined) expect(await findingsIn(around(fixed))).toEqual([]);
  },
);

test.each(['domain', 'mesh', 'unknown', 'equation'])(
  'a missing %s line is one finding, whose fix adds it',
  async (word) => {
    const text = usual
      .filter((line) => !line.startsWith(word))
      .join('\n')
      .replace(/\bu\b/g, word === 'unknown' ? 'T' : 'u');
    const findings = await findingsIn(text);
    expect(findings).toMatchObject([{ message: expect.stringContaining(`no '${word}' line`) }]);
    expect(await findingsIn(applied(text, findings[0].fixes[0]))).toEqual([]);
  },
);

test.each([
  'let np = [1, 2] let a = np.x',
  'let e = 2 let a = e^x',
  'let f = sin(x)*y let a = f(y, x)',
  'let A = [[x, 0], [0, y]] let b = A(1, 1)',
  'let g(x, y) = u(x, y) output o = g(0.5, 0.5)',
  'let from = 1\nlet a = 2*\nfrom',
  'param k = 0 let a = [k -1, 2]',
])('%j only looks like a mistake', async (lines) =>
  expect(await findingsIn(`${usual.join('\n')}\n${lines}`)).toEqual([]),
);

test('cut off or run together, mistakes still draw findings and fixes that lie within the text', () => {
  const lines = fc.constantFrom(...mistakes.map(([marked]) => marked.replace(/[«»]/g, '')));
  const spliced = fc
    .tuple(lines, fc.nat(40), lines, fc.nat(40))
    .map(([a, end, b, start]) => a.slice(0, end) + b.slice(start));
  const holds = (tail) => {
    const text = `${usual.join('\n')}\n${tail}`;
    const { spec, findings } = parse(text);
    for (const { span, message, fixes = [] } of [...findings, ...outline(spec).findings]) {
      expect(message).not.toMatch(/undefined|NaN/);
      for (const { start, end } of [span, ...fixes.flatMap(({ edits }) => edits.map((edit) => edit.span))])
        expect(0 <= start && start <= end && end <= text.length).toBe(true);
    }
  };
  fc.assert(fc.property(spliced, holds), { seed: 8, numRuns: 500 });
});
