import { identity } from '../../expression/tensor.js';
import { dimensionOf } from '../../mesh/domain.js';
import type { Entry } from '../entry.js';
import { FindingError } from '../finding.js';
import { scalarValue, tensorValue } from '../value.js';
import type { LibraryEntry } from './call.js';

function coordinate(name: string, axis: number): LibraryEntry {
  return {
    name,
    category: 'constant',
    summary: `The ${['first', 'second', 'third'][axis]} coordinate. Divided by a \`scale\` it is fast, and otherwise slow.`,
    apply: ({ graph, evaluator, span }) => {
      const domain = evaluator.knownDomain();
      if (domain && axis >= dimensionOf(domain)) {
        throw new FindingError('name', span, `There is no '${name}' in a ${dimensionOf(domain)}D domain.`);
      }
      return scalarValue(graph.variable({ kind: 'coordinate', axis }));
    },
  };
}

export const constants: readonly LibraryEntry[] = [
  ...['x', 'y', 'z'].map(coordinate),
  {
    name: 't',
    category: 'constant',
    summary: 'Time. It starts at 0; in an output it is the end time.',
    apply: ({ graph, evaluator, span }) => {
      if (evaluator.spec.times.length > 0) return scalarValue(graph.variable({ kind: 'time' }));
      throw new FindingError('method', span, "'t' needs a 'time' line; without one the problem is steady.");
    },
  },
  {
    name: 'pi',
    category: 'constant',
    summary: 'The number π.',
    apply: ({ graph }) => scalarValue(graph.constant(Math.PI)),
  },
  {
    name: 'I',
    category: 'constant',
    summary: "The identity matrix of the domain's dimension.",
    apply: ({ graph, evaluator }) => tensorValue(identity(graph, evaluator.dimension())),
  },
];

export const types: readonly Entry[] = [
  { name: 'scalar', category: 'type', summary: 'One value at each point; the type of an unknown that names none.' },
  { name: 'vector', category: 'type', summary: 'One component for each coordinate, such as a displacement.' },
];
