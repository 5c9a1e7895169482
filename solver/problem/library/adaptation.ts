/** What outputs can ask of the loop that adapts the mesh. */
import type { AdaptationQuantity } from '../problem.js';
import { scalarValue } from '../value.js';
import { type LibraryEntry, operand } from './call.js';

const quantities: Record<AdaptationQuantity, string> = {
  estimate: 'The estimate of the error in `h1`: it falls as that does, but is no bound.',
  cells: 'The cells of the macro mesh.',
  unknowns: 'The unknowns on the macro mesh.',
  micro: 'The count of the finest mesh of a cell problem.',
  cell_problems: 'The cell problems solved so far.',
  steps: 'The refinements so far.',
};

export const adaptation: LibraryEntry = {
  name: 'adaptation',
  category: 'measure',
  summary: 'For a method with `adapt`: a figure from the history of its loop.',
  parameters: [
    operand('quantity', 'Which figure.', { kind: 'choice', values: quantities }),
    {
      name: 'step',
      summary: 'After how many refinements; 0 is the first mesh.',
      otherwise: 'the last mesh',
      positional: true,
      type: { kind: 'number', integer: true, minimum: 0 },
    },
  ],
  example: 'adaptation(estimate)',
  apply: (call) => {
    const request = { quantity: call.text('quantity') as AdaptationQuantity, step: call.number('step') };
    return scalarValue(call.evaluator.measure({ kind: 'adaptation', span: call.span, size: 1, ...request })[0]);
  },
};
