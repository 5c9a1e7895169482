/** The vector parts of a plot. Their colors come from the style sheet, so they follow the theme by themselves. */
import { svg } from '../dom.js';
import { type Axis, fractionOf } from './axis.js';
import { type ColorScale, channelsOf, palettes } from './colors.js';
import type { Rectangle } from './layout.js';
import { type Ticks, phaseTicks, ticksOn } from './ticks.js';

const tickLength = 4;

export function text(
  content: string,
  x: number,
  y: number,
  anchor: 'start' | 'middle' | 'end',
  kind = 'tick',
): SVGElement {
  return svg('text', { x, y, 'text-anchor': anchor, class: kind }, [content]);
}

export function title(
  name: string,
  note: string,
  x: number,
  y: number,
  anchor: 'start' | 'middle' | 'end',
): SVGElement {
  return svg('text', { x, y, 'text-anchor': anchor }, [
    svg('tspan', { class: 'name' }, [name]),
    note && svg('tspan', { class: 'tick', dx: name ? 8 : 0 }, [note]),
  ]);
}

/** The middle of the nearest pixel, where a hairline is sharp. */
function sharp(position: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, Math.floor(position))) + 0.5;
}

function rows({ top, height }: Rectangle, { ticks }: Ticks): (readonly [number, string])[] {
  return ticks.map(({ fraction, label }) => [sharp(top + (1 - fraction) * height, top - 1, top + height), label]);
}

function upright(axis: Axis, height: number): Ticks {
  return ticksOn(axis, Math.min(7, Math.floor(height / 42)));
}

/** What lies within the frame, in pixels from its upper left corner. */
export function clipped({ left: x, top: y, width, height }: Rectangle, parts: readonly SVGElement[]): SVGElement {
  return svg('svg', { x, y, width, height }, parts);
}

export function outline({ left, top, width, height }: Rectangle): SVGElement {
  return svg('rect', { class: 'rule', x: left - 0.5, y: top - 0.5, width: width + 1, height: height + 1 });
}

export function horizontalAxis(
  { left, top, width, height }: Rectangle,
  name: string,
  view: Axis,
  remark: string,
): SVGElement {
  const { ticks, note } = ticksOn(view, Math.min(8, Math.floor(width / 64)));
  const y = top + height;
  const marks = ticks.flatMap(({ fraction, label }) => {
    const x = sharp(left + fraction * width, left - 1, left + width);
    return [svg('path', { class: 'rule', d: `M${x} ${y}v${tickLength}` }), text(label, x, y + 17, 'middle')];
  });
  const notes = [note, remark].filter(Boolean).join(', ');
  // Under a narrow frame, long notes would run out of the drawing.
  const middle = Math.max(left + width / 2, 3 * (name.length + notes.length) + 6);
  return svg('g', { class: 'horizontal' }, [...marks, title(name, notes, middle, y + 32, 'middle')]);
}

/** With `grid`, the ticks run across the frame. */
export function verticalAxis(frame: Rectangle, name: string, range: Axis, grid: boolean): SVGElement {
  const { left, top, width, height } = frame;
  const ticks = upright(range, height);
  const marks = rows(frame, ticks).flatMap(([y, label]) => [
    grid && svg('path', { class: 'grid', d: `M${left} ${y}h${width}` }),
    svg('path', { class: 'rule', d: `M${left} ${y}h${-tickLength}` }),
    text(label, left - tickLength - 3, y + 4, 'end'),
  ]);
  return svg('g', { class: 'vertical' }, [...marks, title(name, ticks.note, left - 14, top - 10, 'start')]);
}

/** `id` must be unique in the page. The `levels` of contours or isosurfaces are ruled across it. */
export function colorBar(
  frame: Rectangle,
  scale: ColorScale,
  id: string,
  levels: readonly number[],
  remark: string,
): SVGElement {
  const bar = { ...frame, left: frame.left + frame.width + 12, width: 10 };
  const constant = scale.lower === scale.upper;
  const stops = Array.from({ length: 33 }, (_, k) =>
    svg('stop', { offset: k / 32, 'stop-color': palettes[scale.palette](constant ? 0.5 : k / 32) }),
  );
  const ticks = scale.palette === 'cyclic' ? phaseTicks : upright(scale, bar.height);
  const right = bar.left + bar.width;
  const marks = rows(bar, ticks).flatMap(([y, label]) => [
    svg('path', { class: 'rule', d: `M${right} ${y}h${tickLength}` }),
    text(label, right + tickLength + 3, y + 4, 'start'),
  ]);
  const note = [remark, ticks.note].filter(Boolean).join(' ');
  const long = note.length > 9;
  const rules = (8 * levels.length < bar.height ? levels : []).map((level) => {
    const fraction = fractionOf(scale, level);
    const [red, green, blue] = channelsOf(palettes[scale.palette](fraction));
    const kind = 0.3 * red + 0.59 * green + 0.11 * blue < 0.42 * 255 ? 'on-dark' : 'on-light';
    return svg('path', { class: kind, d: `M${bar.left} ${bar.top + (1 - fraction) * bar.height}h${bar.width}` });
  });
  return svg('g', { class: 'color-bar' }, [
    svg('linearGradient', { id, x1: 0, y1: 1, x2: 0, y2: 0 }, stops),
    svg('rect', { x: bar.left, y: bar.top, width: bar.width, height: bar.height, fill: `url(#${id})` }),
    ...rules,
    outline(bar),
    ...marks,
    text(note, long ? right + 48 : bar.left, bar.top - 10, long ? 'end' : 'start'),
  ]);
}
