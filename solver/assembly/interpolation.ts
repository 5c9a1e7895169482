/** Interpolates into a hierarchical space: by Nédélec's moments on each entity, so that gradients stay gradients. */
import { inverted } from '../algebra/small-matrix.js';
import { dot } from '../algebra/vector.js';
import type { CellBasis, HierarchicalSpace } from '../element/hierarchical/space.js';
import { lagrange, tabulate } from '../element/lagrange.js';
import { fromInside, gaussRule, type Rule } from '../element/quadrature.js';
import type { Graph, Scalar } from '../expression/graph.js';
import { fillJacobian } from '../mesh/jacobian.js';
import { vertexWeights } from '../mesh/lattice.js';
import { type CellShape, referenceCells } from '../mesh/shape.js';
import { Batch } from './batch.js';
import { type Bindings, Sampler } from './sampler.js';

/** The coefficients of some functions of a cell, as combinations of a field's values at some points. */
interface Functionals {
  readonly rule: Rule;
  readonly chosen: readonly number[];
  /** For each chosen function, over the points and then the components of the field in the reference cell. */
  readonly rows: readonly Float64Array[];
}

function ruleOn(
  shape: CellShape,
  own: readonly number[],
  degree: number,
): Rule & { tangents: number[][]; places: readonly (readonly number[])[] } {
  const { vertices, simplex } = referenceCells[shape];
  const corners = own.toSorted((a, b) => a - b).map((vertex) => vertices[vertex]);
  const shapes: Record<number, CellShape> = {
    2: 'interval',
    3: 'triangle',
    4: simplex ? 'tetrahedron' : 'quadrilateral',
    8: 'hexahedron',
  };
  const entity = shapes[own.length];
  if (!entity) return { points: corners, weights: [1], tangents: [], places: [[]] };
  const { points, weights } = gaussRule(entity, 2 * degree + 2);
  const embedded = points.map((point) =>
    corners[0].map((_, axis) => vertexWeights(entity, point).reduce((sum, w, k) => sum + w * corners[k][axis], 0)),
  );
  const ends = Array.from({ length: referenceCells[entity].dimension }, (_, k) => corners[simplex ? k + 1 : 1 << k]);
  return {
    points: embedded,
    places: points,
    weights,
    tangents: ends.map((end) => end.map((x, axis) => x - corners[0][axis])),
  };
}

function functionalsOf(
  space: HierarchicalSpace,
  { shape, functions }: CellBasis,
  field: number,
  facet?: number,
): Functionals {
  const isEdge = space.families[field] === 'edge';
  const width = isEdge ? space.mesh.dimension : 1;
  const within = facet === undefined ? undefined : referenceCells[shape].facets[facet];
  const chosen = functions.flatMap((each, i) =>
    each.field === field && each.vertices.every((vertex) => within?.includes(vertex) ?? true) ? i : [],
  );
  const entities = chosen
    .filter((i) => functions[i].slot === 0)
    .map((i) => ({ i, ...ruleOn(shape, functions[i].vertices, space.degree) }));
  const points = entities.flatMap((entity) => entity.points);
  const rows: Float64Array[] = [];
  let first = 0;
  for (const { i, points: sites, places, weights, tangents } of entities) {
    const own = chosen.filter((j) => functions[j].vertices === functions[i].vertices);
    const values = chosen
      .slice(0, rows.length + own.length)
      .map((j) => sites.flatMap((site) => functions[j].at(site).slice(0, width)));
    // Along each tangent: the mean, and then the first moment in that direction.
    const duals = own.map((_, k) =>
      weights.flatMap((weight, q) => {
        if (!isEdge) return weight;
        const [along, power] = [k % tangents.length, Math.floor(k / tangents.length)];
        return tangents[along].map((entry) => weight * entry * places[q][along] ** power);
      }),
    );
    const products = duals.map((row) =>
      values.map((samples) => samples.reduce((sum, value, k) => sum + value * row[k], 0)),
    );
    const inverse = inverted(
      products.flatMap((row) => row.slice(rows.length)),
      own.length,
    );
    const rests = duals.map((row, k) => {
      const rest = new Float64Array(points.length * width);
      rest.set(row, first * width);
      rows.forEach((lower, j) => lower.forEach((entry, e) => (rest[e] -= products[k][j] * entry)));
      return rest;
    });
    rows.push(
      ...own.map((_, k) =>
        rests[0].map((_, e) => rests.reduce((sum, rest, j) => sum + inverse[k * own.length + j] * rest[e], 0)),
      ),
    );
    first += sites.length;
  }
  return { rule: fromInside(shape, { points, weights: points.map(() => 1) }), chosen, rows };
}

