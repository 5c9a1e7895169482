/** Generates the loops between the nodes and the points of a batch, for one kind of element. */
import type { SpaceBlock } from '../element/space.js';
import { referenceCells } from '../mesh/shape.js';
import type { Batch } from './batch.js';
import { type Slot, VALUE } from './form.js';

/** `atPoints` has an array for each slot. */
export type PointKernel = (batch: Batch, nodal: Float64Array, atPoints: readonly Float64Array[]) => number;

const range = (count: number): number[] => Array.from({ length: count }, (_, k) => k);
const lines = (count: number, line: (k: number) => string): string => range(count).map(line).join('\n');
const sum = (count: number, term: (k: number) => string): string => range(count).map(term).join(' + ');

/** The code for one component: before the points of a cell, at each of them, and after. */
type Loop = (
  node: (i: number) => string,
  slots: readonly { axis: number; array: string }[],
) => [string, string, string];

function kernelOf(
  { element, affine }: SpaceBlock,
  components: number,
  slots: readonly Slot[],
  loop: Loop,
): PointKernel {
  const [n, d] = [element.size, referenceCells[element.shape].dimension];
  const loops = [...new Set(slots.map(({ component }) => component))].map((component) => {
    const own = slots.flatMap((slot, k) =>
      slot.component === component ? { axis: slot.axis, array: `array${k}[p]` } : [],
    );
    const [before, atPoint, after] = loop((i) => `nodal[nodes[c * ${n} + ${i}] * ${components} + ${component}]`, own);
    return `for (let c = 0, p = 0; c < count; c++) {
      ${before}
      for (let q = 0; q < size; q++, p++) { const at = ${affine ? 'c' : 'p'} * ${d * d}; ${atPoint} }
      ${after}
    }`;
  });
  const source = `let gross = 0; ${lines(slots.length, (k) => `const array${k} = arrays[${k}];`)} ${loops.join('\n')} return gross;`;
  const run = new Function(
    'count',
    'size',
    'nodes',
    'values',
    'gradients',
    'inverses',
    'weights',
    'nodal',
    'arrays',
    source,
  );
  return (batch, nodal, arrays) =>
    run(
      batch.count,
      batch.size,
      batch.nodes(),
      batch.table.values,
      batch.table.gradients,
      batch.inverses(),
      batch.weights(),
      nodal,
      arrays,
    );
}

/** Writes the slots of a nodal field at the points. */
export function interpolation(block: SpaceBlock, components: number, slots: readonly Slot[]): PointKernel {
  const [n, d] = [block.element.size, referenceCells[block.element.shape].dimension];
  return kernelOf(block, components, slots, (node, own) => {
    const slopes = lines(
      d,
      (b) => `const slope${b} = ${sum(n, (i) => `u${i} * gradients[(q * ${n} + ${i}) * ${d} + ${b}]`)};`,
    );
    const results = own.map(
      ({ axis, array }) =>
        `${array} = ${axis === VALUE ? sum(n, (i) => `u${i} * values[q * ${n} + ${i}]`) : sum(d, (b) => `slope${b} * inverses[at + ${b * d + axis}]`)};`,
    );
    return [
      lines(n, (i) => `const u${i} = ${node(i)};`),
      [own.some(({ axis }) => axis !== VALUE) ? slopes : '', ...results].join('\n'),
      '',
    ];
  });
}

/** Adds the integrals of the values against the slots of each basis function. Gives the sum of the moduli of what it added. */
export function integration(block: SpaceBlock, components: number, slots: readonly Slot[]): PointKernel {
  const [n, d] = [block.element.size, referenceCells[block.element.shape].dimension];
  return kernelOf(block, components, slots, (node, own) => {
    const [plain, slopes] = [own.filter(({ axis }) => axis === VALUE), own.filter(({ axis }) => axis !== VALUE)];
    const factors = [
      ...plain.map(({ array }) => [`weights[p] * ${array}`, (i: number): string => `values[q * ${n} + ${i}]`] as const),
      ...range(slopes.length > 0 ? d : 0).map(
        (b) =>
          [
            `weights[p] * (${slopes.map(({ axis, array }) => `${array} * inverses[at + ${b * d + axis}]`).join(' + ')})`,
            (i: number): string => `gradients[(q * ${n} + ${i}) * ${d} + ${b}]`,
          ] as const,
      ),
    ];
    return [
      lines(n, (i) => `let r${i} = 0;`),
      lines(factors.length, (k) => `const f${k} = ${factors[k][0]};`) +
        lines(n, (i) => `r${i} += ${sum(factors.length, (k) => `f${k} * ${factors[k][1](i)}`)};`),
      lines(n, (i) => `${node(i)} += r${i}; gross += Math.abs(r${i});`),
    ];
  });
}
