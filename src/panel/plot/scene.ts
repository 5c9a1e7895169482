import type { Box } from '../../../solver/mesh/mesh.js';
import type { FieldMesh } from '../../../solver/run/result.js';
import { type Location, indexOf } from './cell-index.js';
import { type Selection, boxOf, degreeOf, elementCount, sidesOf, sizeOf } from './elements.js';
import { type Layer, chain, coordinate, flattened, itself } from './layer.js';
import { type Aspect, drawnAspect } from './layout.js';
import { levelSet } from './level-set.js';
import { cutsFor, partsOf, piecesOf } from './pieces.js';
import { type Quantity, valueAt } from './quantity.js';

export interface Plane {
  readonly normal: number;
  readonly fraction: number;
}

/** What is drawn of a mesh in and about the view. */
export interface Patch {
  /** In the coordinates along the plot's axes. */
  readonly layer: Layer;
  /** Positions are taken relative to it before they become single precision. */
  readonly box: Box;
  /** The elements that it shows, unless they are too many to tell apart. */
  readonly selection?: Selection;
}

/** Elements are cut until so many pieces span the region, or there are `budget` of them in 1D, 2D and 3D. */
const resolution = [1024, 160, 96];
const budget = [20e3, 50e3, 200e3];
const mostElements = 120e3;
/** Up to this zoom, single precision is finer than a pixel. */
const safeZoom = 1024;

/** The place of a point in a mesh. On a face between cells, cell data come from the upper one, as slices do. */
export function locate(
  mesh: FieldMesh,
  quantity: Quantity,
  point: readonly number[],
  slack?: number,
): Location | undefined {
  const sides = sidesOf(boxOf(mesh));
  const nudge = quantity.field.location === 'cell' ? 1e-14 : 0;
  const nudged = point.map((at, axis) => at + nudge * (sides[axis] + Math.abs(at)));
  return indexOf(mesh).locate(nudged, slack, 1e-12 * Math.max(...sides));
}

export function valueIn(quantity: Quantity, frame: number, { cell, terms }: Location): number {
  return valueAt(quantity, frame, quantity.field.location === 'cell' ? [[cell, 1]] : terms);
}

/** Where a point of a deformed mesh was. */
export function atRest({ dimension, points }: FieldMesh, { terms }: Location): number[] {
  return Array.from({ length: dimension }, (_, axis) =>
    terms.reduce((sum, [node, weight]) => sum + weight * points[dimension * node + axis], 0),
  );
}

/** A distance along an axis that is well above rounding and far below a pixel. */
export function hair({ lower, upper }: Box, axis: number): number {
  return 1e-13 * Math.max(Math.abs(lower[axis]), Math.abs(upper[axis]));
}

/** A plane in an outer face would graze the cells, so it keeps just inside. */
export function levelOf(box: Box, { normal, fraction }: Plane): number {
  const [lower, upper, margin] = [box.lower[normal], box.upper[normal], 2 * hair(box, normal)];
  return Math.min(upper - margin, Math.max(lower + margin, lower + fraction * (upper - lower)));
}

function covers(outer: Box, { lower, upper }: Box): boolean {
  return lower.every((from, axis) => outer.lower[axis] <= from && upper[axis] <= outer.upper[axis]);
}

/** A mesh of any dimension as it is drawn flat: a line, a surface, or the surface of a slice. */
export class Scene {
  /** The coordinates that run along the plot's axes. */
  readonly axes: readonly number[];
  /** The extent along `axes`. */
  readonly box: Box;
  /** Where a 3D mesh is cut. */
  readonly level?: number;
  readonly aspect: Aspect;
  readonly toScale: boolean;
  private held?: { readonly region: Box; readonly patch: Patch };

  /** `whole` is the box that the plot shows. */
  constructor(
    readonly mesh: FieldMesh,
    readonly plane: Plane,
    private readonly whole: Box = boxOf(mesh),
  ) {
    const all = [0, 1, 2].slice(0, mesh.dimension);
    this.axes = mesh.dimension === 3 ? all.toSpliced(plane.normal, 1) : all;
    this.box = this.along(whole);
    if (mesh.dimension === 3) this.level = levelOf(whole, plane);
    const [width, height] = sidesOf(this.box);
    this.aspect = mesh.dimension === 1 ? undefined : drawnAspect(width, height);
    this.toScale = mesh.dimension === 1 || this.aspect === width / height;
  }

  /** A point along `axes`, with all coordinates of the mesh. */
  inSpace(point: readonly number[]): readonly number[] {
    return this.level === undefined ? point : point.toSpliced(this.plane.normal, 0, this.level);
  }

