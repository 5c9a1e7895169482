import type { Box } from '../../../solver/mesh/mesh.js';
import type { Field, Run } from '../../../solver/run/result.js';
import { fill, html, iconButton, svg } from '../dom.js';
import { formatScalar } from '../format.js';
import { type Chosen, Chooser } from './chooser.js';
import { Controls, isFlat, isInSpace, levelText } from './controls.js';
import { CutChart } from './cut-chart.js';
import { extentOver } from './extent.js';
import { FlatView } from './flat-view.js';
import { steer } from './gestures.js';
import { type Aspect, type Size, place } from './layout.js';
import { LineView } from './line-view.js';
import { Picture } from './picture.js';
import { type Save, saveButton } from './png.js';
import type { Quantity, Range } from './quantity.js';
import { rangeText, readingText } from './readout.js';
import { type Settings, validSettings } from './settings.js';
import { SpaceView } from './space-view.js';
import { type Overlay, type Subject, Subjects } from './subject.js';
import type { Drawn, Reading, View as Drawer } from './view.js';
import { type Pair, type View, type Viewport, usualTurn } from './viewport.js';

export type { Overlay };

export interface Surroundings {
  viewportOf(region: string): Viewport;
  /** The plot's aspect may have changed. */
  reshaped(): void;
  /** The user clicked in the domain without dragging, or pressed Enter at the probe. In 3D the point has three coordinates. */
  picked?(point: readonly number[]): void;
  /** Another box is in view; see `Plot.visible`. It is called at most once for each frame on the screen. */
  viewed?(box: Box): void;
  /** The user changed `Plot.choices`, other than by pan, zoom and turn. */
  chose?(): void;
  /** Takes the picture from "Save as PNG". Without it, the browser downloads the file. */
  readonly save?: Save;
}

/** What the user chose, as plain JSON. What is missing or unknown takes its default. */
export interface Choices extends Chosen, Settings {
  readonly view?: View;
  readonly turn?: Pair;
}

const help = 'Arrow keys read values, plus and minus zoom, 0 shows all.';
const slicerHeight = 32;
/** The plot gives up this much, and the rest of the cut's chart pushes down what follows. */
const roomForCut = 130;
let plots = 0;

/** One field with its controls, axes, color bar and the value under the pointer. */
export class Plot {
  private run?: Run;
  private room?: Size;
  private frame = 0;
  private fitted = false;
  private fixed?: Range;
  private overlaid?: Overlay;
  private wanted: Pick<Choices, 'view' | 'turn'> = {};
  private known?: Subject;
  private drawn?: Drawn;
  private probed?: Pair;
  private announced = '';
  private scheduled = false;
  private cutChart?: CutChart;

  private readonly id = `colors-${plots++}`;
  private readonly subjects = new Subjects();
  private readonly views = { line: new LineView(), flat: new FlatView(this.id), space: new SpaceView(this.id) };
  private readonly chooser: Chooser;
  private readonly controls = new Controls(() => this.chose());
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
  private readonly tools = html('span', { class: 'tools' }, [this.whole, this.controls.toggle]);
  private readonly readout = html('figcaption', { class: 'readout' });
  readonly element: HTMLElement;

  constructor(
    role: Field['role'],
    private readonly surroundings: Surroundings,
  ) {
    const { controls } = this;
    // The ends of a scale suit one quantity, and its kind one field.
    this.chooser = new Chooser(role, (otherField) =>
      controls.change({ lower: undefined, upper: undefined, ...(otherField && { scale: undefined }) }),
    );
    const sheet = { drawing: this.drawing, canvases: [this.picture.canvas] };
    this.tools.append(saveButton(() => ({ ...sheet, title: this.title }), surroundings.save));
    this.element = html('figure', { class: 'plot' }, [
      html('div', { class: 'toolbar' }, [...this.chooser.controls, this.tools]),
      controls.drawer,
      controls.slicer,
      html('div', { class: 'stage' }, [this.drawing, this.area]),
      this.readout,
    ]);
    steer(this.area, {
      viewport: () => this.viewport,
      kind: () =>
        this.subject && isInSpace(this.subject) ? 'space' : this.subject && isFlat(this.subject) ? 'flat' : 'line',
      cut: () => controls.settings.cut,
      setCut: (cut) => controls.change({ cut }),
      probe: (at) => this.probe(at),
      pick: (at) => {
        const reading = this.readingAt(at);
        if (reading) surroundings.picked?.(reading.point);
      },
    });
    // Only a user of the keyboard hears each value.
    this.area.addEventListener('focus', () => (this.readout.ariaLive = 'polite'));
    this.area.addEventListener('blur', () => (this.readout.ariaLive = 'off'));
    // Lines on the canvas have the theme's color.
    new MutationObserver(() => this.redraw()).observe(document.documentElement, { attributeFilter: ['style'] });
  }

