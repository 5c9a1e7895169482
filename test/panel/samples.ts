/** Meshes and fields from formulas, so that tests know what must be drawn. */
import { referenceCells } from '../../solver/mesh/shape.js';
import type { Field, FieldMesh, Result, Run } from '../../solver/run/result.js';

type Shape = keyof typeof referenceCells;
type Formula = (point: number[], time: number) => number | number[];

/** The corners of a box that each of its cells takes. */
const pieces: Record<Shape, number[][]> = {
  interval: [[0, 1]],
  triangle: [
    [0, 1, 3],
    [0, 3, 2],
  ],
  quadrilateral: [[0, 1, 2, 3]],
  tetrahedron: [
    [0, 1, 3, 7],
    [0, 1, 5, 7],
    [0, 2, 3, 7],
    [0, 2, 6, 7],
    [0, 4, 5, 7],
    [0, 4, 6, 7],
  ],
  hexahedron: [[0, 1, 2, 3, 4, 5, 6, 7]],
};

/** The unit box in n parts along each axis, moved by `map`. */
export function meshOf(shape: Shape, n: number, map = (point: number[]) => point): FieldMesh {
  const { dimension } = referenceCells[shape];
  const axes = [0, 1, 2].slice(0, dimension);
  const digits = (index: number, base: number) => axes.map((axis) => Math.floor(index / base ** axis) % base);
  const number = (at: number[]) => at.reduce((sum, digit, axis) => sum + digit * (n + 1) ** axis, 0);
  const points = new Float64Array(dimension * (n + 1) ** dimension);
  for (let k = 0; k < points.length / dimension; k++)
    points.set(map(digits(k, n + 1).map((i) => i / n)), dimension * k);
  const offsets = pieces[shape].flat().map((corner) => number(digits(corner, 2)));
  const vertices = new Int32Array(offsets.length * n ** dimension);
  for (let box = 0; box < n ** dimension; box++) {
    const first = number(digits(box, n));
    offsets.forEach((offset, k) => (vertices[box * offsets.length + k] = first + offset));
  }
  return { dimension, points, blocks: [{ shape, vertices }] };
}

function sites({ dimension, points, blocks }: FieldMesh, location: Field['location']): number[][] {
  const point = (k: number) => Array.from(points.subarray(dimension * k, dimension * (k + 1)));
  if (location === 'point') return Array.from({ length: points.length / dimension }, (_, k) => point(k));
  return blocks.flatMap(({ shape, vertices }) => {
    const count = referenceCells[shape].vertices.length;
    return Array.from({ length: vertices.length / count }, (_, cell) => {
      const corners = Array.from(vertices.subarray(count * cell, count * (cell + 1)), point);
      return corners[0].map((_, axis) => corners.reduce((sum, corner) => sum + corner[axis], 0) / count);
    });
  });
}

export function fieldOf(
  mesh: FieldMesh,
  formula: Formula,
  { times = [0], im, ...rest }: Partial<Field> & { times?: number[]; im?: Formula } = {},
): Field {
  const places = sites(mesh, rest.location ?? 'point');
  const sample = (f: Formula) => times.map((time) => Float64Array.from(places.flatMap((point) => f(point, time))));
  const usual = { name: 'u', role: 'solution', mesh: 0, location: 'point', rank: 'scalar', components: [''] } as const;
  return { ...usual, frames: sample(formula), imaginary: im && sample(im), ...rest };
}

export function runOf(mesh: FieldMesh, fields: Field[], rest: Partial<Run> = {}): Run {
  return { params: {}, outputs: [], stats: {}, times: [], meshes: [mesh], fields, ...rest };
}

export function resultOf(runs: Run[], rest: Partial<Result> = {}): Result {
  return { status: 'solved', findings: [], swept: [], verdicts: [], runs, ...rest };
}
