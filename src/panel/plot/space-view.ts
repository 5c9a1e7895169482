import { type Box, cellCount } from '../../../solver/mesh/mesh.js';
import type { FieldMesh } from '../../../solver/run/result.js';
import { formatScalar } from '../format.js';
import { centersIn, longestOf, solidArrows, trianglesEach, vectorIn } from './arrows.js';
import { colorBar, text } from './axes.js';
import { batchOf } from './batch.js';
import type { Stroke } from './brush.js';
import { Camera, Placement } from './camera.js';
import type { ColorScale } from './colors.js';
import { sidesOf } from './elements.js';
import { extentOver } from './extent.js';
import { Facing } from './facing.js';
import { type Layer, coordinate } from './layer.js';
import { type Aspect, type Size, frameIn } from './layout.js';
import { levelSet } from './level-set.js';
import { latest } from './memo.js';
import { painted } from './paint.js';
import type { Quantity } from './quantity.js';
import { pointsUnder } from './ray.js';
import { contourLevels, isoLevels, withSigns } from './scale.js';
import { Scene, atRest, levelOf, locate, valueIn } from './scene.js';
import { hullOf, isosurfaceOf, outlineOf, surfaceLinesOf, surfaceOf } from './solid.js';
import { spaceAxes } from './space-axes.js';
import type { Subject } from './subject.js';
import { dot, unit } from './vectors.js';
import { type Drawn, type Reading, type View, remarksOn, showsSize } from './view.js';
import type { Pair, Viewport } from './viewport.js';

/** Something that is drawn and can be pointed at. */
interface Body {
  readonly mesh: FieldMesh;
  readonly strokes: readonly Stroke[];
}

/** About so many arrows fill the box. */
const arrowCount = 300;
/** For the labels of an axis that end beside the color bar. */
const labelRoom = 10;

function plainBatch({ mesh }: Layer, placement: Placement): Stroke['batch'] {
  return batchOf(mesh, placement);
}

/** What is kept of one slice from one picture to the next. */
class Slice {
  readonly facing = new Facing();
  readonly cut = latest((mesh: FieldMesh, normal: number, fraction: number, box: Box) => {
    const scene = new Scene(mesh, { normal, fraction }, box);
    const { layer, selection } = scene.slice();
    return { scene, layer, meshLines: latest(() => scene.meshLines(selection)) };
  });
  /** Where it meets the boundary and the other slices. */
  readonly seams = latest((scene: Scene, placement: Placement, ...others: Layer[]) =>
    others.map(({ mesh }) =>
      plainBatch(levelSet(mesh, coordinate(mesh, scene.plane.normal), scene.level ?? 0), placement),
    ),
  );
}

/** A field in 3D, seen from any side. */
export class SpaceView implements View {
  private readonly placement = latest((box: Box) => new Placement(box));
  private readonly surface = latest(surfaceOf);
  private readonly surfaceLines = latest(surfaceLinesOf);
  private readonly skin = new Facing();
  private readonly ghost = latest(plainBatch);
  private readonly outlines = [0, 1].map(() =>
    latest((mesh: FieldMesh, rest: FieldMesh, placement: Placement) => plainBatch(outlineOf(mesh, rest), placement)),
  );
  private readonly slices = [new Slice(), new Slice(), new Slice()];
  private readonly isosurfaces = latest(
    (
      mesh: FieldMesh,
      placement: Placement,
      quantity: Quantity,
      frame: number,
      scale: ColorScale,
      ...levels: number[]
    ) =>
      levels.map((level) => {
        const surface = isosurfaceOf(mesh, quantity, frame, level).mesh;
        const paint = painted(new Float64Array(cellCount(surface)).fill(level), true, scale);
        return { mesh: surface, batch: batchOf(surface, placement, paint, true) };
      }),
  );
  private readonly sites = latest((mesh: FieldMesh, quantity: Quantity, { box, corner }: Placement) => {
    const spacing = Math.cbrt((8 * corner[0] * corner[1] * corner[2]) / arrowCount);
    const counts = corner.map((half) => Math.max(1, Math.round((2 * half) / spacing)));
    const sites = centersIn(box, counts).flatMap((point) => {
      const location = locate(mesh, quantity, point);
      return location ? { point, location } : [];
    });
    return { spacing, sites };
  });
  private readonly arrows = latest(
    (mesh: FieldMesh, placement: Placement, quantity: Quantity, frame: number, scale: ColorScale, most?: number) => {
      const { spacing, sites } = this.sites(mesh, quantity, placement);
      const arrows = sites.map(({ point, location }) => ({ point, vector: vectorIn(quantity, frame, location) }));
      const peak = most ?? longestOf(arrows);
      const solid = solidArrows(arrows, (1.1 * spacing) / peak, placement);
      const values = sites.flatMap(({ location }) =>
        new Array<number>(trianglesEach).fill(valueIn(quantity, frame, location)),
      );
      return { peak, mesh: solid, batch: batchOf(solid, placement, painted(Float64Array.from(values), true, scale)) };
    },
  );
  private shown?: {
    readonly camera: Camera;
    readonly bodies: readonly Body[];
    readonly apex: number[];
    readonly octant: number[];
  };

