/** What must hold for every mesh, and the way from a spec's two lines to its mesh. */
import { expect } from 'vitest';
import { referenceCells } from '../../solver/mesh/shape.js';
import { elaborate } from '../../solver/problem/elaborate.js';
import { planMesh } from '../../solver/problem/library/meshes.js';
import { catalog } from '../../solver/run/catalog.js';
import { specOf } from '../support.js';

export const problemOn = (domain, mesh) => `domain ${domain}\nmesh ${mesh}\nunknown u\nequation -laplace(u) + u = 1\n`;

/** The domain and the plan, or else the findings. */
export function planned(domain, mesh, refine = 1) {
  const { problem, findings } = elaborate(specOf(problemOn(domain, mesh)), catalog, new Map());
  return { findings, domain: problem?.domain, plan: problem && planMesh(problem.domain, problem.mesh, refine) };
}

export function meshOf(domain, mesh, refine = 1) {
  const { findings, plan } = planned(domain, mesh, refine);
  expect(findings).toEqual([]);
  return plan.build();
}

export function cellsOf({ blocks: [{ shape, vertices }] }) {
  const n = referenceCells[shape].vertices.length;
  return Array.from({ length: vertices.length / n }, (_, cell) => [...vertices.subarray(n * cell, n * cell + n)]);
}

export const pointOf = ({ points, dimension: d }, vertex) => [...points.subarray(d * vertex, d * vertex + d)];
export const cornersOf = (mesh) => cellsOf(mesh).map((cell) => cell.map((vertex) => pointOf(mesh, vertex)));
export const centerOf = (points) => points[0].map((_, a) => points.reduce((sum, p) => sum + p[a], 0) / points.length);
export const sum = (numbers) => numbers.reduce((total, n) => total + n, 0);
export const lengthOf = ([a, b]) => Math.hypot(...a.map((x, axis) => x - b[axis]));
export const signedArea = ([a, b, c]) => ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
export const areaOf = (mesh) => sum(cornersOf(mesh).map((triangle) => Math.abs(signedArea(triangle))));

/** In degrees. */
export function leastAngle([a, b, c]) {
  const [, middle, longest] = [lengthOf([a, b]), lengthOf([b, c]), lengthOf([c, a])].sort((p, q) => p - q);
  return (Math.asin((2 * Math.abs(signedArea([a, b, c]))) / (middle * longest)) * 180) / Math.PI;
}

/** The corners of the given boundary facets. */
export function facetsOf(mesh, chosen = mesh.boundary.cells.keys()) {
  const cells = cellsOf(mesh);
  const { facets } = referenceCells[mesh.blocks[0].shape];
  return [...chosen].map((f) =>
    facets[mesh.boundary.local[f]].map((v) => pointOf(mesh, cells[mesh.boundary.cells[f]][v])),
  );
}

/** Each facet has two cells or is listed as boundary, each vertex is used, and triangles do not fold over. */
export function expectConforming(mesh) {
  const cells = cellsOf(mesh);
  const { facets } = referenceCells[mesh.blocks[0].shape];
  const owners = new Map();
  cells.forEach((cell, c) =>
    facets.forEach((facet, k) => {
      const key = facet
        .map((v) => cell[v])
        .sort()
        .join();
      owners.set(key, [...(owners.get(key) ?? []), [c, k]]);
    }),
  );
  const lists = [...owners.values()];
  expect(lists.filter(({ length }) => length > 2)).toEqual([]);
  const listed = Array.from(mesh.boundary.cells, (cell, f) => `${cell},${mesh.boundary.local[f]}`);
  expect(listed.sort().join(' ')).toBe(
    lists
      .filter(({ length }) => length === 1)
      .map(String)
      .sort()
      .join(' '),
  );
  expect(new Set(cells.flat()).size).toBe(mesh.points.length / mesh.dimension);
  if (mesh.blocks[0].shape !== 'triangle') return;
  const folded = lists.filter(([[c, k], other]) => {
    const edge = facets[k].map((v) => pointOf(mesh, cells[c][v]));
    const side = ([cell, apex]) => Math.sign(signedArea([...edge, pointOf(mesh, cells[cell][apex])]));
    return other && side([c, k]) * side(other) !== -1;
  });
  expect(folded).toEqual([]);
}
