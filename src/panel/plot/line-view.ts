import { type Box, vertexCount } from '../../../solver/mesh/mesh.js';
import type { FieldMesh } from '../../../solver/run/result.js';
import { horizontalAxis, outline, verticalAxis } from './axes.js';
import { type Axis, fractionOf, padded } from './axis.js';
import { extentOf } from './quantity.js';
import { type Trace, curves, legend } from './graph.js';
import { type Layer, itself, valuesOn } from './layer.js';
import { type Size, frameIn } from './layout.js';
import { Line } from './line.js';
import { once } from './memo.js';
import { Scene } from './scene.js';
import type { Shown, Subject } from './subject.js';
import { type Drawn, type Reading, type View, axisName, boxInView, pointIn, showsSize } from './view.js';
import type { Pair, Viewport } from './viewport.js';

const lineOf = once((mesh: FieldMesh) => new Line(mesh));
/** Markers that lie closer than this, in pixels, would hide the graph. */
const markerSpacing = 6;

/** Graphs over one coordinate. */
export class LineView implements View {
  private readonly sceneOf = once((mesh: FieldMesh) => new Scene(mesh, { normal: 0, fraction: 0 }));
  private axis: Axis = { lower: 0, upper: 0 };

  aspect(): undefined {
    return undefined;
  }

  region(subject: Subject): string {
    return JSON.stringify([axisName(subject, 0), subject.box.lower, subject.box.upper]);
  }

  visible({ box }: Subject, viewport: Viewport): Box {
    return boxInView(box, viewport);
  }

  draw(subject: Subject, viewport: Viewport, room: Size): Drawn {
    const { settings, mesh, series, overlay, quantity } = subject;
    const view = this.visible(subject, viewport);
    const across: Pair = [view.lower[0], view.upper[0]];
    const { width } = frameIn(room, undefined).frame;
    const trace = (shown: Shown, layer: Layer): Pair[][] => {
      const values = valuesOn(layer, shown.quantity, subject.frame);
      const columns = 2 * width * window.devicePixelRatio;
      return lineOf(layer.mesh).trace(values, shown.quantity.field.location, across, columns);
    };
    const graphs = [...series, ...(overlay ? [overlay] : [])].map((shown, color): Trace => {
      const own = this.sceneOf(shown.mesh);
      // An overlay may cover less than the view.
      const { layer } = shown === overlay ? { layer: itself(shown.mesh) } : own.patch(view);
      const line =
        shown.quantity.field.role === 'reference' && shown.quantity.field !== quantity.field ? 'dashed' : undefined;
      return { name: shown.name, color, line, lines: trace(shown, layer) };
    });
    const sparse = mesh.abscissa !== undefined && vertexCount(mesh) <= 24;
    const nodes = (settings.mesh || sparse) && quantity.field.location === 'point' ? series : [];
    const dots = nodes.flatMap((shown, color): Trace[] => {
      if (shown.quantity.field !== quantity.field) return [];
      const [first, last] = [viewport.corner[0] === 0, viewport.corner[0] + viewport.size >= 1];
      const all = trace(shown, itself(mesh)).flat();
      const inside = all.filter(([x]) => (x > 0 || first) && (x < 1 || last));
      return inside.length * markerSpacing > width ? [] : [{ name: '', color, line: 'none', lines: [inside] }];
    });

    const values = (): Float64Array => Float64Array.from(graphs.flatMap(({ lines }) => lines.flat().map(([, y]) => y)));
    const inView = settings.fit && (viewport.size < 1 || subject.moving) ? extentOf(values()) : undefined;
    const scale = subject.scale(inView);
    const typed = settings.lower !== undefined && settings.upper !== undefined;
    const axis = (this.axis = padded(scale, typed ? 0 : undefined));
    const key = legend(graphs.length > 1 ? graphs : [], width);
    const { frame, height } = frameIn({ ...room, height: room.height - key.height }, undefined);
    key.element.setAttribute('transform', `translate(${frame.left} ${height})`);
    const name = series.length > 1 ? quantity.field.name : subject.name;
    const whole = sparse && mesh.points.every(Number.isInteger);
    const remark = settings.mesh && nodes.length > 0 && dots.length === 0 ? 'zoom in to see the nodes' : '';
    const parts = [
      horizontalAxis(frame, axisName(subject, 0), { lower: across[0], upper: across[1], whole }, remark),
      verticalAxis(frame, showsSize(subject, scale) ? `|${name}|` : name, axis, true),
      outline(frame),
      curves(
        frame,
        [...graphs, ...dots].map((graph) => ({ ...graph, lines: graph.lines.flatMap((line) => placed(line, axis)) })),
      ),
      key.element,
    ];
    return { frame, height: height + key.height, parts, scale, inView };
  }

  read(subject: Subject, viewport: Viewport, at: Pair): Reading | undefined {
    const { series, overlay, mesh } = subject;
    const view = this.visible(subject, viewport);
    const width = view.upper[0] - view.lower[0];
    let point = pointIn(view, at);
    // Between the values of a history or the layers of a patch there are none.
    if (mesh.abscissa)
      point = [mesh.points.reduce((a, b) => (Math.abs(b - point[0]) < Math.abs(a - point[0]) ? b : a))];
    const values = [...(overlay ? [overlay] : []), ...series].flatMap(({ name, mesh, quantity }) => {
      const value = this.sceneOf(mesh).valueAt(quantity, subject.frame, point);
      return value === undefined ? [] : { name, value };
    });
    if (values.length === 0) return undefined;
    const heights = values.map(({ value }) => fractionOf(this.axis, value)).filter((y) => y >= 0 && y <= 1);
    const [height = at[1]] = heights.sort((a, b) => Math.abs(a - at[1]) - Math.abs(b - at[1]));
    const x = Math.min(1, Math.max(0, (point[0] - view.lower[0]) / width));
    return { point, axes: [{ axis: 0, width }], values, at: [x, height] };
  }
}

/** In fractions of the axis. A log axis has no place for zero, so the line breaks there. */
function placed(line: readonly Pair[], axis: Axis): Pair[][] {
  const lines: Pair[][] = [[]];
  for (const [x, value] of line) {
    const y = fractionOf(axis, value);
    if (Number.isFinite(y)) lines[lines.length - 1].push([x, Math.min(1e3, Math.max(-1e3, y))]);
    else lines.push([]);
  }
  return lines.filter(({ length }) => length > 0);
}