  /** `id` must be unique in the page. */
  constructor(private readonly id: string) {}

  aspect({ box }: Subject): Aspect {
    return this.placement(box).aspect;
  }

  region({ box }: Subject): string {
    return JSON.stringify(['space', box.lower, box.upper]);
  }

  visible({ box: { lower, upper } }: Subject): Box {
    return { lower, upper };
  }

  draw(subject: Subject, viewport: Viewport, room: Size): Drawn {
    const { mesh, rest, box, settings, quantity, frame: time } = subject;
    const { sight } = settings;
    const placement = this.placement(box);
    const { frame, height } = frameIn(room, placement.aspect);
    const camera = new Camera(placement, viewport, frame);
    const scale = subject.scale();
    const signed = showsSize(subject, scale);
    const closed = sight === 'surface' || sight === 'cutaway';
    const surface = closed || !mesh.grid ? this.surface(mesh, rest) : this.surface(hullOf(mesh), hullOf(mesh), 6);
    const opened = sight === 'cutaway';
    const normals = opened || sight === 'slices' ? [0, 1, 2].filter((axis) => !settings.omitted.includes(axis)) : [];
    const remarks = remarksOn(subject, placement.toScale);
    let levels = settings.contours ? contourLevels(scale) : [];

    const cuts = normals.map((normal) => this.slices[normal].cut(mesh, normal, settings.planes[normal], box));
    const bodies = cuts.map(({ scene, layer, meshLines }, k): Body => {
      const { facing, seams } = this.slices[normals[k]];
      const met = seams(scene, placement, surface, ...cuts.slice(k + 1).map((other) => other.layer));
      const strokes = facing.strokes(subject, placement, layer, meshLines, { shade: opened ? 0.3 : 0 });
      return {
        mesh: layer.mesh,
        strokes: [...strokes, ...met.map((batch): Stroke => ({ batch, ink: 'mesh', opacity: 0.3 }))],
      };
    });
    if (closed) {
      const strokes = this.skin.strokes(subject, placement, surface, () => this.surfaceLines(mesh, rest), {
        shade: 0.3,
        opened,
      });
      bodies.push({ mesh: surface.mesh, strokes });
    }
    if (sight === 'arrows') {
      const most = subject.moving
        ? extentOver(rest, { ...quantity, component: 'magnitude', part: 'modulus' })?.upper
        : undefined;
      const { peak, batch, mesh: solid } = this.arrows(mesh, placement, quantity, time, scale, most);
      bodies.push({ mesh: solid, strokes: [{ batch, ink: 'palette', shade: 0.35 }] });
      remarks.push(`longest arrow ${formatScalar(peak, 3)}`);
    }
    const veils: Stroke[] = [];
    if (sight === 'isosurfaces') {
      levels = isoLevels(scale, subject.extent, settings.levels, settings.shift);
      const surfaces = this.isosurfaces(mesh, placement, quantity, time, scale, ...withSigns(levels, signed));
      bodies.push(...surfaces.map((one) => ({ mesh: one.mesh, strokes: [] })));
      veils.push(
        ...layered(
          surfaces.map(({ batch }) => batch),
          scale.palette === 'diverging' ? 2 : 1,
        ),
      );
    }

    const all = bodies.flatMap(({ strokes }) => strokes);
    const edges = (of: FieldMesh, k: number): Stroke['batch'] => this.outlines[k](of, rest, placement);
    const strokes: Stroke[] = [
      ...(closed ? [] : [{ batch: this.ghost(surface, placement), ink: 'text', opacity: 0.025 } as const]),
      ...all.filter(({ batch }) => !batch.lines),
      ...all.filter(({ batch }) => batch.lines),
      { batch: edges(mesh, 0), ink: 'text', opacity: 0.6, opened },
      ...(mesh === rest ? [] : [{ batch: edges(rest, 1), ink: 'text', opacity: 0.4 } as const]),
      ...veils,
    ];
    const apex = placement.of(settings.planes.map((fraction, normal) => levelOf(box, { normal, fraction })));
    const octant = camera.eye.map((toward, axis) => (opened && normals.includes(axis) ? Math.sign(toward) || 1 : 0));
    const light = unit(camera.eye.map((toward, axis) => toward + 0.7 * camera.up[axis] - 0.35 * camera.right[axis]));
    this.shown = { camera, bodies, apex, octant };
    const parts = [
      spaceAxes(frame, placement, camera),
      subject.extent &&
        colorBar({ ...frame, width: frame.width + labelRoom }, scale, this.id, levels, signed ? 'size' : ''),
      text(remarks.join(', '), frame.left + frame.width / 2, frame.top - 6, 'middle'),
    ];
    const stage = { projection: camera.matrix, scale, space: { light, eye: camera.eye, apex, octant } };
    return { frame, height, parts, coats: [{ strokes, stage }], scale };
  }

