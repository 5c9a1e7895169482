import type { Box } from '../../../solver/mesh/mesh.js';
import { html } from '../dom.js';
import { Brush, type Stage, type Stroke } from './brush.js';
import { channelsOf } from './colors.js';
import { Gpu } from './gpu.js';
import type { Size } from './layout.js';
import type { Paint } from './paint.js';
import type { Patch } from './scene.js';
import { Surface } from './surface.js';

/** One step of a picture. */
export type Coat =
  | { readonly patch: Patch; readonly paint: Paint; readonly visible: Box }
  | { readonly strokes: readonly Stroke[]; readonly stage: Stage };

/** The canvas of a plot. It outlives runs, since a page may have only a few WebGL contexts. */
export class Picture {
  readonly canvas = html('canvas');
  private tools?: { readonly gpu: Gpu; readonly brush: Brush; readonly surfaces: Surface[] };

  constructor(redraw: () => void) {
    this.canvas.addEventListener('webglcontextlost', (event) => {
      // This asks for the context to be restored.
      event.preventDefault();
      this.tools = undefined;
      redraw();
    });
    this.canvas.addEventListener('webglcontextrestored', redraw);
  }

  /** Returns what kept it from drawing, if anything did. */
  draw(size: Size, coats: readonly Coat[]): string | undefined {
    const { canvas } = this;
    // Two pixels or more to one of the page smooth edges, and average what is finer than a pixel.
    const ratio = window.devicePixelRatio * (window.devicePixelRatio < 1.75 ? 2 : 1);
    const [width, height] = [size.width, size.height].map((length) => Math.ceil(length * ratio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const gl = canvas.getContext('webgl2', { antialias: false, preserveDrawingBuffer: true });
    if (!gl) return 'WebGL 2 is not available, so the field is not drawn. Point here to read its values.';
    if (gl.isContextLost()) return 'The graphics card was reset. The plot returns when it is ready.';
    try {
      const gpu = this.tools?.gpu ?? new Gpu(gl);
      const { brush, surfaces } = (this.tools ??= { gpu, brush: new Brush(gpu), surfaces: [] });
      gl.bindFramebuffer(gl.FRAMEBUFFER, null);
      gl.viewport(0, 0, width, height);
      gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
      const text = channelsOf(getComputedStyle(canvas).color).map((channel) => channel / 255);
      let flat = 0;
      for (const coat of coats) {
        if ('patch' in coat) (surfaces[flat++] ??= new Surface(gpu)).draw(coat.patch, coat.paint, coat.visible);
        else brush.draw(coat.strokes, coat.stage, text);
      }
      brush.sweep();
      return undefined;
    } catch (error) {
      this.tools = undefined;
      return error instanceof Error ? error.message : String(error);
    }
  }
}
