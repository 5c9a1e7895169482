import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';
import { beforeAll, expect, test } from 'vitest';
import { reservedWords } from '../../solver/problem/words.js';

const read = (name) => JSON.parse(readFileSync(new URL(`../../syntaxes/${name}.json`, import.meta.url), 'utf8'));
let grammar;

beforeAll(async () => {
  await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve('vscode-oniguruma/release/onig.wasm')));
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => read('multiscale.tmLanguage'),
  });
  grammar = await registry.loadGrammar('source.multiscale');
});

/** The pieces of the text whose innermost scope starts with `scope`. */
function colored(text, scope) {
  let state = textmate.INITIAL;
  return text.split('\n').flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens
      .filter(({ scopes }) => scopes.at(-1).startsWith(scope))
      .map((t) => line.slice(t.startIndex, t.endIndex));
  });
}

test.each([
  ['domain box(0..1, 1.5..2., .5e-3, 2i, x2)', 'constant.numeric', ['0', '1', '1.5', '2.', '.5e-3', '2i']],
  ['let `time` = timer + `if` + v.mesh', 'keyword.control', ['let']],
  ['method lod(source_correction = boundary,\n  time = f(a == 1))', 'keyword.control', ['method']],
  [
    'method lod(source_correction = boundary,\n  time = f(a == 1))',
    'variable.parameter',
    ['source_correction', 'time'],
  ],
  ['let g(s) = sin((s)) + ε(1) method fem', 'entity.name.function', ['g', 'sin', 'ε', 'fem']],
  ['let a = f((1\noutput b = 2', 'keyword.control', ['let', 'output']],
  ['let a = f("a\\") // "b"', 'string', ['"a\\"']],
  ['let a = "//" // let', 'comment', ['// let']],
  [reservedWords.join('\n'), 'keyword', reservedWords],
])('%j: %s', (text, scope, pieces) => expect(colored(text, scope)).toEqual(pieces));

test('words are names and numbers, apart at a range', () => {
  const { pattern, flags } = read('language-configuration').wordPattern;
  expect('ε_1+`a b`*0..1.5e-3'.match(new RegExp(pattern, `${flags}g`))).toEqual(['ε_1', '`a b`', '0', '1.5e-3']);
});
