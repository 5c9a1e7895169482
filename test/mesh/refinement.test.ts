import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Probe } from '../../solver/element/probe.js';
import { lagrangeSpace } from '../../solver/element/space.js';
import { bisect } from '../../solver/mesh/bisect.js';
import { delaunayMesh } from '../../solver/mesh/delaunay/delaunay.js';
import { cellsNear } from '../../solver/mesh/locate.js';
import { cellCount, vertexCount } from '../../solver/mesh/mesh.js';
import { refineUniformly } from '../../solver/mesh/refine.js';
import { expectClose } from '../support.js';
import { areaOf, centerOf, cornersOf, expectConforming, facetsOf, leastAngle, lengthOf } from './invariants.js';
import { meshOf, planned, signedArea, sum } from './invariants.js';

const slitSquare = 'box(-1..1, -1..1) - slit([0, 0], [1, 0])';
const plate = 'box(-1..1, -1..1) - disc([0.1, 0], 0.4) - disc([1, 1], 0.5)';
const fichera = 'box(-1..1, -1..1, -1..1) - box(0..1, 0..1, 0..1)';

function expectNested(coarse, { mesh, parents }) {
  expectConforming(mesh);
  expect(mesh.points.subarray(0, coarse.points.length)).toEqual(coarse.points);
  const probe = new Probe(lagrangeSpace(coarse, coarse.arcs?.length ? 4 : 1));
  const found = cornersOf(mesh).map((corners) => (probe.moveTo(centerOf(corners)), probe.cell));
  expect(found.join()).toBe(parents.join());
  for (const [name, facets] of coarse.sides) {
    const axis = ['left', 'right'].includes(name) ? 0 : ['bottom', 'top'].includes(name) ? mesh.dimension - 1 : 1;
    const plane = facetsOf(coarse, facets)[0][0][axis];
    const onPlane = facetsOf(mesh).flatMap((corners, f) => (corners.every((point) => point[axis] === plane) ? f : []));
    expect([...mesh.sides.get(name)]).toEqual(onPlane);
  }
  for (const { center, radius, facets } of mesh.arcs ?? []) {
    for (const point of facetsOf(mesh, facets).flat()) expect(lengthOf([point, center])).toBeCloseTo(radius, 13);
  }
}

describe('uniform refinement', () => {
  test.each([
    ['box(0..1)', 'grid(3)'],
    [slitSquare, 'grid(2)'],
    [slitSquare, 'simplex(4, grading = 0.5)'],
    [plate, 'delaunay(size = 0.4)'],
    [fichera, 'grid(2)'],
    [fichera, 'simplex(2)'],
  ])('of %s with %s is nested', (domain, call) => {
    const coarse = meshOf(domain, call);
    expectConforming(coarse);
    const refinement = refineUniformly(coarse, 3);
    expect(cellCount(refinement.mesh)).toBe(cellCount(coarse) * 3 ** coarse.dimension);
    expectNested(coarse, refinement);
  });

  test.each([slitSquare, fichera])('of simplices in %s is the finer grid', (domain) => {
    const cells = (mesh) =>
      cornersOf(mesh)
        .map((cell) =>
          cell
            .flat()
            .map((x) => Math.round(3 * x) + 0)
            .join(),
        )
        .sort();
    expect(cells(refineUniformly(meshOf(domain, 'simplex(2)'), 3).mesh)).toEqual(cells(meshOf(domain, 'simplex(6)')));
  });
});

