/** Functions of vectors and matrices. */
import type { Graph } from '../../expression/graph.js';
import type { Tensor } from '../../expression/tensor.js';
import * as tensor from '../../expression/tensor.js';
import { asScalar, mismatch, signProduct, tensorValue } from '../value.js';
import { type LibraryEntry, operand } from './call.js';

/** A linear function passes on the minus signs written in its argument. */
function ofMatrix(
  name: string,
  summary: string,
  linear: boolean,
  work: (graph: Graph, a: Tensor) => Tensor,
): LibraryEntry {
  return {
    name,
    category: 'function',
    summary,
    parameters: [operand('A', 'A matrix.')],
    apply: (call) => tensorValue(work(call.graph, call.tensor('A')), linear ? call.tensor('A').sign : 1),
  };
}

function bilinear(name: string, summary: string, work: (graph: Graph, a: Tensor, b: Tensor) => Tensor): LibraryEntry {
  return {
    name,
    category: 'function',
    summary,
    parameters: [operand('a', 'The first factor.'), operand('b', 'The second factor.')],
    apply: (call) => {
      const [a, b] = [call.tensor('a'), call.tensor('b')];
      return tensorValue(work(call.graph, a, b), signProduct(a.sign, b.sign));
    },
  };
}

function diagonalOf(a: Tensor, what: string): Tensor {
  const size = tensor.squareSize(a, what);
  return tensor.vectorOf(size, (i) => a.entries[i * size + i]);
}

export const matrices: readonly LibraryEntry[] = [
  bilinear(
    'dot',
    'The sum of the products of the entries of two vectors or matrices. It does not conjugate.',
    (g, a, b) => tensor.scalarTensor(tensor.dot(g, a, b)),
  ),
  bilinear('cross', 'The cross product. In 2D, a number stands for a vector along z.', (g, a, b) =>
    tensor.cross(g, a, b),
  ),
  ofMatrix('transpose', 'The transposed matrix.', true, (_, a) => tensor.transpose(a)),
  ofMatrix('sym', 'The symmetric part of a matrix; `sym(grad(u))` is the strain.', true, (graph, a) => {
    tensor.squareSize(a, "'sym'");
    return tensor.zip(graph, 'add', a, tensor.transpose(a), (p, q) =>
      p === q ? p : graph.times(0.5, graph.add(p, q)),
    );
  }),
  ofMatrix('trace', 'The sum of the diagonal.', true, (graph, a) =>
    tensor.scalarTensor(graph.sum(diagonalOf(a, "'trace'").entries)),
  ),
  ofMatrix('det', 'The determinant.', false, (graph, a) => tensor.scalarTensor(tensor.determinant(graph, a))),
  ofMatrix('inverse', 'The inverse matrix.', false, tensor.inverse),
  {
    name: 'diag',
    category: 'function',
    summary: 'The matrix with this diagonal, or the diagonal of a matrix.',
    parameters: [{ ...operand('v', 'A vector, its entries one by one, or a matrix.'), repeated: true }],
    example: 'diag([1, 10])',
    apply: (call) => {
      const { graph } = call;
      const given = call.all('v');
      const first = call.tensor('v');
      if (given.length === 1 && first.shape.length === 2) return tensorValue(diagonalOf(first, "'diag'"), first.sign);
      const entries = given.length === 1 ? first.entries : given.map((each) => asScalar(graph, each));
      if (entries.length > 100) throw mismatch(given[0], 'a vector of up to 100');
      return tensorValue(
        tensor.matrixOf(entries.length, entries.length, (i, j) => (i === j ? entries[i] : graph.zero)),
      );
    },
  },
];
