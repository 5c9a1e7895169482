/** What outputs can ask of the corners of `energy_corrected`. */
import type { Parameter } from '../entry.js';
import type { CornerQuantity } from '../problem.js';
import { asNumbers, asShape, scalarValue, tensorValue } from '../value.js';
import type { LibraryEntry } from './call.js';

const parameters: readonly Parameter[] = [
  {
    name: 'i',
    summary: 'Which one, from 1.',
    positional: true,
    default: 1,
    type: { kind: 'number', integer: true, minimum: 1, maximum: 12 },
  },
  { name: 'corner', summary: 'The point of the corner.', otherwise: 'the only one', type: { kind: 'array' } },
];

function entry(name: string, quantity: CornerQuantity, summary: string): LibraryEntry {
  return {
    name,
    category: 'measure',
    summary,
    parameters,
    example: `${name}(1)`,
    apply: (call) => {
      const { graph, span, evaluator } = call;
      const [given] = call.all('corner');
      const point = given && asNumbers(graph, { value: tensorValue(asShape(graph, given, [2])), span: given.span });
      return scalarValue(
        evaluator.measure({ kind: 'corner', span, size: 1, quantity, order: call.number('i') as number, point })[0],
      );
    },
  };
}

export const corners: readonly LibraryEntry[] = [
  entry(
    'stress_intensity',
    'intensity',
    'For `energy_corrected`: the factor of r^λ sin(λθ) in the solution at a corner of angle ω, where λ = iπ/ω and θ turns counterclockwise through the domain.',
  ),
  entry('correction', 'correction', 'For `energy_corrected`: a parameter γ of the correction at a corner.'),
];
