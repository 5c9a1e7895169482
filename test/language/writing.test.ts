/** What the server says of a whole problem while it is written. */
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { connect } from './client.js';

let client;
beforeAll(async () => void (client = await connect()));
afterAll(() => client.stop());

const everywhere = { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } };
const plane = 'domain box(0..1, 0..1)\nmesh grid(8)\n';
const problem = (equation, type = '') => `${plane}unknown u${type}\nequation ${equation}\nboundary all: u = 0\n`;
const [steady, heat, wave] = ['-laplace(u) = 1', 'dt(u) = laplace(u)', 'dtt(u) = laplace(u)'].map((each) =>
  problem(each),
);
const elastic = problem('-div(2*sym(grad(u)) + div(u)*I) = [0, 1]', ': vector');

async function ask(marked, method, params) {
  const file = client.open(marked);
  const answer = await file.ask(method, params);
  await file.close();
  return answer;
}

test.each([
  [`${wave}time ‸`, 'leapfrog newmark rk4', 'euler'],
  [`${heat}time ‸`, 'bdf2 euler', 'leapfrog newmark damped4'],
  [`${plane}unknown u let v = dt(u) let g(s) = dt(s) equation g(v) = laplace(u) time ‸`, 'leapfrog', 'euler'],
  [`${problem('dt(u) = laplace(u) + dtt(sin(t))')}time ‸`, 'euler', 'leapfrog'],
  [`${plane}unknown u equation dt(u) +\ntime ‸`, 'euler leapfrog', ''],
  [`${steady}‸`, 'method output', 'domain mesh time initial'],
  [`${wave}‸`, 'time initial', 'domain'],
  [`${steady}let f = 2*‸`, 'x y sin', 'z t dt equilibrium'],
  [`${wave}let f = sin(‸`, 'x t', 'z'],
  ['domain box(0..1) let f = ‸', 'x', 'y z curl'],
  [`${steady}param k = ‸`, 'pi sqrt', 'x u grad data'],
  [`${steady}output o = ‸`, 'u maximum flux', 'effective voigt_bound history stress localization adaptation periodic'],
  [`${steady}method hmm(cell = 1) output o = ‸`, 'effective fine', 'voigt_bound adaptation'],
  [`${steady}method hmm(adapt = doerfler()) output o = ‸`, 'adaptation', ''],
  [`${elastic}output o = ‸`, 'stress von_mises', 'effective'],
  [`${wave}method ‸`, 'fem hmm lod', 'hybrid homogenize'],
  [`${elastic}method ‸`, 'homogenize', 'hybrid'],
  [`${problem('-laplace(u) = 1i')}method ‸`, 'fem hmm lod', 'hybrid'],
  [`${steady}reference r = ‸`, 'fem', 'homogenize'],
  [`${steady}method fem(‸`, 'degree solver', 'mass mesh time'],
  [`${wave}reference r = fem(refine = 2, ‸)`, 'mass mesh time', 'refine'],
  [`${steady}method hmm(‸)`, 'macro adapt', 'family'],
  [`${steady}method hmm(macro = mixed, ‸)`, 'family', 'macro'],
  [`${steady}method hmm(micro = ‸)`, 'grid simplex', 'delaunay'],
  [`${wave}method lod(form = ‸)`, 'galerkin', 'petrov_galerkin'],
  [`${steady}boundary left, ‸`, 'right top', 'left front'],
  ['domain disc([0, 0], 1) boundary ‸', 'all', 'left'],
  [`${wave}initial ‸`, 'u dt', 'sin x'],
  [`${heat}initial ‸`, 'u', 'dt'],
  [`${heat}initial u = ‸`, 'x equilibrium', 'u'],
])('completion %#: %j', async (marked, wanted, unwanted) => {
  const offered = (await ask(marked, 'completion')).items.map(({ label }) => label);
  expect(offered).toEqual(expect.arrayContaining(wanted.split(' ')));
  expect(offered.filter((label) => unwanted.split(' ').includes(label))).toEqual([]);
});