/** Onto the functions of one field: all of them, or those on some boundary facets. */
export class Interpolation {
  private readonly groups: readonly {
    readonly batch: Batch;
    readonly functionals: Functionals;
    readonly slopes: Float64Array;
  }[];

  constructor(
    private readonly space: HierarchicalSpace,
    private readonly field: number,
    facets?: Int32Array,
  ) {
    const { boundary } = space.mesh;
    const places = facets
      ? Array.from(facets, (facet) => ({ facet, cell: boundary.cells[facet], local: boundary.local[facet] }))
      : space.bases.map((_, cell) => ({ cell, facet: 0, local: undefined }));
    this.groups = [...new Set(space.bases)].flatMap((basis) => {
      const own = places.filter(({ cell }) => space.bases[cell] === basis);
      return [...new Set(own.map(({ local }) => local))].flatMap((side) => {
        const functionals = functionalsOf(space, basis, field, side);
        const slopes = tabulate(lagrange(basis.shape, 1), functionals.rule).gradients;
        return space.geometry.blocks.flatMap((block) => {
          const members = own.filter(
            ({ cell, local }) => local === side && cell >= block.first && cell < block.first + block.count,
          );
          return Array.from({ length: Math.ceil(members.length / 128) }, (_, k) => {
            const part = members.slice(128 * k, 128 * (k + 1));
            const batch = new Batch(space.geometry, block, functionals.rule, part.length, side);
            batch.cells.set(part.map(({ cell }) => cell - block.first));
            batch.facets?.set(part.map(({ facet }) => facet));
            return { batch: batch.refill(part.length), functionals, slopes };
          });
        });
      });
    });
  }

  /** Writes the coefficients of a field, given by its components, and leaves the others. */
  write(graph: Graph, components: readonly Scalar[], out: Float64Array, bindings?: Bindings): Float64Array {
    const { space } = this;
    const [d, width, isEdge] = [space.mesh.dimension, components.length, space.families[this.field] === 'edge'];
    const [sampler, jacobian] = [new Sampler(graph, components), new Float64Array(d * d)];
    for (const { batch, functionals, slopes } of this.groups) {
      const samples = sampler.on(batch, bindings);
      const [pulled, n] = [new Float64Array(batch.size * width), batch.block.element.size];
      for (let c = 0; c < batch.count; c++) {
        for (let q = 0, p = c * batch.size; q < batch.size; q++, p++) {
          if (isEdge && (q === 0 || !batch.block.affine))
            fillJacobian(jacobian, d, space.mesh.points, batch.nodes(), c * n, n, slopes, q * n * d);
          for (let b = 0; b < width; b++) {
            let sum = isEdge ? 0 : samples[0][p];
            for (let a = 0; isEdge && a < d; a++) sum += jacobian[a * d + b] * samples[a][p];
            pulled[q * width + b] = sum;
          }
        }
        const own = space.functionsOn(batch.block.first + batch.cells[c]);
        functionals.rows.forEach((row, k) => (out[own[functionals.chosen[k]]] = dot(row, pulled)));
      }
    }
    return out;
  }
}
