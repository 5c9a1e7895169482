/** Functions of numbers. */
import type { Operation } from '../../expression/operations.js';
import { mapEntries, scalarTensor, squaredNorm } from '../../expression/tensor.js';
import type { Parameter } from '../entry.js';
import { FindingError, replacement } from '../finding.js';
import { asNumber, asScalar, scalarValue, tensorValue } from '../value.js';
import { type LibraryEntry, operand } from './call.js';

const s = operand('s', 'A number.');

function direct(name: Operation, summary: string, parameters: readonly Parameter[] = [s]): LibraryEntry {
  return {
    name,
    category: 'function',
    summary,
    parameters,
    apply: (call) => scalarValue(call.graph.apply(name, ...parameters.map((parameter) => call.scalar(parameter.name)))),
  };
}

/** Not of a matrix, whose root or exponential is something else than that of its entries. */
function unary(name: Operation, summary: string): LibraryEntry {
  return {
    name,
    category: 'function',
    summary,
    parameters: [operand('s', 'A number, or a vector for each of its entries.')],
    apply: (call) => {
      const given = call.tensor('s');
      const argument = given.shape.length === 1 ? given : scalarTensor(call.scalar('s'));
      return tensorValue(mapEntries(argument, (entry) => call.graph.apply(name, entry)));
    },
  };
}

function entrywise(name: Operation, summary: string): LibraryEntry {
  return {
    name,
    category: 'function',
    summary,
    parameters: [operand('z', 'A number, a vector or a matrix.')],
    apply: (call) => tensorValue(mapEntries(call.tensor('z'), (entry) => call.graph.apply(name, entry))),
  };
}

function extreme(name: 'min' | 'max', summary: string, overDomain: string): LibraryEntry {
  return {
    name,
    category: 'function',
    summary: `${summary} For that of a field over the domain, see \`${overDomain}\`.`,
    parameters: [{ ...operand('a', 'Two or more numbers, or one vector.'), repeated: true }],
    apply: (call) => {
      const { graph } = call;
      const given = call.all('a');
      const scalars = given.length === 1 ? call.tensor('a').entries : given.map((each) => asScalar(graph, each));
      if (scalars.length < 2) {
        const message = `'${name}' compares two or more numbers. Over the domain, use '${overDomain}'.`;
        const { text } = call.evaluator.spec;
        const head = { start: call.span.start, end: call.span.start + name.length };
        const fixes = text.startsWith(name, head.start)
          ? [replacement(`Change to ${overDomain}`, head, overDomain)]
          : [];
        throw new FindingError('shape', call.span, message, { fixes });
      }
      return scalarValue(scalars.reduce((a, b) => graph.apply(name, a, b)));
    },
  };
}

export const elementary: readonly LibraryEntry[] = [
  direct('sin', 'The sine of an angle in radians.'),
  direct('cos', 'The cosine of an angle in radians.'),
  direct('tan', 'The tangent of an angle in radians.'),
  direct('asin', 'The inverse sine, from -π/2 to π/2.'),
  direct('acos', 'The inverse cosine, from 0 to π.'),
  direct('atan', 'The inverse tangent, from -π/2 to π/2.'),
  direct('atan2', 'The angle of the point (x, y), from -π to π.', [
    operand('y', 'The second coordinate.'),
    operand('x', 'The first coordinate.'),
  ]),
  direct('sinh', 'The hyperbolic sine.'),
  direct('cosh', 'The hyperbolic cosine.'),
  direct('tanh', 'The hyperbolic tangent.'),
  unary('exp', 'The exponential function.'),
  unary('log', 'The natural logarithm.'),
  unary('log10', 'The logarithm to base 10.'),
  unary('sqrt', 'The square root. That of a negative number is an error, unless the number is complex.'),
  direct('erf', 'The error function.'),
  {
    name: 'bessel_j',
    category: 'function',
    summary: 'The Bessel function of the first kind.',
    parameters: [operand('order', 'A real constant.', { kind: 'number' }), s],
    apply: (call) => {
      const order = call.graph.constant(asNumber(call.graph, call.given('order')));
      return scalarValue(call.graph.apply('bessel_j', order, call.scalar('s')));
    },
  },
  {
    name: 'abs',
    category: 'function',
    summary: 'The modulus of a number, or the Euclidean norm of a vector or matrix.',
    parameters: [operand('v', 'A number, a vector or a matrix.')],
    apply: (call) => {
      const { graph } = call;
      const { entries } = call.tensor('v');
      return scalarValue(
        entries.length === 1 ? graph.apply('abs', entries[0]) : graph.apply('sqrt', squaredNorm(graph, entries)),
      );
    },
  },
  direct('sign', '-1, 0 or 1.'),
  direct('floor', 'The nearest whole number below, or the number itself.'),
  direct('ceil', 'The nearest whole number above, or the number itself.'),
  direct('frac', 'The number less its `floor`: from 0 up to 1, also for negative numbers.'),
  direct('mod', 'The remainder of a floored division, which has the sign of the divisor.', [
    operand('a', 'The dividend.'),
    operand('b', 'The divisor.'),
  ]),
  extreme('min', 'The least of some numbers.', 'minimum'),
  extreme('max', 'The greatest of some numbers.', 'maximum'),
  {
    name: 'clamp',
    category: 'function',
    summary: 'A number, held between two bounds.',
    parameters: [s, operand('low', 'The lower bound.'), operand('high', 'The upper bound.')],
    apply: (call) => {
      const raised = call.graph.apply('max', call.scalar('s'), call.scalar('low'));
      return scalarValue(call.graph.apply('min', raised, call.scalar('high')));
    },
  },
  entrywise('real', 'The real part.'),
  entrywise('imag', 'The imaginary part.'),
  entrywise('conj', 'The complex conjugate.'),
];
