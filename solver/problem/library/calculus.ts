/** Differential operators. They work on unknowns and on plain expressions alike. */
import { expandDivergences, spaceDerivative, timeDerivative } from '../../expression/derivative.js';
import { type Graph, type Scalar, TIME } from '../../expression/graph.js';
import { linearParts } from '../../expression/linear.js';
import { cross, mapEntries, type Tensor, vectorOf } from '../../expression/tensor.js';
import { Depends } from '../../expression/variable.js';
import { FindingError } from '../finding.js';
import { mismatch, type Sign, signProduct, tensorValue } from '../value.js';
import { type Call, type LibraryEntry, operand } from './call.js';

/**
 * A derivative of a flux stays whole: the coefficient in it may jump, so it is integrated by parts and never expanded.
 * Under `div` and `curl` anything built on the unknown is a flux, as in div(b*u); elsewhere only what has its gradient.
 */
function partial(graph: Graph, scalar: Scalar, axis: number, underDiv = false): Scalar {
  const isBuiltOnUnknown = graph.depends(scalar, Depends.unknown) && !graph.nodes[scalar].variable;
  const isFlux = graph.depends(scalar, Depends.gradient) || (underDiv && isBuiltOnUnknown);
  return isFlux ? graph.divergence(scalar, axis) : spaceDerivative(graph, scalar, axis);
}

function gradient(graph: Graph, { shape, entries }: Tensor, dimension: number): Tensor {
  return {
    shape: [...shape, dimension],
    entries: entries.flatMap((entry) => vectorOf(dimension, (axis) => partial(graph, entry, axis)).entries),
  };
}

function divergence(graph: Graph, { shape, entries }: Tensor, dimension: number): Tensor {
  const rows = vectorOf(entries.length / dimension, (row) =>
    graph.sum(vectorOf(dimension, (axis) => partial(graph, entries[row * dimension + axis], axis, true)).entries),
  );
  return { shape: shape.slice(0, -1), entries: rows.entries };
}

function operator(name: string, summary: string, work: (call: Call, f: Tensor) => Tensor, flips = false): LibraryEntry {
  return {
    name,
    category: 'function',
    summary,
    parameters: [operand('f', 'An unknown or any other expression.')],
    apply: (call) => {
      const f = call.tensor('f');
      if (call.graph.depends(f.entries, Depends.flux | Depends.stress | Depends.normal)) {
        throw new FindingError('value', call.given('f').span, "'flux', 'stress' and 'normal' have no derivatives.");
      }
      // curl(curl(u)) has the sign of -div(grad(u)).
      const turn: Sign = flips && call.graph.depends(f.entries, Depends.gradient) ? -1 : 1;
      return tensorValue(work(call, f), signProduct(f.sign, turn));
    },
  };
}

/** That of an amount such as θ(u) stays whole, since the chain rule would not conserve it from step to step. */
function inTime(graph: Graph, scalar: Scalar): Scalar {
  const isAmount = graph.depends(scalar, Depends.unknown) && !graph.depends(scalar, Depends.gradient | Depends.storage);
  if (!isAmount || graph.variables([scalar]).some((v) => v.kind === 'unknown' && v.rate > 0))
    return timeDerivative(
      graph,
      graph.depends(scalar, Depends.storage) ? expandDivergences(graph, [scalar])[0] : scalar,
    );
  const parts = linearParts(graph, scalar, Depends.unknown);
  const isPlain = parts && !graph.depends([...parts.coefficients.values()], Depends.time);
  return isPlain ? timeDerivative(graph, scalar) : graph.divergence(scalar, TIME);
}

function rate(call: Call, f: Tensor): Tensor {
  if (call.graph.depends(f.entries, Depends.measure)) {
    throw new FindingError('value', call.span, 'Take the derivative in time inside the integral or the point value.');
  }
  return mapEntries(f, (entry) => inTime(call.graph, entry));
}

function gradientOf(call: Call, f: Tensor): Tensor {
  if (f.shape.length > 1) throw mismatch(call.given('f'), 'a number or a vector');
  return gradient(call.graph, f, call.evaluator.dimension());
}

export const calculus: readonly LibraryEntry[] = [
  operator('grad', 'The gradient. For a vector, row i is the gradient of component i.', gradientOf),
  operator('div', 'The divergence of a vector, or of each row of a matrix.', (call, f) => {
    const dimension = call.evaluator.dimension();
    if (f.shape.length === 0 && f.entries[0] === call.graph.zero) return f;
    if ((f.shape.at(-1) ?? 1) !== dimension) throw mismatch(call.given('f'), `a vector of ${dimension}`);
    return divergence(call.graph, f, dimension);
  }),
  operator(
    'curl',
    'The curl. In 2D that of a vector is a number, and that of a number is a vector.',
    (call, f) => {
      const dimension = call.evaluator.dimension();
      if (dimension === 1) throw new FindingError('shape', call.span, 'There is no curl in 1D.');
      const fits = f.shape.length === 0 ? dimension === 2 : f.shape.join() === String(dimension);
      if (!fits) throw mismatch(call.given('f'), `a vector of ${dimension}`);
      const axes = vectorOf(dimension, (axis) => axis);
      return cross(call.graph, axes, f, (axis, entry) => partial(call.graph, entry, axis, true));
    },
    true,
  ),
  operator('laplace', 'The Laplacian, `div(grad(f))`.', (call, f) =>
    divergence(call.graph, gradientOf(call, f), call.evaluator.dimension()),
  ),
  operator('dt', 'The derivative in time.', rate),
  operator('dtt', 'The second derivative in time.', (call, f) => rate(call, rate(call, f))),
];

export function gradientEntries(graph: Graph, f: Tensor, dimension: number): readonly Scalar[] {
  return gradient(graph, f, dimension).entries;
}
