import { fill, html, svg } from '../dom.js';
import { formatScalar } from '../format.js';
import { horizontalAxis, outline, verticalAxis } from './axes.js';
import { type Axis, fractionOf, padded } from './axis.js';
import { type Look, curves, legend } from './graph.js';
import { type Rectangle, type Size, lineMargins, place } from './layout.js';
import { type Save, saveButton } from './png.js';
import type { Pair } from './viewport.js';

export interface Series extends Look {
  readonly x: ArrayLike<number>;
  /** The line breaks at a value that is not finite, or not positive on a log axis. */
  readonly y: ArrayLike<number>;
}

export interface ChartAxis {
  readonly name: string;
  readonly log?: boolean;
  /** By default, that of the data. */
  readonly range?: Pair;
}

export interface ChartData {
  /** Heads the chart and its picture, and names the file. */
  readonly title?: string;
  readonly x: ChartAxis;
  readonly y: ChartAxis;
  readonly series: readonly Series[];
  /** A vertical rule at this x, such as the time that is shown. */
  readonly cursor?: number;
}

export interface ChartOptions {
  /** The user clicked a point, or pressed Enter at it. */
  picked?(series: number, index: number): void;
  /** The pointer or the keyboard reached a point, or left the chart. */
  pointed?(spot: Spot | undefined): void;
  readonly save?: Save;
}

export interface Spot {
  readonly series: number;
  readonly index: number;
}

function axisOver({ log, range }: ChartAxis, data: readonly ArrayLike<number>[]): Axis {
  if (range) return { lower: range[0], upper: range[1], log };
  let [lower, upper] = [Infinity, -Infinity];
  for (const values of data) {
    for (let k = 0; k < values.length; k++) {
      if (!Number.isFinite(values[k]) || (log && values[k] <= 0)) continue;
      lower = Math.min(lower, values[k]);
      upper = Math.max(upper, values[k]);
    }
  }
  if (lower > upper) return { lower: 0, upper: 0 };
  return { lower: upper - lower > 1e-12 * Math.max(-lower, upper) ? lower : upper, upper, log };
}

/** A line chart of several series, with markers, a legend, and values to read by pointer or keyboard. */
export class Chart {
  private data?: ChartData;
  private size?: Size;
  private frame?: Rectangle;
  /** Where each point of each series is drawn, in fractions of the frame. */
  private places: (Pair | undefined)[][] = [];
  private spot?: Spot;

  private readonly drawing = svg('svg', { class: 'drawing', 'aria-hidden': 'true' });
  private readonly marker = html('div', { class: 'marker', hidden: '' });
  private readonly area = html('div', { class: 'area', tabindex: 0, role: 'application' }, [this.marker]);
  private readonly readout = html('figcaption', { class: 'readout' });
  private readonly tools = html('span', { class: 'tools' });
  readonly element = html('figure', { class: 'chart' }, [
    html('div', { class: 'stage' }, [this.drawing, this.area, this.tools]),
    this.readout,
  ]);

  constructor(private readonly options: ChartOptions = {}) {
    const sheet = (): { title: string; drawing: SVGSVGElement } => ({ title: this.title, drawing: this.drawing });
    this.tools.append(saveButton(sheet, options.save));
    this.area.addEventListener('pointermove', (event) => this.point(this.nearest(event)));
    this.area.addEventListener('pointerleave', () => this.point(undefined));
    this.area.addEventListener('click', (event) => this.pick(this.nearest(event)));
    this.area.addEventListener('keydown', (event) => this.press(event));
    this.area.addEventListener('focus', () => (this.readout.ariaLive = 'polite'));
    this.area.addEventListener('blur', () => {
      this.readout.ariaLive = 'off';
      this.point(undefined);
    });
  }

  /** Puts a button before that for saving. */
  addTool(tool: HTMLElement): void {
    this.tools.prepend(tool);
  }

  show(data: ChartData, size = this.size): void {
    [this.data, this.size] = [data, size];
    // A chart that was taken off the page never heard the pointer leave.
    if (!this.area.matches(':hover, :focus')) this.spot = undefined;
    this.draw();
  }

  /** The size of the whole chart, with its legend and its line of text. Nothing is drawn before it has one. */
  resize(size: Size): void {
    this.size = size;
    this.draw();
  }

  private get title(): string {
    const { data } = this;
    return data?.title ?? (data ? `${data.y.name || data.series[0]?.name} over ${data.x.name}` : '');
  }

