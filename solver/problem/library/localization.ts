/** What outputs can ask of the correctors of `lod`. */
import type { LocalizationQuantity } from '../problem.js';
import { scalarValue } from '../value.js';
import { type LibraryEntry, operand } from './call.js';

const quantities: Record<LocalizationQuantity, string> = {
  layers: 'The layers that a corrector reaches beyond its own coarse cell.',
  decay: 'The factor by which a basis function falls from one layer to the next, in the energy norm.',
};

export const localization: LibraryEntry = {
  name: 'localization',
  category: 'measure',
  summary: 'For `lod`: a figure of its correctors. The basis function is the one that `inspect` picks.',
  parameters: [operand('quantity', 'Which figure.', { kind: 'choice', values: quantities })],
  example: 'localization(decay)',
  apply: (call) => {
    const quantity = call.text('quantity') as LocalizationQuantity;
    return scalarValue(call.evaluator.measure({ kind: 'localization', span: call.span, size: 1, quantity })[0]);
  },
};
