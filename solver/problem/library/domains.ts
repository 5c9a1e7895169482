import { join, type Span } from '../../expression/span.js';
import { checkDomain, dimensionOf, type DrawnDomain, pieceCount } from '../../mesh/domain.js';
import type { Point } from '../../mesh/geometry/curve.js';
import { checkPolygon } from '../../mesh/geometry/outline.js';
import { difference, GeometryError, type Shape, wholeOf } from '../../mesh/geometry/shapes.js';
import { numberFor } from '../arguments.js';
import { FindingError, replacement } from '../finding.js';
import { asNumbers, type Given, mismatch, type Value } from '../value.js';
import { located } from '../words.js';
import { type Call, type LibraryEntry, operand } from './call.js';

/** Where each domain was written. Some faults show only once it is known to be the problem's own. */
const origins = new WeakMap<DrawnDomain, Span>();

/** Does geometry, and pins a failure to a place in the text. */
export function drawn<T>(span: Span, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof GeometryError)) throw error;
    const { message, point } = error;
    throw new FindingError(
      'value',
      span,
      point ? message.replace('{}', located(point)) : message,
      point && { data: { point } },
    );
  }
}

/** Throws a FindingError unless a problem can be posed on the domain. */
export function requireSound(domain: DrawnDomain, otherwise: Span): void {
  drawn(origins.get(domain) ?? otherwise, () => checkDomain(domain));
}

function domainValue(domain: DrawnDomain, span: Span): Value {
  origins.set(domain, span);
  return { kind: 'domain', domain };
}

function asDomain(given: Given): DrawnDomain {
  if (given.value.kind !== 'domain') throw mismatch(given, 'a domain such as disc([0, 0], 1)');
  if (given.value.domain.kind === 'implicit')
    throw new FindingError(
      'shape',
      given.span,
      "An implicit domain cannot be part of a difference. Add to its condition with 'and not'.",
    );
  if (given.value.domain.kind !== 'imported') return given.value.domain;
  throw new FindingError('shape', given.span, 'A Gmsh domain cannot be part of a difference. Cut the shape in Gmsh.');
}

export function differenceOf(operands: readonly Given[], operators: readonly ('+' | '-')[]): Value {
  const span = join(operands[0].span, operands[operands.length - 1].span);
  if (operators.includes('+')) {
    throw new FindingError(
      'shape',
      span,
      "Domains cannot be added. Write a polygon, or remove parts of a larger domain with '-'.",
    );
  }
  const [whole, ...removed] = operands.map(asDomain);
  if (wholeOf(whole).kind === 'slit')
    throw new FindingError('value', operands[0].span, 'A slit has no area to remove anything from.');
  removed.forEach((part, k) => {
    if (dimensionOf(part) === dimensionOf(whole)) return;
    const message = `This is ${dimensionOf(part)}D, and cannot be removed from a ${dimensionOf(whole)}D domain.`;
    throw new FindingError('shape', operands[k + 1].span, message);
  });
  const domain = difference(whole, removed);
  if (drawn(span, () => pieceCount(domain)) === 0)
    throw new FindingError('value', span, 'Nothing is left of this domain.');
  return domainValue(domain, span);
}

function pointOf(call: Call, name: string): Point {
  const given = call.given(name);
  if (given.value.kind !== 'tensor' || given.value.shape.join() !== '2')
    throw mismatch(given, 'a point in the plane such as [0, 0]');
  const [x, y] = asNumbers(call.graph, given);
  return [x, y];
}

