/** Fields and functions that come from files. */
import type { Graph } from '../../expression/graph.js';
import type { Span } from '../../expression/span.js';
import { censusOf, type RasterTable } from '../../expression/tables/raster.js';
import type { SeriesTable } from '../../expression/tables/series.js';
import { OneColumnOrTwo } from '../../formats/data-error.js';
import { type Raster, type RasterOptions, readRaster } from '../../formats/raster.js';
import { readSeries, type SeriesOptions } from '../../formats/series.js';
import { boundsOf } from '../../mesh/domain.js';
import { numberFor } from '../arguments.js';
import type { Parameter } from '../entry.js';
import { finding, FindingError, replacement } from '../finding.js';
import { asNumbers, asScalar, type Given, mismatch, scalarValue, type Tabulated, type Value } from '../value.js';
import { counted, figure, listed } from '../words.js';
import { type Call, type LibraryEntry, operand } from './call.js';
import { regionOfCellAt } from './gmsh.js';
import { phases } from './phases.js';

const axisNames = ['x', 'y', 'z'];

/** Axes that are one cell thick fall away as far as needed, so that a section of 100 × 1 × 20 fits a plane. */
function axesFor({ shape }: RasterTable, count: number): number[] | undefined {
  const axes = shape.map((_, axis) => axis);
  while (axes.length > count) {
    const thin = axes.findLastIndex((axis) => shape[axis] === 1);
    if (thin < 0) return undefined;
    axes.splice(thin, 1);
  }
  return axes.length === count ? axes : undefined;
}

/** A raster or a series, called with a point. */
export function tableAt(graph: Graph, { table, over, description }: Tabulated, point: Given[], span: Span): Value {
  const entries = point.flatMap((given) =>
    point.length === 1 && given.value.kind === 'tensor' && given.value.shape.length === 1
      ? given.value.entries
      : asScalar(graph, given),
  );
  if (table.kind === 'region') return regionOfCellAt(graph, table, entries, span);
  const axes = table.kind === 'raster' ? axesFor(table, entries.length) : entries.length === 1 && [0];
  if (!axes || (over && over.lower.length !== entries.length)) {
    const count = over?.lower.length ?? (table.kind === 'raster' ? table.shape.length : 1);
    const takes = count === 1 ? 'one argument' : `${count} coordinates`;
    throw new FindingError(
      'shape',
      span,
      `This is ${description}. It takes ${takes}, and here it has ${entries.length}.`,
    );
  }
  if (table.kind === 'series') return scalarValue(graph.lookup(table, entries));
  const operands = table.shape.map(() => graph.zero);
  entries.forEach((entry, k) => {
    const [from, to] = [over?.lower[k] ?? 0, over?.upper[k] ?? 1];
    operands[axes[k]] = graph.divide(graph.subtract(entry, graph.constant(from)), graph.constant(to - from));
  });
  return scalarValue(graph.lookup(table, operands));
}

/** A name in quotes, or a place that counts from 1. */
function nameOrPlace(call: Call, name: string): string | number | undefined {
  const [given] = call.all(name);
  if (given?.value.kind !== 'tensor') return call.text(name);
  return numberFor(call.graph, name, { kind: 'number', integer: true, minimum: 1 }, given);
}

function shapeOf({ graph }: Call, given: Given | undefined): number[] | undefined {
  if (!given) return undefined;
  const counts = asNumbers(graph, given);
  if (counts.length > 3 || (given.value.kind === 'tensor' && given.value.shape.length > 1))
    throw mismatch(given, 'a list of up to three counts such as [100, 20]');
  const count = { kind: 'number', integer: true, minimum: 1 } as const;
  return counts.map((n) => numberFor(graph, 'shape', count, { ...given, value: scalarValue(graph.constant(n)) }));
}

function coveredBox(table: RasterTable, given: Given | undefined): Tabulated['over'] {
  if (!given) return undefined;
  if (given.value.kind !== 'domain' || given.value.domain.kind !== 'box')
    throw mismatch(given, 'a box such as box(0..1, 0..1)');
  const { lower, upper } = given.value.domain;
  if (axesFor(table, lower.length)) return { lower, upper };
  throw new FindingError('data', given.span, `This box is ${lower.length}D, and the data are ${extentOf(table)}.`);
}

