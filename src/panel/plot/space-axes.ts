/** Axes along three edges of the box around a body. They lie on its silhouette, so nothing hides them. */
import { svg } from '../dom.js';
import { clipped, text, title } from './axes.js';
import type { Camera, Placement } from './camera.js';
import type { Rectangle } from './layout.js';
import { axisTicks } from './ticks.js';

const margin = 30;

export function spaceAxes(frame: Rectangle, { box, corner }: Placement, camera: Camera): SVGElement {
  const { left, top, width, height } = frame;
  const pixel = (point: readonly number[]): number[] => {
    const [x, y] = camera.project(point);
    return [x * width, (1 - y) * height];
  };
  const near = ([x, y]: number[], by: number): boolean => x > -by && x < width + by && y > -by && y < height + by;
  const center = pixel([0, 0, 0]);
  const taken: number[][] = [];
  const axes = [0, 1, 2].flatMap((axis) => {
    const middles = [0, 1, 2, 3].map((k) => [k & 1, k >> 1].map((bit) => 2 * bit - 1).toSpliced(axis, 0, 0));
    const outward = (signs: number[]): number => {
      const [x, y] = pixel(signs.map((sign, k) => sign * corner[k]));
      return axis === 2 ? -x : y - 1e-3 * x;
    };
    const [signs] = middles.sort((one, other) => outward(other) - outward(one));
    const [from, middle, to] = [-1, 0, 1].map((end) => pixel(signs.with(axis, end).map((sign, k) => sign * corner[k])));
    const step = to.map((at, k) => at - from[k]);
    const length = Math.hypot(...step);
    if (length < 12) return [];
    const side = Math.sign(step[0] * (middle[1] - center[1]) - step[1] * (middle[0] - center[0])) || 1;
    const [dx, dy] = [(-side * step[1]) / length, (side * step[0]) / length];
    const anchor = dx < -0.12 ? 'end' : dx > 0.12 ? 'start' : 'middle';
    const beside = ([x, y]: number[], gap: number): [number, number] => [
      left + x + gap * dx,
      top + y + (gap + 4) * dy + 4,
    ];
    const { ticks, note } = axisTicks(box.lower[axis], box.upper[axis], Math.min(200, Math.floor(length / 42)));
    const marks = ticks
      .map(({ fraction, label }) => ({ label, at: from.map((start, k) => start + fraction * step[k]) }))
      .filter(({ at }) => near(at, 2));
    const widest = Math.max(0, ...marks.map(({ label }) => 6.5 * label.length));
    // Where two axes meet, their labels may not both fit.
    const middleOf = ({ at, label }: (typeof marks)[number]): number[] => {
      const [x, y] = beside(at, 7);
      return [x + { end: -3.3, middle: 0, start: 3.3 }[anchor] * label.length, y, 3.3 * label.length];
    };
    const labeled = marks.filter((mark) => {
      const [x, y, half] = middleOf(mark);
      const free = taken.every((other) => Math.abs(x - other[0]) > half + other[2] + 3 || Math.abs(y - other[1]) > 11);
      return free && taken.push([x, y, half]);
    });
    const rules = marks.map(({ at }) => `M${at.join(' ')}l${4 * dx} ${4 * dy}`).join('');
    return [
      clipped(frame, [svg('path', { class: 'rule', d: `M${from.join(' ')}L${to.join(' ')}${rules}` })]),
      ...labeled.map(({ at, label }) => text(label, ...beside(at, 7), anchor)),
      // Beside its labels, z has no room for a note.
      axis === 2 && note
        ? near(to, margin) && title('z', note, left + to[0] - 14, top + to[1] - 14, 'middle')
        : near(middle, margin) &&
          title('xyz'[axis], note, ...beside(middle, 14 + Math.abs(dx) * widest + Math.abs(dy) * 10), anchor),
    ];
  });
  return svg('g', { class: 'space-axes' }, axes);
}
