/** A few boxes that follow the shape of a defect. */
import { extentsOf } from '../../mesh/domain.js';
import type { Box } from '../../mesh/mesh.js';
import { clippedTo, hull, unitedVolume, volumeOf, widened } from './boxes.js';
import type { Defect } from './defects.js';

/** By dimension. Each box adds lines to the coarse grid, and terms to the transition. */
const mostBoxes = [1, 32, 16];
/** The share of the volume that a further box must save. */
const toll = 0.02;
/** The share that all of them must save, or the one box around the defect stays. */
const leastSaving = 0.25;

interface Link {
  readonly box: Box;
  readonly cover: readonly Box[];
  /** The volume in the box that is not the defect's. */
  readonly waste: number;
}

function linkOf(cover: readonly Box[], box = cover.reduce(hull)): Link {
  return { box, cover, waste: cover.reduce((rest, each) => rest - volumeOf(each), volumeOf(box)) };
}

interface Cut {
  readonly axis: number;
  readonly at: number;
  /** Of the boxes around the two sides. */
  readonly volume: number;
}

function cutsAcross({ cover }: Link, axis: number): Cut[] {
  const rising = cover.toSorted((a, b) => a.lower[axis] - b.lower[axis]);
  const falling = cover.toSorted((a, b) => b.upper[axis] - a.upper[axis]);
  const [below, above] = [rising, falling].map((boxes) => {
    let around = boxes[0];
    return boxes.map((box) => (around = hull(around, box)));
  });
  const cuts: Cut[] = [];
  for (let k = 1, last = cover.length - 1; k < cover.length; k++) {
    const at = rising[k].lower[axis];
    if (at === rising[k - 1].lower[axis]) continue;
    while (falling[last].upper[axis] <= at) last--;
    const [left, right] = [below[k - 1], above[last]];
    const volume =
      volumeOf({ ...left, upper: left.upper.with(axis, Math.min(at, left.upper[axis])) }) +
      volumeOf({ ...right, lower: right.lower.with(axis, at) });
    cuts.push({ axis, at, volume });
  }
  return cuts;
}

/** Where no cut gains much, as in a ring, one through the middle prepares those that do. */
function parted(link: Link): Link[] {
  const { box, cover } = link;
  const extents = extentsOf(box);
  const longest = extents.indexOf(Math.max(...extents));
  const middle = { axis: longest, at: box.lower[longest] + extents[longest] / 2, volume: 0.85 * volumeOf(box) };
  const { axis, at } = extents
    .flatMap((_, along) => cutsAcross(link, along))
    .reduce((best, cut) => (cut.volume < best.volume ? cut : best), middle);
  return [
    { ...box, upper: box.upper.with(axis, at) },
    { ...box, lower: box.lower.with(axis, at) },
  ]
    .map((half) => clippedTo(half, cover))
    .filter((part) => part.length > 0)
    .map((part) => linkOf(part));
}

/** Boxes that cover the defect, and with their buffers take little room. The emptiest is cut in two, again and again. */
export function chainAlong({ box, cover }: Defect, buffer: number): Box[] {
  const whole = volumeOf(widened(box, buffer));
  let links = [linkOf(cover, box)];
  let best = { boxes: [box], cost: Infinity };
  const most = links[0].waste > (leastSaving / 2) * whole ? mostBoxes[box.lower.length - 1] : 1;
  for (let count = 2; count <= most; count++) {
    const emptiest = links.reduce((a, b) => (b.waste > a.waste ? b : a));
    links = links.flatMap((link) => (link === emptiest ? parted(link) : link));
    const boxes = links.map((link) => link.box);
    const volume = unitedVolume(boxes.map((each) => widened(each, buffer)));
    const cost = volume * (1 + toll * count);
    if (volume < (1 - leastSaving) * whole && cost < best.cost) best = { boxes, cost };
    if (links.reduce((sum, { waste }) => sum + waste, 0) < toll * volume) break;
  }
  return best.boxes;
}
