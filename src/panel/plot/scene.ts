import { type Box, boundingBox } from '../../../solver/mesh/mesh.js';
import type { FieldMesh } from '../../../solver/run/result.js';
import { CellIndex } from './cell-index.js';
import { type Aspect, drawnAspect } from './layout.js';
import { Line } from './line.js';
import { type Quantity, valueAt, valuesOf } from './quantity.js';
import { type Slice, axesAcross, lift, restrict, slice } from './slice.js';

export interface Plane {
  readonly normal: number;
  readonly fraction: number;
}

/** A mesh of any dimension as it is drawn: a line, a surface, or the surface of a slice. */
export class Scene {
  /** The coordinates that run along the plot's axes. */
  readonly axes: readonly number[];
  /** The extent along `axes`. */
  readonly box: Box;
  /** Where a 3D mesh is cut. */
  readonly level?: number;
  readonly aspect: Aspect;
  readonly toScale: boolean;
  private readonly whole: Box;
  private built?: { readonly cells: Line | CellIndex; readonly slice?: Slice };

  constructor(
    readonly mesh: FieldMesh,
    readonly plane: Plane,
  ) {
    const { lower, upper } = (this.whole = boundingBox(mesh));
    const { normal, fraction } = plane;
    this.axes = mesh.dimension === 3 ? axesAcross(normal) : [0, 1].slice(0, mesh.dimension);
    this.box = { lower: this.axes.map((axis) => lower[axis]), upper: this.axes.map((axis) => upper[axis]) };
    if (mesh.dimension === 3) this.level = lower[normal] + fraction * (upper[normal] - lower[normal]);
    const [width, height] = this.axes.map((axis) => upper[axis] - lower[axis]);
    this.aspect = mesh.dimension === 1 ? undefined : drawnAspect(width, height);
    this.toScale = mesh.dimension === 1 || this.aspect === width / height;
  }

  /** The extent across the slice. */
  get depth(): number {
    return this.whole.upper[this.plane.normal] - this.whole.lower[this.plane.normal];
  }

  /** A point along `axes`, with all coordinates of the mesh. */
  inSpace(point: readonly number[]): readonly number[] {
    return this.level === undefined ? point : point.toSpliced(this.plane.normal, 0, this.level);
  }

  get cells(): Line | CellIndex {
    return this.build().cells;
  }

  /** The quantity at each point or cell that is drawn. */
  values(quantity: Quantity, frame: number): ArrayLike<number> {
    const { slice } = this.build();
    const values = valuesOf(quantity, frame);
    return slice ? restrict(slice, quantity.field.location, values) : values;
  }

  /** The quantity at a point given along `axes`, if that lies in the domain. */
  valueAt(quantity: Quantity, frame: number, point: readonly number[]): number | undefined {
    const { cells, slice } = this.build();
    const found = cells.locate(point[0], point[1]);
    if (!found) return undefined;
    const { cell, terms } = slice ? lift(slice, found) : found;
    return valueAt(quantity, frame, quantity.field.location === 'cell' ? [[cell, 1]] : terms);
  }

  /** Waits until it is needed, since a hidden plot and a slider on the move never get that far. */
  private build(): NonNullable<Scene['built']> {
    if (this.built) return this.built;
    const { mesh, plane } = this;
    const cut = mesh.dimension === 3 ? slice(mesh, this.whole, plane.normal, plane.fraction) : undefined;
    return (this.built = {
      cells: mesh.dimension === 1 ? new Line(mesh) : new CellIndex(cut?.mesh ?? mesh),
      slice: cut,
    });
  }
}
