import { type Box, blockStarts } from '../../../solver/mesh/mesh.js';
import { referenceCells } from '../../../solver/mesh/shape.js';
import type { FieldMesh } from '../../../solver/run/result.js';
import { svg } from '../dom.js';
import { formatScalar } from '../format.js';
import { arrowSpacing, centersIn, flatArrows, longestOf, vectorIn } from './arrows.js';
import { clipped, colorBar, horizontalAxis, outline, verticalAxis } from './axes.js';
import { type Scaling, batchOf } from './batch.js';
import type { Stroke } from './brush.js';
import { indexOf } from './cell-index.js';
import type { ColorScale } from './colors.js';
import { contoursOf } from './contours.js';
import { sidesOf, sizeOf } from './elements.js';
import { extentOver } from './extent.js';
import { continuousOn, flattened, valuesOn } from './layer.js';
import { type Aspect, type Rectangle, type Size, frameIn } from './layout.js';
import { latest } from './memo.js';
import { paintOf } from './paint.js';
import type { Coat } from './picture.js';
import { type Extent, type Quantity, extentOf, joined } from './quantity.js';
import { contourLevels, withSigns } from './scale.js';
import { type Patch, Scene, atRest, locate, valueIn } from './scene.js';
import { outlineOf } from './solid.js';
import type { Shown, Subject } from './subject.js';
import { relativeView } from './surface.js';
import { type Drawn, type Reading, type View, axisName, boxInView, pointIn, remarksOn, showsSize } from './view.js';
import type { Pair, Viewport } from './viewport.js';

/** Into the unit square. */
function scalingOf(box: Box): Scaling {
  return { center: box.lower, factors: sidesOf(box).map((side) => 1 / side) };
}

function linesOver(box: Box, visible: Box, scale: ColorScale, strokes: readonly Stroke[]): Coat {
  const [x, y, width, height] = relativeView(visible, box);
  const projection = [
    2 / width,
    0,
    0,
    0,
    0,
    2 / height,
    0,
    0,
    0,
    0,
    0,
    0,
    -1 - (2 * x) / width,
    -1 - (2 * y) / height,
    0,
    1,
  ];
  return { strokes, stage: { projection, scale } };
}

/** What is kept of one field from one picture to the next. */
class Sheet {
  readonly scene = latest(
    (mesh: FieldMesh, normal: number, fraction: number, box: Box) => new Scene(mesh, { normal, fraction }, box),
  );
  readonly paint = latest(paintOf);
  readonly values = latest(valuesOn);
  readonly contours = latest(
    ({ layer, box }: Patch, mesh: FieldMesh, quantity: Quantity, frame: number, scale: ColorScale, signed: boolean) => {
      const levels = withSigns(contourLevels(scale), signed);
      return contoursOf(layer.mesh, continuousOn(layer, mesh, quantity, frame), levels, scale, scalingOf(box));
    },
  );

  extentIn({ layer }: Patch, quantity: Quantity, frame: number, view: Box): Extent | undefined {
    const values = this.values(layer, quantity, frame);
    const starts = blockStarts(layer.mesh);
    const seen: number[] = [];
    indexOf(layer.mesh)
      .within(view)
      ?.forEach((cells, b) => {
        const { shape, vertices } = layer.mesh.blocks[b];
        const corners = referenceCells[shape].vertices.length;
        for (const cell of cells) {
          if (quantity.field.location === 'cell') seen.push(values[starts[b] + cell]);
          else for (let k = 0; k < corners; k++) seen.push(values[vertices[cell * corners + k]]);
        }
      });
    return extentOf(Float64Array.from(seen));
  }
}

/** A field in 2D, or one slice of a field in 3D, in colors. */
export class FlatView implements View {
  private readonly sheets = [new Sheet(), new Sheet()];
  private readonly meshLayer = latest((scene: Scene, { selection }: Patch) => {
    return selection && sizeOf(selection) < 150e3 ? flattened(scene.meshLines(selection), scene.axes) : undefined;
  });
  private readonly meshLines = latest(
    (scene: Scene, patch: Patch, quantity: Quantity, frame: number, scale: ColorScale) => {
      const layer = this.meshLayer(scene, patch);
      return layer && batchOf(layer.mesh, scalingOf(patch.box), paintOf(layer, quantity, frame, scale));
    },
  );
  private readonly restLines = latest((rest: FieldMesh, box: Box) =>
    batchOf(outlineOf(rest, rest).mesh, scalingOf(box)),
  );
  private readonly sites = latest((scene: Scene, quantity: Quantity, points: string) =>
    (JSON.parse(points) as number[][]).flatMap((point) => {
      const location = locate(scene.mesh, quantity, scene.inSpace(point));
      return location ? { point, location } : [];
    }),
  );

  /** `id` must be unique in the page. */
  constructor(private readonly id: string) {}

  /** The subject's own field and, if there is one, the overlay. */
  scenes(subject: Subject): (Shown & { readonly scene: Scene })[] {
    const { overlay, box, settings } = subject;
    return [subject, ...(overlay ? [overlay] : [])].map(({ name, mesh, quantity }, k) => {
      const scene = this.sheets[k].scene(mesh, settings.normal, settings.planes[settings.normal], box);
      return { name, mesh, quantity, scene };
    });
  }

  aspect(subject: Subject): Aspect {
    return this.scenes(subject)[0].scene.aspect;
  }

  region(subject: Subject): string {
    const { axes, box } = this.scenes(subject)[0].scene;
    return JSON.stringify([axes, box]);
  }

  visible(subject: Subject, viewport: Viewport): Box {
    const [{ scene }] = this.scenes(subject);
    const { lower, upper } = boxInView(scene.box, viewport);
    return { lower: scene.inSpace(lower), upper: scene.inSpace(upper) };
  }

