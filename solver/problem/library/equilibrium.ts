import { Depends, position } from '../../expression/variable.js';
import { FindingError } from '../finding.js';
import { asShape, varying } from '../value.js';
import { type LibraryEntry, operand } from './call.js';
import { unknownShape } from './surface.js';

export const equilibrium: LibraryEntry = {
  name: 'equilibrium',
  category: 'function',
  summary:
    'As an initial value: the steady state under this source, with the boundary data of time 0. In a rough medium, ' +
    'a wave that starts so has none of the fine ringing that a smooth formula sets off.',
  parameters: [operand('source', 'What stands in the place of the source of the equation.')],
  example: 'initial u = equilibrium(1)',
  apply: (call) => {
    const { graph, evaluator } = call;
    const source = asShape(graph, call.given('source'), unknownShape(evaluator));
    if (graph.depends(source.entries, varying & ~(position | Depends.time)))
      throw new FindingError('value', call.given('source').span, 'A source is a formula in the coordinates.');
    return { kind: 'equilibrium', shape: source.shape, entries: source.entries };
  },
};
