/** One or more fields of degree 1 or 2 on a mesh, whose unknowns belong to its vertices, edges, faces and cells. */
import { EntityTable } from '../../mesh/entities.js';
import { cellCount, type Mesh, vertexCount } from '../../mesh/mesh.js';
import { type CellShape, referenceCells } from '../../mesh/shape.js';
import { lagrangeSpace, type Space } from '../space.js';
import { type BasisFunction, basisOf, type Family, slotCounts } from './basis.js';

/** What the cells of one shape and one order of vertices share. */
export interface CellBasis {
  readonly shape: CellShape;
  readonly functions: readonly (BasisFunction & { readonly field: number })[];
}

export interface HierarchicalSpace {
  readonly mesh: Mesh;
  /** The straight cells. */
  readonly geometry: Space;
  readonly degree: number;
  readonly families: readonly Family[];
  /** Where the slots of each field start, and at last how many there are. */
  readonly offsets: readonly number[];
  readonly size: number;
  /** For each function: the center of its entity, and a number that tells it from the others there. */
  readonly points: Float64Array;
  readonly labels: Uint8Array;
  /** For each cell. */
  readonly bases: readonly CellBasis[];
  functionsOn(cell: number): Int32Array;
}

/** Vertices are ordered along this, so that cells which are shifts of each other have one basis. */
const direction = [1, 0.7548776662466927, 0.5698402909980532];

export function fieldOfLabel(label: number): number {
  return label >> 3;
}

/** If the first field is scalar, its functions at the vertices come first, under the vertices' numbers. */
export function hierarchicalSpace(mesh: Mesh, degree: number, families: readonly Family[]): HierarchicalSpace {
  const d = mesh.dimension;
  const geometry = lagrangeSpace(mesh, 1);
  const vertices = vertexCount(mesh);
  const heights = new Float64Array(vertices).map((_, v) =>
    direction.reduce((sum, step, a) => (a < d ? sum + step * mesh.points[v * d + a] : sum), 0),
  );

  const bases: CellBasis[] = [];
  const [starts, lists]: [Int32Array, Int32Array[]] = [new Int32Array(cellCount(mesh) + 1), []];
  const [points, labels]: number[][] =
    families[0] === 'edge' ? [[], []] : [[...mesh.points], new Array<number>(vertices).fill(0)];
  /** For each field and count of vertices: the entities so far, and the first function of each. */
  const tables = families.map((): { entities: EntityTable; firsts: number[] }[] => []);
  for (const { element, nodes, count, first } of geometry.blocks) {
    const { shape, size: n } = element;
    const size = families.reduce(
      (sum, family) => sum + basisOf(family, shape, degree, [...new Array<number>(n).keys()]).length,
      0,
    );
    const [list, known] = [new Int32Array(count * size), new Map<number, CellBasis>()];
    const [ranks, sorted] = [new Array<number>(n), new Int32Array(n)];
    for (let c = 0; c < count; c++) {
      const corners = nodes.subarray(c * n, (c + 1) * n);
      let key = 0;
      for (let i = 0; i < n; key = key * n + ranks[i++]) {
        ranks[i] = 0;
        for (let j = 0; j < n; j++)
          ranks[i] += Number((heights[corners[j]] - heights[corners[i]] || corners[j] - corners[i]) < 0);
      }

      const basis = known.get(key) ?? {
        shape,
        functions: families.flatMap((family, field) =>
          basisOf(family, shape, degree, [...ranks]).map((each) => ({ ...each, field })),
        ),
      };
      known.set(key, basis);
      bases.push(basis);
      starts[first + c + 1] = starts[first + c] + size;
      for (let i = 0, number = 0; i < size; i++) {
        const { vertices: own, slot, field } = basis.functions[i];
        if (slot > 0) number++;
        else if (own.length === 1 && field === 0) number = corners[own[0]];
        else if (own.length === n) number = labels.length;
        else {
          const table = (tables[field][own.length] ??= { entities: new EntityTable(vertices), firsts: [] });
          // Those of lowest rank name an entity as well as those of lowest number do.
          for (let k = 0; k < own.length; k++) sorted[k] = corners[own[k]];
          const entity = table.entities.index(
            sorted[0],
            own.length > 1 ? sorted[1] : -1,
            own.length > 2 ? sorted[2] : -1,
          );
          number = table.firsts[entity] ??= labels.length;
        }
        list[c * size + i] = number;
        if (number < labels.length) continue;
        labels.push(8 * field + slot);
        for (let a = 0; a < d; a++)
          points.push(own.reduce((sum, vertex) => sum + mesh.points[corners[vertex] * d + a], 0) / own.length);
      }
    }
    lists.push(list);
  }
  const all = new Int32Array(starts[starts.length - 1]);
  geometry.blocks.forEach(({ first }, b) => all.set(lists[b], starts[first]));
  const offsets = families.reduce(
    (list, family) => [...list, list[list.length - 1] + slotCounts(family, d)[0] + slotCounts(family, d)[1]],
    [0],
  );
  return {
    mesh,
    geometry,
    degree,
    families,
    offsets,
    size: labels.length,
    points: Float64Array.from(points),
    labels: Uint8Array.from(labels),
    bases,
    functionsOn: (cell) => all.subarray(starts[cell], starts[cell + 1]),
  };
}

/** Of a cell's functions, those of the first field that have a trace on one of its facets. */
export function onFacet({ shape, functions }: CellBasis, facet: number): number[] {
  const corners = referenceCells[shape].facets[facet];
  return functions.flatMap(({ vertices, field }, i) =>
    field === 0 && vertices.every((vertex) => corners.includes(vertex)) ? i : [],
  );
}

/** Marks those on some boundary facets. */
export function functionsOnFacets(
  space: HierarchicalSpace,
  facets: Iterable<number>,
  marks: Uint8Array = new Uint8Array(space.size),
): Uint8Array {
  const { cells, local } = space.mesh.boundary;
  for (const facet of facets)
    for (const i of onFacet(space.bases[cells[facet]], local[facet])) marks[space.functionsOn(cells[facet])[i]] = 1;
  return marks;
}
