import { type Box, boundingBox } from '../../../solver/mesh/mesh.js';
import type { Picture } from '../../../solver/run/preview/preview.js';
import { counted } from '../../../solver/problem/words.js';
import { fill, html, iconButton, svg } from '../dom.js';
import { formatCoordinate } from '../format.js';
import { horizontalAxis, outline, verticalAxis } from '../plot/axes.js';
import { steer } from '../plot/gestures.js';
import { type Aspect, drawnAspect, frameIn, place, type Rectangle, type Size } from '../plot/layout.js';
import { type Save, saveButton } from '../plot/png.js';
import { type Pair, usualTurn, Viewport } from '../plot/viewport.js';
import { type Label, Painter, type Projection } from './painter.js';

/** The pixels around the domain that are left for the names of its sides. */
const padding = [56, 30];

/** The domain with its mesh, its sides by name, and its regions. It pans and zooms, and in 3D turns. */
export class SketchView {
  private picture?: Picture;
  private painter?: Painter;
  private box: Box = { lower: [0], upper: [1] };
  private views: Pair[] = [];
  private room?: Size;
  private lit?: number;
  private probed?: Pair;
  private scheduled = false;

  private readonly viewport = new Viewport(() => this.redraw());
  private readonly canvas = html('canvas');
  private readonly drawing = svg('svg', { class: 'drawing', 'aria-hidden': 'true' });
  private readonly area = html('div', { class: 'area', tabindex: 0, role: 'application' }, [this.canvas]);
  private readonly whole = iconButton('fit', 'Show all', () => this.viewport.reset());
  private readonly readout = html('span', { class: 'readout' });
  private readonly legend = html('ul', { class: 'parts', 'aria-label': 'Sides and regions' });
  readonly element: HTMLElement;

  constructor(save?: Save) {
    const sheet = { title: 'domain', drawing: this.drawing, canvases: [this.canvas] };
    this.element = html('figure', { class: 'sketch' }, [
      html('div', { class: 'toolbar' }, [
        this.readout,
        html('span', { class: 'tools' }, [this.whole, saveButton(() => sheet, save)]),
      ]),
      html('div', { class: 'stage' }, [this.drawing, this.area]),
      this.legend,
    ]);
    steer(this.area, {
      viewport: () => this.viewport,
      kind: () => (this.isSolid ? 'space' : 'line'),
      probe: (at) => {
        this.probed = at;
        this.read();
      },
      pick: () => undefined,
    });
    // A canvas does not follow the theme by itself.
    new MutationObserver(() => this.redraw()).observe(document.documentElement, { attributeFilter: ['style'] });
  }

  get aspect(): Aspect {
    const [width, height] = this.extents;
    return this.isSolid ? 1.2 : height === undefined ? undefined : drawnAspect(width, height);
  }

  show(picture: Picture): void {
    const { sides, regions, dimension } = picture.sketch;
    const box = boundingBox(picture.sketch);
    if (JSON.stringify(box) !== JSON.stringify(this.box)) this.viewport.reset();
    [this.picture, this.painter, this.box, this.lit] = [picture, new Painter(picture.sketch), box, undefined];
    const entries = [...sides, ...regions].map(({ name, members }, part) => {
      const kind = part < sides.length ? 'side' : 'region';
      const isEmpty = members.length === 0 && (kind === 'side' || (dimension < 3 && picture.sketch.faces.length > 0));
      const entry = html('li', { class: `series-${part % 8}`, tabindex: 0, title: `The ${kind} ${name}` }, [
        html('span', { class: `swatch ${kind}` }),
        name,
        isEmpty && html('span', { class: 'caption' }, ['(empty)']),
      ]);
      for (const type of ['pointerenter', 'focus']) entry.addEventListener(type, () => this.light(part));
      for (const type of ['pointerleave', 'blur']) entry.addEventListener(type, () => this.light(undefined));
      return entry;
    });
    fill(this.legend, entries);
    this.area.ariaLabel = `The domain. ${this.isSolid ? 'W, A, S and D turn' : 'Arrow keys read coordinates'}, plus and minus zoom, 0 shows all.`;
    this.redraw();
  }

  resize(room: Size): void {
    this.room = room;
    this.redraw();
  }

  private get isSolid(): boolean {
    return this.box.lower.length === 3;
  }

  private get extents(): number[] {
    return this.box.lower.map((x, axis) => this.box.upper[axis] - x);
  }

  private light(part: number | undefined): void {
    this.lit = part;
    this.redraw();
  }

  private redraw(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    requestAnimationFrame(() => {
      this.scheduled = false;
      this.draw();
    });
  }

  /** The frame, and along each axis the share of it that the domain fills. */
  private frame(room: Size): { frame: Rectangle; height: number; shares: number[] } {
    const { aspect, isSolid } = this;
    // There is no color bar to make room for.
    const outer = frameIn(room, aspect);
    const [across, below] = [room.width - outer.frame.left - 16, outer.height - outer.frame.height];
    if (isSolid) {
      const height = Math.max(200, Math.min(room.height - 60, room.width));
      return { frame: { left: 0, top: 0, width: room.width, height }, height, shares: [] };
    }
    const most = [across - 2 * padding[0], Math.max(150, room.height - 50 - below) - 2 * padding[1]];
    const width = Math.round(Math.max(20, aspect ? Math.min(most[0], most[1] * aspect) : most[0]));
    const inner = [width, aspect ? Math.round(width / aspect) : 30];
    const frame = { ...outer.frame, width: inner[0] + 2 * padding[0], height: inner[1] + 2 * padding[1] };
    return { frame, height: frame.height + below, shares: [inner[0] / frame.width, inner[1] / frame.height] };
  }

