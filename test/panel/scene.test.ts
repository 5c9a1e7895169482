import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Line } from '../../src/panel/plot/line.js';
import { Scene } from '../../src/panel/plot/scene.js';
import { fieldOf, meshOf } from './samples.js';

const fraction = fc.integer({ min: 0, max: 120 }).map((k) => k / 120);
const linear = (point: number[]) => point.reduce((sum, at, axis) => sum + (2 * axis + 1) * at, 1);
const real = (field) => ({ field, component: 0, part: 'real' }) as const;
/** Moves the inner points, and keeps the box. */
const warp = (point: number[]) =>
  point.map((at, axis) => at + 0.4 * at * (1 - at) * Math.sin(5 * point[(axis + 1) % point.length] + axis));

describe.each(['interval', 'triangle', 'quadrilateral', 'tetrahedron', 'hexahedron'] as const)(
  'on a %s mesh',
  (shape) => {
    test('a linear field is read exactly, everywhere and on every slice of a distorted mesh', () => {
      const mesh = meshOf(shape, 4, warp);
      const quantity = real(fieldOf(mesh, linear));
      const property = fc.property(fc.nat(2), fraction, fraction, fraction, (normal, depth, s, t) => {
        const scene = new Scene(mesh, { normal, fraction: depth });
        const point = [s, t].slice(0, mesh.dimension);
        const whole = mesh.dimension === 3 ? point.toSpliced(normal, 0, depth) : point;
        expect(scene.valueAt(quantity, 0, point)).toBeCloseTo(linear(whole), 5);
      });
      fc.assert(property, { seed: 1, numRuns: 300 });
    });

    test('cell data come from the cell at the point, and nothing from outside', () => {
      const mesh = meshOf(shape, 4);
      const box = (point: number[]) => point.reduce((sum, at, axis) => sum + Math.floor(4 * at) * 4 ** axis, 0);
      const quantity = real(fieldOf(mesh, box, { location: 'cell' }));
      const scene = new Scene(mesh, { normal: 2, fraction: 0.6 });
      expect(scene.valueAt(quantity, 0, [0.3, 0.9].slice(0, mesh.dimension))).toBe(
        box([0.3, 0.9, 0.6].slice(0, mesh.dimension)),
      );
      expect(scene.valueAt(quantity, 0, [1.01, 0.5].slice(0, mesh.dimension))).toBeUndefined();
    });
  },
);

test('a slice of hexahedra is trilinear', () => {
  const mesh = meshOf('hexahedron', 1);
  const quantity = real(fieldOf(mesh, ([x, y, z]) => x * y * z));
  expect(new Scene(mesh, { normal: 1, fraction: 0.3 }).valueAt(quantity, 0, [0.2, 0.7])).toBeCloseTo(0.042, 12);
});

test('a point is found among many cells', () => {
  const mesh = meshOf('triangle', 90, warp);
  const scene = new Scene(mesh, { normal: 2, fraction: 0 });
  expect(scene.valueAt(real(fieldOf(mesh, linear)), 0, [0.77, 0.91])).toBeCloseTo(linear([0.77, 0.91]), 10);
});

describe('a graph', () => {
  test('runs from left to right in steps, however the cells are numbered', () => {
    const line = new Line(meshOf('interval', 2, ([x]) => [1 - x]));
    expect(line.trace([7, 5], 'cell', [0, 1], 100)).toEqual([
      [
        [0, 5],
        [0.5, 5],
        [0.5, 7],
        [1, 7],
      ],
    ]);
  });

  test('breaks at NaN', () => {
    const lines = new Line(meshOf('interval', 4)).trace([1, 2, NaN, 4, 5], 'point', [0, 1], 100);
    expect(lines).toEqual([
      [
        [0, 1],
        [0.25, 2],
      ],
      [
        [0.75, 4],
        [1, 5],
      ],
    ]);
  });

  test('is thinned to its pixels without losing a spike', () => {
    const values = new Float64Array(100_001);
    [values[31_415], values[31_416]] = [9, -4];
    const [line] = new Line(meshOf('interval', 100_000)).trace(values, 'point', [0, 1], 200);
    expect(line.length).toBeLessThanOrEqual(4 * 201);
    expect(line.map(([, value]) => value).filter(Boolean)).toEqual([-4, 9]);
  });
});
