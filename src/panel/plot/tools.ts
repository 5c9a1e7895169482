/** The buttons of a plot. */
import { button, svg } from '../dom.js';

const strokes = {
  save: 'M8 2.5v8M4.75 7.5L8 10.75l3.25-3.25M2.5 11v2.5h11V11',
  options:
    'M2 4.5h6.5M11.5 4.5H14M2 11.5h2.5M7.5 11.5H14M10 3a1.5 1.5 0 1 0 0 3a1.5 1.5 0 0 0 0-3zM6 10a1.5 1.5 0 1 0 0 3a1.5 1.5 0 0 0 0-3z',
} as const;

export function tool(name: keyof typeof strokes, label: string, onClick: () => void): HTMLButtonElement {
  const icon = svg('svg', { class: 'icon', viewBox: '0 0 16 16', 'aria-hidden': 'true' }, [
    svg('path', { d: strokes[name] }),
  ]);
  return button({ class: 'tool', title: label, 'aria-label': label }, [icon], onClick);
}
