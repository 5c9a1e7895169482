/** What the rest of the solver asks of a domain. An imported one has its mesh answer, and an implicit one its function; a drawn one its outline in 2D, and otherwise its bricks. */
import { bricksOf, centerOf, holds, partsOf, solidBoxes } from './geometry/bricks.js';
import { curvatureOf, fullTurn } from './geometry/curve.js';
import { deepPoint, encloses, outlineOf } from './geometry/outline.js';
import {
  boxAround,
  boxSides,
  type DrawnDomain,
  extentsOf,
  frameOf,
  GeometryError,
  perDomain,
  shapesOf,
  slackBetween,
  wholeOf,
} from './geometry/shapes.js';
import { holdsWithin, type ImplicitDomain } from './implicit.js';
import { groupNames, holdsPoint, type ImportedDomain, nearlyHoldsPoint } from './imported.js';
import type { Box } from './mesh.js';

export { boxSides, type DrawnDomain, extentsOf };

export type Domain = DrawnDomain | ImportedDomain | ImplicitDomain;

/** In radians. The triangles that fill a corner grow in number as one over its angle. */
const sharpestCorner = 1e-4;

export function dimensionOf(domain: Domain): number {
  if (domain.kind === 'imported') return domain.mesh.dimension;
  if (domain.kind === 'implicit') return domain.frame.lower.length;
  const whole = wholeOf(domain);
  return whole.kind === 'box' ? whole.lower.length : 2;
}

const drawnBounds = perDomain((domain): Box => {
  if (domain.kind !== 'difference') return frameOf(domain);
  if (dimensionOf(domain) === 2) return outlineOf(domain).bounds;
  const corners = solidBoxes(bricksOf(domain)).flatMap(({ lower, upper }) => [lower, upper]);
  return boxAround(corners, dimensionOf(domain));
});

/** The least box around the domain; of an implicit one, its own. */
export function boundsOf(domain: Domain): Box {
  return domain.kind === 'imported' ? domain.bounds : domain.kind === 'implicit' ? domain.frame : drawnBounds(domain);
}

/** The sides that the domain names: the groups of its mesh, or those sides of a first box of which something remains. */
export function sideNames(domain: Domain): readonly string[] {
  if (domain.kind === 'imported') return groupNames(domain, 'side');
  if (domain.kind === 'implicit') return domain.sides;
  const names = boxSides[dimensionOf(domain)];
  if (domain.kind === 'box') return names;
  if (dimensionOf(domain) === 2)
    return names.filter((name) => outlineOf(domain).edges.some(({ side }) => side === name));
  const [bounds, frame] = [boundsOf(domain), frameOf(domain)];
  return names.filter((_, side) => {
    const end = side & 1 ? 'upper' : 'lower';
    return bounds[end][side >> 1] === frame[end][side >> 1];
  });
}

/** Whether a point lies in the closed domain, to within rounding. */
export function contains(domain: Domain, point: ArrayLike<number>): boolean {
  if (domain.kind === 'imported') return holdsPoint(domain, point);
  if (domain.kind === 'implicit')
    return contains({ kind: 'box', ...domain.frame }, point) && holdsWithin(domain, point, 1e-10);
  if (domain.kind !== 'box') {
    if (dimensionOf(domain) === 2) return encloses(outlineOf(domain), [point[0], point[1]]);
    return holds(bricksOf(domain), point);
  }
  const { lower, upper } = domain;
  return lower.every((start, axis) => {
    const slack = slackBetween(start, upper[axis]);
    return point[axis] >= start - slack && point[axis] <= upper[axis] + slack;
  });
}

/** Whether a solution has a value at a point. A mesh from a file follows the true boundary only roughly. */
export function reaches(domain: Domain, point: ArrayLike<number>): boolean {
  return domain.kind === 'imported' ? nearlyHoldsPoint(domain, point) : contains(domain, point);
}

const deepestOf = perDomain((domain): readonly number[] => {
  if (domain.kind === 'box') return centerOf(domain);
  if (dimensionOf(domain) === 2) return deepPoint(outlineOf(domain));
  const width = (box: Box): number => Math.min(...extentsOf(box));
  return centerOf(solidBoxes(bricksOf(domain)).reduce((best, box) => (width(box) > width(best) ? box : best)));
});

/** A point well inside the domain. */
export function interiorPoint(domain: Domain): number[] {
  return [...(domain.kind === 'imported' || domain.kind === 'implicit' ? domain.inside : deepestOf(domain))];
}

function checkCorners(domain: DrawnDomain): void {
  for (const { point, angle, arriving, leaving } of outlineOf(domain).corners) {
    // Around a cusp between two circles that bend the same way, their chords would always cross.
    const isNested = angle === fullTurn && curvatureOf(arriving) * curvatureOf(leaving) < 0;
    if (angle >= sharpestCorner && !isNested) continue;
    const message =
      arriving.circle || leaving.circle
        ? 'A circle is tangent to the boundary at {}, and no cell fits into the cusp there. Move it away, or let it cross.'
        : 'The corner at {} is too sharp to mesh.';
    throw new GeometryError(message, point);
  }
}

/** A shape that rounding would swallow must not vanish unnoticed. */
function checkSizes(domain: DrawnDomain): void {
  const { lower, upper } = frameOf(domain);
  const slacks = lower.map((start, axis) => slackBetween(start, upper[axis]));
  for (const shape of shapesOf(domain)) {
    const isLost = extentsOf(frameOf(shape)).map(
      (extent, axis) => extent < 8 * (lower.length === 2 ? Math.max(...slacks) : slacks[axis]),
    );
    if (shape.kind === 'slit' ? !isLost.includes(false) : isLost.includes(true)) {
      const message = `The ${shape.kind} at {} is too small or thin for the coordinates of this domain to resolve.`;
      throw new GeometryError(message, centerOf(frameOf(shape)));
    }
  }
}

/** The number of connected pieces. */
export function pieceCount(domain: DrawnDomain): number {
  return dimensionOf(domain) === 2 ? outlineOf(domain).parts : partsOf(bricksOf(domain));
}

/** Throws a GeometryError unless a problem can be posed on the domain. What is only removed need not pass. */
export function checkDomain(domain: DrawnDomain): void {
  if (domain.kind === 'box') return;
  if (wholeOf(domain).kind === 'slit') {
    throw new GeometryError(
      'A slit has no area. Remove it from a domain, as in disc([0, 0], 1) - slit([0, 0], [1, 0]).',
    );
  }
  checkSizes(domain);
  if (dimensionOf(domain) === 2) checkCorners(domain);
  const pieces = pieceCount(domain);
  if (pieces === 0) throw new GeometryError('This domain is too thin for its coordinates to resolve.');
  if (pieces > 1) throw new GeometryError(`This domain falls into ${pieces} separate pieces. Solve each on its own.`);
}