  private draw(): void {
    const { data, size } = this;
    if (!data || !size) return;
    const { series, cursor } = data;
    const { left, right, top, bottom } = lineMargins;
    const width = Math.max(40, size.width - left - right);
    const key = legend(series.length > 1 || series[0]?.name !== data.y.name ? series : [], width);
    const frame = (this.frame = {
      left,
      top,
      width,
      height: Math.max(60, size.height - top - bottom - key.height - 26),
    });
    const [xs, ys] = [series.map(({ x }) => x), series.map(({ y }) => y)];
    const marked = series.some(({ markers, line }) => markers || line === 'none');
    const across = padded(axisOver(data.x, xs), marked && !data.x.range ? 1 / 24 : 0);
    const up = padded(axisOver(data.y, ys), data.y.range ? 0 : undefined);
    this.places = series.map(({ x, y }) =>
      Array.from(x, (at, k): Pair | undefined => {
        const shown = Number.isFinite(at + y[k]) && (at > 0 || !data.x.log) && (y[k] > 0 || !data.y.log);
        return shown ? [fractionOf(across, at), fractionOf(up, y[k])] : undefined;
      }),
    );
    const traces = series.map((look, index) => {
      const lines: Pair[][] = [[]];
      for (const at of this.places[index]) {
        if (at) lines[lines.length - 1].push(at);
        else lines.push([]);
      }
      return { ...look, lines: lines.filter(({ length }) => length > 0) };
    });
    const rule = cursor === undefined ? NaN : fractionOf(across, cursor);
    key.element.setAttribute('transform', `translate(${left} ${top + frame.height + bottom})`);
    fill(this.drawing, [
      horizontalAxis(frame, data.x.name, across, ''),
      verticalAxis(frame, data.y.name, up, true),
      rule >= 0 && rule <= 1 && svg('path', { class: 'cursor', d: `M${left + rule * width} ${top}v${frame.height}` }),
      curves(frame, traces),
      outline(frame),
      key.element,
    ]);
    place(this.drawing, { left: 0, top: 0, width: size.width, height: top + frame.height + bottom + key.height });
    place(this.area, frame);
    this.area.ariaLabel = `Chart of ${this.title}. Left and right read values, up and down change the series.`;
    this.read();
  }

  private nearest({ offsetX, offsetY }: MouseEvent): Spot | undefined {
    const { width = 0, height = 0 } = this.frame ?? {};
    let [least, found]: [number, Spot?] = [Infinity];
    this.places.forEach((places, series) =>
      places.forEach((at, index) => {
        // A curve is read along x, so that counts for more.
        const distance = at ? Math.hypot(4 * (at[0] * width - offsetX), (1 - at[1]) * height - offsetY) : Infinity;
        if (distance < least) [least, found] = [distance, { series, index }];
      }),
    );
    return found;
  }

  private press(event: KeyboardEvent): void {
    const count = this.places.length;
    if (count === 0 || event.ctrlKey || event.metaKey || event.altKey) return;
    let { series, index } = this.spot ?? { series: 0, index: 0 };
    const length = this.places[series]?.length ?? 0;
    const stride = this.spot ? Math.ceil(length / (event.shiftKey ? 10 : 100)) : 0;
    if (event.key === 'ArrowRight') index += stride;
    else if (event.key === 'ArrowLeft') index -= stride;
    else if (event.key === 'ArrowDown') series++;
    else if (event.key === 'ArrowUp') series += count - 1;
    else if (event.key === 'Home') index = 0;
    else if (event.key === 'End') index = length;
    else if (event.key === 'Enter') this.pick(this.spot);
    else return;
    event.preventDefault();
    series %= count;
    this.point({ series, index: Math.max(0, Math.min(this.places[series].length - 1, index)) });
  }

  private pick(spot: Spot | undefined): void {
    if (spot) this.options.picked?.(spot.series, spot.index);
  }

  private point(spot: Spot | undefined): void {
    this.spot = spot;
    this.read();
    this.options.pointed?.(spot);
  }

  private read(): void {
    const { data, spot } = this;
    const series = spot && data?.series[spot.series];
    const at = spot && this.places[spot.series]?.[spot.index];
    this.marker.hidden = !at;
    if (at) Object.assign(this.marker.style, { left: `${100 * at[0]}%`, bottom: `${100 * at[1]}%` });
    if (!data || !series || spot.index >= series.x.length) return fill(this.readout, [data?.title]);
    fill(this.readout, [
      html('strong', {}, [`${series.name || data.y.name} = ${formatScalar(series.y[spot.index], 6)}`]),
      ` at ${data.x.name} = ${formatScalar(series.x[spot.index], 6)}`,
    ]);
  }
}
