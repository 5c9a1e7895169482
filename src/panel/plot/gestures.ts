import type { Pair, Viewport } from './viewport.js';

export interface Steered {
  viewport(): Viewport | undefined;
  /** Asks for the value at these fractions of the view, or for none. */
  probe(at: Pair | undefined): void;
  pick(at: Pair): void;
}

const arrows: Readonly<Record<string, Pair>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};
const zoomKeys: Readonly<Record<string, number>> = { '+': 1.5, '=': 1.5, '-': 1 / 1.5 };
const middle: Pair = [0.5, 0.5];

/** Pan, zoom and probe, by pointer and by keyboard. */
export function steer(area: HTMLElement, target: Steered): void {
  let cursor: Pair | undefined;
  let held: Pair | undefined;
  let pressed: Pair = [0, 0];
  const point = (at: Pair | undefined): void => target.probe((cursor = at));
  const clamp = (value: number): number => Math.min(1, Math.max(0, value));
  const fractions = ({ clientX, clientY }: MouseEvent): Pair => {
    const { left, bottom, width, height } = area.getBoundingClientRect();
    return [(clientX - left) / width, (bottom - clientY) / height];
  };

  area.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    held = fractions(event);
    pressed = [event.clientX, event.clientY];
    area.setPointerCapture(event.pointerId);
  });
  area.addEventListener('lostpointercapture', () => (held = undefined));
  area.addEventListener('pointermove', (event) => {
    const at = fractions(event);
    if (held) {
      target.viewport()?.pan([held[0] - at[0], held[1] - at[1]]);
      held = at;
    }
    point([clamp(at[0]), clamp(at[1])]);
  });
  area.addEventListener('click', (event) => {
    const still = Math.hypot(event.clientX - pressed[0], event.clientY - pressed[1]) < 4;
    if (still && event.detail < 2) target.pick(fractions(event));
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
    } else if (event.key in zoomKeys) viewport.zoom(zoomKeys[event.key], at);
    else if (event.key === '0') viewport.reset();
    else if (event.key === 'Enter') target.pick(at);
    else return;
    event.preventDefault();
  });
}
