/** Where the patches lie: around the boxes that follow each defect. */
import { contains, type DrawnDomain, extentsOf } from '../../mesh/domain.js';
import { bricksOf, centerOf } from '../../mesh/geometry/bricks.js';
import type { Box } from '../../mesh/mesh.js';
import { ascending, combinations, facesOfUnion, holds, hull, touch, widened } from './boxes.js';

/** A box of K₀, on which the medium is taken as it is, with its buffer. */
export interface Piece extends Box {
  readonly core: Box;
}

/** K₁ of the paper: the union of some pieces, and the box around them. */
export interface Place extends Box {
  readonly pieces: readonly Piece[];
  /** For each axis, where the rim has a side. */
  readonly rims: readonly (readonly number[])[];
  /** For each axis, the lines that the fine grid must have: those, and the flat faces of the defect. */
  readonly stops: readonly (readonly number[])[];
}

/** The boxes along one defect, and for each axis its flat faces. */
export interface Chain {
  readonly cores: readonly Box[];
  readonly faces: readonly (readonly number[])[];
}

export function covers({ pieces }: Place, point: readonly number[]): boolean {
  return pieces.some((piece) => holds(piece, point));
}

/** For a point of the patch. */
export function isOnRim(place: Place, point: readonly number[]): boolean {
  const steps = extentsOf(place).map((extent) => 1e-9 * extent);
  return combinations(point.map((x, axis) => [x - steps[axis], x + steps[axis]])).some((near) => !covers(place, near));
}

export function planesOf(domain: DrawnDomain): readonly (readonly number[])[] {
  return domain.kind === 'box' ? domain.lower.map((x, axis) => [x, domain.upper[axis]]) : bricksOf(domain).planes;
}

/** The domain is made of bricks, so one point in each brick that the box meets decides. */
function encloses(domain: DrawnDomain, { lower, upper }: Box): boolean {
  const middles = planesOf(domain).map((planes, axis) => {
    const stops = ascending([lower[axis], upper[axis], ...planes.filter((x) => lower[axis] < x && x < upper[axis])]);
    return stops.slice(1).map((to, k) => (stops[k] + to) / 2);
  });
  return combinations(middles).every((point) => contains(domain, point));
}

/** The cores with their buffers. Those of a chain grow until each side is on another line or well clear of all. */
function buffered({ cores, faces }: Chain, buffer: number): Box[] {
  const boxes = cores.map((core) => widened(core, buffer));
  if (boxes.length === 1) return boxes;
  const gap = buffer / 4;
  const lines = faces.map((along) => [...along]);
  const settled = (x: number, axis: number, sign: number): number => {
    const near = lines[axis].filter((line) => Math.abs(line - x) < 0.999 * gap).map((line) => sign * line);
    if (near.length === 0) return lines[axis][lines[axis].push(x) - 1];
    const beyond = near.filter((line) => line > sign * x - 1e-9 * buffer);
    return beyond.length > 0 ? sign * Math.min(...beyond) : settled(sign * (Math.max(...near) + gap), axis, sign);
  };
  const [lower, upper] = (['lower', 'upper'] as const).map((end) => {
    const sign = end === 'lower' ? -1 : 1;
    const moves = lines.map((_, axis) => {
      const outermostFirst = boxes.map((box) => box[end][axis]).sort((a, b) => sign * (b - a));
      return new Map(outermostFirst.map((x) => [x, settled(x, axis, sign)]));
    });
    return boxes.map((box) => box[end].map((x, axis) => moves[axis].get(x) ?? x));
  });
  return boxes.map((_, k) => ({ lower: lower[k], upper: upper[k] }));
}

/** A rim is moved onto a line that it nearly meets, which would otherwise leave slivers in the coarse grid. */
export function placed(domain: DrawnDomain, chains: readonly Chain[], buffer: number): Place[] {
  const lines = planesOf(domain).map((planes) => [...planes]);
  const snap = (x: number, axis: number, reach: number): number =>
    lines[axis].find((line) => Math.abs(line - x) < reach) ?? lines[axis][lines[axis].push(x) - 1];
  const snapped = ({ lower, upper }: Box, reach: number): Box => ({
    lower: lower.map((x, axis) => snap(x, axis, reach)),
    upper: upper.map((x, axis) => snap(x, axis, reach)),
  });
  return chains.map((chain) => {
    const { cores, faces } = chain;
    const slack = 1e-6 * Math.min(buffer, ...cores.flatMap(extentsOf));
    const pieces = buffered(chain, buffer).map((box, k) => ({
      ...snapped(box, buffer / 200),
      core: cores.length > 1 ? cores[k] : snapped(cores[k], slack),
    }));
    const rims = faces.map((_, axis) => facesOfUnion(pieces, axis));
    const stops = faces.map((along, axis) => [...rims[axis], ...along.map((x) => snap(x, axis, slack))]);
    const { lower, upper } = pieces.reduce<Box>(hull, pieces[0]);
    return { lower, upper, pieces, rims, stops };
  });
}

export interface Obstacle {
  readonly point: readonly number[];
  /** The cores of two defects whose buffers meet. Absent where a buffer meets the boundary. */
  readonly pair?: readonly [Box, Box];
}

export function obstacleTo(domain: DrawnDomain, chains: readonly Chain[], buffer: number): Obstacle | undefined {
  // A coarse cell has to fit between a patch and the boundary, or another patch.
  const pieces = chains.flatMap((chain) =>
    buffered(chain, buffer).map((box, k) => ({ ...widened(box, buffer / 100), core: chain.cores[k], chain })),
  );
  const outside = pieces.find((piece) => !encloses(domain, piece));
  if (outside) return { point: centerOf(outside.core) };
  for (const piece of pieces) {
    const other = pieces.find((each) => each.chain !== piece.chain && touch(piece, each));
    if (other) return { point: centerOf(piece.core), pair: [piece.core, other.core] };
  }
  return undefined;
}
