import type { Field, Run } from '../../../solver/run/result.js';
import { fill, html, iconButton, svg } from '../dom.js';
import { formatCoordinate, formatScalar } from '../format.js';
import { colorBar, curve, horizontalAxis, outline, verticalAxis } from './axes.js';
import { Chooser } from './chooser.js';
import { colorScale, fractionOf, phaseScale } from './colors.js';
import { steer } from './gestures.js';
import { type Aspect, type Rectangle, type Size, frameIn } from './layout.js';
import { Line } from './line.js';
import { Picture, type Subject } from './picture.js';
import { type Quantity, type Range, labelOf, rangeOf } from './quantity.js';
import { Scene } from './scene.js';
import type { Pair, Viewport } from './viewport.js';

export interface Surroundings {
  viewportOf(region: string): Viewport;
  /** The plot's aspect may have changed. */
  reshaped(): void;
}

const coordinates = ['x', 'y', 'z'];
const help = 'Arrow keys read values, plus and minus zoom, 0 shows all.';

function axisName({ mesh, axes }: Scene, k: number): string {
  return mesh.abscissa ?? coordinates[axes[k]];
}

/** One field with its controls, axes, color bar and the value under the pointer. */
export class Plot {
  private run?: Run;
  private scene?: Scene;
  private measured?: { readonly quantity: Quantity; readonly range?: Range };
  private subject?: Subject;
  private room?: Size;
  private frame = 0;
  private fitted = false;
  private probed?: Pair;
  private scheduled = false;

  private readonly chooser: Chooser;
  private readonly picture = new Picture(() => this.redraw());
  private readonly drawing = svg('svg', { class: 'drawing', 'aria-hidden': 'true' });
  private readonly notice = html('p', { class: 'notice' });
  private readonly marker = html('div', { class: 'marker', hidden: '' });
  private readonly area = html('div', { class: 'area', tabindex: 0, role: 'application' }, [
    this.picture.canvas,
    this.notice,
    this.marker,
  ]);
  private readonly whole = iconButton('fit', 'Show all', () => this.viewport?.reset());
  private readonly tools = html('span', { class: 'tools' }, [this.whole]);
  private readonly readout = html('figcaption', { class: 'readout' });
  readonly element: HTMLElement;

  constructor(
    private readonly role: Field['role'],
    private readonly surroundings: Surroundings,
  ) {
    this.chooser = new Chooser(role, () => {
      this.choose();
      surroundings.reshaped();
    });
    this.element = html('figure', { class: 'plot' }, [
      html('div', { class: 'toolbar' }, [...this.chooser.controls, this.tools]),
      this.chooser.slicer,
      html('div', { class: 'stage' }, [this.drawing, this.area]),
      this.readout,
    ]);
    steer(this.area, {
      viewport: () => this.viewport,
      probe: (at) => {
        this.probed = at;
        this.read();
      },
    });
    // Only a user of the keyboard hears each value.
    this.area.addEventListener('focus', () => (this.readout.ariaLive = 'polite'));
    this.area.addEventListener('blur', () => (this.readout.ariaLive = 'off'));
  }

  get aspect(): Aspect {
    return this.scene?.aspect;
  }

  addTool(tool: HTMLElement): void {
    this.tools.append(tool);
  }

  show(run: Run | undefined): void {
    this.run = run;
    this.scene = this.measured = undefined;
    this.chooser.show(run);
    this.choose();
  }

  /** With `fitted`, the scale covers this frame alone. */
  showFrame(frame: number, fitted: boolean): void {
    if (fitted || this.fitted) this.subject = undefined;
    [this.frame, this.fitted] = [frame, fitted];
    this.redraw();
  }

  /** Without room, the plot is hidden and does no work. */
  resize(room: Size | undefined): void {
    this.element.hidden = !room;
    this.room = room && { ...room, height: room.height - this.chooser.slicer.offsetHeight };
    this.redraw();
  }

  redraw(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    requestAnimationFrame(() => {
      this.scheduled = false;
      this.draw();
    });
  }

  private get viewport(): Viewport | undefined {
    return (
      this.scene &&
      this.surroundings.viewportOf(JSON.stringify([axisName(this.scene, 0), this.scene.axes, this.scene.box]))
    );
  }

  private choose(): void {
    const { quantity, plane } = this.chooser;
    this.subject = undefined;
    if (!quantity || !this.run) return;
    const mesh = this.run.meshes[quantity.field.mesh];
    const old = this.scene;
    const same = old?.mesh === mesh && old.plane.normal === plane.normal && old.plane.fraction === plane.fraction;
    const { level, depth } = (this.scene = same ? old : new Scene(mesh, plane));
    this.chooser.showLevel(
      level === undefined ? level : `${coordinates[plane.normal]} = ${formatCoordinate(level, depth / 10)}`,
    );
  }

