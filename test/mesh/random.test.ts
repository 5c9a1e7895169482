import fc from 'fast-check';
import { expect, test } from 'vitest';
import { batchesOf } from '../../solver/assembly/batch.js';
import { tabulate } from '../../solver/element/lagrange.js';
import { gaussRule } from '../../solver/element/quadrature.js';
import { lagrangeSpace } from '../../solver/element/space.js';
import { boundsOf, contains, interiorPoint, sideNames } from '../../solver/mesh/domain.js';
import { outlineOf } from '../../solver/mesh/geometry/outline.js';
import { fillJacobian } from '../../solver/mesh/jacobian.js';
import { latticePoints } from '../../solver/mesh/lattice.js';
import {
  areaOf,
  centerOf,
  cornersOf,
  expectConforming,
  facetsOf,
  leastAngle,
  lengthOf,
  planned,
  signedArea,
  sum,
} from './invariants.js';

const numRuns = 30;

/** Coarse steps make shapes share corners and edges and be tangent; fine ones make them miss each other narrowly. */
const between = (low, high, steps) => fc.integer({ min: low * steps, max: high * steps }).map((k) => k / steps);

function star(steps) {
  const corner = fc.tuple(between(0, 1, 100), between(0.25, 1, 100));
  const corners = fc.array(corner, { minLength: 4, maxLength: 12 });
  return fc.tuple(corners, fc.boolean()).map(([polar, isClockwise]) =>
    polar.map(([shift, r], k) => {
      const angle = ((isClockwise ? -2 : 2) * Math.PI * (k + 0.9 * shift)) / polar.length;
      return [r * Math.cos(angle), r * Math.sin(angle)].map((x) => Math.round(x * steps) / steps);
    }),
  );
}

/** Shapes as text, each with its own test of whether a point is inside. */
const box = ([x, y], [w, h]) => ({
  text: `box(${x}..${x + w}, ${y}..${y + h})`,
  has: (p) => p[0] > x && p[0] < x + w && p[1] > y && p[1] < y + h,
});
const disc = (center, r) => ({ text: `disc([${center}], ${r})`, has: (p) => lengthOf([p, center]) < r });
const slit = (a, b) => ({ text: `slit([${a}], [${b}])`, has: () => false });
const polygon = (points) => ({
  text: `polygon(${JSON.stringify(points)})`,
  has: (p) =>
    points.filter((a, k) => {
      const b = points.at(k - 1);
      return a[1] > p[1] !== b[1] > p[1] && signedArea([a, b, p]) * (b[1] - a[1]) > 0;
    }).length %
      2 ===
    1,
});
const minus = (whole, ...parts) => ({
  text: `(${[whole, ...parts].map(({ text }) => text).join(' - ')})`,
  has: (p) => whole.has(p) && !parts.some((part) => part.has(p)),
});

const differences = fc.constantFrom(4, 20, 1000).chain((steps) => {
  const point = fc.tuple(between(-1, 1, steps), between(-1, 1, steps));
  const length = between(0.25, 0.75, steps);
  const solid = fc.oneof(
    fc.tuple(point, fc.tuple(length, length)).map((given) => box(...given)),
    fc.tuple(point, length).map((given) => disc(...given)),
    fc.tuple(point, point, point).map(polygon),
  );
  const part = fc.oneof(
    { weight: 4, arbitrary: solid },
    fc.tuple(solid, solid).map((given) => minus(...given)),
    fc.tuple(point, point).map((given) => slit(...given)),
  );
  const whole = fc.oneof(fc.constantFrom(box([-1, -1], [2, 2]), disc([0, 0], 1)), star(1000).map(polygon));
  return fc
    .tuple(whole, fc.array(part, { minLength: 1, maxLength: 3 }))
    .map(([first, parts]) => minus(first, ...parts));
});

function expectWellShaped(mesh, domain, size) {
  const triangles = cornersOf(mesh);
  const sharp = outlineOf(domain).corners.filter(({ angle }) => angle < 1.05);
  const isAtSharpCorner = (triangle) =>
    sharp.some(
      ({ point, angle }) =>
        lengthOf([point, centerOf(triangle)]) <
        Math.min(size, (4 * Math.sqrt(Math.abs(signedArea(triangle)))) / angle) * 2,
    );
  expect(triangles.filter((triangle) => leastAngle(triangle) < 25.99 && !isAtSharpCorner(triangle))).toEqual([]);
  expect(triangles.filter((triangle) => lengthOf([triangle[0], triangle[2]]) > 1.5001 * size)).toEqual([]);
}

