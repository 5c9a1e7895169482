import { describe, expect, test } from 'vitest';
import { type CellShape, referenceCells } from '../../solver/mesh/shape.js';
import type { FieldMesh } from '../../solver/run/result.js';
import { primitivesOf } from '../../src/panel/plot/batch.js';
import { Cut } from '../../src/panel/plot/cut.js';
import { deformed, magnification } from '../../src/panel/plot/deformation.js';
import { extentOver } from '../../src/panel/plot/extent.js';
import { continuousOn, valuesOn } from '../../src/panel/plot/layer.js';
import { levelSet } from '../../src/panel/plot/level-set.js';
import { rasterized } from '../../src/panel/plot/raster.js';
import { Scene } from '../../src/panel/plot/scene.js';
import { isosurfaceOf, outlineOf, surfaceLinesOf, surfaceOf } from '../../src/panel/plot/solid.js';
import { between, cross, dot } from '../../src/panel/plot/vectors.js';
import { elementMesh } from './high-order.js';
import { fieldOf, meshOf } from './samples.js';

const real = (...args: Parameters<typeof fieldOf>) =>
  ({ field: fieldOf(...args), component: 0, part: 'real' }) as const;
const middle = { normal: 2, fraction: 0.5 };
const squared = (point: number[]) => point.reduce((sum, at) => sum + (at - 0.5) ** 2, 0);
const same = (point: number[]) => point;
const [flat, solid] = [['triangle', 'quadrilateral'] as const, ['tetrahedron', 'hexahedron'] as const];

/** The length or area of a mesh, and the volume that it encloses if it faces outward. */
function measure({ dimension, points, blocks }: FieldMesh) {
  const spatial = Array.from({ length: (3 * points.length) / dimension }, (_, k) =>
    k % 3 < dimension ? points[dimension * Math.floor(k / 3) + (k % 3)] : 0,
  );
  let [size, volume] = [0, 0];
  for (const { shape, vertices } of blocks) {
    for (let start = 0; start < vertices.length; start += referenceCells[shape].vertices.length) {
      const own = primitivesOf(shape).map((k) => vertices[start + k]);
      if (own.length === 2) size += Math.hypot(...between(spatial, own[0], own[1]));
      for (let k = 0; k + 2 < own.length; k += 3) {
        const normal = cross(between(spatial, own[k], own[k + 1]), between(spatial, own[k], own[k + 2]));
        size += Math.hypot(...normal) / 2;
        volume += dot(normal, spatial.slice(3 * own[k], 3 * own[k] + 3)) / 6;
      }
    }
  }
  return { size, volume };
}

function expectNear(actual: number, expected: number, share: number) {
  expect(Math.abs(actual / expected - 1)).toBeLessThan(share);
}

