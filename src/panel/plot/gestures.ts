import type { Pair, Viewport } from './viewport.js';

export interface Steered {
  viewport(): Viewport | undefined;
  /** Asks for the value at these fractions of the view, or for none. */
  probe(at: Pair | undefined): void;
  pick(at: Pair): void;
  kind?(): 'line' | 'flat' | 'space';
  /** The ends of the line cut, as in `Settings`. */
  cut?(): readonly number[] | undefined;
  setCut?(ends: readonly number[] | undefined): void;
}

const arrows: Readonly<Record<string, Pair>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};
const zoomKeys: Readonly<Record<string, number>> = { '+': 1.5, '=': 1.5, '-': 1 / 1.5 };
const turnKeys: Readonly<Record<string, Pair>> = { KeyA: [1, 0], KeyD: [-1, 0], KeyW: [0, -1], KeyS: [0, 1] };
const turnStep = Math.PI / 36;
/** A line within this slope of an axis is meant to lie along it. */
const snap = 0.05;
const middle: Pair = [0.5, 0.5];

/** Pan, zoom, turn, cut and probe, by pointer and by keyboard. */
export function steer(area: HTMLElement, target: Steered): void {
  let cursor: Pair | undefined;
  let held: Pair | undefined;
  let pressed: Pair = [0, 0];
  let dragged = false;
  /** Where a drag began, or the keyboard set the first end of a cut. */
  let anchor: Pair | undefined;
  const point = (at: Pair | undefined): void => target.probe((cursor = at));
  const clamp = (value: number): number => Math.min(1, Math.max(0, value));
  const fractions = ({ clientX, clientY }: MouseEvent): Pair => {
    const { left, bottom, width, height } = area.getBoundingClientRect();
    return [(clientX - left) / width, (bottom - clientY) / height];
  };
  const cutTo = (viewport: Viewport, to: Pair): void => {
    if (!anchor) return;
    const from = anchor;
    const [dx, dy] = [area.clientWidth, area.clientHeight].map((pixels, k) => Math.abs(pixels * (to[k] - from[k])));
    const end: Pair = [dx < snap * dy ? from[0] : to[0], dy < snap * dx ? from[1] : to[1]];
    if (dx + dy > 1) target.setCut?.([from, end].flatMap((at) => viewport.inWhole(at).map(clamp)));
  };
  const drag = (viewport: Viewport, from: Pair, to: Pair, pans: boolean): void => {
    const by: Pair = [from[0] - to[0], from[1] - to[1]];
    const [azimuth, elevation] = viewport.turn;
    if (!pans && target.kind?.() === 'space') viewport.turnTo([azimuth + 4 * by[0], elevation + 3 * by[1]]);
    else if (!pans && target.kind?.() === 'flat' && target.cut?.()) cutTo(viewport, [clamp(to[0]), clamp(to[1])]);
    else viewport.pan(by);
  };

  area.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    held = anchor = fractions(event);
    dragged = false;
    pressed = [event.clientX, event.clientY];
    area.setPointerCapture(event.pointerId);
  });
  area.addEventListener('lostpointercapture', () => (held = anchor = undefined));
  area.addEventListener('pointermove', (event) => {
    const at = fractions(event);
    const viewport = target.viewport();
    if (held && viewport && (dragged ||= Math.hypot(event.clientX - pressed[0], event.clientY - pressed[1]) >= 4)) {
      drag(viewport, held, at, event.shiftKey);
      held = at;
    }
    point(held && dragged && target.kind?.() === 'space' ? undefined : [clamp(at[0]), clamp(at[1])]);
  });
  area.addEventListener('click', (event) => {
    if (!dragged && event.detail < 2) target.pick(fractions(event));
  });
  area.addEventListener('pointerleave', () => point(undefined));
  area.addEventListener('blur', () => point(undefined));
  area.addEventListener('dblclick', () => target.viewport()?.reset());
  area.addEventListener(
    'wheel',
    (event) => {
      const viewport = target.viewport();
      // A whole view lets the page scroll past it.
      const scrolls = viewport?.size === 1 && !event.ctrlKey && (event.deltaY > 0 || window.scrollY > 0);
      if (!viewport || scrolls) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      viewport.zoom(2 ** (-pixels / 240), fractions(event));
    },
    { passive: false },
  );
  area.addEventListener('keydown', (event) => {
    const viewport = target.viewport();
    if (!viewport || event.ctrlKey || event.metaKey || event.altKey) return;
    const at = cursor ?? middle;
    if (event.key in arrows) {
      // The probe walks, and pushes the view along once it reaches the edge.
      const stride = !cursor ? 0 : event.shiftKey ? 0.1 : 0.02;
      const [x, y] = arrows[event.key].map((direction, axis) => at[axis] + direction * stride);
      viewport.pan([x - clamp(x), y - clamp(y)]);
      point([clamp(x), clamp(y)]);
      cutTo(viewport, [clamp(x), clamp(y)]);
    } else if (event.key in zoomKeys) viewport.zoom(zoomKeys[event.key], at);
    else if (event.key === '0') viewport.reset();
    else if (event.key === 'Enter') target.pick(at);
    else if (event.code in turnKeys && target.kind?.() === 'space') {
      const [x, y] = turnKeys[event.code].map(
        (sign, k) => viewport.turn[k] + sign * turnStep * (event.shiftKey ? 6 : 1),
      );
      viewport.turnTo([x, y]);
    } else if (event.key.toLowerCase() === 'c' && target.kind?.() === 'flat') {
      cutTo(viewport, at);
      anchor = anchor ? undefined : at;
      point(at);
    } else if (event.key === 'Escape' && target.cut?.()) {
      anchor = undefined;
      target.setCut?.(undefined);
    } else return;
    event.preventDefault();
  });
}