function extentOf({ shape }: RasterTable): string {
  return shape.length === 1 ? `${counted(shape[0])} values in a row` : `${shape.join(' × ')} cells`;
}

/** On a plane, a list without a shape is no field, so lines that may be one column or two are two, with a warning. */
function tableOf(call: Call, options: RasterOptions): RasterTable {
  const name = call.text('file') ?? '';
  const prefersTwo = !options.shape && call.evaluator.dimension() === 2;
  const read = (bytes: Uint8Array): Raster & { doubt?: string } => {
    try {
      return readRaster(bytes, name, options);
    } catch (error) {
      if (!prefersTwo || !(error instanceof OneColumnOrTwo)) throw error;
      return { ...readRaster(bytes, name, { ...options, decimal: 'point' }), doubt: error.message };
    }
  };
  const { table, doubt } = call.file('file', [options, prefersTwo], (bytes, key) => {
    const { shape, values, doubt } = read(bytes);
    return { doubt, table: { kind: 'raster', key, shape, values, grain: shape.map((count) => 1 / count) } as const };
  });
  if (doubt) {
    const { span } = call.given('file');
    const fixes = ['point', 'comma'].map((mark) =>
      replacement(`Add decimal = ${mark}`, { start: span.end, end: span.end }, `, decimal = ${mark}`),
    );
    call.evaluator.report(finding('warning', 'data', span, `${name} is read as two columns. ${doubt}`, { fixes }));
  }
  return table;
}

function rasterOf(call: Call): Value {
  const { graph, evaluator, span } = call;
  const options = {
    shape: shapeOf(call, call.all('shape')[0]),
    key: nameOrPlace(call, 'key'),
    type: call.text('type'),
    byteOrder: call.text('byte_order'),
    decimal: call.text('decimal'),
    channel: call.text('channel'),
    header: call.number('header'),
  } as RasterOptions;
  const table = tableOf(call, options);
  const { least, most, phases: labels } = censusOf(table);
  const range = `${figure(least)} to ${figure(most)}`;
  const shares = [...(labels ?? [])].map(([label, share]) => `${figure(label, 10)} on ${figure(100 * share)}%`);
  const isSegmented = labels && labels.size <= 12 && 2 * labels.size <= table.values.length;
  const description = `a raster of ${extentOf(table)}, from ${range}${isSegmented ? `, with ${listed(shares, 'and')}` : ''}`;
  call.note(extentOf(table), `This is ${description}.`);

  const source = { table, over: coveredBox(table, call.all('over')[0]), description };
  const { lower, upper } = boundsOf(evaluator.domain());
  if (!axesFor(table, lower.length) || (source.over && source.over.lower.length !== lower.length)) {
    const example = axisNames.slice(0, lower.length).map((axis) => `n${axis}`);
    const advice =
      table.shape.length === 1
        ? `To lay it over the domain, give it shape = [${example.join(', ')}]. For layers, call it with one coordinate.`
        : `The domain is ${lower.length}D, so call it with ${source.over?.lower.length ?? table.shape.length} coordinates.`;
    return { kind: 'table', source, advice };
  }
  const point = lower.map((_, axis) => ({ value: scalarValue(graph.variable({ kind: 'coordinate', axis })), span }));
  const field = tableAt(graph, { ...source, over: source.over ?? { lower, upper } }, point, span);
  return { ...(field as Value & { kind: 'tensor' }), source };
}

function seriesOf(call: Call): Value {
  const options = {
    column: nameOrPlace(call, 'column'),
    along: nameOrPlace(call, 'along'),
    decimal: call.text('decimal'),
  } as SeriesOptions;
  const stepwise = call.text('interpolation') === 'step';
  const table = call.file('file', [options, stepwise], (bytes, key): SeriesTable => {
    const { xs, ys } = readSeries(bytes, call.text('file') ?? '', options);
    return { kind: 'series', key, xs, ys, stepwise };
  });
  const { xs, ys } = table;
  const [least, most] = [Math.min, Math.max].map((extreme) => figure(ys.reduce((a, b) => extreme(a, b))));
  const reach = `${figure(xs[0])} to ${figure(xs[xs.length - 1])}`;
  const description = `a series of ${counted(xs.length)} points over ${reach}, with values from ${least} to ${most}`;
  call.note(`${counted(xs.length)} points, ${reach}`, `This is ${description}.`);
  return { kind: 'table', source: { table, description }, advice: 'Give it its argument in parentheses, such as t.' };
}