  get aspect(): Aspect {
    const { subject } = this;
    return subject && this.drawerOf(subject).aspect(subject);
  }

  /** The field that is shown, with its component and part; of several graphs, the first. */
  get quantity(): Quantity | undefined {
    return this.chooser.quantities[0];
  }

  /** The box in view, with all coordinates of the mesh. That of a flat slice has no depth; in space it is the whole. */
  get visible(): Box | undefined {
    const { subject, viewport } = this;
    return subject && viewport && this.drawerOf(subject).visible(subject, viewport);
  }

  /** The plot's own range over all frames, whatever `fixRange` was given. */
  get range(): Range | undefined {
    const { run } = this;
    const extents = this.chooser.quantities.flatMap(
      (one) => (run && extentOver(run.meshes[one.field.mesh], one)) ?? [],
    );
    if (extents.length === 0) return undefined;
    return {
      lower: Math.min(...extents.map(({ lower }) => lower)),
      upper: Math.max(...extents.map(({ upper }) => upper)),
    };
  }

  /** They may be set before there is a run. */
  get choices(): Choices {
    const { view, turn } = this.viewport ?? this.wanted;
    return { ...this.chooser.chosen, ...this.controls.settings, view, turn };
  }

  set choices(choices: Choices) {
    this.chooser.chosen = choices;
    this.controls.settings = validSettings(choices);
    this.wanted = { view: choices.view, turn: choices.turn };
    this.refresh();
  }

  /** Shows the first field of this name, and of this role if one is given. Says whether the run has one. */
  showField(name: string, role?: Field['role']): boolean {
    const fields = this.run?.fields ?? [];
    const index = fields.findIndex((field) => field.name === name && field.role === (role ?? field.role));
    if (index < 0) return false;
    if (fields[index] !== this.quantity?.field)
      this.controls.settings = validSettings({
        ...this.controls.settings,
        scale: undefined,
        lower: undefined,
        upper: undefined,
      });
    this.chooser.pick(index);
    this.refresh();
    return true;
  }

  /** Makes the colors, or the vertical axis in 1D, cover this range; without one, the plot's own again. */
  fixRange(range: Range | undefined): void {
    this.fixed = range;
    this.refresh();
  }

  /**
   * Lays a field over a graph or a flat plot, in its colors and with its component and part, and lets the probe read it.
   * Unless the range is fixed, the scale then fits what is in view. The overlay stays until it is replaced, or taken
   * away by passing nothing, or `show` is called.
   */
  overlay(overlay: Overlay | undefined): void {
    this.overlaid = overlay;
    this.refresh();
  }

  /** Shows the same run with more frames. Pass the same meshes and earlier frames, and no work is done twice. */
  extend(run: Run | undefined): void {
    this.chooser.show((this.run = run));
    this.refresh();
  }

  addTool(tool: HTMLElement): void {
    this.tools.append(tool);
  }

  show(run: Run | undefined): void {
    this.overlaid = undefined;
    this.extend(run);
  }

  /** With `fitted`, the scale covers this frame alone. */
  showFrame(frame: number, fitted: boolean): void {
    [this.frame, this.fitted] = [frame, fitted];
    this.refresh();
  }