  draw(subject: Subject, viewport: Viewport, room: Size): Drawn {
    const { settings, rest, frame: time } = subject;
    const scenes = this.scenes(subject);
    const [{ scene }] = scenes;
    const { frame, height } = frameIn(room, scene.aspect);
    const visible = boxInView(scene.box, viewport);
    const patches = scenes.map((shown) => shown.scene.patch(visible));
    const fits = settings.fit && (viewport.size < 1 || subject.moving || rest.dimension === 3 || scenes.length > 1);
    const inView = fits
      ? joined(scenes.map(({ quantity }, k) => this.sheets[k].extentIn(patches[k], quantity, time, visible)))
      : undefined;
    const scale = subject.scale(inView);
    const signed = showsSize(subject, scale);
    const hidden = new Set<string>();

    const coats = scenes.flatMap(({ mesh, quantity }, k): Coat[] => {
      const [sheet, patch] = [this.sheets[k], patches[k]];
      const colors = { patch, paint: sheet.paint(patch.layer, quantity, time, scale), visible };
      const contours = settings.contours ? sheet.contours(patch, mesh, quantity, time, scale, signed) : [];
      if (!contours) hidden.add('contours');
      const strokes = (contours ?? []).map((batch): Stroke => ({ batch, ink: 'contrast', opacity: 0.45, bold: true }));
      return [colors, linesOver(patch.box, visible, scale, strokes)];
    });
    if (settings.mesh) {
      const batch = this.meshLines(scene, patches[0], subject.quantity, time, scale);
      const bold = sizeOf(patches[0].selection ?? []) * 600 < frame.width * frame.height;
      if (batch)
        coats.push(
          linesOver(patches[0].box, visible, scale, [{ batch, ink: 'mesh', opacity: bold ? 0.12 : 0.24, bold }]),
        );
      else hidden.add('mesh');
    }
    if (settings.deformed && rest.dimension === 2 && viewport.size > 1e-3) {
      const batch = this.restLines(rest, scene.box);
      coats.push(linesOver(scene.box, visible, scale, [{ batch, ink: 'text', opacity: 0.4, bold: true }]));
    }

    const arrows = settings.arrows ? this.arrows(subject, scene, viewport, frame) : undefined;
    const remarks = [
      ...remarksOn(subject, scene.toScale),
      ...(arrows ? [`longest arrow ${formatScalar(arrows.peak, 3)}`] : []),
      ...(hidden.size > 0 ? [`zoom in to see the ${[...hidden].join(' and ')}`] : []),
    ];
    const [across, up] = [0, 1].map((k) => ({ lower: visible.lower[k], upper: visible.upper[k] }));
    const levels = settings.contours ? contourLevels(scale) : [];
    const parts = [
      horizontalAxis(frame, axisName(subject, scene.axes[0]), across, remarks.join(', ')),
      verticalAxis(frame, axisName(subject, scene.axes[1]), up, false),
      subject.extent && colorBar(frame, scale, this.id, levels, signed ? 'size' : ''),
      arrows && haloed(frame, 'arrows', arrows.path),
      settings.cut && haloed(frame, 'cut', cutPath(settings.cut, viewport, frame)),
      outline(frame),
    ];
    return { frame, height, parts, coats, scale, inView };
  }

  read(subject: Subject, viewport: Viewport, at: Pair): Reading | undefined {
    for (const { name, scene, mesh, quantity } of this.scenes(subject).reverse()) {
      const view = boxInView(scene.box, viewport);
      const point = scene.inSpace(pointIn(view, at));
      const found = locate(mesh, quantity, point);
      if (!found) continue;
      return {
        point: subject.settings.deformed ? atRest(subject.rest, found) : point,
        axes: scene.axes.map((axis, k) => ({ axis, width: sidesOf(view)[k] })),
        values: [{ name, value: valueIn(quantity, subject.frame, found) }],
      };
    }
    return undefined;
  }

  /** They keep their places in the domain while the view pans, and double in number as it zooms. */
  private arrows(subject: Subject, scene: Scene, viewport: Viewport, frame: Rectangle): { path: string; peak: number } {
    const { quantity, rest, moving } = subject;
    const view = boxInView(scene.box, viewport);
    const zoom = 2 ** Math.floor(0.2 - Math.log2(viewport.size));
    const counts = [frame.width, frame.height].map((length) => zoom * Math.max(1, Math.round(length / arrowSpacing)));
    const sites = this.sites(scene, quantity, JSON.stringify(centersIn(scene.box, counts, view)));
    const arrows = sites.map(({ point, location }) => {
      const vector = vectorIn(quantity, subject.frame, location);
      return { point, vector: scene.axes.map((axis) => vector[axis]) };
    });
    const peak = moving
      ? (extentOver(rest, { ...quantity, component: 'magnitude', part: 'modulus' })?.upper ?? 0)
      : longestOf(arrows);
    return { path: flatArrows(arrows, peak, view, frame), peak };
  }
}

/** Light on dark, so that it shows on every color. */
function haloed(frame: Rectangle, kind: string, d: string): SVGElement {
  return clipped(frame, [svg('path', { class: 'halo', d }), svg('path', { class: kind, d })]);
}

/** With a ring where the distance counts from. */
function cutPath(cut: readonly number[], { corner, size }: Viewport, { width, height }: Size): string {
  const [x0, y0, x1, y1] = cut.map((at, k) => {
    const share = (at - corner[k % 2]) / size;
    return k % 2 === 0 ? share * width : (1 - share) * height;
  });
  return `M${x0} ${y0}L${x1} ${y1}M${x0 - 2} ${y0}a2 2 0 1 0 4 0a2 2 0 1 0-4 0`;
}
