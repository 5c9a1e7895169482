/** Random media. Each is a function of the seed and the point alone. */
import type { Scalar } from '../../expression/graph.js';
import { gaussianTable } from '../../expression/tables/gaussian.js';
import { stir } from '../../expression/tables/hash.js';
import type { CentersTable } from '../../expression/tables/scatter.js';
import type { Parameter } from '../entry.js';
import { FindingError } from '../finding.js';
import { asNumbers, mismatch, scalarValue, type Value } from '../value.js';
import { figure } from '../words.js';
import type { Call, LibraryEntry } from './call.js';

/** The coordinates in units of a length, which is one number or one for each axis. */
function inUnitsOf(call: Call, name: string): Scalar[] {
  const { graph } = call;
  const dimension = call.evaluator.dimension();
  const given = call.given(name);
  const { shape, entries } = call.tensor(name);
  if (shape.length > 0 && shape.join() !== String(dimension))
    throw mismatch(given, `a length, or a list of ${dimension} with one for each axis,`);
  if (asNumbers(graph, given).some((length) => length <= 0))
    throw new FindingError('value', given.span, `'${name}' must be positive.`);
  const point = Array.from({ length: dimension }, (_, axis) => graph.variable({ kind: 'coordinate', axis }));
  const [angle] = call.all('angle');
  if (angle) {
    if (dimension === 1) throw new FindingError('value', angle.span, 'There is no angle in one dimension.');
    const turn = call.number('angle') as number;
    const [[x, y], cos, sin] = [point, Math.cos(turn), Math.sin(turn)];
    point[0] = graph.add(graph.times(cos, x), graph.times(sin, y));
    point[1] = graph.subtract(graph.times(cos, y), graph.times(sin, x));
  }
  return point.map((coordinate, axis) => graph.divide(coordinate, entries[axis] ?? entries[0]));
}

/** Media of different kinds are independent, even with the same seed. */
function stream(call: Call, kind: number): number {
  return stir(stir(0x6d756c74, kind), call.number('seed') as number);
}

/**
 * exp(-r) = ∫ exp(-r²/s²) exp(-s²/4)/√π ds over s > 0, so an exponential field is a sum of Gaussian ones. This is the
 * trapezoidal rule in log s, as pairs of s and its variance; the finest takes what remains of 1.
 */
function octaves(): [number, number][] {
  const lengths = Array.from({ length: 9 }, (_, k) => 4 / 2 ** k);
  const shares = lengths.map((s) => (Math.LN2 * s * Math.exp((-s * s) / 4)) / Math.sqrt(Math.PI));
  shares[shares.length - 1] += 1 - shares.reduce((sum, share) => sum + share);
  return lengths.map((s, k) => [s, shares[k]]);
}

function gaussianField(call: Call): Value {
  const { graph } = call;
  const point = inUnitsOf(call, 'length');
  const parts = call.text('covariance') === 'exponential' ? octaves() : [[1, 1]];
  const terms = parts.map(([length, variance], k) => {
    const table = gaussianTable(stir(stream(call, parts.length), k), new Array<number>(point.length).fill(0));
    const scaled = point.map((coordinate) => graph.times(1 / length, coordinate));
    // No mesh resolves every octave, so the correlation length alone is asked for.
    const grain = length === 1 ? point.map(() => 1) : undefined;
    return graph.times(Math.sqrt(variance), graph.lookup({ ...table, grain }, scaled));
  });
  return scalarValue(graph.sum(terms));
}

function checkerboardField(call: Call): Value {
  const { graph } = call;
  const seed = stream(call, -1);
  const point = inUnitsOf(call, 'size');
  const grain = point.map(() => 1);
  const draw = graph.lookup({ kind: 'checkerboard', key: `checkerboard ${seed}`, seed, grain }, point);
  const [given] = call.all('values');
  if (!given) return scalarValue(draw);
  const { shape, entries } = call.tensor('values');
  if (shape.length !== 1) throw mismatch(given, 'a list of values such as [1, 10]');
  const isBefore = (k: number): Scalar => graph.apply('less', draw, graph.constant((k + 1) / entries.length));
  return scalarValue(entries.reduceRight((later, value, k) => graph.apply('select', isBefore(k), value, later)));
}

