/** VTK's XML files: an unstructured grid with binary arrays, and a collection of those in time. */
import { latticePoints } from '../../mesh/lattice.js';
import { type CellShape, referenceCells } from '../../mesh/shape.js';
import { base64, bytesOf, type Content } from './bytes.js';
import { distinct, escaped, type Label } from './names.js';
import { vtkOrder, vtkType } from './vtk-cells.js';

/** Lagrange cells with equally spaced nodes, which are in the order of `latticePoints` and in either orientation. */
export interface LagrangeCells {
  readonly dimension: number;
  readonly degree: number;
  readonly points: Float64Array;
  readonly blocks: readonly { readonly shape: CellShape; readonly nodes: Int32Array }[];
}

export interface VtkArray extends Label {
  readonly location: 'point' | 'cell';
  /** A label for each component. Those made of `x`, `y` and `z` take their places in a vector or a tensor. */
  readonly components: readonly string[];
  readonly values: ArrayLike<number>;
}

/** The points and cells as they stand in a file. The frames of a run share them. */
export interface VtkGeometry {
  readonly pointCount: number;
  readonly cellCount: number;
  readonly content: Content;
}

function dataArray(attributes: string, values: Float64Array | Int32Array | Uint8Array): Content {
  const type = values instanceof Float64Array ? 'Float64' : values instanceof Int32Array ? 'Int32' : 'UInt8';
  const bytes = bytesOf(values);
  // The count and the data are one stream of base64: with the first byte of the data, the count fills three groups.
  const head = Uint8Array.of(...bytesOf(BigUint64Array.of(BigInt(bytes.length))), ...bytes.subarray(0, 1));
  const open = `<DataArray type="${type}" ${attributes} format="binary">`;
  return [open, base64(head), base64(bytes.subarray(1)), '</DataArray>\n'];
}

/** Moves component k of each tuple to `slots[k]` in a tuple of `width`. The other slots hold 0. */
function widened(values: ArrayLike<number>, slots: readonly number[], width: number): Float64Array {
  const out = new Float64Array((values.length / slots.length) * width);
  for (let at = 0, k = 0; at < out.length; at += width) {
    for (let c = 0; c < slots.length; c++) out[at + slots[c]] = values[k++];
  }
  return out;
}

/** Whether the edges from a cell's first vertex to the nodes `ends` are left-handed. */
function isMirrored({ points, dimension }: LagrangeCells, nodes: Int32Array, at: number, ends: number[]): boolean {
  const e = (edge: number, axis: number): number =>
    points[nodes[at + ends[edge]] * dimension + axis] - points[nodes[at] * dimension + axis];
  const minor = (a: number, b: number): number => e(0, a) * e(1, b) - e(0, b) * e(1, a);
  if (dimension < 3) return dimension === 2 && minor(0, 1) < 0;
  return minor(0, 1) * e(2, 2) + minor(1, 2) * e(2, 0) + minor(2, 0) * e(2, 1) < 0;
}

/** Every cell is turned right-handed, since VTK's volumes and normals have signs. */
export function vtkGeometry(cells: LagrangeCells): VtkGeometry {
  const { dimension, degree, points, blocks } = cells;
  const lattices = blocks.map(({ shape }) => latticePoints(shape, degree));
  const cellCount = blocks.reduce((sum, { nodes }, b) => sum + nodes.length / lattices[b].length, 0);
  const connectivity = new Int32Array(blocks.reduce((sum, { nodes }) => sum + nodes.length, 0));
  const [offsets, types] = [new Int32Array(cellCount), new Uint8Array(cellCount)];
  let [cell, end] = [0, 0];
  for (const [b, { shape, nodes }] of blocks.entries()) {
    const [plain, mirrored] = [vtkOrder(shape, degree), vtkOrder(shape, degree, dimension > 1)];
    const ends = referenceCells[shape].vertices[0].map((_, axis) =>
      lattices[b].findIndex((point) => point[axis] === degree),
    );
    for (let at = 0; at < nodes.length; at += plain.length) {
      for (const i of isMirrored(cells, nodes, at, ends) ? mirrored : plain) connectivity[end++] = nodes[at + i];
      offsets[cell] = end;
      types[cell++] = vtkType(shape, degree);
    }
  }
  const content = [
    '<Points>\n',
    ...dataArray('Name="Points" NumberOfComponents="3"', widened(points, [0, 1, 2].slice(0, dimension), 3)),
    '</Points>\n<Cells>\n',
    ...dataArray('Name="connectivity"', connectivity),
    ...dataArray('Name="offsets"', offsets),
    ...dataArray('Name="types"', types),
    '</Cells>\n',
  ];
  return { pointCount: points.length / dimension, cellCount, content };
}

/** A vector has three components, and a tensor nine, by rows. What is larger stays as it is. */
function fieldArray(name: string, { components, values }: VtkArray): Content {
  const isSpatial = components.every((label) => /^[xyz]{1,2}$/.test(label));
  const width = isSpatial ? 3 ** components[0].length : components.length;
  const slots = components.map((label, k) =>
    isSpatial ? [...label].reduce((slot, axis) => 3 * slot + 'xyz'.indexOf(axis), 0) : k,
  );
  const labels = isSpatial ? [] : components.map((label, k) => ` ComponentName${k}="${escaped(label)}"`);
  const tuple = width > 1 ? ` NumberOfComponents="${width}"${labels.join('')}` : '';
  return dataArray(`Name="${escaped(name)}"${tuple}`, widened(values, slots, width));
}

function vtkFile(type: string, body: Content): Content {
  const attributes = `type="${type}" version="1.0" byte_order="LittleEndian" header_type="UInt64"`;
  return [`<?xml version="1.0"?>\n<VTKFile ${attributes}>\n<${type}>\n`, ...body, `</${type}>\n</VTKFile>\n`];
}

export function vtu(geometry: VtkGeometry, arrays: readonly VtkArray[], time?: number): Content {
  const names = distinct(arrays);
  const section = (tag: string, location: VtkArray['location']): Content => {
    const first = arrays.findIndex((array) => array.location === location && array.components.length === 1);
    return [
      first < 0 ? `<${tag}>\n` : `<${tag} Scalars="${escaped(names[first])}">\n`,
      ...arrays.flatMap((array, k) => (array.location === location ? fieldArray(names[k], array) : [])),
      `</${tag}>\n`,
    ];
  };
  const stamp =
    time === undefined
      ? []
      : ['<FieldData>\n', ...dataArray('Name="TimeValue" NumberOfTuples="1"', Float64Array.of(time)), '</FieldData>\n'];
  return vtkFile('UnstructuredGrid', [
    ...stamp,
    `<Piece NumberOfPoints="${geometry.pointCount}" NumberOfCells="${geometry.cellCount}">\n`,
    ...section('PointData', 'point'),
    ...section('CellData', 'cell'),
    ...geometry.content,
    '</Piece>\n',
  ]);
}

/** Paths start from the collection's own folder. */
export function pvd(frames: readonly { time: number; path: string }[]): Content {
  return vtkFile(
    'Collection',
    frames.map(({ time, path }) => `<DataSet timestep="${time}" part="0" file="${escaped(path)}"/>\n`),
  );
}
