/** The points that cut each edge of a cell into equal parts: the nodes of elements, and the vertices of a refinement. */
import { EntityTable } from './entities.js';
import { boxCells } from './grid.js';
import { blockSize, type Mesh, vertexCount } from './mesh.js';
import { type CellShape, referenceCells } from './shape.js';

const total = (numbers: readonly number[]): number => numbers.reduce((sum, n) => sum + n, 0);

function cube(dimension: number, side: number): number[][] {
  return Array.from({ length: side ** dimension }, (_, k) =>
    Array.from({ length: dimension }, (_, axis) => Math.floor(k / side ** axis) % side),
  );
}

/** The reference coordinates times `order`, with x fastest. For order 1 these are the vertices. */
export function latticePoints(shape: CellShape, order: number): number[][] {
  const { dimension, simplex } = referenceCells[shape];
  return cube(dimension, order + 1).filter((point) => !simplex || total(point) <= order);
}

/** The barycentric or multilinear weight of each vertex at a point of the reference cell stretched to `size`. */
export function vertexWeights(shape: CellShape, point: readonly number[], size = 1): number[] {
  const { simplex, vertices } = referenceCells[shape];
  if (simplex) return [size - total(point), ...point];
  return vertices.map((vertex) => vertex.reduce((w, end, axis) => w * (end ? point[axis] : size - point[axis]), 1));
}

/** The cells between the lattice points. A simplex is cut by Freudenthal's rule, which keeps Kuhn's grids. */
export function latticeCells(shape: CellShape, order: number): number[][] {
  const { dimension, simplex } = referenceCells[shape];
  const numbers = new Map(latticePoints(shape, order).map((point, k) => [point.join(), k]));
  const numberAt = (lowest: number[], corner: number): number => {
    const point = lowest.map((index, axis) => index + ((corner >> axis) & 1));
    // Kuhn's simplex 1 ≥ a ≥ b ≥ c ≥ 0 is the reference simplex in the coordinates (a - b, b - c, c).
    return numbers.get((simplex ? point.map((a, axis) => a - (point[axis + 1] ?? 0)) : point).join()) ?? -1;
  };
  const pattern = boxCells(shape);
  return cube(dimension, order)
    .flatMap((lowest) => pattern.map((corners) => corners.map((corner) => numberAt(lowest, corner))))
    .filter((cell) => !cell.includes(-1));
}

/** The lattice points on one facet of the cell. */
export function latticeOnFacet(shape: CellShape, order: number, facet: number): number[] {
  const onFacet = referenceCells[shape].facets[facet];
  return latticePoints(shape, order).flatMap((point, k) =>
    vertexWeights(shape, point, order).every((weight, vertex) => weight === 0 || onFacet.includes(vertex)) ? k : [],
  );
}

/** A vertex, an edge, a face or the inside of the reference cell, with the lattice points in it. */
interface Entity {
  readonly vertices: number[];
  readonly points: number[];
  readonly weights: number[][];
  /** The places of the points among the entity's numbers, for each order that its vertices' numbers can have. */
  readonly places: Map<number, number[]>;
}

function entitiesOf(shape: CellShape, order: number): Entity[] {
  const entities = new Map<string, Entity>();
  latticePoints(shape, order).forEach((point, k) => {
    const weights = vertexWeights(shape, point, order);
    const vertices = weights.flatMap((weight, vertex) => (weight > 0 ? vertex : []));
    const entity: Entity = entities.get(vertices.join()) ?? { vertices, points: [], weights: [], places: new Map() };
    entities.set(vertices.join(), entity);
    entity.points.push(k);
    entity.weights.push(weights);
  });
  return [...entities.values()];
}

/** Cells that share an entity agree on this order, since it looks only at the weights of its vertices, lowest first. */
function placesFor(entity: Entity, ascending: Int32Array): number[] {
  const count = entity.vertices.length;
  let key = 0;
  for (let k = 0; k < count; k++) key = 8 * key + ascending[k];
  let places = entity.places.get(key);
  if (places) return places;
  const lowestFirst = [...ascending.subarray(0, count)];
  const compare = (a: number[], b: number[]): number => lowestFirst.reduce((sign, v) => sign || a[v] - b[v], 0);
  const sorted = [...entity.weights].sort(compare);
  places = entity.weights.map((weights) => sorted.indexOf(weights));
  entity.places.set(key, places);
  return places;
}

export interface Lattice {
  readonly count: number;
  /** For each block, the numbers of each cell's lattice points. The mesh's vertices keep theirs. */
  readonly nodes: readonly Int32Array[];
}

export function numberLattice(mesh: Mesh, order: number): Lattice {
  let count = vertexCount(mesh);
  if (order === 1) return { count, nodes: mesh.blocks.map((block) => block.vertices) };
  const table = new EntityTable(count);
  const firsts: number[] = [];
  const ascending = new Int32Array(8);
  const nodes = mesh.blocks.map((block) => {
    const { vertices } = block;
    const entities = entitiesOf(block.shape, order);
    const corners = referenceCells[block.shape].vertices.length;
    const size = total(entities.map(({ points }) => points.length));
    const numbers = new Int32Array(blockSize(block) * size);
    for (let at = 0, base = 0; at < numbers.length; at += size, base += corners) {
      for (const entity of entities) {
        const { points } = entity;
        const n = entity.vertices.length;
        if (n === 1) numbers[at + points[0]] = vertices[base + entity.vertices[0]];
        else if (n === corners) for (const point of points) numbers[at + point] = count++;
        else {
          for (let i = 0; i < n; i++) {
            let j = i;
            for (; j > 0 && vertices[base + ascending[j - 1]] > vertices[base + entity.vertices[i]]; j--)
              ascending[j] = ascending[j - 1];
            ascending[j] = entity.vertices[i];
          }
          const e = table.index(
            vertices[base + ascending[0]],
            vertices[base + ascending[1]],
            n > 2 ? vertices[base + ascending[2]] : -1,
          );
          if (e === firsts.length) count = firsts[firsts.push(count) - 1] + points.length;
          const places = placesFor(entity, ascending);
          for (let k = 0; k < points.length; k++) numbers[at + points[k]] = firsts[e] + places[k];
        }
      }
    }
    return numbers;
  });
  return { count, nodes };
}