  read({ name, mesh, rest, box, quantity, frame }: Subject, { size }: Viewport, at: Pair): Reading | undefined {
    if (!this.shown) return undefined;
    const { camera, bodies, apex, octant } = this.shown;
    const placement = this.placement(box);
    const removed = (point: number[]): boolean =>
      octant.some(Boolean) && placement.of(point).every((p, axis) => octant[axis] * (p - apex[axis]) >= 0);
    const depth = (point: number[]): number => dot(camera.eye, placement.of(point));
    const [point] = bodies
      .flatMap((body) =>
        pointsUnder(body.mesh, placement, camera, at).filter((hit) => !(body.strokes[0]?.opened && removed(hit))),
      )
      .sort((one, other) => depth(other) - depth(one));
    // The flat pieces of a curved boundary may lie a little outside it.
    const found = point && locate(mesh, quantity, point, 0.05);
    if (!found) return undefined;
    return {
      point: mesh === rest ? point : atRest(rest, found),
      axes: sidesOf(box).map((side, axis) => ({ axis, width: side * size })),
      values: [{ name, value: valueIn(quantity, frame, found) }],
    };
  }
}

/**
 * Isosurfaces in ascending order, from the back to the front. Nested ones can be seen through, and the order is exact
 * about a peak. `families` of them are taken not to hide each other, as those of either sign.
 */
function layered(batches: readonly Stroke['batch'][], families: number): Stroke[] {
  const look = { ink: 'palette', shade: 0.45 } as const;
  if (batches.length <= families) return batches.map((batch) => ({ batch, ...look }));
  // The innermost of each family is solid.
  const inner = (k: number): boolean => k === batches.length - 1 || (families === 2 && k === 0);
  const outer = batches.filter((_, k) => !inner(k));
  const veil =
    (side: Stroke['side']) =>
    (batch: Stroke['batch']): Stroke => ({ batch, ...look, opacity: 0.35, side });
  return [
    ...batches.filter((_, k) => inner(k)).map((batch) => ({ batch, ...look })),
    ...outer.map(veil('front')),
    ...outer.toReversed().map(veil('back')),
  ];
}
