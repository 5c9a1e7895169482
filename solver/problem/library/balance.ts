import type { BalanceQuantity } from '../problem.js';
import { scalarValue } from '../value.js';
import { type LibraryEntry, operand } from './call.js';

const quantities: Record<BalanceQuantity, string> = {
  stored: 'By how much the integral of what stands under `dt` has grown.',
  inflow: 'What has come in through the boundary.',
  outflow: 'What has left through the boundary.',
  source: 'What the terms without a derivative have added.',
  error: 'By how much the first differs from what the others add up to, against the largest.',
};

export const balance: LibraryEntry = {
  name: 'balance',
  category: 'measure',
  summary:
    'For a nonlinear problem: its balance of water, heat or whatever it conserves, from the start until now. ' +
    'In a steady problem these are rates.',
  parameters: [operand('quantity', 'Which figure.', { kind: 'choice', values: quantities })],
  example: 'balance(stored)',
  apply: (call) => {
    const quantity = call.text('quantity') as BalanceQuantity;
    return scalarValue(call.evaluator.measure({ kind: 'balance', span: call.span, size: 1, quantity })[0]);
  },
};