describe('hover', () => {
  const hover = async (marked) => (await ask(marked, 'hover')).contents.value.replace(/\\(.)/g, '$1');
  const onEquation = (text) => hover(text.replace('equation', 'equ‸ation'));
  const time = 'time newmark(end = 1)';

  test.each([
    [steady, 'diffusion equation in 2D; steady, second order in space, symmetric'],
    [
      problem('-laplace(u) + dot([1, 0], grad(u)) = 1'),
      'advection–diffusion equation in 2D; steady, second order in space, not symmetric',
    ],
    [problem('laplace(u) + 4*u = 1'), 'Helmholtz equation'],
    [problem('laplace(u) - 4*u = 1'), 'reaction–diffusion equation'],
    [heat, 'heat equation in 2D; first order in time'],
    [problem('dtt(u) + dt(u) = laplace(u)') + time, 'damped wave equation in 2D; second order in time'],
    [elastic, 'linear elasticity'],
  ])('recognizes %#: %s', async (text, words) => expect(await onEquation(text)).toContain(`Recognized as: ${words}`));

  test('typesets the equation, on its word and on its operators, also while the rest is missing', async () => {
    expect(await hover('equation -div(a*grad(u)) ‸= f')).toContain('−∇·(a∇u) = f');
    expect(await onEquation(wave)).toContain('∂²u/∂t² = Δu');
  });

  test.each([
    ['coefficient ‸a = (2 + sin(x/eps))*(1 + y)', 'x is fast, and y is slow'],
    ['let ‸a = x + cos(x/eps) + cos(y/eps)', 'y is fast, and x is fast and slow'],
    ['let ‸a = sin(x*y/eps)', 'do not split'],
    ['let ‸A = 2*I', '[[2, 0], [0, 2]]'],
    ['param ‸k = 1 sweep k in [2, 3]', 'swept over [2, 3]'],
  ])('%s', async (line, words) => expect(await hover(`${steady}scale eps = 0.1\n${line}`)).toContain(words));

  test('names and strings in an equation stay text', async () => {
    const { contents } = await ask('equ‸ation `[a](command:b) <img> $(zap)`*u = data("![c](d)")', 'hover');
    expect(contents.value.replace(/^### |\\./g, '')).not.toMatch(/[[\]<>()!]/);
    expect(contents.value).not.toContain('$\\(');
  });
});

test('unused names are faded, and can be removed', async () => {
  const lines = 'param k = 1\nlet g(s, r) = s\ncoefficient a = g(1, 2)\nlet slope = grad(u)\noutput o = 1\n';
  const file = client.open(steady + lines);
  const faded = await vi.waitFor(
    () => (expect(file.history()).not.toEqual([]), file.history().at(-1).diagnostics),
    30_000,
  );
  expect(faded.map(({ range, tags, severity }) => [file.cut(range), tags, severity])).toEqual(
    ['k', 'a', 'r'].map((name) => [name, [1], 4]),
  );
  const [{ edit }] = await file.ask('codeAction', { range: faded[0].range, context: { diagnostics: [] } });
  expect(file.edited(edit.documentChanges[0].edits)).toBe(steady + lines.replace('param k = 1\n', ''));
  file.change(`${steady}param speed = 1 output o = sped`);
  await vi.waitFor(
    () =>
      expect(
        file
          .history()
          .at(-1)
          .diagnostics.map(({ code }) => code),
      ).toEqual(['name']),
    30_000,
  );
  await file.close();
});

test('one action mends a habit everywhere', async () => {
  const file = client.open('let a = x**2 + y**2');
  const [{ range }] = await file.shows('syntax', 'syntax');
  const actions = await file.ask('codeAction', { range, context: { diagnostics: [] } });
  expect(file.edited(actions.at(-1).edit.documentChanges[0].edits)).toBe('let a = x^2 + y^2');
  await file.close();
});

test('a document and a selection are formatted', async () => {
  const file = client.open('let a=1 // b\r\nlet c=2\r\n');
  const options = { tabSize: 4, insertSpaces: true };
  expect(file.edited(await file.ask('formatting', { options }))).toBe('let a = 1 // b\r\nlet c = 2\r\n');
  const range = { start: { line: 1, character: 0 }, end: { line: 1, character: 7 } };
  expect(file.edited(await file.ask('rangeFormatting', { options, range }))).toBe('let a=1 // b\r\nlet c = 2\r\n');
  await file.close();
});

test('comments and long statements fold', async () => {
  const ranges = await ask('// a\n// b\nlet a = 1 +\n  2 // c\ntime leapfrog(\n  end = 1\n)\n/* d\n*/', 'foldingRange');
  expect(ranges.map(({ startLine, endLine }) => [startLine, endLine])).toEqual([
    [0, 1],
    [2, 3],
    [4, 5],
    [7, 8],
  ]);
});

test('names are colored by what they stand for, and a name of the user hides that of the library', async () => {
  const text = 'unknown u param sin = 1 let f(s) = sin*cos(s)*u method fem(solver = direct) let b = (';
  const { data } = await ask(text, 'semanticTokens/full');
  const { tokenTypes } = client.capabilities.semanticTokensProvider.legend;
  const colored = [];
  for (let k = 0, start = 0; k < data.length; k += 5) {
    start += data[k + 1];
    colored.push(`${text.slice(start, start + data[k + 2])} ${tokenTypes[data[k + 3]]}`);
  }
  expect(colored.join(', ')).toBe(
    'u type, sin variable, f function, s parameter, sin variable, cos function, s parameter, u type, fem function, solver parameter, direct enumMember, b variable',
  );
});

test('hints and the lens tell the size before the run, and follow an edit', async () => {
  const file = client.open(`param h = 1/8\n${wave}time newmark(end = 1, step = h/10)`);
  const lens = (words) =>
    vi.waitFor(
      async () =>
        expect((await file.ask('codeLens')).map(({ command }) => command.title)).toEqual([
          'Run',
          expect.stringMatching(words),
        ]),
      30_000,
    );
  await lens(/^≈ 49 unknowns · 80 steps · \d+ MB · under 1 s$/);
  const hints = await file.ask('inlayHint', { range: everywhere });
  expect(hints.map(({ label }) => label)).toEqual(['= 0.125', '64 cells', 'wave equation']);
  file.change(`${steady.replace('grid(8)', 'grid(n)')}sweep n in [8, 101]`);
  await lens(/^≈ 10,000 unknowns · 2 runs/);
  await file.close();
  expect(client.errors).toEqual([]);
});
