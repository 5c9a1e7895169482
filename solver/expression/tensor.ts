import type { Graph, Scalar } from './graph.js';

/** A number (no dimensions), a vector or a matrix of expressions, with its entries by rows. */
export interface Tensor {
  readonly shape: readonly number[];
  readonly entries: readonly Scalar[];
}

/** Operands whose shapes do not fit. The caller knows where in the text. */
export class ShapeMismatch extends Error {}

export function scalarTensor(scalar: Scalar): Tensor {
  return { shape: [], entries: [scalar] };
}

export function vectorOf(length: number, entry: (i: number) => Scalar): Tensor {
  return { shape: [length], entries: Array.from({ length }, (_, i) => entry(i)) };
}

export function matrixOf(rows: number, columns: number, entry: (i: number, j: number) => Scalar): Tensor {
  const entries = Array.from({ length: rows * columns }, (_, k) => entry(Math.floor(k / columns), k % columns));
  return { shape: [rows, columns], entries };
}

export function mapEntries(tensor: Tensor, change: (entry: Scalar) => Scalar): Tensor {
  return { shape: tensor.shape, entries: tensor.entries.map((entry) => change(entry)) };
}

export function describeShape(shape: readonly number[]): string {
  if (shape.length === 0) return 'a number';
  return shape.length === 1 ? `a vector of ${shape[0]}` : `a ${shape.join(' × ')} matrix`;
}

/** The tensor in another shape, if it fits: 0 fits any, and in 1D a vector or matrix of one entry is a number. */
export function reshaped(graph: Graph, tensor: Tensor, shape: readonly number[]): Tensor | undefined {
  const size = shape.reduce((product, length) => product * length, 1);
  if (tensor.shape.join() === shape.join() || (size === 1 && tensor.entries.length === 1)) {
    return { shape, entries: tensor.entries };
  }
  const isZero = tensor.shape.length === 0 && tensor.entries[0] === graph.zero;
  return isZero ? { shape, entries: new Array<Scalar>(size).fill(graph.zero) } : undefined;
}

/** Joins two tensors of one shape entry by entry. `verb` is for the message, as in "add". */
export function zip(graph: Graph, verb: string, a: Tensor, b: Tensor, join: (p: Scalar, q: Scalar) => Scalar): Tensor {
  const { shape } = a.shape.length >= b.shape.length ? a : b;
  const [left, right] = [reshaped(graph, a, shape), reshaped(graph, b, shape)];
  if (!left || !right) {
    const advice = a.shape.length * b.shape.length === 0 && shape.length === 2 ? ' Multiply the number by I.' : '';
    throw new ShapeMismatch(`Cannot ${verb} ${describeShape(a.shape)} and ${describeShape(b.shape)}.${advice}`);
  }
  return { shape, entries: left.entries.map((entry, k) => join(entry, right.entries[k])) };
}

function sumOver(graph: Graph, count: number, term: (k: number) => Scalar): Scalar {
  return graph.sum(vectorOf(count, term).entries);
}

export function product(graph: Graph, a: Tensor, b: Tensor): Tensor {
  const scaled = (tensor: Tensor, factor: Scalar): Tensor => mapEntries(tensor, (e) => graph.multiply(factor, e));
  if (a.shape.length === 0) return scaled(b, a.entries[0]);
  if (b.shape.length === 0) return scaled(a, b.entries[0]);
  const inner = b.shape[0];
  const bothVectors = a.shape.length === 1 && b.shape.length === 1;
  if (bothVectors && a.entries.length === 1 && inner === 1) return scaled(a, b.entries[0]);
  if (bothVectors || a.shape.at(-1) !== inner) {
    const advice = bothVectors ? ' For the scalar product, write dot(a, b).' : '';
    throw new ShapeMismatch(`Cannot multiply ${describeShape(a.shape)} by ${describeShape(b.shape)}.${advice}`);
  }
  const columns = b.entries.length / inner;
  const { entries } = matrixOf(a.entries.length / inner, columns, (i, j) =>
    sumOver(graph, inner, (k) => graph.multiply(a.entries[i * inner + k], b.entries[k * columns + j])),
  );
  return { shape: [...a.shape.slice(0, -1), ...b.shape.slice(1)], entries };
}

export function dot(graph: Graph, a: Tensor, b: Tensor): Scalar {
  return graph.sum(zip(graph, 'take the dot product of', a, b, (p, q) => graph.multiply(p, q)).entries);
}

