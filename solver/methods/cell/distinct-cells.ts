import { Sampler } from '../../assembly/sampler.js';
import type { Graph, Scalar } from '../../expression/graph.js';
import { linearParts } from '../../expression/linear.js';
import { Depends } from '../../expression/variable.js';

/** The cell at point p has the medium of the cell at point `representatives[classes[p]]`, times `factors[p]`. */
export interface CellClasses {
  readonly representatives: readonly number[];
  readonly classes: Int32Array;
  readonly factors: Float64Array;
}

/** The slow expressions that fix a cell's medium, and whether it is linear in them. */
export function slowParts(graph: Graph, scalars: readonly Scalar[]): { parts: Scalar[]; linear: boolean } {
  const isSlow = (scalar: Scalar): boolean => !graph.depends(scalar, Depends.fast);
  // A division by what is only fast is a product with its reciprocal.
  const products = graph.fold<Scalar>(scalars, ({ operation }, operands, scalar) =>
    operation === 'divide' && !isSlow(operands[1]) && !graph.depends(operands[1], Depends.coordinate)
      ? graph.multiply(operands[0], graph.divide(graph.one, operands[1]))
      : graph.rebuild(scalar, operands),
  );
  const sums = products.map((scalar) =>
    linearParts(graph, scalar, Depends.fast, (part) => !graph.depends(part, Depends.coordinate)),
  );
  if (sums.every((sum) => sum !== undefined)) {
    return {
      parts: [...new Set(sums.flatMap(({ rest, coefficients }) => [rest, ...coefficients.values()]))],
      linear: true,
    };
  }
  const parts = graph
    .reachable(scalars, (scalar) => !isSlow(scalar))
    .filter((s) => isSlow(s) && graph.depends(s, Depends.coordinate));
  return { parts, linear: false };
}

/** Finds, without sampling any cell, those that are equal or, if it `scales` what they give, differ by a positive factor. */
export function classifyCells(
  graph: Graph,
  scalars: readonly Scalar[],
  points: readonly Float64Array[],
  scales = true,
): CellClasses {
  const { parts, linear } = slowParts(graph, scalars);
  const sampler = new Sampler(graph, parts);
  sampler.strict = false;
  const samples = sampler.at(points);
  const count = points[0].length;
  const [classes, factors] = [new Int32Array(count), new Float64Array(count)];
  const representatives: number[] = [];
  const known = new Map<string, { index: number; size: number }>();
  for (let p = 0; p < count; p++) {
    const largest = linear && scales ? Math.max(...samples.map((values) => Math.abs(values[p]))) : 1;
    const size = largest > 0 && largest < Infinity ? largest : 1;
    const key = samples.map((values) => (values[p] / size).toPrecision(14)).join();
    const first = known.get(key) ?? { index: representatives.push(p) - 1, size };
    known.set(key, first);
    classes[p] = first.index;
    factors[p] = size / first.size;
  }
  return { representatives, classes, factors };
}
