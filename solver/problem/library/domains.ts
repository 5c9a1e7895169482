import { FindingError } from '../finding.js';
import { mismatch } from '../value.js';
import { type LibraryEntry, operand } from './call.js';

export const domains: readonly LibraryEntry[] = [
  {
    name: 'box',
    category: 'domain',
    summary: 'An interval, a rectangle or a cuboid.',
    parameters: [{ ...operand('range', 'One range for each coordinate.', { kind: 'range' }), repeated: true }],
    example: 'box(0..1, 0..1)',
    apply: (call) => {
      const ranges = call.all('range').map((given, axis) => {
        if (axis > 2) throw new FindingError('shape', given.span, 'A box has at most three dimensions.');
        if (given.value.kind !== 'range') throw mismatch(given, 'a range such as 0..1');
        if (given.value.from < given.value.to) return given.value;
        throw new FindingError('value', given.span, 'This range is empty. Write the lower end first.');
      });
      return {
        kind: 'domain',
        domain: { kind: 'box', lower: ranges.map((r) => r.from), upper: ranges.map((r) => r.to) },
      };
    },
  },
];
