/** The operators of the language, on values. */
import { NotReal, splitComplex } from '../expression/complex.js';
import type { Graph, Scalar } from '../expression/graph.js';
import { join, type Span } from '../expression/span.js';
import * as tensor from '../expression/tensor.js';
import { Depends, maybeComplex } from '../expression/variable.js';
import { unknownName } from './arguments.js';
import { FindingError, replacement } from './finding.js';
import { differenceOf } from './library/domains.js';
import { chosenSoil } from './soil/soil.js';
import type { Comparison, Name } from './spec.js';
import {
  asCondition,
  asNumber,
  asScalar,
  asTensor,
  describe,
  type Given,
  jointSign,
  mismatch,
  scalarValue,
  signProduct,
  type TensorValue,
  tensorValue,
  type Value,
} from './value.js';
import { listed } from './words.js';

/** Does tensor algebra, and pins a mismatch of shapes to a place in the text. */
export function shaped<T>(span: Span, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof tensor.ShapeMismatch ? new FindingError('shape', span, error.message) : error;
  }
}

export function negated(graph: Graph, value: TensorValue): TensorValue {
  const entries = tensor.mapEntries(value, (entry) => graph.negate(entry));
  return tensorValue(entries, signProduct(-1, value.sign));
}

export function sumOf(graph: Graph, operands: readonly Given[], operators: readonly ('+' | '-')[]): Value {
  if (operands[0].value.kind === 'domain') return differenceOf(operands, operators);
  const terms = operands.map(asTensor);
  let sum: tensor.Tensor = terms[0];
  operators.forEach((operator, k) => {
    const operation = operator === '+' ? 'add' : 'subtract';
    graph.origin = join(operands[0].span, operands[k + 1].span);
    sum = shaped(operands[k + 1].span, () =>
      tensor.zip(graph, operation, sum, terms[k + 1], (a, b) => graph.apply(operation, a, b)),
    );
  });
  const signed = terms.map((term, k) => tensorValue(term, signProduct(term.sign, operators[k - 1] === '-' ? -1 : 1)));
  return tensorValue(sum, jointSign(graph, signed));
}

/** `hasMinus` tells the operands with one written in front. */
export function productOf(
  graph: Graph,
  operands: readonly Given[],
  operators: readonly ('*' | '/')[],
  hasMinus: readonly boolean[],
): Value {
  const factors = operands.map(asTensor);
  let product: tensor.Tensor = factors[0];
  operators.forEach((operator, k) => {
    const span = (graph.origin = join(operands[0].span, operands[k + 1].span));
    if (operator === '*') product = shaped(span, () => tensor.product(graph, product, factors[k + 1]));
    else {
      const divisor = asScalar(graph, operands[k + 1]);
      product = tensor.mapEntries(product, (entry) => graph.divide(entry, divisor));
    }
  });
  // In (1 - u)*grad(u), the minus within the sum belongs to the coefficient.
  const carries = ({ entries }: TensorValue): boolean => graph.depends(entries, Depends.gradient);
  const carrier = factors.findLast((each) => carries(each) && each.shape.length === 1) ?? factors.findLast(carries);
  const signs = factors.map((factor, k) =>
    carrier && factor !== carrier && graph.depends(factor.entries, Depends.unknown)
      ? hasMinus[k]
        ? -1
        : 1
      : factor.sign,
  );
  return tensorValue(product, signProduct(...signs));
}

export function powerOf(graph: Graph, base: Given, exponent: Given): Value {
  const matrix = asTensor(base);
  if (matrix.entries.length === 1 || matrix.shape.length < 2) {
    return scalarValue(graph.apply('power', asScalar(graph, base), asScalar(graph, exponent)));
  }
  const count = asNumber(graph, exponent);
  if (!Number.isInteger(count) || Math.abs(count) > 16) {
    throw new FindingError('value', exponent.span, 'The power of a matrix must be a whole number from -16 to 16.');
  }
  let power = tensor.identity(graph, tensor.squareSize(matrix, 'A power'));
  for (let k = 0; k < Math.abs(count); k++) power = tensor.product(graph, power, matrix);
  return tensorValue(count < 0 ? tensor.inverse(graph, power) : power);
}

export function comparisonOf(graph: Graph, operands: readonly Given[], operators: readonly Comparison[]): Value {
  const scalars = operands.map((operand) => asScalar(graph, operand));
  const compare = (operator: Comparison, a: Scalar, b: Scalar): Scalar => {
    if (operator === '==') return graph.apply('equal', a, b);
    if (operator === '!=') return graph.apply('not', graph.apply('equal', a, b));
    return graph.apply(operator.endsWith('=') ? 'atMost' : 'less', ...(operator.startsWith('<') ? [a, b] : [b, a]));
  };
  const links = operators.map((operator, k) => compare(operator, scalars[k], scalars[k + 1]));
  const scalar = links.reduce((all, link) => graph.apply('and', all, link));
  return { kind: 'condition', scalar: inRealArithmetic(graph, scalar, operands[0].span) };
}