describe.each(flat)('on %ss', (shape) => {
  test('the contour of a paraboloid is a circle, to second order', () => {
    const errors = [20, 80].map((n) => {
      const mesh = meshOf(shape, n);
      return Math.abs(
        measure(levelSet(mesh, fieldOf(mesh, squared).frames[0], 0.1).mesh).size - 2 * Math.PI * 0.1 ** 0.5,
      );
    });
    expect(Math.log(errors[0] / errors[1]) / Math.log(4)).toBeCloseTo(2, 0);
  });

  test('one quadratic element has that circle, and so have cell data', () => {
    const [one, many] = [elementMesh(shape, 1, 2), meshOf(shape, 100)];
    for (const quantity of [real(one, squared), real(many, squared, { location: 'cell' })]) {
      const mesh = quantity.field.location === 'cell' ? many : one;
      const scene = new Scene(mesh, middle);
      const { layer } = scene.patch(scene.box);
      const circle = levelSet(layer.mesh, continuousOn(layer, mesh, quantity, 0), 0.16).mesh;
      expectNear(measure(circle).size, 0.8 * Math.PI, 1e-3);
    }
  });

  test('each pixel gets its own place in a cell', () => {
    const mesh = meshOf(shape, 7, ([x, y]) => [x + y / 2, y]);
    const pixels = rasterized(mesh, { lower: [0.25, 0], upper: [1.25, 0.5] }, 30, 20);
    const { vertices } = mesh.blocks[0];
    for (let k = 0; k < 600; k++) {
      const center = [0.25 + ((k % 30) + 0.5) / 30, (Math.floor(k / 30) + 0.5) / 40];
      expect(pixels[2 * k] > 0).toBe(center[0] - center[1] / 2 <= 1);
      if (pixels[2 * k] === 0) continue;
      const [s, t] = [(pixels[2 * k + 1] & 0xffff) / 65535, (pixels[2 * k + 1] >>> 16) / 65535];
      center.forEach((at, axis) => {
        const first = (pixels[2 * k] - 1) * referenceCells[shape].vertices.length;
        const [a, b, c] = [0, 1, 2].map((corner) => mesh.points[2 * vertices[first + corner] + axis]);
        expect(a + s * (b - a) + t * (c - a)).toBeCloseTo(at, 4);
      });
    }
  });

  test('mesh lines are those of the elements, and curved ones follow their parabola', () => {
    const straight = new Scene(elementMesh(shape, 2, 3), middle);
    const perimeters = shape === 'triangle' ? 8 + 4 * Math.SQRT2 : 8;
    expect(measure(straight.meshLines(straight.patch(straight.box).selection!).mesh).size).toBeCloseTo(perimeters, 10);
    const bent = elementMesh(shape, 1, 2, ([x, y]) => [x, y + x * x]);
    const parabola = Math.sqrt(5) / 2 + Math.asinh(2) / 4;
    expectNear(measure(outlineOf(bent, bent).mesh).size, 2 + 2 * parabola, 1e-4);
  });

  test('the probe follows a curved element, beyond the chords between its nodes', () => {
    const mesh = elementMesh(shape, 1, 2, ([x, y]) => [x, y + x * x]);
    const [scene, quantity] = [new Scene(mesh, middle), real(mesh, ([x, y]) => x * (y - x * x))];
    expect(scene.valueAt(quantity, 0, [0.25, 0.07])).toBeCloseTo(0.25 * 0.0075, 12);
    expect(scene.valueAt(quantity, 0, [0.25, 1.07])).toBeUndefined();
  });

  test('a line cut gives the polynomial along it, also on the boundary', () => {
    const mesh = elementMesh(shape, 2, 3);
    const cubic = ([x, y]: number[]) => x ** 3 - 2 * x * y * y;
    const lines = [
      [
        [0.1, 0.9],
        [0.7, 0.1],
      ],
      [
        [0, 1],
        [1, 1],
      ],
      [
        [0, 0.8],
        [0, 0.2],
      ],
    ] as const;
    for (const ends of lines) {
      const cut = new Cut(new Scene(mesh, middle), ends);
      const { x, y } = cut.series(real(mesh, cubic), 0, 500);
      expect([x[0], x[x.length - 1]]).toEqual(cut.range.map((end) => expect.closeTo(end, 9)));
      Array.from(x).forEach((at, k) => expect(y[k]).toBeCloseTo(cubic(cut.pointAt(at)), 3));
    }
  });

  test('a line cut meets each jump of cell data where it is', () => {
    const mesh = meshOf(shape, 4);
    const quantity = real(mesh, ([x]) => Math.floor(4 * x), { location: 'cell' });
    const { x, y } = new Cut(new Scene(mesh, middle), [
      [0.1, 0.1],
      [0.9, 0.7],
    ]).series(quantity, 0, 1000);
    const jumps = Array.from(x).filter((_, k) => k > 0 && y[k] !== y[k - 1]);
    expect(jumps).toEqual([0.25, 0.5, 0.75].map((at) => expect.closeTo((at - 0.1) / 0.8, 2)));
  });

  test('deep inside an element, the pieces are smaller than the view and still hold the field', () => {
    const mesh = meshOf(shape, 2);
    const view = { lower: [0.3, 0.6], upper: [0.3 + 2e-8, 0.6 + 2e-8] };
    const { layer } = new Scene(mesh, middle).patch(view);
    const values = valuesOn(
      layer,
      real(mesh, ([x, y]) => x + 3 * y),
      0,
    );
    const { points } = layer.mesh;
    expect(points.reduce((most, at, k) => Math.max(most, Math.abs(at - view.lower[k % 2])), 0)).toBeLessThan(1e-6);
    expect(measure(layer.mesh).size).toBeGreaterThan(4e-16);
    expect(values.every((value, k) => Math.abs(value - points[2 * k] - 3 * points[2 * k + 1]) < 1e-14)).toBe(true);
  });
});