/** The ends may have been listed, as in box(0, 1) or box([0, 1], [0, 1]). */
function notARange(call: Call, given: Given): FindingError {
  const error = mismatch(given, 'a range such as 0..1');
  const all = call.all('range');
  const parts = all.map(({ span }) => call.evaluator.spec.text.slice(span.start, span.end));
  const arePairs = parts.every((part) => /^\[[^[\],]+,[^[\],]+\]$/.test(part));
  const areEnds = all.every(({ value }) => value.kind === 'tensor' && value.shape.length === 0);
  const ends = arePairs ? parts.flatMap((part) => part.slice(1, -1).split(',')) : areEnds ? parts : [];
  const ranges = ends.flatMap((end, k) => (k % 2 ? `${ends[k - 1].trim()}..${end.trim()}` : []));
  const isEmpty = ends.some((end, k) => k % 2 === 1 && Number(end) <= Number(ends[k - 1]));
  if (ends.length === 0 || ends.length % 2 || isEmpty) return error;
  const span = { start: all[0].span.start, end: all[all.length - 1].span.end };
  const fixes = [replacement(`Change to ${ranges.join(', ')}`, span, ranges.join(', '))];
  return new FindingError('shape', given.span, error.message, { fixes });
}

const radiusType = { kind: 'number', above: 0 } as const;

export const domains: readonly LibraryEntry[] = [
  {
    name: 'box',
    category: 'domain',
    summary: 'An interval, a rectangle or a cuboid. Remove other domains from it with `-`; its sides keep their names.',
    parameters: [{ ...operand('range', 'One range for each coordinate.', { kind: 'range' }), repeated: true }],
    example: 'box(0..1, 0..1)',
    apply: (call) => {
      const ranges = call.all('range').map((given, axis) => {
        if (axis > 2) throw new FindingError('shape', given.span, 'A box has at most three dimensions.');
        if (given.value.kind !== 'range') throw notARange(call, given);
        if (given.value.from < given.value.to) return given.value;
        throw new FindingError('value', given.span, 'This range is empty. Write the lower end first.');
      });
      return domainValue({ kind: 'box', lower: ranges.map((r) => r.from), upper: ranges.map((r) => r.to) }, call.span);
    },
  },
  {
    name: 'polygon',
    category: 'domain',
    summary: 'A polygon in the plane that does not cross itself. Name parts of its boundary with `side`.',
    parameters: [operand('corners', 'Its corners in order around it, in either direction.', { kind: 'array' })],
    example: 'polygon([[0, 0], [1, 0], [0, 1]])',
    apply: (call) => {
      const given = call.given('corners');
      if (given.value.kind !== 'tensor' || given.value.shape[1] !== 2) {
        throw mismatch(given, 'a list of points in the plane such as [[0, 0], [1, 0], [0, 1]]');
      }
      if (given.value.shape[0] < 3)
        throw new FindingError('value', given.span, 'A polygon needs at least three corners.');
      const numbers = asNumbers(call.graph, given);
      const points = Array.from({ length: numbers.length / 2 }, (_, k): Point => [numbers[2 * k], numbers[2 * k + 1]]);
      const polygon: Shape = { kind: 'polygon', points };
      drawn(given.span, () => checkPolygon(polygon));
      return domainValue(polygon, call.span);
    },
  },
  {
    name: 'disc',
    category: 'domain',
    summary: 'A disc in the plane. From degree 2 on, elements follow its curved edge.',
    parameters: [operand('center', 'Its center.', { kind: 'array' }), operand('radius', 'Its radius.', radiusType)],
    example: 'disc([0, 0], 1)',
    apply: (call) => {
      const center = pointOf(call, 'center');
      const radius = numberFor(call.graph, 'radius', radiusType, call.given('radius'));
      return domainValue({ kind: 'disc', center, radius }, call.span);
    },
  },
  {
    name: 'slit',
    category: 'domain',
    summary:
      'A straight crack of no width, to remove from a domain in the plane. Both of its faces are boundary, and the ' +
      'solution may jump across it.',
    parameters: [operand('from', 'One end.', { kind: 'array' }), operand('to', 'The other end.', { kind: 'array' })],
    example: 'box(-1..1, -1..1) - slit([0, 0], [1, 0])',
    apply: (call) => {
      const [from, to] = [pointOf(call, 'from'), pointOf(call, 'to')];
      if (from.every((x, axis) => x === to[axis]))
        throw new FindingError('value', call.span, 'The ends of this slit are the same point.');
      return domainValue({ kind: 'slit', points: [from, to] }, call.span);
    },
  },
];