function choice(name: string, summary: string, otherwise: string, values: Record<string, string>): Parameter {
  return { name, summary, otherwise, type: { kind: 'choice', values } };
}

const decimal = choice('decimal', 'The decimal sign of a text file.', 'the file shows it, or it is an error', {
  point: 'As in 1.5.',
  comma: 'As in 1,5.',
});

const rawTypes = Object.fromEntries([
  ...[8, 16, 32].flatMap((bits) => [
    [`uint${bits}`, `Whole numbers of ${bits} bits, without a sign.`],
    [`int${bits}`, `Whole numbers of ${bits} bits, with a sign.`],
  ]),
  ...[32, 64].map((bits) => [`float${bits}`, `Floating-point numbers of ${bits} bits.`]),
]);

const rasterEndings = 'png tif tiff raw bin vol npy csv tsv txt dat inc grdecl data gslib out'.split(' ');
const anything = { kind: 'expression' } as const;

export const data: readonly LibraryEntry[] = [
  {
    name: 'data',
    category: 'function',
    summary:
      'A raster from a picture, an array or a list of numbers, constant on each of its cells. As a field it covers the ' +
      "domain's bounding box; called with a point, the unit box. It repeats outside.",
    parameters: [
      operand('file', 'A PNG, TIFF, raw, `.npy`, CSV, Eclipse or GSLIB file, relative to the spec.', {
        kind: 'path',
        endings: rasterEndings,
      }),
      {
        name: 'shape',
        type: { kind: 'array' },
        summary: 'The counts along x, y and z. In a flat list x runs fastest.',
        otherwise: 'that of the file',
      },
      {
        name: 'key',
        type: anything,
        summary: 'The keyword, variable or column to read: its name in quotes, or its place from 1.',
        otherwise: 'the only one',
      },
      choice('type', 'The numbers of a raw file.', '`uint8`, if the size of the file fits that', rawTypes),
      {
        name: 'over',
        type: anything,
        summary: 'The box that it covers, as a field and when called.',
        otherwise: 'the bounding box, or the unit box when called',
      },
      choice('byte_order', 'The order of the bytes in a raw file.', 'little-endian', {
        little: 'The lowest byte comes first.',
        big: 'The highest byte comes first.',
      }),
      {
        name: 'header',
        type: { kind: 'number', integer: true, minimum: 0 },
        summary: 'The bytes to skip at the start of a raw file.',
        otherwise: 'none',
      },
      choice('channel', 'The channel of a color picture.', 'the picture must be gray', {
        red: 'The red channel.',
        green: 'The green channel.',
        blue: 'The blue channel.',
        alpha: 'The opacity.',
        index: 'The position in the palette, from 0, as label images have it.',
      }),
      decimal,
    ],
    example: 'data("scan.png")',
    apply: rasterOf,
  },
  phases,
  {
    name: 'series',
    category: 'function',
    summary: 'A function of one variable from a table. Beyond the table it holds the first or the last value.',
    parameters: [
      operand('file', 'A CSV, text or `.npy` table, relative to the spec.', {
        kind: 'path',
        endings: ['csv', 'tsv', 'txt', 'dat', 'npy'],
      }),
      {
        name: 'column',
        type: anything,
        summary: 'The column of the values: its heading in quotes, or its place from 1.',
        otherwise: 'the second of two',
      },
      {
        name: 'along',
        type: anything,
        summary: 'The column of the variable, given like `column`.',
        otherwise: 'the dates, or else the first',
      },
      {
        name: 'interpolation',
        summary: 'What lies between two points.',
        default: 'linear',
        type: { kind: 'choice', values: { linear: 'A straight line.', step: 'The value of the point before.' } },
      },
      decimal,
    ],
    example: 'series("rain.csv")',
    apply: seriesOf,
  },
];
