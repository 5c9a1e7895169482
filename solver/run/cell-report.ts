import { Graph } from '../expression/graph.js';
import type { Tensor } from '../expression/tensor.js';
import type { MediumView } from '../methods/discretization.js';
import { isCellOnly } from '../methods/index.js';
import { engineeringConstants } from '../problem/library/effective.js';
import type { Problem } from '../problem/problem.js';
import type { Output } from './result.js';
import { nested } from './values.js';

/** The outputs of a spec for `homogenize` that names none. A stiffness without an inverse has no engineering constants. */
export function cellReport({ nodes, components, method }: Problem, { effective, bound, term }: MediumView): Output[] {
  if (!effective || !isCellOnly({ method })) return [];
  const graph = Graph.of(nodes);
  const matrix = (values: ArrayLike<number>): Tensor => ({
    shape: [0, 1].map(() => Math.sqrt(values.length)),
    entries: Array.from(values, (value) => graph.constant(value)),
  });
  const tensor = matrix(effective([]));
  const all = {
    effective: tensor,
    ...Object.fromEntries(
      (['reaction', 'mass', 'damping'] as const).flatMap((name) =>
        term?.(name, [], 0) ? [[`effective_${name}`, matrix(term(name, [], 0) ?? [])]] : [],
      ),
    ),
    ...(bound && { voigt_bound: matrix(bound('voigt')), reuss_bound: matrix(bound('reuss')) }),
    ...(bound && components > 1 && engineeringConstants(graph, tensor)),
  };
  return Object.entries(all).flatMap(([name, { shape, entries }]) => {
    const values = entries.map((entry) => graph.value(entry) ?? NaN);
    return values.every(Number.isFinite) ? { name, span: method.span, value: nested(shape, values) } : [];
  });
}