function inclusionField(call: Call): Value {
  const { graph } = call;
  const point = inUnitsOf(call, 'radius');
  const dimension = point.length;
  const fraction = call.number('fraction') as number;
  /** The share of a cell that the ball within it takes. */
  const packing = [1, Math.PI / 4, Math.PI / 6][dimension - 1];
  const overlaps = call.text('placement') === 'poisson';
  if (!overlaps && fraction > packing) {
    const message = `Inclusions that keep apart cover at most ${figure(packing)}. Lower it, or use placement = poisson.`;
    throw new FindingError('value', call.given('fraction').span, message);
  }
  // In cells of the lattice. The Boolean model covers 1 - exp(-intensity · volume).
  const radius = overlaps ? 0.5 : 0.5 * (fraction / packing) ** (1 / dimension);
  const placement = overlaps ? { intensity: -Math.log(1 - fraction) / packing, margin: 0 } : { margin: radius };
  const centers = { kind: 'centers', seed: stream(call, -2), dimension, ...placement } as const;
  const table: CentersTable = { ...centers, key: JSON.stringify(centers), grain: point.map(() => radius) };
  const scaled = point.map((coordinate) => graph.times(radius, coordinate));
  const isInside = graph.apply('less', graph.lookup(table, scaled), graph.constant(radius));
  return scalarValue(graph.apply('select', isInside, graph.one, graph.zero));
}

function lengths(name: string, summary: string): Parameter {
  return { name, summary: `${summary} One number, or one for each axis.`, type: { kind: 'array' }, required: true };
}

const seed: Parameter = {
  name: 'seed',
  summary: 'Picks the realization. The same seed gives the same medium on every mesh and machine.',
  type: { kind: 'number', integer: true, minimum: 0, maximum: 2 ** 32 - 1 },
  default: 1,
};

const angle: Parameter = {
  name: 'angle',
  summary: 'Turns the axes of the medium counterclockwise in the x-y plane, in radians.',
  type: { kind: 'number' },
  default: 0,
};

export const random: readonly LibraryEntry[] = [
  {
    name: 'random_field',
    category: 'function',
    summary: 'A Gaussian random field of mean 0 and variance 1. Take `exp` of it for a log-normal coefficient.',
    parameters: [
      lengths('length', 'The distance at which the correlation falls to 1/e.'),
      seed,
      {
        name: 'covariance',
        summary: 'How the correlation falls with the distance r.',
        default: 'gaussian',
        type: {
          kind: 'choice',
          values: { gaussian: 'exp(-(r/length)²): a smooth field.', exponential: 'exp(-r/length): a rough field.' },
        },
      },
      angle,
    ],
    example: 'random_field(length = 0.05, seed = 1)',
    apply: gaussianField,
  },
  {
    name: 'random_checkerboard',
    category: 'function',
    summary: 'A field with an independent value in each cell of a lattice through the origin.',
    parameters: [
      lengths('size', 'The side of a cell.'),
      seed,
      {
        name: 'values',
        summary: 'The values to draw from, each as likely as the others.',
        type: { kind: 'expression' },
        otherwise: 'uniform between 0 and 1',
      },
      angle,
    ],
    example: 'random_checkerboard(size = 1/32, values = [1, 10])',
    apply: checkerboardField,
  },
  {
    name: 'random_inclusions',
    category: 'function',
    summary: 'A field that is 1 in randomly placed discs or balls, and 0 between them.',
    parameters: [
      lengths('radius', 'The radius of an inclusion.'),
      {
        name: 'fraction',
        summary: 'The share of the volume that they cover, on average.',
        type: { kind: 'number', above: 0, maximum: 0.999 },
        required: true,
      },
      seed,
      {
        name: 'placement',
        summary: 'How the centers are drawn.',
        default: 'poisson',
        type: {
          kind: 'choice',
          values: {
            poisson: 'Independently, so that inclusions may overlap.',
            jittered: 'One in each cell of a lattice, so that none overlap.',
          },
        },
      },
      angle,
    ],
    example: 'random_inclusions(radius = 0.02, fraction = 0.3)',
    apply: inclusionField,
  },
];
