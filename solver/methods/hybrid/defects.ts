/** The least boxes around the separate parts of a region. */
import { Sampler } from '../../assembly/sampler.js';
import type { Graph, Scalar } from '../../expression/graph.js';
import { IntervalProgram } from '../../expression/interval.js';
import { pointwise } from '../../expression/scales.js';
import { extentsOf } from '../../mesh/domain.js';
import { boxAround } from '../../mesh/geometry/shapes.js';
import type { Box } from '../../mesh/mesh.js';

const mostOpenBoxes = 4096;
const mostHalvings = 30;
/** Along each axis, by dimension. */
const samples = [4096, 256, 40];

export function touch(a: Box, b: Box): boolean {
  return a.lower.every((start, axis) => start <= b.upper[axis] && b.lower[axis] <= a.upper[axis]);
}

/** Each way to take one item from each list; the first list runs fastest. */
export function combinations<T>(lists: readonly (readonly T[])[]): T[][] {
  return lists.reduce<T[][]>((all, list) => list.flatMap((item) => all.map((start) => [...start, item])), [[]]);
}

function merged(boxes: readonly Box[]): Box[] {
  let apart: Box[] = [];
  for (let box of boxes) {
    for (let met = apart.filter((b) => touch(b, box)); met.length > 0; met = apart.filter((b) => touch(b, box))) {
      apart = apart.filter((other) => !met.includes(other));
      const corners = [box, ...met].flatMap(({ lower, upper }) => [lower, upper]);
      box = boxAround(corners, box.lower.length);
    }
    apart.push(box);
  }
  return apart;
}

/** Boxes that are proved to cover the region, so that no part is missed however small it is. */
function cover(graph: Graph, region: Scalar, frame: Box): Box[] {
  const program = new IntervalProgram(graph, [region]);
  const axes = program.variables.map((variable) => ('axis' in variable ? variable.axis : 0));
  const inside: Box[] = [];
  let open = [frame];
  for (let k = 0; k < mostHalvings * frame.lower.length && open.length < mostOpenBoxes; k++) {
    const along = k % frame.lower.length;
    const halves = open.flatMap(({ lower, upper }) => {
      const middle = (lower[along] + upper[along]) / 2;
      return [
        { lower, upper: upper.with(along, middle) },
        { lower: lower.with(along, middle), upper },
      ];
    });
    open = halves.filter((box) => {
      program.evaluate(
        axes.map((axis) => box.lower[axis]),
        axes.map((axis) => box.upper[axis]),
      );
      const [least, most] = program.bounds(0);
      if (least > 0) inside.push(box);
      return least <= 0 && most > 0;
    });
  }
  return merged([...inside, ...open]);
}

/** From the outermost points of a lattice that lie in the region, by bisection to its rim. */
function tightened(sampler: Sampler, box: Box): Box[] {
  const d = box.lower.length;
  const n = samples[d - 1];
  const steps = extentsOf(box).map((extent) => extent / n);
  const lattice = steps.map((step, axis) =>
    new Float64Array((n + 1) ** d).map((_, p) => box.lower[axis] + step * (Math.floor(p / (n + 1) ** axis) % (n + 1))),
  );
  const [holds] = sampler.at(lattice);
  const members = lattice.map((coordinates) => coordinates.filter((_, p) => holds[p] > 0));
  if (members[0].length === 0) return [];
  const [lower, upper] = [-1, 1].map((sign) =>
    steps.map((step, axis) => {
      let reach = members[axis].reduce((most, x) => Math.max(most, sign * x), -Infinity);
      const points = members.map((coordinates) => coordinates.filter((_, p) => sign * members[axis][p] === reach));
      for (let stride = step / 2; stride > step * 1e-14; stride /= 2) {
        points[axis].fill(sign * (reach + stride));
        if (sampler.at(points)[0].subarray(0, points[0].length).includes(1)) reach += stride;
      }
      return Number((sign * reach).toPrecision(14));
    }),
  );
  return [{ lower, upper }];
}

/** Parts whose boxes touch share one. */
export function boxesAround(graph: Graph, region: Scalar, frame: Box): Box[] {
  const [condition] = pointwise(graph, [region]);
  const sampler = new Sampler(graph, [condition]);
  sampler.strict = false;
  return cover(graph, condition, frame).flatMap((box) => tightened(sampler, box));
}
