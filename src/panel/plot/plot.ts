import type { Box } from '../../../solver/mesh/mesh.js';
import type { Field, FieldMesh, Run } from '../../../solver/run/result.js';
import { fill, html, iconButton, svg } from '../dom.js';
import { formatCoordinate, formatScalar } from '../format.js';
import { colorBar, horizontalAxis, outline, verticalAxis } from './axes.js';
import { fractionOf } from './axis.js';
import { type Chosen, Chooser } from './chooser.js';
import { colorScale, phaseScale } from './colors.js';
import { steer } from './gestures.js';
import { curves } from './graph.js';
import { type Aspect, type Size, frameIn, place } from './layout.js';
import { Line } from './line.js';
import { Picture, type Subject } from './picture.js';
import { type Save, saveButton } from './png.js';
import { type Quantity, type Range, labelOf, rangeOf } from './quantity.js';
import { Scene } from './scene.js';
import type { Pair, View, Viewport } from './viewport.js';

export interface Surroundings {
  viewportOf(region: string): Viewport;
  /** The plot's aspect may have changed. */
  reshaped(): void;
  /** The user clicked in the domain without dragging, or pressed Enter at the probe. In 3D the point has three coordinates. */
  picked?(point: readonly number[]): void;
  /** Another box is in view; see `Plot.visible`. It is called at most once for each frame on the screen. */
  viewed?(box: Box): void;
  /** The user changed `Plot.choices`, other than by pan and zoom. */
  chose?(): void;
  /** Takes the picture from "Save as PNG". Without it, the browser downloads the file. */
  readonly save?: Save;
}

/** A field on a mesh of its own, of the plot's dimension. Its `mesh` index is not read. */
export interface Overlay {
  readonly mesh: FieldMesh;
  readonly field: Field;
}

