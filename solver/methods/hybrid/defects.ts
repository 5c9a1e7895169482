/** The separate parts of a region: the least box around each, and what is known of its shape. */
import { Sampler } from '../../assembly/sampler.js';
import type { Graph, Scalar } from '../../expression/graph.js';
import { IntervalProgram } from '../../expression/interval.js';
import { pointwise } from '../../expression/scales.js';
import { extentsOf } from '../../mesh/domain.js';
import type { Box } from '../../mesh/mesh.js';
import { ascending, clippedTo, hull, touch } from './boxes.js';

const mostOpenBoxes = 4096;
const mostHalvings = 30;
/** Along each axis, by dimension. */
const samples = [4096, 256, 40];

const mostFaces = 32;

export interface Defect {
  readonly box: Box;
  /** Small boxes that do not overlap, and leave no part of it out. */
  readonly cover: readonly Box[];
  /** For each axis, where it has a flat face across that axis. The sides of its box count as such. */
  faces(): number[][];
}

function merged(boxes: readonly Box[]): Box[] {
  let apart: Box[] = [];
  for (let box of boxes) {
    for (let met = apart.filter((b) => touch(b, box)); met.length > 0; met = apart.filter((b) => touch(b, box))) {
      apart = apart.filter((other) => !met.includes(other));
      box = met.reduce(hull, box);
    }
    apart.push(box);
  }
  return apart;
}

/** Boxes that are proved to cover the region, so that no part is missed however small it is. */
function cover(graph: Graph, region: Scalar, frame: Box): { inside: Box[]; open: Box[] } {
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
  return { inside, open };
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

/** A lattice may miss much of a thin, slanted region. So what it leaves of the box is searched again, and kept unless proved empty. */
function leastBox(search: (window: Box) => Box[], sampler: Sampler, box: Box): Box[] {
  const found = tightened(sampler, box);
  const margins = extentsOf(box).map((extent) => (2 * extent) / samples[box.lower.length - 1]);
  const slabs = found.flatMap(({ lower, upper }) =>
    margins.flatMap((margin, axis) => [
      { ...box, upper: box.upper.with(axis, lower[axis] - margin) },
      { ...box, lower: box.lower.with(axis, upper[axis] + margin) },
    ]),
  );
  const all = [...found, ...(found.length > 0 ? clippedTo(box, slabs) : [box]).flatMap(search)];
  return all.length > 0 ? [all.reduce(hull)] : [];
}

/** Where the rim of the region crosses a box at the same coordinate on two lines along the axis, it is flat. */
function flatFaces(sampler: Sampler, boxes: readonly Box[], axis: number): number[] {
  if (boxes.length === 0) return [];
  const [first, second] = [0.31, 0.58].map((share) => {
    const points: Float64Array[] = boxes[0].lower.map((_, a) =>
      Float64Array.from(boxes, ({ lower, upper }) => lower[a] + share * (upper[a] - lower[a])),
    );
    const valuesAt = (along: Float64Array): Float64Array => sampler.at(points.with(axis, along))[0].slice();
    const from = Float64Array.from(boxes, ({ lower }) => lower[axis]);
    const to = Float64Array.from(boxes, ({ upper }) => upper[axis]);
    const [atStart, atEnd] = [from, to].map(valuesAt);
    for (let halving = 0; halving < 48; halving++) {
      const middles = from.map((x, p) => (x + to[p]) / 2);
      const values = valuesAt(middles);
      middles.forEach((x, p) => ((values[p] === atStart[p] ? from : to)[p] = x));
    }
    return from.map((x, p) => (atStart[p] === atEnd[p] ? NaN : x));
  });
  const counts = new Map<number, number>();
  for (const x of first.filter((each, p) => each === second[p]).map((each) => Number(each.toPrecision(14))))
    counts.set(x, (counts.get(x) ?? 0) + 1);
  const largestFirst = [...counts].sort(([, a], [, b]) => b - a);
  return largestFirst.slice(0, mostFaces).map(([x]) => x);
}

/** Parts whose boxes touch count as one. */
export function defectsOf(graph: Graph, region: Scalar, frame: Box): Defect[] {
  const [condition] = pointwise(graph, [region]);
  const sampler = new Sampler(graph, [condition]);
  sampler.strict = false;
  const { inside, open } = cover(graph, condition, frame);
  const all = [...inside, ...open];
  const search = (window: Box): Box[] => Object.values(cover(graph, condition, window)).flat();
  return merged(all)
    .flatMap((box) => leastBox(search, sampler, box))
    .map((box) => ({
      box,
      cover: clippedTo(box, all),
      faces: () => {
        const rim = clippedTo(box, open);
        return box.lower.map((start, axis) => ascending([start, box.upper[axis], ...flatFaces(sampler, rim, axis)]));
      },
    }));
}
