/** Paints a sketch on a canvas, and finds places for the names of its sides. */
import type { Sketch } from '../../../solver/run/preview/sketch.js';
import type { Size } from '../plot/layout.js';
import { layersOf, rimOf } from './outlines.js';

/** From a point, or with `w` = 0 from a direction, to pixels across and down, and to the height towards the viewer. */
export type Projection = (at: ArrayLike<number>, w: 0 | 1) => readonly [number, number, number];

export interface Inks {
  readonly text: string;
  readonly page: string;
  /** Of the sides, and then of the regions. */
  readonly parts: readonly string[];
  /** The part that stands out. */
  readonly lit?: number;
}

export interface Label {
  readonly part: number;
  readonly left: number;
  readonly top: number;
}

/** Cells of fewer square pixels would be a gray blur. */
const leastCellArea = 7;
const [sideWidth, barHeight] = [3, 28];

export class Painter {
  private readonly layers: Uint8Array[];
  private readonly depths: Uint8Array;
  /** In 2D, that of the domain and then those of the regions. */
  private readonly rims: number[][][];
  private screen = new Float64Array(0);
  private normals = new Float64Array(0);
  /** Whether the last picture left out cells that it was asked for. */
  isTooDense = false;

  constructor(readonly sketch: Sketch) {
    const { dimension, faces, regions } = sketch;
    ({ layers: this.layers, depths: this.depths } = layersOf(sketch));
    const all = new Uint8Array(faces.length / 4).keys();
    this.rims =
      dimension === 2 ? [all, ...regions.map(({ members }) => members)].map((members) => rimOf(sketch, members)) : [];
  }

  paint(pen: CanvasRenderingContext2D, size: Size, project: Projection, inks: Inks, withCells: boolean): void {
    const { dimension: d, points, normals } = this.sketch;
    const projected = (vectors: Float64Array, w: 0 | 1): Float64Array<ArrayBuffer> => {
      const out = new Float64Array((3 * vectors.length) / d);
      for (let k = 0; k < vectors.length / d; k++) out.set(project(vectors.subarray(k * d, (k + 1) * d), w), 3 * k);
      return out;
    };
    [this.screen, this.normals] = [projected(points, 1), projected(normals, 0)];
    this.isTooDense = false;
    pen.lineJoin = pen.lineCap = 'round';
    if (d === 3) return this.paintSolid(pen, size, inks, withCells);
    if (d === 1) this.paintLine(pen, size, inks, withCells);
    else this.paintPlane(pen, size, inks, withCells);
    this.paintSides(pen, inks);
  }

  /** Each name goes near the middle of what is seen of its side, and clear of the others. One without room is left out. */
  labels({ width, height }: Size, sizes: readonly Size[]): Label[] {
    const { sides, dimension } = this.sketch;
    const placed: (Label & Size)[] = [];
    sides.forEach(({ members }, part) => {
      const own = sizes[part];
      const stride = Math.ceil(members.length / 400);
      const spots = [...members.keys()]
        .filter((k) => k % stride === 0 && (dimension < 3 || this.normals[3 * members[k] + 2] > 0.05))
        .map((k) => {
          const [x, y] = this.centerOf(members[k]);
          const [nx, ny] = dimension === 3 ? [0, 0] : this.outward(members[k]);
          const away = 2 + (sideWidth + 1) * this.depths[members[k]];
          return { x: x + nx * (away + own.width / 2), y: y + ny * (away + own.height / 2), from: [x, y] };
        })
        .filter(({ from: [x, y] }) => x >= 0 && x <= width && y >= 0 && y <= height);
      const [cx, cy] = (['x', 'y'] as const).map(
        (axis) => spots.reduce((sum, spot) => sum + spot[axis], 0) / spots.length,
      );
      const boxes = spots
        .toSorted((a, b) => Math.hypot(a.x - cx, a.y - cy) - Math.hypot(b.x - cx, b.y - cy))
        .flatMap(({ x, y }) =>
          (dimension === 1 ? [0, -1, 1, -2, 2] : [0]).map((row) => ({ x, y: y + row * (own.height + 2) })),
        )
        .map(({ x, y }) => ({
          part,
          ...own,
          left: Math.max(1, Math.min(width - own.width - 1, x - own.width / 2)),
          top: Math.max(1, Math.min(height - own.height - 1, y - own.height / 2)),
        }));
      const free = boxes.find((box) =>
        placed.every(
          (other) =>
            box.left >= other.left + other.width ||
            other.left >= box.left + box.width ||
            box.top >= other.top + other.height ||
            other.top >= box.top + box.height,
        ),
      );
      if (free) placed.push(free);
    });
    return placed;
  }