describe('bisection', () => {
  test.each([
    ['box(0..1)', 'grid(3)'],
    [slitSquare, 'simplex(2)'],
    [plate, 'delaunay(size = 0.5)'],
  ])('of %s with %s is nested, and halves what is marked', (domain, call) => {
    const rounds = fc.array(fc.tuple(fc.array(fc.nat(), { maxLength: 8 }), fc.integer({ min: 1, max: 3 })), {
      minLength: 2,
      maxLength: 4,
    });
    const holds = (steps) => {
      let coarse = meshOf(domain, call);
      for (const [picks, times] of steps) {
        const marked = picks.map((pick) => pick % cellCount(coarse));
        const refinement = bisect(coarse, marked, times);
        expectNested(coarse, refinement);
        for (const cell of marked)
          expect(refinement.parents.filter((p) => p === cell).length).toBeGreaterThanOrEqual(2 ** times);
        coarse = refinement.mesh;
      }
    };
    fc.assert(fc.property(rounds, holds), { seed: 3, numRuns: 8 });
  });

  test('keeps the shape of the triangles of a grid, and stays local', () => {
    let mesh = meshOf('box(0..1, 0..1)', 'simplex(4)');
    for (let round = 0; round < 40; round++) mesh = bisect(mesh, cellsNear(mesh, [0, 0])).mesh;
    const triangles = cornersOf(mesh);
    for (const triangle of triangles) expect(leastAngle(triangle)).toBeCloseTo(45, 5);
    expect(Math.min(...triangles.map((triangle) => Math.abs(signedArea(triangle))))).toBe(2 ** -45);
    expect(triangles.length).toBeLessThan(32 + 40 * 4);
    expect(areaOf(mesh)).toBeCloseTo(1, 13);
  });
});

describe('a plan', () => {
  test.each([
    [plate, 'delaunay(size = 0.03)', 1],
    [plate, 'delaunay(size = 0.2)', 4],
    [slitSquare, 'delaunay(size = 0.1, grading = 0.3)', 1],
    [slitSquare, 'simplex(32, grading = 0.3)', 2],
    ['box(0..1, 0..0.001)', 'delaunay(size = 0.1)', 1],
    [fichera, 'simplex(4)', 2],
  ])('of %s with %s foresees the counts', (domain, call, refine) => {
    const { plan } = planned(domain, call, refine);
    const mesh = plan.build();
    expectClose(plan.cells, cellCount(mesh), 0.25);
    expectClose(plan.vertices, vertexCount(mesh), 0.25);
    expect(planned(domain, call, refine).plan.build()).toBe(mesh);
  });

  test('gives edges of about the size, and the same ones each time', () => {
    const { domain } = planned(plate, 'delaunay(size = 0.05)');
    const mesh = delaunayMesh(domain, 0.05);
    const lengths = cornersOf(mesh).flatMap((triangle) => triangle.map((p, k) => lengthOf([p, triangle.at(k - 1)])));
    expectClose(sum(lengths) / lengths.length, 0.05, 0.05);
    expect(delaunayMesh(structuredClone(domain), 0.05)).toEqual(mesh);
  });
});

describe('finding points', () => {
  test('takes few candidates on a strongly graded mesh', () => {
    const mesh = meshOf(slitSquare, 'delaunay(size = 0.2, grading = 0.15)');
    cornersOf(mesh).forEach((corners, cell) => {
      const near = cellsNear(mesh, centerOf(corners));
      expect(near.includes(cell) && near.length <= 8).toBe(true);
    });
  });

  test.each([1, 2, 4])('with degree %d maps back to the point, in curved cells and just outside too', (degree) => {
    const space = lagrangeSpace(meshOf('disc([0, 0], 1) - disc([0, 0], 0.5)', 'delaunay(size = 0.3)'), degree);
    const probe = new Probe(space);
    for (let k = 0; k < 200; k++) {
      const point = [Math.cos(k), Math.sin(k)].map((c) => c * [0.5, 0.7, 0.999, 1, 1.001][k % 5]);
      probe.moveTo(point);
      expectClose(
        [0, 1].map((axis) => probe.value(space.points, 2, axis, -1)),
        point,
        1e-12,
      );
      expectClose(
        [0, 1].map((axis) => probe.value(space.points, 2, 0, axis)),
        [1, 0],
        1e-12,
      );
      expect(Math.min(...probe.reference, 1 - sum([...probe.reference]))).toBeGreaterThan(degree === 1 ? -0.1 : -0.01);
    }
  });

  test('tells the faces of a slit apart', () => {
    const mesh = meshOf(slitSquare, 'simplex(4)');
    const probe = new Probe(lagrangeSpace(mesh, 1));
    for (const side of [1, -1, 1]) {
      probe.moveTo([0.7, 0], [0.6, 0.1 * side]);
      expect(Math.sign(centerOf(cornersOf(mesh)[probe.cell])[1])).toBe(side);
    }
  });
});
