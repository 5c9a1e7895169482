/** From the labels of a segmented raster to materials. */
import { censusOf, phaseLimit } from '../../expression/tables/raster.js';
import { FindingError } from '../finding.js';
import { asNumber, mismatch, scalarValue, type Value } from '../value.js';
import { figure, listed } from '../words.js';
import { type Call, type LibraryEntry, operand } from './call.js';

function phasesOf(call: Call): Value {
  const { graph } = call;
  const labels = call.scalar('labels');
  const materials = new Map<number, number>();
  for (const given of call.all('phase')) {
    if (given.value.kind !== 'tensor' || given.value.shape.join() !== '2')
      throw mismatch(given, 'a label with its value such as [255, 10]');
    const label = asNumber(graph, { value: scalarValue(given.value.entries[0]), span: given.span });
    if (materials.has(label))
      throw new FindingError('value', given.span, `The label ${figure(label, 10)} has a value already.`);
    materials.set(label, given.value.entries[1]);
  }
  const { table } = graph.nodes[labels];
  const constant = graph.value(labels);
  if (table?.kind !== 'raster' && constant === undefined)
    throw mismatch(call.given('labels'), 'a raster of labels from data(…)');
  const present = table?.kind === 'raster' ? censusOf(table).phases : new Map([[constant as number, 1]]);
  if (!present) {
    const message = `The raster has more than ${phaseLimit} different values. Segment it, or write a threshold with 'if'.`;
    throw new FindingError('data', call.given('labels').span, message);
  }
  const missing = [...present.keys()].filter((label) => !materials.has(label));
  if (missing.length > 0) {
    const named = missing.slice(0, 6).map((label) => figure(label, 10));
    if (missing.length > 6) named.push(`${missing.length - 6} more`);
    const message = `The raster also has the label${missing.length > 1 ? 's' : ''} ${listed(named, 'and')}. Give each label a value.`;
    throw new FindingError('data', call.span, message, { data: { missing } });
  }
  // Thresholds, unlike tests of equality, leave no value between the labels that the bounds would have to allow for.
  const choice = (among: number[]): number => {
    if (among.length === 1) return materials.get(among[0]) as number;
    const half = among.length >> 1;
    const isBelow = graph.apply('less', labels, graph.constant(among[half]));
    return graph.apply('select', isBelow, choice(among.slice(0, half)), choice(among.slice(half)));
  };
  return scalarValue(choice([...present.keys()]));
}

export const phases: LibraryEntry = {
  name: 'phases',
  category: 'function',
  summary: 'Gives each label of a segmented raster its value. A label without one is an error.',
  parameters: [
    operand('labels', 'A raster from `data`, as a field or called with a point.'),
    { ...operand('phase', 'A label and its value, as in `[255, 10]`.'), repeated: true },
  ],
  example: 'phases(scan, [0, 1], [255, 10])',
  apply: phasesOf,
};
