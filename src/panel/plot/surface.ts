import { type Box, cellCount } from '../../../solver/mesh/mesh.js';
import type { CellIndex } from './cell-index.js';
import { fractionOf } from './axis.js';
import { type ColorScale, paletteBytes } from './colors.js';
import type { Size } from './layout.js';
import { coloring, locating, missing, rowLength } from './shaders.js';

export interface Geometry {
  readonly index: CellIndex;
  /** The extent of the mesh. */
  readonly box: Box;
}

export interface Paint {
  readonly scale: ColorScale;
  readonly onCells: boolean;
  readonly values: ArrayLike<number>;
  /** If given, the phase of `values + i·imaginary` is drawn. */
  readonly imaginary?: ArrayLike<number>;
}

const textures = ['cells', 'points', 'located', 'values', 'palette'] as const;
type Texture = (typeof textures)[number];

/** Draws a field on a 2D mesh with WebGL 2. It sends the GPU only what has changed since the last time. */
export class Surface {
  private readonly locate: WebGLProgram;
  private readonly color: WebGLProgram;
  private readonly target: WebGLFramebuffer;
  private geometry?: Geometry;
  private paint?: Paint;
  private view = '';

  constructor(private readonly gl: WebGL2RenderingContext) {
    this.locate = this.link(locating);
    this.color = this.link(coloring);
    this.target = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.target);
    for (const name of textures) {
      const texture = gl.createTexture();
      this.choose(name);
      gl.bindTexture(gl.TEXTURE_2D, texture);
      const filter = name === 'palette' ? gl.LINEAR : gl.NEAREST;
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, filter);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, filter);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
      if (name === 'located') gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
    }
  }

  /** `pixels` are the device's. Throws if the mesh is more than the GPU takes. */
  draw(geometry: Geometry, paint: Paint, visible: Box, pixels: Size): void {
    const { gl } = this;
    const view = [visible.lower, visible.upper, pixels.width, pixels.height].join();
    if (geometry !== this.geometry) this.loadGeometry(geometry);
    if (paint !== this.paint) this.loadPaint(paint);
    if (geometry !== this.geometry || view !== this.view) this.locatePixels(geometry, visible, pixels);
    [this.geometry, this.paint, this.view] = [geometry, paint, view];

    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.useProgram(this.color);
    gl.uniform1i(gl.getUniformLocation(this.color, 'onCells'), Number(paint.onCells));
    gl.uniform1i(gl.getUniformLocation(this.color, 'phase'), Number(paint.imaginary !== undefined));
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }

  private locatePixels({ index, box }: Geometry, { lower, upper }: Box, { width, height }: Size): void {
    const { gl } = this;
    if (gl.canvas.width !== width || gl.canvas.height !== height || !this.view) {
      Object.assign(gl.canvas, { width, height });
      this.choose('located');
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RG32I, width, height, 0, gl.RG_INTEGER, gl.INT, null);
    }
    gl.viewport(0, 0, width, height);
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.target);
    gl.clearBufferiv(gl.COLOR, 0, [0, 0, 0, 0]);
    gl.useProgram(this.locate);
    const shares = (values: readonly number[], from: readonly number[]): number[] =>
      values.map((value, axis) => (value - from[axis]) / (box.upper[axis] - box.lower[axis]));
    gl.uniform4fv(gl.getUniformLocation(this.locate, 'view'), [...shares(lower, box.lower), ...shares(upper, lower)]);
    const quadrilaterals = gl.getUniformLocation(this.locate, 'quadrilaterals');
    for (const { corners, first, count } of index.overlapping([lower[0], upper[0]], [lower[1], upper[1]])) {
      const perCell = corners === 4 ? 6 : 3;
      gl.uniform1i(quadrilaterals, Number(corners === 4));
      gl.drawArrays(gl.TRIANGLES, first * perCell, count * perCell);
    }
  }

  /** Points go into the unit square while they are still double, so a tiny or distant domain loses nothing. */
  private loadGeometry({ index: { mesh, chunks }, box: { lower, upper } }: Geometry): void {
    const { gl } = this;
    const points = new Float32Array(2 * this.padded(mesh.points.length / 2));
    for (let k = 0; k < mesh.points.length; k++) {
      points[k] = (mesh.points[k] - lower[k & 1]) / (upper[k & 1] - lower[k & 1]);
    }
    this.load('points', points, 2, gl.RG32F, gl.RG);
    const cells = new Int32Array(4 * this.padded(cellCount(mesh))).fill(-1);
    for (const { corners, vertices, first, count } of chunks) {
      for (let cell = 0; cell < count; cell++) {
        for (let k = 0; k < corners; k++) cells[4 * (first + cell) + k] = vertices[corners * cell + k];
      }
    }
    this.load('cells', cells, 4, gl.RGBA32I, gl.RGBA_INTEGER);
  }

  /** Values are scaled while they are still double, too. */
  private loadPaint({ scale, values, imaginary }: Paint): void {
    const { gl } = this;
    if (imaginary) {
      let peak = Number.MIN_VALUE;
      for (let k = 0; k < values.length; k++) {
        const size = Math.abs(values[k]) + Math.abs(imaginary[k]);
        if (size > peak && size < Infinity) peak = size;
      }
      const data = new Float32Array(2 * this.padded(values.length));
      for (let k = 0; k < values.length; k++) {
        data[2 * k] = Number.isFinite(values[k] + imaginary[k]) ? values[k] / peak : missing;
        data[2 * k + 1] = imaginary[k] / peak;
      }
      this.load('values', data, 2, gl.RG32F, gl.RG);
    } else {
      const data = new Float32Array(this.padded(values.length));
      for (let k = 0; k < values.length; k++)
        data[k] = Number.isFinite(values[k]) ? fractionOf(scale, values[k]) : missing;
      this.load('values', data, 1, gl.R32F, gl.RED);
    }
    if (scale.palette !== this.paint?.scale.palette) {
      this.choose('palette');
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 256, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, paletteBytes(scale.palette));
    }
  }

  /** A count rounded up to whole rows. */
  private padded(count: number): number {
    const rows = Math.max(1, Math.ceil(count / rowLength));
    if (Math.max(rows, rowLength) > this.gl.getParameter(this.gl.MAX_TEXTURE_SIZE)) {
      throw new Error('The mesh is too large for this graphics card.');
    }
    return rows * rowLength;
  }

  private load(name: Texture, data: Float32Array | Int32Array, channels: number, stored: number, format: number): void {
    const { gl } = this;
    const type = data instanceof Int32Array ? gl.INT : gl.FLOAT;
    this.choose(name);
    gl.texImage2D(gl.TEXTURE_2D, 0, stored, rowLength, data.length / channels / rowLength, 0, format, type, data);
  }

  private choose(name: Texture): void {
    this.gl.activeTexture(this.gl.TEXTURE0 + textures.indexOf(name));
  }

  private link({ vertex, fragment }: { vertex: string; fragment: string }): WebGLProgram {
    const { gl } = this;
    const program = gl.createProgram();
    for (const [type, source] of [
      [gl.VERTEX_SHADER, vertex],
      [gl.FRAGMENT_SHADER, fragment],
    ] as const) {
      const shader = gl.createShader(type);
      if (!shader) throw new Error('The graphics card is not responding.');
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) {
      throw new Error(`The graphics card refused the plot: ${gl.getProgramInfoLog(program)}`);
    }
    gl.useProgram(program);
    textures.forEach((name, unit) => gl.uniform1i(gl.getUniformLocation(program, name), unit));
    return program;
  }
}
