import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { statementWords } from '../../solver/problem/words.js';
import { catalog } from '../../solver/run/catalog.js';
import { connect } from './client.js';
import { everything } from './spec-text.js';

let client;
beforeAll(async () => void (client = await connect()));
afterAll(() => client.stop());

async function ask(marked, method, params) {
  const file = client.open(marked);
  const answer = await file.ask(method, params);
  await file.close();
  return { file, answer };
}

describe('completion', () => {
  const labels = async (marked) => (await ask(marked, 'completion')).answer.items.map(({ label }) => label);
  const names = (category) => catalog.of(category).map(({ name }) => name);

  test.each([
    ['‸', statementWords],
    ['unknown u\neq‸', statementWords],
    ['method ‸', names('method')],
    ['let a = 1\nmethod h‸\noutput b = 2', names('method')],
    ['reference r = ‸', names('method').filter((name) => name !== 'homogenize')],
    ['time ‸', names('scheme')],
    ['mesh ‸', names('mesh')],
    ['domain ‸', names('domain')],
    ['method hmm(micro = ‸', ['grid', 'simplex']],
    ['method fem(mass = ‸)', ['consistent', 'lumped']],
    ['unknown u: ‸', names('type')],
    ['domain box(0..1) side s = left region r = x < 1\nboundary ‸', ['all', 'left', 'right', 's']],
    ['sweep a in 1..2 output b = 2 expect ‸', ['b', ...names('statistic')]],
    ['param n = 1 let a = 2 sweep ‸', ['n']],
    ['unknown E, H reference r = fem() output a = r.‸', ['E', 'H']],
    ['let a = if b then 1 ‸', ['else']],
    ['expect a = 1 ‸', ['within']],
    ['let ‸', []],
    ['let a = 1 // me‸', []],
    ['let a = /* ‸ */ 1', []],
    ['let a = f("s‸', []],
    ['let a = 1‸', []],
  ])('%j offers exactly what fits', async (marked, expected) => expect(await labels(marked)).toEqual(expected));

  test.each([
    ['method fem(mass = lumped, ‸', ['sample'], ['mass', 'sin', 'hmm']],
    ['method fem(‸, mass = lumped)', ['sample'], ['mass']],
    [
      'let f(s) = 2*‸\nparam n = 1 output o = 1',
      ['s', 'n', 'sin', 'pi'],
      ['f', 'o', 'integral', 'fem', 'left', 'flux'],
    ],
    ['unknown u output o = 1 output p = ‸', ['u', 'o', 'integral'], ['p', 'rate']],
    ['region r = x < 1 output o = integral(1, ‸', ['r', 'left'], ['sin']],
    ['unknown u boundary all: ‸', ['u', ...names('boundary').filter((name) => name !== 'tangential')], ['integral']],
    ['unknown u param n = 1 mesh grid(‸', ['n'], ['u']],
  ])('%j offers %j', async (marked, wanted, unwanted) => {
    const offered = await labels(marked);
    expect(offered).toEqual(expect.arrayContaining(wanted));
    expect(offered.filter((label) => unwanted.includes(label))).toEqual([]);
  });

  test.each([
    ['method h‸', 'hmm', 'method hmm($1)'],
    ['method f‸em(sample = center)', 'hmm', 'method hmm(sample = center)'],
    ['method fem(ma‸)', 'mass', 'method fem(mass = )'],
    ['let `a b`(s) = 1 let c = `a‸`', 'a b', 'let `a b`(s) = 1 let c = `a b`(${1:s})'],
  ])('%j takes %s', async (marked, label, result) => {
    const { file, answer } = await ask(marked, 'completion');
    const item = answer.items.find((candidate) => candidate.label === label);
    expect(file.edited([item.textEdit])).toBe(result);
    expect(item.documentation.value).not.toBe('');
  });
});

