import type { Box } from '../../../solver/mesh/mesh.js';
import { html } from '../dom.js';
import type { CellIndex } from './cell-index.js';
import type { ColorScale } from './colors.js';
import type { Size } from './layout.js';
import { type Quantity, type Range, frameOf } from './quantity.js';
import type { Scene } from './scene.js';
import { type Geometry, type Paint, Surface } from './surface.js';

export interface Subject {
  readonly scene: Scene;
  readonly quantity: Quantity;
  /** Of the finite values, if there are any. */
  readonly range?: Range;
  readonly scale: ColorScale;
}

/** The canvas of a plot. It outlives runs, since a page may have only a few WebGL contexts. */
export class Picture {
  readonly canvas = html('canvas');
  private surface?: Surface;
  private geometry?: Geometry;
  private painted?: { readonly subject: Subject; readonly frame: number; readonly paint: Paint };

  constructor(redraw: () => void) {
    this.canvas.addEventListener('webglcontextlost', (event) => {
      // This asks for the context to be restored.
      event.preventDefault();
      this.surface = undefined;
      redraw();
    });
    this.canvas.addEventListener('webglcontextrestored', redraw);
  }

  /** Returns what kept it from drawing, if anything did. */
  draw(subject: Subject, index: CellIndex, frame: number, visible: Box, size: Size): string | undefined {
    const gl = this.canvas.getContext('webgl2', { antialias: false, depth: false, preserveDrawingBuffer: true });
    if (!gl) return 'WebGL 2 is not available, so the field is not drawn. Point here to read its values.';
    if (gl.isContextLost()) return 'The graphics card was reset. The plot returns when it is ready.';
    if (this.geometry?.index !== index) this.geometry = { index, box: subject.scene.box };
    const [width, height] = [size.width, size.height].map((length) => Math.ceil(length * window.devicePixelRatio));
    try {
      this.surface ??= new Surface(gl);
      this.surface.draw(this.geometry, this.paint(subject, frame), visible, { width, height });
      return undefined;
    } catch (error) {
      this.surface = undefined;
      return error instanceof Error ? error.message : String(error);
    }
  }

  private paint(subject: Subject, time: number): Paint {
    const { scene, quantity, scale } = subject;
    const frame = frameOf(quantity.field, time);
    if (this.painted?.subject === subject && this.painted.frame === frame) return this.painted.paint;
    // A phase is taken after interpolating, or it would run through every color wherever it passes π.
    const phase = quantity.part === 'phase';
    const paint = {
      scale,
      onCells: quantity.field.location === 'cell',
      values: scene.values(phase ? { ...quantity, part: 'real' } : quantity, frame),
      imaginary: phase ? scene.values({ ...quantity, part: 'imaginary' }, frame) : undefined,
    };
    this.painted = { subject, frame, paint };
    return paint;
  }
}