  /** The range takes a pass over all frames, so it is kept while the quantity stays. */
  private measure(scene: Scene, quantity: Quantity): Subject {
    const known = this.measured?.quantity;
    if (known?.field !== quantity.field || known.component !== quantity.component || known.part !== quantity.part) {
      this.measured = { quantity, range: rangeOf(quantity) };
    }
    const whole = this.measured?.range;
    const range = this.fitted ? rangeOf(quantity, this.frame) : whole;
    const scale = quantity.part === 'phase' ? phaseScale : colorScale(range ?? { lower: 0, upper: 0 }, whole);
    return { scene, quantity, range, scale };
  }

  private draw(): void {
    const { scene, room, viewport } = this;
    const { quantity } = this.chooser;
    if (!scene || !room || !viewport || !quantity) return;
    const subject = (this.subject ??= this.measure(scene, quantity));
    const { range } = subject;
    const { frame, height } = frameIn(room, scene.aspect);
    this.place(frame, room.width, height);

    const [across, up] = this.views(scene, viewport);
    const { cells } = scene;
    const parts = [horizontalAxis(frame, axisName(scene, 0), across, scene.toScale ? '' : 'not to scale')];
    let trouble = range ? undefined : 'This field has no finite values.';
    if (cells instanceof Line) {
      const values = scene.values(quantity, this.frame);
      const lines = cells.trace(values, quantity.field.location, across, 2 * frame.width * window.devicePixelRatio);
      parts.push(verticalAxis(frame, labelOf(quantity), this.lineRange, true), curve(frame, lines, this.lineRange));
    } else {
      parts.push(verticalAxis(frame, axisName(scene, 1), { lower: up[0], upper: up[1] }, false));
      if (range) parts.push(colorBar(frame, subject.scale, `colors-${this.role}`));
      trouble ??= this.picture.draw(subject, cells, this.frame, viewport, frame);
    }
    fill(this.drawing, [...parts, outline(frame)]);
    this.picture.canvas.hidden = cells instanceof Line || trouble !== undefined;
    this.notice.textContent = trouble ?? '';
    this.notice.hidden = !trouble;
    this.whole.disabled = viewport.size === 1;
    this.area.classList.toggle('zoomed', viewport.size < 1);
    this.area.ariaLabel = `Plot of ${labelOf(quantity)}. ${help}`;
    this.read();
  }

  private place({ left, top, width, height }: Rectangle, outerWidth: number, outerHeight: number): void {
    const px = (length: number): string => `${length}px`;
    Object.assign(this.area.style, { left: px(left), top: px(top), width: px(width), height: px(height) });
    Object.assign(this.drawing.style, { width: px(outerWidth), height: px(outerHeight) });
  }

  private views({ box }: Scene, viewport: Viewport): Pair[] {
    return box.lower.map((lower, axis) => viewport.stretch(axis, lower, box.upper[axis]));
  }

  /** A graph keeps clear of its frame. */
  private get lineRange(): Range {
    const { lower, upper } = this.subject?.range ?? { lower: 0, upper: 0 };
    const margin = (upper - lower) / 16;
    return { lower: lower - margin, upper: upper + margin };
  }

  /** Shows the value at the probe, or else the range. */
  private read(): void {
    const { subject, viewport, probed } = this;
    if (!subject || !viewport) return;
    const { scene, quantity, range } = subject;
    const name = labelOf(quantity);
    const spread =
      range && range.upper > range.lower ? Math.max(-range.lower, range.upper) / (range.upper - range.lower) : 1;
    const digits = Math.min(15, 4 + Math.max(0, Math.floor(Math.log10(spread))));
    const views = this.views(scene, viewport);
    const point = probed && views.map(([from, to], axis) => Math.min(to, from + probed[axis] * (to - from)));
    const value = point && scene.valueAt(quantity, this.frame, point);

    this.marker.hidden = value === undefined;
    if (probed && point && value !== undefined) {
      const height = point.length === 1 && Number.isFinite(value) ? fractionOf(this.lineRange, value) : probed[1];
      Object.assign(this.marker.style, { left: `${100 * probed[0]}%`, bottom: `${100 * height}%` });
      const place = point.map((at, k) => `${axisName(scene, k)} = ${formatCoordinate(at, views[k][1] - views[k][0])}`);
      fill(this.readout, [
        html('strong', {}, [`${name} = ${formatScalar(value, digits + 1)}`]),
        ` at ${place.join(', ')}`,
      ]);
    } else {
      const [lower, upper] = [range?.lower, range?.upper].map((end) => formatScalar(end ?? NaN, digits));
      const extent = range && (lower === upper ? `${name} = ${lower}` : `${lower} ≤ ${name} ≤ ${upper}`);
      const when = extent && !this.fitted && quantity.field.frames.length > 1 ? `${extent} over all frames` : extent;
      fill(this.readout, [[when, quantity.field.caption].filter(Boolean).join(' · ')]);
    }
  }
}