  private centerOf(facet: number): number[] {
    const corners = [...new Set(this.sketch.facets.subarray(4 * facet, 4 * facet + 4))];
    return [0, 1, 2].map(
      (axis) => corners.reduce((sum, point) => sum + this.screen[3 * point + axis], 0) / corners.length,
    );
  }

  private outward(facet: number): [number, number] {
    const [x, y] = this.normals.subarray(3 * facet);
    return [x / Math.hypot(x, y), y / Math.hypot(x, y)];
  }

  private trace(pen: CanvasRenderingContext2D, loop: Iterable<number>): void {
    let isFirst = true;
    for (const point of loop) {
      pen[isFirst ? 'moveTo' : 'lineTo'](this.screen[3 * point], this.screen[3 * point + 1]);
      isFirst = false;
    }
  }

  /** Unless all points of an outline lie beyond one edge of the canvas. */
  private isInView(outlines: Int32Array, start: number, { width, height }: Size): boolean {
    let beyond = 15;
    for (let i = start; i < start + 4; i++) {
      const [x, y] = [this.screen[3 * outlines[i]], this.screen[3 * outlines[i] + 1]];
      beyond &= Number(x < 0) | (Number(x > width) << 1) | (Number(y < 0) << 2) | (Number(y > height) << 3);
    }
    return beyond === 0;
  }

  private strength({ lit }: Inks, part: number): number {
    return lit === undefined || lit === part ? 1 : 0.2;
  }

  private paintLine(pen: CanvasRenderingContext2D, { width, height }: Size, inks: Inks, withCells: boolean): void {
    const { faces, regions, sides } = this.sketch;
    const [top, x] = [(height - barHeight) / 2, (point: number): number => this.screen[3 * point]];
    const bar = (members: Iterable<number>, color: string, alpha: number): void => {
      pen.beginPath();
      for (const face of members) {
        const [from, to] = [x(faces[4 * face]), x(faces[4 * face + 1])].map((end) =>
          Math.max(-1, Math.min(width + 1, end)),
        );
        pen.rect(Math.min(from, to), top, Math.abs(to - from), barHeight);
      }
      Object.assign(pen, { fillStyle: color, globalAlpha: alpha }).fill();
    };
    bar(new Uint8Array(faces.length / 4).keys(), inks.text, 0.08);
    regions.forEach(({ members }, k) =>
      bar(members, inks.parts[sides.length + k], 0.45 * this.strength(inks, sides.length + k)),
    );
    const nodes = this.screen.filter((at, k) => k % 3 === 0 && at >= 0 && at <= width);
    this.isTooDense = withCells && nodes.length > width / 2.5;
    if (!withCells || this.isTooDense) return;
    pen.beginPath();
    for (const at of nodes) pen.rect(at - 0.5, top, 1, barHeight);
    Object.assign(pen, { fillStyle: inks.text, globalAlpha: 0.45 }).fill();
  }