describe('hover', () => {
  const hover = async (marked) => (await ask(marked, 'hover')).answer?.contents.value;
  const mass = catalog.find('fem').parameters.find(({ name }) => name === 'mass');

  test.each([
    ['method h‸mm()', catalog.find('hmm').paper.title],
    ['method fem(ma‸ss = lumped)', mass.summary],
    ['let lumped = 1 method fem(mass = lum‸ped)', mass.type.values.lumped],
    ['swe‸ep n in 1..2', 'once for each value'],
    ['scale eps = 1/64 let a = eps‸', '015625'],
    ['let a = 1 // not this\n// The width\nlet b = 2 let c = ‸b', '\n\nThe width'],
  ])('%j', async (marked, words) => expect(await hover(marked)).toContain(words));

  test('the user’s text stays text', async () => {
    const value = await hover('let ‸a = "```" // [link](command:x) <b>');
    expect(value).toContain('````multiscale\nlet a = "```"\n````');
    expect(value).toContain('\\[link\\]\\(command\\:x\\) \\<b\\>');
  });
});

test.each([
  ['let a = atan2(1, ‸', 'x'],
  ['let a = atan2(sin(1)‸, 2)', 'y'],
  ['method fem(sample = center, mass = ‸)', 'mass = consistent'],
  ['let f(s, ss) = 1 let a = f([1, 2], (3‸', 'ss'],
  ['let a = sin(1)‸', undefined],
])('signature help in %j marks %s', async (marked, active) => {
  const { answer } = await ask(marked, 'signatureHelp');
  const signature = answer?.signatures[0];
  expect(signature?.label.slice(...signature.parameters[answer.activeParameter].label)).toBe(active);
});

describe('names', () => {
  test('definition and references follow the scopes', async () => {
    const text = 'let f(ε) = ε\nlet a = ‸ε\nparam ε = 1\nsweep ε in 1..2';
    expect((await ask(text, 'definition')).answer).toMatchObject([{ targetSelectionRange: { start: { line: 2 } } }]);
    const { answer } = await ask(text, 'references', { context: { includeDeclaration: true } });
    expect(answer.map(({ range }) => range.start.line).sort()).toEqual([1, 2, 3]);
  });

  test.each([
    [
      'let ‸center = 1 method fem(sample = center) let b = center',
      'c',
      'let c = 1 method fem(sample = center) let b = c',
    ],
    ['param n = 1 sweep n‸ in 1..2 let a = n', 'time', 'param `time` = 1 sweep `time` in 1..2 let a = `time`'],
    ['let `a ‸b` = 1 let c = `a b`', 'd', 'let d = 1 let c = d'],
    ['unknown ‸E reference r = fem() output o = r.E', 'F', 'unknown F reference r = fem() output o = r.F'],
  ])('%j renamed to %s', async (marked, newName, result) => {
    const { file, answer } = await ask(marked, 'rename', { newName });
    expect(file.edited(answer.changes[file.uri])).toBe(result);
  });

  test.each(['b', 'sin', 's', 'x', ''])(
    'a rename to %j, which would change the meaning, is refused',
    async (newName) => {
      await expect(ask('let ‸a = 1 let b(s) = sin(s) + a', 'rename', { newName })).rejects.toThrow(/name/);
    },
  );

  test('symbols list the statements in order', async () => {
    const { answer } = await ask('unknown u, v equation u = v let f(s) = 1', 'documentSymbol');
    expect(answer.map(({ name }) => name)).toEqual(['u', 'v', 'equation', 'f']);
  });
});

test.each([
  ['equation a = b\nmethod fem()', 1],
  ['unknown u\n\nequation a = b\nequation c = d', 2],
])('the Run lens of %j is on line %i', async (text, line) => {
  const { file, answer } = await ask(text, 'codeLens');
  expect(answer).toMatchObject([
    { range: { start: { line } }, command: { command: 'multiscale.run', arguments: [file.uri] } },
  ]);
});

test('every request is answered while a spec is typed, and nothing goes wrong inside', async () => {
  const file = client.open('');
  for (let end = 0; end < everything.length; end += 3) {
    const lines = everything.slice(0, end).split('\n');
    file.change(lines.join('\n'));
    const position = { line: lines.length - 1, character: lines.at(-1).length };
    const methods = [
      'completion',
      'hover',
      'signatureHelp',
      'definition',
      'documentHighlight',
      'documentSymbol',
      'foldingRange',
      'semanticTokens/full',
      'formatting',
    ];
    await Promise.all(methods.map((method) => file.ask(method, { position })));
  }
  expect(client.errors).toEqual([]);
});