  /** The quantity at a point given along `axes`, if that lies in the domain. */
  valueAt(quantity: Quantity, frame: number, point: readonly number[]): number | undefined {
    const found = locate(this.mesh, quantity, this.inSpace(point));
    return found && valueIn(quantity, frame, found);
  }

  /** It reaches past the view, and serves until the view leaves it or is much smaller. */
  patch(view: Box): Patch {
    const { held, box } = this;
    const sides = sidesOf(view);
    if (held && covers(held.region, view) && sidesOf(held.region)[0] < 3.5 * sides[0]) return held.patch;
    const region = {
      lower: view.lower.map((from, axis) => Math.max(box.lower[axis], from - sides[axis] / 2)),
      upper: view.upper.map((to, axis) => Math.min(box.upper[axis], to + sides[axis] / 2)),
    };
    return (this.held = { region, patch: this.patchOver(region) }).patch;
  }

  /** `region` has no side of length zero. */
  patchOver(region: Box): Patch {
    const { mesh } = this;
    const own = this.along(boxOf(mesh));
    const deep = sidesOf(own).some((side, axis) => side > safeZoom * sidesOf(region)[axis]);
    const limit = deep || mesh.dimension === 3 ? Infinity : mostElements;
    // Between the values of a history there is nothing to follow.
    const plain = mesh.abscissa !== undefined || (covers(region, own) && elementCount(mesh) > limit);
    const selection = plain ? undefined : indexOf(mesh).within(this.spread(region), limit);
    if (!selection) return { layer: itself(mesh), box: own };
    const cuts = this.cuts(mesh, selection, region);
    if (cuts === 1 && !deep && mesh.dimension < 3) return { layer: itself(mesh), box: own, selection };
    let layer = flattened(this.section(piecesOf(mesh, partsOf(mesh, selection, 'cells'), cuts)), this.axes);
    // Deep inside an element, the pieces are cut again until they are smaller than the region.
    let span = this.span(mesh, region, selection) / (degreeOf(mesh) * cuts);
    for (let round = 0; round < 6 && span > 1 / 8; round++) {
      const seen = indexOf(layer.mesh).within(region) ?? [];
      const again = this.cuts(layer.mesh, seen, region);
      span = this.span(layer.mesh, region, seen) / again;
      layer = chain(layer, piecesOf(layer.mesh, partsOf(layer.mesh, seen, 'cells'), again));
      if (again === 1) break;
    }
    return { layer, box: region, selection };
  }

  /** The lines between elements, with all coordinates of the mesh. */
  meshLines(selection: Selection): Layer {
    const { mesh } = this;
    const parts = partsOf(mesh, selection, 'facets');
    const wanted = degreeOf(mesh) > 1 ? 32 : 1;
    return this.section(piecesOf(mesh, parts, cutsFor(mesh, 4 * sizeOf(selection), mesh.dimension - 1, wanted, 100e3)));
  }

  /** The slice of a 3D mesh, in space, with the elements that it passes. */
  slice(): { layer: Layer; selection: Selection } {
    const { mesh, box } = this;
    const selection = indexOf(mesh).within(this.spread(box)) ?? [];
    const pieces = piecesOf(mesh, partsOf(mesh, selection, 'cells'), this.cuts(mesh, selection, box, 0.4));
    return { layer: this.section(pieces), selection };
  }

  /** What lies in the plane of a slice; in 1D and 2D, all of it. */
  section(layer: Layer): Layer {
    if (this.level === undefined) return layer;
    const { normal } = this.plane;
    // In a face between cells, rounding would take now the one and now the other.
    return chain(layer, levelSet(layer.mesh, coordinate(layer.mesh, normal), this.level + hair(this.whole, normal)));
  }

  private along({ lower, upper }: Box): Box {
    return { lower: this.axes.map((axis) => lower[axis]), upper: this.axes.map((axis) => upper[axis]) };
  }

  private spread({ lower, upper }: Box): Box {
    return { lower: this.inSpace(lower), upper: this.inSpace(upper) };
  }

  /** The share of the region that the largest element in it spans. */
  private span(mesh: FieldMesh, region: Box, selection: Selection): number {
    const largest = indexOf(mesh).largest(selection);
    return Math.max(...sidesOf(region).map((side, k) => largest[mesh.dimension === 3 ? this.axes[k] : k] / side));
  }

  private cuts(mesh: FieldMesh, selection: Selection, region: Box, share = 1): number {
    const { dimension } = mesh;
    // Seen whole, elements of degree 1 bend little, and the first picture must be quick.
    const coarse = degreeOf(mesh) === 1 && covers(region, this.box) ? 1 / 4 : 1;
    const wanted = coarse * resolution[dimension - 1] * this.span(mesh, region, selection);
    return cutsFor(mesh, sizeOf(selection), dimension, wanted, share * budget[dimension - 1]);
  }
}
