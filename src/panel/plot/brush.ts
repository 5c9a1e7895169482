import { type Batch, vertexLength } from './batch.js';
import type { ColorScale } from './colors.js';
import type { Gpu } from './gpu.js';
import { inks, shading } from './shaders.js';
import type { Vector } from './vectors.js';

export interface Stroke {
  readonly batch: Batch;
  readonly ink: (typeof inks)[number];
  /** What can be seen through hides nothing that is drawn later. */
  readonly opacity?: number;
  /** How much darker a surface is where the light grazes it. */
  readonly shade?: number;
  /** Lines are two pixels of the canvas wide, not one. */
  readonly bold?: boolean;
  /** Only the triangles that face the viewer, or only the others. */
  readonly side?: 'front' | 'back';
  /** The octant of the `Stage` is left out. */
  readonly opened?: boolean;
}

export interface Stage {
  readonly projection: readonly number[];
  readonly scale: ColorScale;
  /** Of a view in space. The octant lies from the apex toward these signs; a zero takes all of its axis. */
  readonly space?: Readonly<Record<'light' | 'eye' | 'apex' | 'octant', Vector>>;
}

/** Draws batches, which stay on the GPU for as long as each picture uses them. */
export class Brush {
  private readonly buffers = new Map<Batch, { readonly buffer: WebGLBuffer; used: boolean }>();

  constructor(private readonly gpu: Gpu) {}

  /** `text` is the theme's color. */
  draw(strokes: readonly Stroke[], { projection, scale, space }: Stage, text: Vector): void {
    const { gpu } = this;
    const { gl } = gpu;
    if (strokes.length === 0) return;
    const enable = (feature: number, on: unknown): void => (on ? gl.enable(feature) : gl.disable(feature));
    gpu.use(shading);
    gpu.colorBy(scale);
    gl.uniformMatrix4fv(gpu.uniform('projection'), false, [...projection]);
    for (const [name, vector] of Object.entries({ text, ...space })) gl.uniform3fv(gpu.uniform(name), [...vector]);
    enable(gl.DEPTH_TEST, space);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.depthFunc(gl.LEQUAL);
    gl.uniform1f(gpu.uniform('tone'), Number(scale.palette === 'sequential'));
    // Lines come forward by a few pixels, out of the surface that they lie in.
    const pixel = 2 / gl.canvas.width / Math.hypot(projection[0], projection[4], projection[8]);
    const lift = (4 * pixel + 2e-4) * Math.hypot(projection[2], projection[6], projection[10]);
    for (const { batch, ink, opacity = 1, shade = 0, bold, side, opened } of strokes) {
      if (batch.data.length === 0) continue;
      this.bind(batch);
      gl.uniform1i(gpu.uniform('ink'), inks.indexOf(ink));
      gl.uniform1f(gpu.uniform('opacity'), opacity);
      gl.uniform1f(gpu.uniform('shade'), shade);
      gl.uniform3fv(gpu.uniform('octant'), opened && space ? [...space.octant] : [0, 0, 0]);
      gl.depthMask(opacity === 1 && !batch.lines);
      enable(gl.CULL_FACE, side);
      gl.cullFace(side === 'front' ? gl.BACK : gl.FRONT);
      // WebGL has no wide lines, so one is drawn again a pixel aside.
      for (const [x, y] of bold
        ? [
            [-1, -1],
            [1, -1],
            [-1, 1],
          ]
        : [[0, 0]]) {
        gl.uniform3f(gpu.uniform('shift'), x / gl.canvas.width, y / gl.canvas.height, batch.lines ? -lift : 0);
        gl.drawArrays(batch.lines ? gl.LINES : gl.TRIANGLES, 0, batch.data.length / vertexLength);
      }
    }
    gl.depthMask(true);
    for (const feature of [gl.DEPTH_TEST, gl.BLEND, gl.CULL_FACE]) gl.disable(feature);
    for (const attribute of [0, 1, 2]) gl.disableVertexAttribArray(attribute);
  }

  /** Frees what was not drawn since the last call. */
  sweep(): void {
    for (const [batch, held] of this.buffers) {
      if (!held.used) {
        this.gpu.gl.deleteBuffer(held.buffer);
        this.buffers.delete(batch);
      }
      held.used = false;
    }
  }

  private bind(batch: Batch): void {
    const { gl } = this.gpu;
    const known = this.buffers.get(batch);
    const buffer = known?.buffer ?? gl.createBuffer();
    gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
    if (!known) gl.bufferData(gl.ARRAY_BUFFER, batch.data, gl.STATIC_DRAW);
    this.buffers.set(batch, { buffer, used: true });
    [3, 3, 2].forEach((size, attribute) => {
      gl.enableVertexAttribArray(attribute);
      gl.vertexAttribPointer(attribute, size, gl.FLOAT, false, 4 * vertexLength, 12 * attribute);
    });
  }
}
