/** Generates the loop that makes the element matrices of a batch, for one bilinear form on one kind of element. */
import type { SpaceBlock } from '../element/space.js';
import { referenceCells } from '../mesh/shape.js';
import type { Batch } from './batch.js';
import { type FormTerm, VALUE } from './form.js';

/** Writes, for each cell, a square matrix whose rows and columns count as node · components + component. */
export type ElementMatrices = (batch: Batch, coefficients: readonly Float64Array[], out: Float64Array) => void;

const range = (count: number): number[] => Array.from({ length: count }, (_, k) => k);

/** `columns[k]` says which array of coefficients belongs to `terms[k]`. */
export function elementMatrices(
  { element, affine }: SpaceBlock,
  components: number,
  terms: readonly FormTerm[],
  columns: readonly number[],
): ElementMatrices {
  const [n, m, d] = [element.size, components, referenceCells[element.shape].dimension];
  const size = n * m;
  // A small matrix lives in registers; a large one would make more code than the compiler optimizes.
  const unrolled = size <= 12;
  const each = (index: string, body: (i: string) => string): string =>
    unrolled
      ? range(n).map(String).map(body).join('\n')
      : `for (let ${index} = 0; ${index} < ${n}; ${index}++) { ${body(index)} }`;
  const at = (name: string, i: string): string => (unrolled ? `${name}_${i}` : `${name}[${i}]`);
  const declare = (name: string): string =>
    unrolled ? each('i', (i) => `let ${name}_${i} = 0;`) : `const ${name} = new Float64Array(${n});`;
  const entry = (i: string, ci: number, j: string, cj: number): string =>
    unrolled
      ? `k${(Number(i) * m + ci) * size + Number(j) * m + cj}`
      : `out[base + (${i} * ${m} + ${ci}) * ${size} + ${j} * ${m} + ${cj}]`;

  const axes = [...new Set(terms.flatMap(({ test, trial }) => [test.axis, trial.axis]))];
  const basis = (axis: number): string => `basis${axis + 1}`;
  const physical = (axis: number, i: string): string =>
    axis === VALUE
      ? `values[q * ${n} + ${i}]`
      : range(d)
          .map((b) => `inverse${b * d + axis} * gradients[(q * ${n} + ${i}) * ${d} + ${b}]`)
          .join(' + ');
  const inverse = axes.some((axis) => axis !== VALUE)
    ? range(d * d).map((k) => `const inverse${k} = inverses[${affine ? 'c' : 'p'} * ${d * d} + ${k}];`)
    : [];

  // For each test slot and trial component: the sum over the trial slots, which is all that depends on j.
  const sums = new Map<string, { test: FormTerm['test']; component: number; members: number[] }>();
  terms.forEach(({ test, trial }, k) => {
    const name = `sum${test.component}x${test.axis + 1}x${trial.component}`;
    sums.set(name, { test, component: trial.component, members: [...(sums.get(name)?.members ?? []), k] });
  });
  const accumulate = (i: string, j: string, ci: number, cj: number): string => {
    const parts = [...sums].filter(([, { test, component }]) => test.component === ci && component === cj);
    const products = parts.map(
      ([name, { test }]) => `${unrolled ? at(basis(test.axis), i) : `test${test.axis + 1}`} * ${at(name, j)}`,
    );
    return parts.length > 0 ? `${entry(i, ci, j, cj)} += ${products.join(' + ')};` : '';
  };
  const used = [...new Set(columns)];
  const source = `
    ${[...axes.map(basis), ...sums.keys()].map(declare).join('\n')}
    ${used.map((k) => `const column${k} = coefficients[${k}];`).join('\n')}
    for (let c = 0, p = 0, base = 0; c < count; c++, base += ${size * size}) {
      ${unrolled ? `let ${range(size * size).map((k) => `k${k} = 0`)};` : `out.fill(0, base, base + ${size * size});`}
      ${affine ? inverse.join('\n') : ''}
      for (let q = 0; q < points; q++, p++) {
        ${affine ? '' : inverse.join('\n')}
        ${used.map((k) => `const factor${k} = weights[p] * column${k}[p];`).join('\n')}
        ${each('j', (j) =>
          [
            ...axes.map((axis) => `${at(basis(axis), j)} = ${physical(axis, j)};`),
            ...[...sums].map(
              ([name, { members }]) =>
                `${at(name, j)} = ${members.map((k) => `factor${columns[k]} * ${at(basis(terms[k].trial.axis), j)}`).join(' + ')};`,
            ),
          ].join('\n'),
        )}
        ${each('i', (i) => {
          const tests = unrolled ? [] : axes.map((axis) => `const test${axis + 1} = ${at(basis(axis), i)};`);
          return (
            tests.join('\n') +
            each('j', (j) =>
              range(m * m)
                .map((k) => accumulate(i, j, Math.floor(k / m), k % m))
                .join('\n'),
            )
          );
        })}
      }
      ${
        unrolled
          ? range(size * size)
              .map((k) => `out[base + ${k}] = k${k};`)
              .join('\n')
          : ''
      }
    }`;
  const loop = new Function(
    'count',
    'points',
    'values',
    'gradients',
    'inverses',
    'weights',
    'coefficients',
    'out',
    source,
  );
  return (batch, coefficients, out) =>
    loop(
      batch.count,
      batch.size,
      batch.table.values,
      batch.table.gradients,
      batch.inverses(),
      batch.weights(),
      coefficients,
      out,
    );
}