describe.each(solid)('on %s cells', (shape) => {
  test('an isosurface of quadratic elements is a sphere that faces the greater values, also in a mirrored mesh', () => {
    for (const map of [undefined, ([x, y, z]: number[]) => [1 - x, y, z]]) {
      const mesh = elementMesh(shape, 2, 2, map);
      const { size, volume } = measure(isosurfaceOf(mesh, real(mesh, squared), 0, 0.16).mesh);
      expectNear(size, 4 * Math.PI * 0.16, 0.01);
      expectNear(volume, (4 / 3) * Math.PI * 0.064, 0.01);
    }
  });

  test('an isosurface of noise has no holes', () => {
    const mesh = meshOf(shape, 6);
    const noise = (point: number[]) =>
      point.some((at) => at % 1 === 0) ? -1 : Math.sin(1e4 * dot(point, [1, 2.3, 3.7]) ** 2);
    const surface = levelSet(mesh, fieldOf(mesh, noise).frames[0], 0).mesh;
    const moved = { ...surface, points: surface.points.map((at, k) => at + [3, 5, 7][k % 3]) };
    // Only a closed surface encloses the same volume about every origin.
    expect(measure(moved).volume).toBeCloseTo(measure(surface).volume, 10);
    expect(measure(surface).volume).toBeLessThan(0);
  });

  test('cells with nodes of their own have the surface and the edges of the body', () => {
    const { points, blocks } = elementMesh(shape, 3, 1, same);
    const [{ vertices }] = blocks;
    const apart = {
      dimension: 3,
      points: Float64Array.from([...vertices].flatMap((vertex) => [...points.subarray(3 * vertex, 3 * vertex + 3)])),
      blocks: [{ shape, vertices: vertices.map((_, k) => k) }],
    };
    expect(measure(surfaceOf(apart, apart).mesh).size).toBeCloseTo(6, 10);
    expect(measure(outlineOf(apart, apart).mesh).size).toBeCloseTo(12, 10);
  });

  test.each([undefined, same])('a cube has six faces, twelve edges, and slices of its own size', (map) => {
    const mesh = elementMesh(shape, 2, 2, map);
    expect(measure(surfaceOf(mesh, mesh).mesh).size).toBeCloseTo(6, 10);
    expect(measure(outlineOf(mesh, mesh).mesh).size).toBeCloseTo(12, 10);
    expect(measure(surfaceLinesOf(mesh, mesh).mesh).size).toBeCloseTo(
      6 * (shape === 'hexahedron' ? 8 : 8 + 4 * Math.SQRT2),
      9,
    );
    for (const fraction of [0, 0.25, 0.3, 0.5, 1])
      expect(measure(new Scene(mesh, { normal: 1, fraction }).slice().layer.mesh).size).toBeCloseTo(1, 9);
  });

  test('a slice in a face between cells shows the cells of one side, as the probe does', () => {
    const mesh = elementMesh(shape, 3, 2);
    const quantity = real(mesh, ([, , z]) => Math.floor(6 * z), { location: 'cell' });
    const scene = new Scene(mesh, middle);
    expect(new Set(valuesOn(scene.slice().layer, quantity, 0))).toEqual(new Set([3]));
    expect(scene.valueAt(quantity, 0, [0.3, 0.8])).toBe(3);
  });
});

describe.each(['interval', ...flat, ...solid] as CellShape[])('on one box of %s cells', (shape) => {
  test.each([2, 3, 4])('the probe gives the polynomial of degree %i', (degree) => {
    const mesh = elementMesh(shape, 1, degree);
    const power = (point: number[]) => point.reduce((sum, at, axis) => sum + (axis + 1) * at, -1) ** degree;
    const point = [0.37, 0.81, 0.5].slice(0, mesh.dimension);
    expect(new Scene(mesh, middle).valueAt(real(mesh, power), 0, point.slice(0, 2))).toBeCloseTo(power(point), 10);
  });

  test('the range takes in a peak between the nodes', () => {
    const mesh = elementMesh(shape, 1, 2);
    expect(
      extentOver(
        mesh,
        real(mesh, ([x]) => 1 - (x - 0.25) ** 2),
      ),
    ).toMatchObject({ lower: 0.4375, upper: expect.closeTo(1, 2) });
  });
});

test('a magnification is round, and moves no point by more than an eighth of the body', () => {
  const mesh = meshOf('triangle', 8);
  const vector = { rank: 'vector', components: ['x', 'y'] } as const;
  const bend = fieldOf(mesh, ([x]) => [0, 4e-5 * x * x], vector);
  expect([0, 1, -2].map((steps) => magnification(mesh, bend, steps))).toEqual([2000, 5000, 500]);
  expect(deformed(mesh, bend.frames[0], 2000).points.at(-1)).toBeCloseTo(1.08, 12);
  expect(
    magnification(
      mesh,
      fieldOf(mesh, () => [0, 0], vector),
    ),
  ).toBe(1);
  // A short wave would fold the mesh first.
  const wave = fieldOf(mesh, ([x]) => [1e-3 * Math.cos(8 * Math.PI * x), 0], vector);
  expect(2e-3 * magnification(mesh, wave)).toBeLessThan(1 / 8);
});
