/** Cuts elements, their facets or their edges into straight pieces that follow the polynomials. */
import { type Element, tabulate } from '../../../solver/element/lagrange.js';
import { latticeCells, latticePoints, vertexWeights } from '../../../solver/mesh/lattice.js';
import { type CellShape, referenceCells } from '../../../solver/mesh/shape.js';
import type { FieldMesh, Frame } from '../../../solver/run/result.js';
import { type Selection, degreeOf, edgesOf, elementsOf, nodesOf } from './elements.js';
import { type Layer, gathered } from './layer.js';
import { remembered } from './memo.js';

/** The same part of some elements of one block. */
export interface Parts {
  readonly block: number;
  /** The local vertices of the part: all of them, or those of a facet or an edge. */
  readonly corners: readonly number[];
  readonly elements: readonly number[];
}

/** The pieces of a part of the reference cell. */
interface Pattern {
  readonly shape: CellShape;
  readonly vertices: Int32Array;
  /** For each piece, which of the cells between the nodes it lies in. */
  readonly parents: Int32Array;
  /** The basis at each point, as a sparse row from `starts[point]` on. */
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly weights: Float64Array;
}

const patterns = new Map<string, Pattern>();
/** Few, so that patterns are met again. */
const usualCuts = [64, 32, 24, 16, 12, 8, 6, 4, 3, 2];

function patternOf(element: Element, corners: readonly number[], cuts: number): Pattern {
  const { degree, nodes, size } = element;
  const { simplex } = referenceCells[element.shape];
  const shapes: Record<number, CellShape> = {
    2: 'interval',
    3: 'triangle',
    4: simplex ? 'tetrahedron' : 'quadrilateral',
  };
  const shape = shapes[corners.length] ?? 'hexahedron';
  const onPart = latticePoints(element.shape, degree).map((point) =>
    vertexWeights(element.shape, point, degree).every((weight, vertex) => weight === 0 || corners.includes(vertex)),
  );
  const shares = latticePoints(shape, cuts).map((point) =>
    vertexWeights(
      shape,
      point.map((k) => k / cuts),
    ),
  );
  const pieces = latticeCells(shape, cuts);
  const [points, vertices, parents]: [number[][], number[], number[]] = [[], [], []];
  const [numbers, seen] = [new Map<number, number>(), new Set<string>()];
  latticeCells(element.shape, degree).forEach((cell, parent) => {
    const own = cell.filter((node) => onPart[node]);
    const key = own.toSorted().join();
    if (own.length !== corners.length || seen.has(key)) return;
    seen.add(key);
    const local = shares.map((share) => {
      const point = nodes[0].map((_, axis) => own.reduce((sum, node, k) => sum + share[k] * nodes[node][axis], 0));
      const hash = point.reduce((sum, at) => sum * 2 ** 17 + Math.round(at * 2 ** 16), 0);
      return remembered(numbers, hash, () => points.push(point) - 1);
    });
    for (const piece of pieces) {
      for (const k of piece) vertices.push(local[k]);
      parents.push(parent);
    }
  });
  const { values } = tabulate(element, { points, weights: [] });
  const [starts, columns, weights]: number[][] = [[0], [], []];
  points.forEach((_, point) => {
    for (let column = 0; column < size; column++) {
      if (Math.abs(values[point * size + column]) < 1e-14) continue;
      columns.push(column);
      weights.push(values[point * size + column]);
    }
    starts.push(columns.length);
  });
  return {
    shape,
    vertices: Int32Array.from(vertices),
    parents: Int32Array.from(parents),
    starts: Int32Array.from(starts),
    columns: Int32Array.from(columns),
    weights: Float64Array.from(weights),
  };
}

/** Each cell between the nodes is cut `cuts` times along each edge. Neighbors do not share their points. */
export function piecesOf(mesh: FieldMesh, parts: readonly Parts[], cuts: number): Layer {
  const groups = parts
    .filter(({ elements }) => elements.length > 0)
    .map(({ block, corners, elements }) => {
      const { element, firstCell, cellsEach } = elementsOf(mesh)[block];
      const nodes = nodesOf(mesh, block, elements);
      const key = [element.shape, element.degree, cuts, ...corners].join();
      return {
        element,
        firstCell,
        cellsEach,
        nodes,
        elements,
        ...remembered(patterns, key, () => patternOf(element, corners, cuts)),
      };
    });
  const cells = new Int32Array(
    groups.reduce((sum, { elements, parents }) => sum + elements.length * parents.length, 0),
  );
  let [pointCount, cell] = [0, 0];
  const blocks = groups.map(({ shape, vertices: local, parents, starts, elements, firstCell, cellsEach }) => {
    const vertices = new Int32Array(elements.length * local.length);
    let at = 0;
    for (const e of elements) {
      for (let k = 0; k < local.length; k++) vertices[at++] = pointCount + local[k];
      for (let k = 0; k < parents.length; k++) cells[cell++] = firstCell + e * cellsEach + parents[k];
      pointCount += starts.length - 1;
    }
    return { shape, vertices };
  });
  const interpolated = (data: Frame, width: number): Float64Array => {
    const result = new Float64Array(pointCount * width);
    let at = 0;
    for (const { element, nodes, starts, columns, weights } of groups) {
      for (let base = 0; base < nodes.length; base += element.size) {
        for (let point = 1; point < starts.length; point++) {
          const first = starts[point - 1];
          for (let c = 0; c < width; c++) {
            // As differences, so that what is constant along an edge or a facet stays so to the last bit.
            const origin = data[nodes[base + columns[first]] * width + c];
            let sum = 0;
            for (let k = first + 1; k < starts[point]; k++)
              sum += weights[k] * (data[nodes[base + columns[k]] * width + c] - origin);
            result[at++] = origin + sum;
          }
        }
      }
    }
    return result;
  };
  return {
    mesh: { dimension: mesh.dimension, points: interpolated(mesh.points, mesh.dimension), blocks },
    carry: (data, width, location) => (location === 'cell' ? gathered(data, width, cells) : interpolated(data, width)),
  };
}

/** The cuts that give about `wanted` pieces along an element, if `count` parts of this dimension then stay in `budget`. */
export function cutsFor(mesh: FieldMesh, count: number, dimension: number, wanted: number, budget: number): number {
  const degree = degreeOf(mesh);
  const finest = [256, Math.min(64, 32 * degree), Math.min(24, 12 * degree)][dimension - 1];
  const most = Math.min(1.3 * wanted, finest, (budget / count) ** (1 / dimension)) / degree;
  return usualCuts.find((cuts) => cuts <= most) ?? 1;
}

export function partsOf(mesh: FieldMesh, selection: Selection, kind: 'cells' | 'facets' | 'edges'): Parts[] {
  return mesh.blocks.flatMap(({ shape }, block) => {
    const { vertices, facets } = referenceCells[shape];
    const all = { cells: [vertices.map((_, vertex) => vertex)], facets, edges: edgesOf(shape) }[kind];
    return all.map((corners) => ({ block, corners, elements: selection[block] }));
  });
}
