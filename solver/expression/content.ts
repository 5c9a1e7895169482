/** What some expressions are, whatever else their graph holds and in whichever order it was built. */
import type { Graph, Scalar } from './graph.js';

function hashOf(text: string): number {
  let hash = 0;
  for (let k = 0; k < text.length; k++) hash = (hash * 257 + text.charCodeAt(k)) % 35_184_372_088_777;
  return hash;
}

/** Plain data that is equal only for equal expressions. A table stands as itself. */
export function contentOf(graph: Graph, roots: readonly Scalar[]): unknown[] {
  const scalars = graph.reachable(roots);
  const marks = new Map<Scalar, { depth: number; hash: number; own: string }>();
  const markOf = (scalar: Scalar): { depth: number; hash: number; own: string } =>
    marks.get(scalar) as ReturnType<typeof markOf>;
  const ordered = (scalar: Scalar, name: (operand: Scalar) => number): number[] => {
    const { operation, operands } = graph.nodes[scalar];
    return operation === 'add' || operation === 'multiply'
      ? operands.map(name).sort((a, b) => a - b)
      : operands.map(name);
  };
  for (const scalar of scalars) {
    const { operation, operands, value, variable, axis } = graph.nodes[scalar];
    const own = `${operation} ${Object.is(value, -0) ? '-0' : value} ${axis} ${JSON.stringify(Object.entries(variable ?? {}).sort())}`;
    const depth = 1 + Math.max(0, ...operands.map((operand) => markOf(operand).depth));
    marks.set(scalar, { depth, own, hash: hashOf(own + ordered(scalar, (operand) => markOf(operand).hash).join()) });
  }
  // The hashes only set the order, so a collision cannot make two contents equal.
  const sorted = scalars.toSorted((a, b) => markOf(a).depth - markOf(b).depth || markOf(a).hash - markOf(b).hash);
  const places = new Map(sorted.map((scalar, place) => [scalar, place]));
  const placeOf = (scalar: Scalar): number => places.get(scalar) as number;
  return [
    roots.map(placeOf),
    ...sorted.map((scalar) => [`${markOf(scalar).own} ${ordered(scalar, placeOf)}`, graph.nodes[scalar].table]),
  ];
}