  /** Without room, the plot is hidden and does no work. */
  resize(room: Size | undefined): void {
    this.element.hidden = !room;
    this.room = room;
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

  private get subject(): Subject | undefined {
    const { run, frame, fitted, fixed, overlaid: overlay } = this;
    if (this.known || !run) return this.known;
    const { quantities } = this.chooser;
    if (quantities.length === 0) return undefined;
    return (this.known = this.subjects.of({
      run,
      quantities,
      settings: this.controls.settings,
      frame,
      fitted,
      fixed,
      overlay,
    }));
  }

  private get viewport(): Viewport | undefined {
    const { subject } = this;
    if (!subject) return undefined;
    const viewport = this.surroundings.viewportOf(this.drawerOf(subject).region(subject));
    const { view, turn } = this.wanted;
    this.wanted = {};
    viewport.inSpace = isInSpace(subject);
    if (Array.isArray(view)) viewport.view = view;
    if (Array.isArray(turn)) viewport.turnTo(turn);
    return viewport;
  }

  private get title(): string {
    const { subject, run } = this;
    if (!subject || !run) return '';
    const { series, quantity, rest, settings, frame } = subject;
    const { field } = quantity;
    const told = rest.dimension === 3 && (settings.sight === 'flat' || settings.sight === 'isosurfaces');
    const time = field.frames.length > 1 && `t = ${formatScalar(run.times[frame], 4)}`;
    const name = series.length > 1 ? field.name : subject.name;
    return [name, told && levelText(subject), time, field.caption].filter(Boolean).join(', ');
  }

  private drawerOf(subject: Subject): Drawer {
    return this.views[isInSpace(subject) ? 'space' : isFlat(subject) ? 'flat' : 'line'];
  }

  private refresh(): void {
    this.known = undefined;
    this.redraw();
  }

  private chose(): void {
    this.refresh();
    if (this.subject) this.controls.show(this.subject);
    this.surroundings.reshaped();
    this.surroundings.chose?.();
  }

  private draw(): void {
    const { room, controls } = this;
    if (!room) return;
    const { subject, viewport } = this;
    if (!subject || !viewport) return;
    const cut = isFlat(subject) ? subject.settings.cut : undefined;
    const taken = (subject.rest.dimension === 3 ? slicerHeight : 0) + (cut ? roomForCut : 0);
    const inner = { ...room, height: room.height - taken };
    const { frame, height, parts, coats, scale } = (this.drawn = this.drawerOf(subject).draw(subject, viewport, inner));
    controls.show(subject, scale);
    place(this.area, frame);
    place(this.drawing, { left: 0, top: 0, width: room.width, height });
    fill(this.drawing, parts);
    const trouble = subject.own ? coats && this.picture.draw(frame, coats) : 'This field has no finite values.';
    this.picture.canvas.hidden = !coats || trouble !== undefined;
    this.notice.textContent = trouble ?? '';
    this.notice.hidden = !trouble;
    this.whole.disabled = viewport.size === 1 && viewport.turn.every((angle, k) => angle === usualTurn[k]);
    this.area.classList.toggle('movable', viewport.size < 1 || isInSpace(subject));
    const more = isInSpace(subject) ? ' W, A, S and D turn.' : isFlat(subject) ? ' C sets the ends of a line cut.' : '';
    this.area.ariaLabel = `Plot of ${subject.name}. ${help}${more}`;

    if (cut) {
      this.cutChart ??= new CutChart((at) => this.probe(at && this.viewport?.inView(at)), this.surroundings.save);
      if (!this.cutChart.element.isConnected) this.element.append(this.cutChart.element);
      this.cutChart.show(subject, this.views.flat.scenes(subject), cut, scale, room.width);
    } else this.cutChart?.element.remove();

    this.probe(this.probed);
    const { visible, announced } = this;
    this.announced = JSON.stringify(visible);
    if (visible && this.announced !== announced) this.surroundings.viewed?.(visible);
  }

  private readingAt(at: Pair): Reading | undefined {
    const { subject, viewport } = this;
    return subject && viewport && this.drawerOf(subject).read(subject, viewport, at);
  }

  /** Shows the value at these fractions of the frame, or else the range. */
  private probe(at: Pair | undefined): void {
    const { subject, drawn } = this;
    this.probed = at;
    if (!subject || !drawn) return;
    const reading = at && this.readingAt(at);
    const [x, y] = reading?.at ?? at ?? [];
    // The keyboard's probe must not get lost outside the domain.
    this.marker.hidden = !reading && !(at && this.area.matches(':focus-visible'));
    if (x !== undefined && y !== undefined)
      Object.assign(this.marker.style, { left: `${100 * x}%`, bottom: `${100 * y}%` });
    fill(this.readout, reading ? readingText(subject, reading, drawn.inView) : [rangeText(subject, drawn.inView)]);
    this.readout.title = reading ? '' : this.readout.textContent;
  }
}