/** The square of the Euclidean norm; real also for complex entries. */
export function squaredNorm(graph: Graph, entries: readonly Scalar[]): Scalar {
  return graph.sum(entries.map((entry) => graph.apply('real', graph.multiply(entry, graph.apply('conj', entry)))));
}

export function identity(graph: Graph, size: number): Tensor {
  return matrixOf(size, size, (i, j) => (i === j ? graph.one : graph.zero));
}

/** The size of a square matrix. `what` is for the message. */
export function squareSize({ shape }: Tensor, what: string): number {
  if (shape.length === 2 && shape[0] === shape[1]) return shape[0];
  throw new ShapeMismatch(`${what} needs a square matrix, and this is ${describeShape(shape)}.`);
}

export function transpose(a: Tensor): Tensor {
  if (a.shape.length !== 2)
    throw new ShapeMismatch(`'transpose' needs a matrix, and this is ${describeShape(a.shape)}.`);
  return matrixOf(a.shape[1], a.shape[0], (i, j) => a.entries[j * a.shape[1] + i]);
}

/** Determinants of the submatrices with the rows and columns in two bit sets, by Laplace's expansion. */
function minors(graph: Graph, a: Tensor, what: string): (rows: number, columns: number) => Scalar {
  const size = squareSize(a, what);
  if (size > 9) throw new ShapeMismatch(`${what} takes matrices of up to 9 × 9.`);
  const known = new Map<number, Scalar>();
  const minor = (rows: number, columns: number): Scalar => {
    if (rows === 0) return graph.one;
    let sum = known.get((rows << size) | columns);
    if (sum !== undefined) return sum;
    const row = 31 - Math.clz32(rows & -rows);
    sum = graph.zero;
    for (let j = 0, odd = false; j < size; j++) {
      if (!(columns & (1 << j))) continue;
      const term = graph.multiply(a.entries[row * size + j], minor(rows ^ (1 << row), columns ^ (1 << j)));
      sum = odd ? graph.subtract(sum, term) : graph.add(sum, term);
      odd = !odd;
    }
    known.set((rows << size) | columns, sum);
    return sum;
  };
  return minor;
}

export function determinant(graph: Graph, a: Tensor): Scalar {
  const all = (1 << a.shape[0]) - 1;
  return minors(graph, a, "'det'")(all, all);
}

export function inverse(graph: Graph, a: Tensor): Tensor {
  const minor = minors(graph, a, "'inverse'");
  const [size] = a.shape;
  const all = (1 << size) - 1;
  return matrixOf(size, size, (i, j) =>
    graph.divide(graph.times((i + j) % 2 ? -1 : 1, minor(all ^ (1 << j), all ^ (1 << i))), minor(all, all)),
  );
}

/** The cross product, with `join` as the product of entries. In 2D a number stands for a vector along z. */
export function cross(graph: Graph, a: Tensor, b: Tensor, join = graph.multiply.bind(graph)): Tensor {
  const term = (i: number, j: number): Scalar => join(a.entries[i], b.entries[j]);
  const pair = (i: number, j: number): Scalar => graph.subtract(term(i, j), term(j, i));
  switch (`${a.shape.join()} ${b.shape.join()}`) {
    case '3 3':
      return { shape: [3], entries: [pair(1, 2), pair(2, 0), pair(0, 1)] };
    case '2 2':
      return scalarTensor(pair(0, 1));
    case '2 ':
      return { shape: [2], entries: [term(1, 0), graph.negate(term(0, 0))] };
    case ' 2':
      return { shape: [2], entries: [graph.negate(term(0, 1)), term(0, 0)] };
    default:
      throw new ShapeMismatch(`There is no cross product of ${describeShape(a.shape)} and ${describeShape(b.shape)}.`);
  }
}

/** √(3/2 s:s) for the deviator s of a stress of up to 3 × 3, which `zz` completes in 2D. */
export function vonMises(graph: Graph, { shape: [n], entries }: Tensor, zz: Scalar = graph.zero): Scalar {
  const at = (i: number, j: number): Scalar =>
    i < n && j < n ? entries[i * n + j] : i === 2 && j === 2 ? zz : graph.zero;
  const squares = [0, 1, 2].flatMap((i) => {
    const j = (i + 1) % 3;
    const [difference, shear] = [graph.subtract(at(i, i), at(j, j)), graph.add(at(i, j), at(j, i))];
    return [graph.times(0.5, squaredNorm(graph, [difference])), graph.times(0.75, squaredNorm(graph, [shear]))];
  });
  return graph.apply('sqrt', graph.sum(squares));
}
