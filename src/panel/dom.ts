/** Builds the page from nodes. Strings become text nodes, so a user's text is never read as markup. */
type Child = Node | string | false | undefined;
type Attributes = Readonly<Record<string, string | number>>;

function furnish<E extends Element>(element: E, attributes: Attributes, children: readonly Child[]): E {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  fill(element, children);
  return element;
}

export function fill(element: Element, children: readonly Child[]): void {
  element.replaceChildren();
  for (const child of children) if (child) element.append(child);
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  children: readonly Child[] = [],
): HTMLElementTagNameMap[Tag] {
  return furnish(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  children: readonly Child[] = [],
): SVGElementTagNameMap[Tag] {
  return furnish(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

const ring = 'M8 1.75a6.25 6.25 0 1 0 0 12.5a6.25 6.25 0 0 0 0-12.5z';
const strokes = {
  play: 'M4.5 2.75v10.5L13 8z',
  pause: 'M5.5 3v10M10.5 3v10',
  fit: 'M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10',
  split: 'M1.5 3.5h13v9h-13zM8 3.5v9',
  contrast: `${ring}M8 1.75v12.5M8 5h5.4M8 8h6.2M8 11h5.4`,
  close: 'M4 4l8 8M12 4l-8 8',
  write: 'M2.5 13.5l.75-3.25l8-8l2.5 2.5l-8 8zM9.75 3.75l2.5 2.5',
  undo: 'M5.5 2.5l-3 3l3 3M2.5 5.5h7a4 4 0 0 1 0 8H6',
  passed: `${ring}M5.25 8.25l2 2l3.5-4.25`,
  error: `${ring}M5.75 5.75l4.5 4.5M10.25 5.75l-4.5 4.5`,
  warning: 'M8 2l6.5 11.5h-13zM8 6.5v3.25M8 11.5v.1',
  info: `${ring}M8 7.5v3.75M8 5v.1`,
} as const;

export type IconName = keyof typeof strokes;

/** An icon with a label is read out; one without is decoration. */
export function icon(name: IconName, label?: string): SVGElement {
  const meaning: Attributes = label ? { role: 'img', 'aria-label': label } : { 'aria-hidden': 'true' };
  return svg('svg', { class: `icon ${name}`, viewBox: '0 0 16 16', ...meaning }, [svg('path', { d: strokes[name] })]);
}

export function button(attributes: Attributes, children: readonly Child[], onClick: () => void): HTMLButtonElement {
  const element = html('button', { type: 'button', ...attributes }, children);
  element.addEventListener('click', onClick);
  return element;
}

export function iconButton(name: IconName, label: string, onClick: () => void): HTMLButtonElement {
  return button({ class: 'tool', title: label, 'aria-label': label }, [icon(name)], onClick);
}

/** Fills a drop-down list, keeping the entry `wanted` chosen if it is there. Hides it if it offers nothing. */
export function offer(select: HTMLSelectElement, labels: readonly string[], wanted = select.value): void {
  fill(
    select,
    labels.map((label) => html('option', { value: label }, [label])),
  );
  select.selectedIndex = Math.max(0, labels.indexOf(wanted));
  select.hidden = labels.length === 0;
}