/** What the user chose, as plain JSON. What is missing or unknown takes its default. */
export interface Choices extends Chosen {
  readonly view?: View;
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
  private fixed?: Range;
  private overlaid?: { readonly field: Field; readonly scene: Scene; subject?: Subject };
  private above?: Picture;
  private announced = '';
  private wanted?: View;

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
      surroundings.chose?.();
    });
    this.tools.append(
      saveButton(
        () => ({
          title: this.subject ? labelOf(this.subject.quantity) : '',
          drawing: this.drawing,
          canvases: [...this.area.querySelectorAll('canvas')],
        }),
        surroundings.save,
      ),
    );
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
      pick: (at) => {
        const { scene, viewport, quantity } = this;
        if (!scene || !viewport || !quantity) return;
        const point = this.views(scene, viewport).map(([from, to], axis) => from + at[axis] * (to - from));
        if (scene.valueAt(quantity, this.frame, point) !== undefined) surroundings.picked?.(scene.inSpace(point));
      },
    });
    // Only a user of the keyboard hears each value.
    this.area.addEventListener('focus', () => (this.readout.ariaLive = 'polite'));
    this.area.addEventListener('blur', () => (this.readout.ariaLive = 'off'));
  }

  get aspect(): Aspect {
    return this.scene?.aspect;
  }

  /** The field that is shown, with its component and part. */
  get quantity(): Quantity | undefined {
    return this.chooser.quantity;
  }

  /** The box in view, with all coordinates of the mesh. That of a slice is flat across it. */
  get visible(): Box | undefined {
    const { scene, viewport } = this;
    if (!scene || !viewport) return undefined;
    const [lower, upper] = [0, 1].map((end) => scene.inSpace(this.views(scene, viewport).map((view) => view[end])));
    return { lower, upper };
  }

  /** The plot's own range over all frames, whatever `fixRange` was given. */
  get range(): Range | undefined {
    const { quantity } = this;
    if (!quantity) return undefined;
    const known = this.measured?.quantity;
    if (known?.field !== quantity.field || known.component !== quantity.component || known.part !== quantity.part) {
      this.measured = { quantity, range: rangeOf(quantity) };
    }
    return this.measured?.range;
  }

  /** They may be set before there is a run. */
  get choices(): Choices {
    return { ...this.chooser.chosen, view: this.wanted ?? this.viewport?.view };
  }

  set choices(choices: Choices) {
    this.chooser.chosen = choices;
    this.wanted = choices.view;
    this.choose();
    this.redraw();
  }

  /** Shows the first field of this name, and of this role if one is given. Says whether the run has one. */
  showField(name: string, role?: Field['role']): boolean {
    const index =
      this.run?.fields.findIndex((field) => field.name === name && field.role === (role ?? field.role)) ?? -1;
    if (index < 0) return false;
    this.chooser.pick(index);
    this.choose();
    this.redraw();
    return true;
  }

  /** Makes the colors, or the vertical axis in 1D, cover this range; without one, the plot's own again. */
  fixRange(range: Range | undefined): void {
    this.fixed = range;
    this.subject = undefined;
    this.redraw();
  }

  /**
   * Lays a field over the plot, in its colors and with its component and part, and lets the probe read it.
   * It stays until it is replaced, or taken away by passing nothing, or `show` is called.
   */
  overlay(overlay: Overlay | undefined): void {
    this.overlaid = overlay && {
      field: overlay.field,
      scene: new Scene(overlay.mesh, { ...this.chooser.plane, fraction: 0.5 }),
    };
    this.redraw();
  }

  /** Shows the same run with more frames. Pass the same meshes and earlier frames, and no work is done twice. */
  extend(run: Run): void {
    this.chooser.show((this.run = run));
    this.choose();
    this.redraw();
  }

  addTool(tool: HTMLElement): void {
    this.tools.append(tool);
  }

  show(run: Run | undefined): void {
    this.run = run;
    this.scene = this.measured = this.overlaid = undefined;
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
    if (this.wanted && this.viewport) [this.viewport.view, this.wanted] = [this.wanted, undefined];
    this.chooser.showLevel(
      level === undefined ? level : `${coordinates[plane.normal]} = ${formatCoordinate(level, depth / 10)}`,
    );
  }

  /** The range takes a pass over all frames, so it is kept while the quantity stays. */
  private measure(scene: Scene, quantity: Quantity): Subject {
    const whole = this.fixed ?? this.range;
    const range = this.fitted && !this.fixed ? rangeOf(quantity, this.frame) : whole;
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
    place(this.area, frame);
    place(this.drawing, { left: 0, top: 0, width: room.width, height });

    const [across, up] = this.views(scene, viewport);
    const { cells } = scene;
    const { overlaid } = this;
    if (overlaid && overlaid.subject?.scale !== subject.scale)
      overlaid.subject = { ...subject, scene: overlaid.scene, quantity: { ...quantity, field: overlaid.field } };
    const over = overlaid?.subject;
    if (this.above) this.above.canvas.hidden = true;
    const parts = [
      horizontalAxis(
        frame,
        axisName(scene, 0),
        { lower: across[0], upper: across[1] },
        scene.toScale ? '' : 'not to scale',
      ),
    ];
    let trouble = range ? undefined : 'This field has no finite values.';
    if (cells instanceof Line) {
      const traces = [subject, over].flatMap((shown) => {
        if (!(shown?.scene.cells instanceof Line)) return [];
        const values = shown.scene.values(shown.quantity, this.frame);
        const lines = shown.scene.cells.trace(values, shown.quantity.field.location, across, 4 * frame.width);
        return { name: '', lines: lines.map((line) => line.map(([x, y]): Pair => [x, fractionOf(this.lineRange, y)])) };
      });
      parts.push(verticalAxis(frame, labelOf(quantity), this.lineRange, true), curves(frame, traces));
    } else {
      parts.push(verticalAxis(frame, axisName(scene, 1), { lower: up[0], upper: up[1] }, false));
      if (range) parts.push(colorBar(frame, subject.scale, `colors-${this.role}`));
      const visible = { lower: [across[0], up[0]], upper: [across[1], up[1]] };
      trouble ??= this.picture.draw(subject, cells, this.frame, visible, frame);
      if (over && !trouble && !(over.scene.cells instanceof Line)) {
        this.picture.canvas.after((this.above ??= new Picture(() => this.redraw())).canvas);
        this.above.canvas.hidden = Boolean(this.above.draw(over, over.scene.cells, this.frame, visible, frame));
      }
    }
    fill(this.drawing, [...parts, outline(frame)]);
    this.picture.canvas.hidden = cells instanceof Line || trouble !== undefined;
    this.notice.textContent = trouble ?? '';
    this.notice.hidden = !trouble;
    this.whole.disabled = viewport.size === 1;
    this.area.classList.toggle('zoomed', viewport.size < 1);
    this.area.ariaLabel = `Plot of ${labelOf(quantity)}. ${help}`;
    this.read();
    const { visible, announced } = this;
    this.announced = JSON.stringify(visible);
    if (visible && this.announced !== announced) this.surroundings.viewed?.(visible);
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
    const over = this.overlaid?.subject;
    const point = probed && views.map(([from, to], axis) => Math.min(to, from + probed[axis] * (to - from)));
    const value =
      point && (over?.scene.valueAt(over.quantity, this.frame, point) ?? scene.valueAt(quantity, this.frame, point));

    this.marker.hidden = value === undefined;
    if (probed && point && value !== undefined) {
      const height = point.length === 1 && Number.isFinite(value) ? fractionOf(this.lineRange, value) : probed[1];
      Object.assign(this.marker.style, { left: `${100 * probed[0]}%`, bottom: `${100 * height}%` });
      const where = point.map((at, k) => `${axisName(scene, k)} = ${formatCoordinate(at, views[k][1] - views[k][0])}`);
      fill(this.readout, [
        html('strong', {}, [`${name} = ${formatScalar(value, digits + 1)}`]),
        ` at ${where.join(', ')}`,
      ]);
    } else {
      const [lower, upper] = [range?.lower, range?.upper].map((end) => formatScalar(end ?? NaN, digits));
      const extent = range && (lower === upper ? `${name} = ${lower}` : `${lower} ≤ ${name} ≤ ${upper}`);
      const when = extent && !this.fitted && quantity.field.frames.length > 1 ? `${extent} over all frames` : extent;
      fill(this.readout, [[when, quantity.field.caption].filter(Boolean).join(' · ')]);
    }
  }
}
