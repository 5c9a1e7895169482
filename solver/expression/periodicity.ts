import type { Graph, Node, Scalar } from './graph.js';
import { Depends } from './variable.js';

/** What shifting one fast coordinate by the period adds to a node: 0 if it repeats, and NaN if that is no constant. */
function shiftOf(graph: Graph, { operation, operands, table }: Node, [a, b, ...rest]: number[]): number {
  const isWhole = (turns: number): boolean => Math.abs(turns - Math.round(turns)) < 1e-12;
  const constant = (k: number): number => graph.value(operands[k]) ?? NaN;
  if ([a, b, ...rest].every((shift) => !shift && !Number.isNaN(shift))) return 0;
  if (table?.kind === 'raster') return [a, b, ...rest].every((shift) => isWhole(shift ?? 0)) ? 0 : NaN;
  switch (operation) {
    case 'add':
      return a + b;
    case 'subtract':
      return a - b;
    case 'negate':
      return -a;
    case 'multiply':
      return a === 0 ? constant(0) * b : a * constant(1);
    case 'divide':
      return a / constant(1);
    case 'sin':
    case 'cos':
      return isWhole(a / (2 * Math.PI)) ? 0 : NaN;
    case 'tan':
      return isWhole(a / Math.PI) ? 0 : NaN;
    case 'frac':
      return isWhole(a) ? 0 : NaN;
    case 'floor':
    case 'ceil':
      return isWhole(a) ? a : NaN;
    case 'mod':
      return isWhole(a / constant(1)) ? 0 : NaN;
    default:
      return NaN;
  }
}

/** Whether an expression repeats after this length along each fast coordinate, by its structure. */
export function hasPeriod(graph: Graph, scalar: Scalar, period: number): boolean {
  return [0, 1, 2].every((axis) => {
    const [shift] = graph.fold<number>(
      [scalar],
      (node, operands) =>
        node.variable?.kind === 'fast' && node.variable.axis === axis ? period : shiftOf(graph, node, operands),
      (part) => graph.depends(part, Depends.fast),
    );
    return Math.abs(shift) < 1e-12;
  });
}