  private paintPlane(pen: CanvasRenderingContext2D, size: Size, inks: Inks, withCells: boolean): void {
    const { faces, facets, sides } = this.sketch;
    this.rims.forEach((loops, k) => {
      pen.beginPath();
      for (const loop of loops) this.trace(pen, loop);
      const part = sides.length + k - 1;
      pen.fillStyle = k === 0 ? inks.text : inks.parts[part];
      pen.globalAlpha = k === 0 ? 0.06 : 0.4 * this.strength(inks, part);
      pen.fill();
    });
    const seen: Int32Array[] = [];
    for (let face = 0; withCells && face < faces.length; face += 4)
      if (this.isInView(faces, face, size)) seen.push(faces.subarray(face, face + 4));
    const area = (size.width * size.height) / seen.length;
    this.isTooDense = area < leastCellArea;
    Object.assign(pen, { strokeStyle: inks.text, lineWidth: 0.6, globalAlpha: area < 60 ? 0.18 : 0.3 });
    for (const loop of this.isTooDense ? [] : seen) {
      pen.beginPath();
      this.trace(pen, loop);
      pen.closePath();
      pen.stroke();
    }
    pen.beginPath();
    for (let facet = 0; facet < facets.length; facet += 4) this.trace(pen, facets.subarray(facet, facet + 2));
    Object.assign(pen, { lineWidth: 1.2, globalAlpha: 0.9 }).stroke();
  }

  /** Outside the boundary, and side by side where they overlap. */
  private paintSides(pen: CanvasRenderingContext2D, inks: Inks): void {
    const { facets, sides, dimension } = this.sketch;
    const reach = dimension === 1 ? barHeight / 2 : 0;
    sides.forEach(({ members }, part) => {
      pen.beginPath();
      members.forEach((facet, k) => {
        const [dx, dy] = this.outward(facet).map((n) => n * (sideWidth / 2 + (sideWidth + 1) * this.layers[part][k]));
        const [a, b] = [3 * facets[4 * facet], 3 * facets[4 * facet + 1]];
        pen.moveTo(this.screen[a] + dx, this.screen[a + 1] + dy - reach);
        pen.lineTo(this.screen[b] + dx, this.screen[b + 1] + dy + reach);
      });
      Object.assign(pen, {
        strokeStyle: inks.parts[part],
        lineWidth: sideWidth,
        globalAlpha: this.strength(inks, part),
      }).stroke();
    });
  }

  /** The facets that face the viewer, from back to front, each in the color of the last side that holds it. */
  private paintSolid(pen: CanvasRenderingContext2D, size: Size, inks: Inks, withCells: boolean): void {
    const { facets, sides, regions } = this.sketch;
    const owners = new Int32Array(facets.length / 4).fill(-1);
    [...sides, ...regions].forEach(({ members }, part) => {
      if (inks.lit === undefined ? part < sides.length : part === inks.lit)
        for (const facet of members) owners[facet] = part;
    });
    const front = [...owners.keys()].filter(
      (facet) => this.normals[3 * facet + 2] > 0 && this.isInView(facets, 4 * facet, size),
    );
    const depths = new Map(front.map((facet) => [facet, this.centerOf(facet)[2]]));
    const cells = withCells && (size.width * size.height) / front.length >= 6 * leastCellArea;
    this.isTooDense = withCells && !cells;
    const colors = new Map<number, string>();
    pen.globalAlpha = 1;
    for (const facet of front.sort((a, b) => (depths.get(a) ?? 0) - (depths.get(b) ?? 0))) {
      const [owner, light] = [owners[facet], Math.round(20 * this.normals[3 * facet + 2])];
      const share = owner < 0 ? 30 - light : 70 - 1.5 * light;
      const key = 32 * owner + light;
      if (!colors.has(key))
        colors.set(key, `color-mix(in srgb, ${inks.parts[owner] ?? inks.text} ${share}%, ${inks.page})`);
      pen.beginPath();
      this.trace(pen, facets.subarray(4 * facet, 4 * facet + 4));
      pen.closePath();
      pen.fillStyle = pen.strokeStyle = colors.get(key) ?? '';
      pen.fill();
      // A stroke in its own color closes the seams.
      Object.assign(pen, cells ? { strokeStyle: inks.text, lineWidth: 0.25 } : { lineWidth: 1 }).stroke();
    }
  }
}
