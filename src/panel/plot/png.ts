/** A plot as one picture. */
import { html } from '../dom.js';
import { tool } from './tools.js';

/** Takes the bytes of a PNG file, and a name for it. */
export type Save = (bytes: Uint8Array<ArrayBuffer>, name: string) => void;

export interface Sheet {
  readonly title: string;
  readonly drawing: SVGSVGElement;
  /** What lies under the drawing, where it lies on the screen. */
  readonly canvases?: readonly HTMLCanvasElement[];
}

const [margin, heading] = [12, 26];

export const download: Save = (bytes, name) => {
  const href = URL.createObjectURL(new Blob([bytes], { type: 'image/png' }));
  html('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
};

export function fileName(title: string): string {
  const words = title.match(/[\p{L}\p{N}_]+(\.\p{N}+)?/gu) ?? ['plot'];
  return `${words.join('-').slice(0, 80)}.png`;
}

export function saveButton(sheet: () => Sheet, save: Save = download): HTMLButtonElement {
  return tool('save', 'Save as PNG', () => {
    const shown = sheet();
    compose(shown).toBlob((blob) => {
      void blob?.arrayBuffer().then((bytes) => save(new Uint8Array(bytes), fileName(shown.title)));
    });
  });
}

/** In the theme's colors, at twice the size on the screen or more. */
function compose({ title, drawing, canvases = [] }: Sheet): HTMLCanvasElement {
  const scale = Math.max(2, window.devicePixelRatio);
  const outer = drawing.getBoundingClientRect();
  const parts = [...drawing.querySelectorAll('text, rect.rule')].map((part) => part.getBoundingClientRect());
  const width = Math.max(240, ...parts.map(({ right }) => right - outer.left));
  const canvas = html('canvas', {
    width: Math.ceil(scale * (width + 2 * margin)),
    height: Math.ceil(scale * (outer.height + heading + 2 * margin)),
  });
  const pen = canvas.getContext('2d');
  if (!pen) return canvas;
  const page = getComputedStyle(document.body);
  pen.fillStyle = page.backgroundColor;
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.scale(scale, scale);
  Object.assign(pen, { fillStyle: page.color, font: `600 13px ${page.fontFamily}` });
  pen.fillText(title, margin, margin + 13, width);
  pen.translate(margin, margin + heading);
  for (const layer of canvases) {
    const box = layer.getBoundingClientRect();
    if (box.width > 0) pen.drawImage(layer, box.left - outer.left, box.top - outer.top, box.width, box.height);
  }
  for (const part of drawing.children) paint(pen, part);
  return canvas;
}

/** The part of SVG that plots use. An image made from it would lack the style sheet, and the page may load none. */
function paint(pen: CanvasRenderingContext2D, part: Element): void {
  const style = getComputedStyle(part);
  const [x, y, width, height] = ['x', 'y', 'width', 'height'].map((name) => Number(part.getAttribute(name)));
  pen.save();
  if (part instanceof SVGSVGElement) {
    pen.translate(x, y);
    pen.clip(new Path2D(`M0 0h${width}v${height}H0z`));
  } else if (part instanceof SVGGElement) {
    const { e = 0, f = 0 } = part.transform.baseVal.consolidate()?.matrix ?? {};
    pen.translate(e, f);
  }
  if (part instanceof SVGTextElement && part.childElementCount === 0) write(pen, part, style);
  else if (part instanceof SVGTSpanElement) write(pen, part, style);
  else if (part instanceof SVGPathElement || part instanceof SVGRectElement) {
    const path = new Path2D(part.getAttribute('d') ?? `M${x} ${y}h${width}v${height}h${-width}z`);
    if (style.fill !== 'none') {
      pen.fillStyle = style.fill.startsWith('url') ? gradient(pen, part, y, height) : style.fill;
      pen.fill(path);
    }
    if (style.stroke !== 'none') {
      Object.assign(pen, { strokeStyle: style.stroke, lineWidth: parseFloat(style.strokeWidth), lineJoin: 'round' });
      pen.setLineDash(style.strokeDasharray.match(/[\d.]+/g)?.map(Number) ?? []);
      pen.stroke(path);
    }
  } else for (const child of part.children) paint(pen, child);
  pen.restore();
}

function write(pen: CanvasRenderingContext2D, part: SVGTextContentElement, style: CSSStyleDeclaration): void {
  if (part.getNumberOfChars() === 0) return;
  const { x, y } = part.getStartPositionOfChar(0);
  pen.font = `${style.fontStyle} ${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
  pen.fillStyle = style.fill;
  pen.fillText(part.textContent, x, y);
}

/** The upward gradient that is defined just before a rectangle. */
function gradient(pen: CanvasRenderingContext2D, part: Element, top: number, height: number): CanvasGradient {
  const colors = pen.createLinearGradient(0, top + height, 0, top);
  for (const stop of part.previousElementSibling?.children ?? [])
    colors.addColorStop(Number(stop.getAttribute('offset')), stop.getAttribute('stop-color') ?? '');
  return colors;
}