function integralOfOne(space, facets) {
  let total = 0;
  for (const batch of batchesOf(space, (shape) => gaussRule(shape, 8), facets)) {
    total += sum(batch.weights().subarray(0, batch.count * batch.size));
  }
  return total;
}

function expectNoCurvedCellInverted({ blocks, points }) {
  for (const { element, nodes, count } of blocks.filter(({ affine }) => !affine)) {
    const samples = latticePoints('triangle', 6).map((point) => point.map((k) => k / 6));
    const { gradients } = tabulate(element, { points: samples, weights: [] });
    const j = new Float64Array(4);
    for (let cell = 0; cell < count; cell++) {
      const signs = samples.map((_, q) => {
        fillJacobian(j, 2, points, nodes, cell * element.size, element.size, gradients, 2 * q * element.size);
        return Math.sign(j[0] * j[3] - j[1] * j[2]);
      });
      expect(Math.abs(sum(signs))).toBe(samples.length);
    }
  }
}

test('a polygon is filled exactly, with well-shaped triangles', () => {
  const holds = (points, size) => {
    const { findings, domain, plan } = planned(polygon(points).text, `delaunay(size = ${size})`);
    expect(findings).toEqual([]);
    const mesh = plan.build();
    expectConforming(mesh);
    expectWellShaped(mesh, domain, size);
    const edges = points.map((point, k) => [points.at(k - 1), point]);
    expect(areaOf(mesh)).toBeCloseTo(Math.abs(sum(edges.map((edge) => signedArea([[0, 0], ...edge])))), 12);
    expect(sum(facetsOf(mesh).map(lengthOf))).toBeCloseTo(sum(edges.map(lengthOf)), 11);
  };
  fc.assert(fc.property(star(1e6), fc.constantFrom(0.1, 0.3, 5), holds), { seed: 1, numRuns });
}, 60_000);

test('a difference is meshed as the set that it is, or refused for a reason', () => {
  const samples = Array.from({ length: 300 }, (_, k) =>
    [Math.SQRT2, Math.PI].map((s) => 2.2 * (((k + 1) * s) % 1) - 1.1),
  );
  const holds = (shape, size, refine) => {
    const { findings, domain, plan } = planned(shape.text, `delaunay(size = ${size})`, refine);
    for (const { message } of findings) expect(message).toMatch(/tangent|pieces|Nothing is left|no area|same point/);
    fc.pre(findings.length === 0);
    expect(samples.filter((point) => contains(domain, point) !== shape.has(point))).toEqual([]);
    expect(shape.has(interiorPoint(domain))).toBe(true);

    const mesh = plan.build();
    expectConforming(mesh);
    if (refine === 1) expectWellShaped(mesh, domain, size);
    expect(
      facetsOf(mesh)
        .flat()
        .filter((point) => !contains(domain, point)),
    ).toEqual([]);
    expect([...mesh.sides.keys()].sort()).toEqual([...sideNames(domain)].sort());
    const { lower, upper } = boundsOf(domain);
    expect(mesh.points.every((x, k) => x > lower[k % 2] - 1e-9 && x < upper[k % 2] + 1e-9)).toBe(true);

    const space = lagrangeSpace(mesh, 4);
    expectNoCurvedCellInverted(space);
    expectNoCurvedCellInverted(lagrangeSpace(mesh, 2));
    const { area, perimeter } = outlineOf(domain);
    expect(integralOfOne(space)).toBeCloseTo(area, 7);
    expect(integralOfOne(space, Int32Array.from(mesh.boundary.cells.keys()))).toBeCloseTo(perimeter, 7);
  };
  const property = fc.property(differences, fc.constantFrom(0.15, 0.4, 5), fc.constantFrom(1, 1, 2), holds);
  fc.assert(property, { seed: 2, numRuns: 2 * numRuns });
}, 60_000);