/** Whoever samples a place knows nothing of complex numbers. A solution is taken apart once it is known to be complex. */
function inRealArithmetic(graph: Graph, condition: Scalar, span: Span): Scalar {
  if (graph.depends(condition, maybeComplex & ~Depends.imaginary)) return condition;
  try {
    return splitComplex(graph, [condition])[0][0];
  } catch (error) {
    throw error instanceof NotReal ? new FindingError('shape', error.origin ?? span, error.message) : error;
  }
}

export function choiceOf(graph: Graph, test: Given, yes: Given, no: Given): Value {
  const condition = asCondition(test);
  const pick = (a: Scalar, b: Scalar): Scalar => graph.apply('select', condition, a, b);
  if (yes.value.kind === 'condition') return { kind: 'condition', scalar: pick(yes.value.scalar, asCondition(no)) };
  if (yes.value.kind === 'soil') {
    if (no.value.kind !== 'soil') throw mismatch(no, 'a soil, like the other branch,');
    return { kind: 'soil', soil: chosenSoil(graph, condition, yes.value.soil, no.value.soil) };
  }
  const branches = [asTensor(yes), asTensor(no)];
  const chosen = shaped(no.span, () => tensor.zip(graph, 'choose between', branches[0], branches[1], pick));
  return tensorValue(chosen, jointSign(graph, branches));
}

export function listOf(graph: Graph, items: readonly Given[], span: Span): Value {
  const rows = items.map(asTensor);
  if (rows.length === 0) throw new FindingError('shape', span, 'A vector needs at least one entry.');
  const { shape } = rows.find((row) => row.shape.length > 0) ?? rows[0];
  if (shape.length > 1) throw new FindingError('shape', span, 'The rows of a matrix are vectors, not matrices.');
  const entries = rows.flatMap((row, k) => {
    const fitted = tensor.reshaped(graph, row, shape);
    if (!fitted) throw mismatch(items[k], `${tensor.describeShape(shape)}, like the other rows,`);
    return fitted.entries;
  });
  return tensorValue({ shape: [rows.length, ...shape], entries }, jointSign(graph, rows));
}

function part(whole: TensorValue, index: number): TensorValue {
  const shape = whole.shape.slice(1);
  const size = shape[0] ?? 1;
  return tensorValue({ shape, entries: whole.entries.slice(index * size, (index + 1) * size) }, whole.sign);
}

export function entryOf(graph: Graph, target: Given, indices: readonly Given[]): Value {
  let value = asTensor(target);
  for (const given of indices) {
    if (value.shape.length === 0) {
      throw new FindingError('shape', given.span, `This is one index too many for ${describe(target.value)}.`);
    }
    const index = asNumber(graph, given);
    if (!Number.isInteger(index) || index < 1 || index > value.shape[0]) {
      const message = `This index is ${index}; it must be from 1 to ${value.shape[0]}.`;
      // Python has the first entry at 0, and the last at -1.
      const meant = index === 0 ? 1 : index === -1 && value.shape[0];
      const fixes = meant ? [replacement(`Change to ${meant}`, given.span, String(meant))] : undefined;
      const advice = index === 0 ? ' Entries are counted from 1, so the other indices move up too.' : '';
      throw new FindingError('shape', given.span, message + advice, fixes && { fixes });
    }
    value = part(value, index - 1);
  }
  return value;
}

export function memberOf(target: Given, member: Name, text: string): Value {
  const vector = asTensor(target);
  const method = { T: 'transpose', real: 'real', imag: 'imag' }[member.text];
  if (typeof method === 'string') {
    const [span, call] = [
      join(target.span, member.span),
      `${method}(${text.slice(target.span.start, target.span.end)})`,
    ];
    throw new FindingError('name', member.span, `Write '${call}'.`, {
      fixes: [replacement(`Change to ${call}`, span, call)],
    });
  }
  if (vector.shape.length !== 1) throw mismatch(target, `a vector, to take '.${member.text}' from,`);
  const names = ['x', 'y', 'z'].slice(0, vector.shape[0]);
  if (names.includes(member.text)) return part(vector, names.indexOf(member.text));
  if (/^[xyz]$/.test(member.text)) {
    throw new FindingError('shape', member.span, `There is no '${member.text}' in ${describe(vector)}.`);
  }
  throw unknownName(member, `A vector has no '${member.text}'.`, names, `Its components are ${listed(names, 'and')}.`);
}