  private projection({ width, height }: Size): Projection {
    const { box, views } = this;
    if (!this.isSolid) {
      const [[left, right], [bottom, top] = [-1, 1]] = views;
      const [across, up] = [width / (right - left), height / (top - bottom)];
      return (at, w) =>
        w ? [(at[0] - left) * across, (top - (at[1] ?? 0)) * up, 0] : [at[0] / across, -(at[1] ?? 0) / up, 0];
    }
    const {
      turn: [a, e],
      corner,
      size,
    } = this.viewport;
    const { sin, cos } = Math;
    const rows = [
      [-sin(a), cos(a), 0],
      [sin(e) * cos(a), sin(e) * sin(a), -cos(e)],
      [cos(e) * cos(a), cos(e) * sin(a), sin(e)],
    ];
    const center = box.lower.map((x, axis) => (x + box.upper[axis]) / 2);
    const reach = (row: number[]): number =>
      row.reduce((sum, entry, axis) => sum + Math.abs(entry) * this.extents[axis], 0);
    const scale = 0.88 * Math.min(width / reach(rows[0]), height / reach(rows[1]));
    return (at, w) => {
      const [x, y, z] = rows.map((row) =>
        row.reduce((sum, entry, axis) => sum + entry * (at[axis] - w * center[axis]), 0),
      );
      if (!w) return [x, y, z];
      return [
        (width * (0.5 - corner[0]) + scale * x) / size,
        (height * (corner[1] + size - 0.5) + scale * y) / size,
        z,
      ];
    };
  }

  private draw(): void {
    const { picture, painter, room, canvas, box, extents } = this;
    const pen = canvas.getContext('2d');
    if (!picture || !painter || !room || !pen) return;
    const { frame, height, shares } = this.frame(room);
    this.views = extents.slice(0, shares.length).map((extent, axis) => {
      const margin = (extent * (1 / shares[axis] - 1)) / 2;
      return this.viewport.stretch(axis, box.lower[axis] - margin, box.upper[axis] + margin);
    });
    place(this.area, frame);
    place(this.drawing, { left: 0, top: 0, width: room.width, height });
    const scale = window.devicePixelRatio;
    Object.assign(canvas, { width: Math.round(scale * frame.width), height: Math.round(scale * frame.height) });
    pen.scale(scale, scale);
    const page = getComputedStyle(document.body);
    const parts = [...this.legend.querySelectorAll('.swatch')].map((swatch) => getComputedStyle(swatch).color);
    const project = this.projection(frame);
    painter.paint(
      pen,
      frame,
      project,
      { text: page.color, page: page.backgroundColor, parts, lit: this.lit },
      picture.meshed,
    );

    pen.font = `12px ${page.fontFamily}`;
    const names = picture.sketch.sides.map(({ name }) => (name.length > 24 ? `${name.slice(0, 23)}…` : name));
    const sizes = names.map((name) => ({ width: Math.ceil(pen.measureText(name).width) + 8, height: 17 }));
    const label = ({ part, left, top }: Label): SVGElement =>
      svg(
        'g',
        { class: `side-name series-${part % 8}`, transform: `translate(${frame.left + left} ${frame.top + top})` },
        [svg('rect', { ...sizes[part], rx: 3 }), svg('text', { x: 4, y: 12.5 }, [names[part]])],
      );
    fill(this.drawing, [...this.axes(frame, project), ...painter.labels(frame, sizes).map(label)]);
    this.whole.disabled = this.viewport.size === 1 && this.viewport.turn === usualTurn;
    this.area.classList.toggle('movable', this.isSolid || this.viewport.size < 1);
    this.read();
  }

  private axes(frame: Rectangle, project: Projection): (SVGElement | undefined)[] {
    if (this.isSolid) {
      return [...'xyz'].flatMap((name, axis) => {
        const [dx, dy] = project(
          [0, 1, 2].map((k) => Number(k === axis)),
          0,
        );
        const [x, y] = [36, frame.height - 36];
        return [
          svg('path', { class: 'rule', d: `M${x} ${y}l${22 * dx} ${22 * dy}` }),
          svg('text', { class: 'name', x: x + 30 * dx - 3, y: y + 30 * dy + 4 }, [name]),
        ];
      });
    }
    const [across, up] = this.views.map(([lower, upper]) => ({ lower, upper }));
    const [width, height] = this.extents;
    const remark = up && this.aspect !== width / height ? 'not to scale' : '';
    return [horizontalAxis(frame, 'x', across, remark), up && verticalAxis(frame, 'y', up, false), outline(frame)];
  }

  private read(): void {
    const { probed, picture, views } = this;
    const counts =
      picture?.counts && `${counted(picture.counts.cells)} cells, ${counted(picture.counts.vertices)} vertices`;
    const dense = this.painter?.isTooDense && 'zoom in to see the cells';
    const place =
      probed &&
      views.map(
        ([from, to], axis) => `${'xy'[axis]} = ${formatCoordinate(from + probed[axis] * (to - from), to - from)}`,
      );
    const text = place?.length
      ? place.join(', ')
      : [picture?.meshed ? counts : 'No mesh yet', dense].filter(Boolean).join(' · ');
    this.readout.textContent = text;
  }
}
