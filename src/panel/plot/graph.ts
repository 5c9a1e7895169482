/** Curves, markers and their legend, for plots in 1D and for charts. */
import { svg } from '../dom.js';
import { clipped } from './axes.js';
import type { Rectangle } from './layout.js';
import type { Pair } from './viewport.js';

export interface Look {
  /** The user's text. A series without a name stays out of the legend. */
  readonly name: string;
  /** Counts through the theme's colors; by default the series' own number. */
  readonly color?: number;
  readonly line?: 'solid' | 'dashed' | 'none';
  readonly markers?: boolean;
}

export interface Trace extends Look {
  /** Polylines, in fractions of the frame. */
  readonly lines: readonly (readonly Pair[])[];
}

const colors = 8;
const rowHeight = 16;
const sample = 22;
/** Shapes tell series apart where colors do not. */
const markers = [
  'm-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0',
  'm-2.7-2.7h5.4v5.4h-5.4z',
  'm0-3.6l3.4 6h-6.8z',
  'm0-3.7l3.7 3.7l-3.7 3.7l-3.7-3.7z',
];

function seriesClass({ color }: Look, index: number): string {
  return `series-${(color ?? index) % colors}`;
}

function marks(look: Look, index: number, path: string, places: readonly string[], kind: string): SVGElement {
  const number = look.color ?? index;
  const dashed = look.line === 'dashed' || (look.line === undefined && number >= colors);
  const shape = markers[number % markers.length];
  return svg('g', { class: seriesClass(look, index) }, [
    look.line !== 'none' && svg('path', { class: dashed ? `${kind} dashed` : kind, d: path }),
    places.length > 0 && svg('path', { class: 'dots', d: places.map((place) => `M${place}${shape}`).join('') }),
  ]);
}

/** Clipped to the frame. A value with no neighbor gets a marker, since it makes no line. */
export function curves(frame: Rectangle, traces: readonly Trace[]): SVGElement {
  const { width, height } = frame;
  const pixel = ([across, up]: Pair): string => `${(across * width).toFixed(2)} ${((1 - up) * height).toFixed(2)}`;
  const drawn = traces.map((trace, index) => {
    const marked =
      trace.markers || trace.line === 'none' ? trace.lines : trace.lines.filter(({ length }) => length === 1);
    const path = trace.lines.map((line) => `M${line.map(pixel).join('L')}`).join('');
    return marks(trace, index, path, marked.flat().map(pixel), 'curve');
  });
  // A marker on the frame shows whole.
  const wider = { left: frame.left - 4, top: frame.top, width: width + 8, height };
  return clipped(wider, [svg('g', { transform: 'translate(4 0)' }, drawn)]);
}

/** Entries that flow in rows of `width`, from the origin down. */
export function legend(looks: readonly Look[], width: number): { element: SVGElement; height: number } {
  const element = svg('g', { class: 'legend' });
  const letter = 6.3;
  const most = Math.max(4, Math.floor((width - sample - 5) / letter));
  let [x, y] = [0, 0];
  looks.forEach((look, index) => {
    if (!look.name) return;
    const name = look.name.length > most ? `${look.name.slice(0, most - 1)}…` : look.name;
    const length = sample + 5 + letter * name.length;
    if (y === 0 || x + length > width) [x, y] = [0, y + rowHeight];
    const places = look.markers || look.line === 'none' ? [`${x + sample / 2} ${y - 8}`] : [];
    element.append(
      marks(look, index, `M${x} ${y - 8}h${sample}`, places, 'sample'),
      svg('text', { x: x + sample + 5, y: y - 4, class: 'entry' }, [name]),
    );
    x += length + 14;
  });
  return { element, height: y && y + 4 };
}
