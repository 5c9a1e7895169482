/**
 * Every equation with every method and scheme is either right or refused before the run, as docs/combinations.md says.
 * @module-tag slow
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { methods as catalog } from '../../solver/methods/index.js';
import { schemes } from '../../solver/time/index.js';
import { findingsOf, resultOf } from '../support.js';
import { equations, methods, specFor } from './combinations.js';

const page = readFileSync(join(import.meta.dirname, '..', '..', 'docs', 'combinations.md'), 'utf8');
const rows = page.split('\n').map((line) =>
  line
    .split('|')
    .slice(1, -1)
    .map((cell) => cell.trim()),
);
const namesIn = (cell) => Array.from(cell.matchAll(/`(\w+)`/g), ([, name]) => name);
const columns = rows.find(([first]) => first === 'Equation').map((cell) => namesIn(cell)[0]);

/** The schemes that the page lists. A steady equation has the one scheme ''. */
function promised(equation, method) {
  const cell = rows.find(([first]) => first === equation)[columns.indexOf(method)];
  return cell === 'yes' ? [''] : cell === '' ? [] : namesIn(rows.find(([first]) => first === cell)[1]);
}

/** Edge elements on triangles have the order 1, and fd_hmm has half as many cells. The arithmetic mean would be off by more. */
const toleranceOf = (equation, method) =>
  method === 'homogenize' ? 0.002 : equation.hasCurl && method === 'lod' ? 0.035 : method === 'fd_hmm' ? 0.02 : 0.01;

test('no method is left out', () =>
  expect(Object.keys(methods).sort()).toEqual(catalog.map(({ name }) => name).sort()));

test.each(Object.keys(equations).flatMap((name) => Object.keys(methods).map((method) => [name, method])))(
  '%s with %s',
  async (name, method) => {
    const equation = equations[name];
    const accepted = [];
    for (const scheme of equation.order ? schemes.map((each) => each.name) : ['']) {
      const text = specFor(equation, methods[method], scheme);
      const refusal = (await findingsOf(text)).find(({ severity }) => severity === 'error');
      if (refusal) {
        const others = [...Object.keys(methods), ...schemes.map((each) => each.name)].filter(
          (each) => each !== method && each !== scheme,
        );
        expect(refusal.code, text).toMatch(/method|coercivity/);
        expect(refusal.message, text).toMatch(new RegExp(`\\b(${others.join('|')})\\b`));
        for (const other of refusal.data?.methods ?? []) expect(promised(name, other), refusal.message).not.toEqual([]);
        continue;
      }
      const { status, runs } = await resultOf(text);
      expect(status, text).toBe('solved');
      expect(runs[0].outputs[0].value, text).toBeLessThan(toleranceOf(equation, method));
      accepted.push(scheme);
    }
    expect(accepted.sort()).toEqual(promised(name, method).sort());
  },
);
