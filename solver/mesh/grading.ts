import { bisectWhile } from './bisect.js';
import { BoxTree } from './box-tree.js';
import { dimensionOf, type Domain, type DrawnDomain, extentsOf } from './domain.js';
import { distance } from './geometry/curve.js';
import { type Corner, outlineOf } from './geometry/outline.js';
import type { Mesh } from './mesh.js';
import type { Refinement } from './refine.js';

/** Angles closer to π than this are rounding. */
const flat = 1e-6;

/** The corners wider than π, with the tips of slits. Solutions are singular there. */
export function reentrantCorners(domain: Domain): Corner[] {
  return domain.kind !== 'imported' && domain.kind !== 'implicit' && dimensionOf(domain) === 2
    ? outlineOf(domain).corners.filter(({ angle }) => angle > Math.PI + flat)
    : [];
}

/**
 * Cells of size h (r/R)^(1 - exponent) at a distance r < R from a re-entrant corner, where R is the distance to the next
 * corner of any kind. Elements of degree p keep their order at an angle ω if the exponent is below π/(ω p).
 */
export class Grading {
  private readonly corners: readonly Corner[];
  private readonly radii: readonly number[];
  private readonly tree: BoxTree;
  /** Coordinates cannot resolve much smaller cells. */
  private readonly least: number;

  constructor(
    domain: DrawnDomain,
    readonly size: number,
    readonly exponent: number,
  ) {
    const { corners, bounds, tolerance } = outlineOf(domain);
    const bends = corners.filter(({ angle }) => Math.abs(angle - Math.PI) > flat).map(({ point }) => point);
    const others = new BoxTree(Float64Array.from(bends.flatMap((point) => [...point, ...point])), 2);
    const widest = Math.max(...extentsOf(bounds)) / 2;
    this.corners = reentrantCorners(domain);
    this.radii = this.corners.map(({ point }) =>
      Math.min(
        widest,
        others.distance(point, (k) => distance(point, bends[k]) || Infinity),
      ),
    );
    const reaches = this.corners.flatMap(({ point }, k) =>
      [-1, 1].flatMap((s) => point.map((x) => x + s * this.radii[k])),
    );
    this.tree = new BoxTree(Float64Array.from(reaches), 2);
    this.least = Math.min(size, 16 * tolerance);
  }

  sizeAt(point: readonly number[]): number {
    let ratio = 1;
    for (const k of this.tree.overlapping(point, point)) {
      ratio = Math.min(ratio, distance(point, this.corners[k].point) / this.radii[k]);
    }
    return Math.max(this.least, this.size * ratio ** (1 - this.exponent));
  }

  /** About the area that cells of the full size would cover, if there were as many as the grading adds. */
  addedArea(): number {
    return this.corners.reduce((sum, { angle }, k) => {
      const radius = this.radii[k];
      return sum + ((angle * radius ** 2) / 2) * (1 / this.exponent - 1);
    }, 0);
  }

  /** Bisects a uniform mesh of the full size. Two bisections halve a cell; each stops nearest to its target. */
  refine(mesh: Mesh): Refinement {
    return bisectWhile(
      mesh,
      (_, generation, center) => this.size * 2 ** (-generation / 2 - 0.25) > this.sizeAt(center),
    );
  }
}
