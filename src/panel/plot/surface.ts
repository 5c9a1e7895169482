import { type Box, blockStarts, cellCount } from '../../../solver/mesh/mesh.js';
import { referenceCells } from '../../../solver/mesh/shape.js';
import type { FieldMesh } from '../../../solver/run/result.js';
import { sidesOf } from './elements.js';
import type { Gpu } from './gpu.js';
import { latest, once } from './memo.js';
import type { Paint } from './paint.js';
import { isEmulated, rasterized } from './raster.js';
import type { Patch } from './scene.js';
import { coloringCells, coloringGrid, locating, rowLength } from './shaders.js';

const arrays = ['cells', 'points', 'located', 'values'] as const;
/** An emulated GPU gets no more cells than this. */
const mostEmulated = 100e3;

/** Plots side by side often have one mesh and one view. */
const pixelsOf = once((mesh: FieldMesh) =>
  latest((...[left, bottom, right, top, width, height]: number[]) =>
    rasterized(mesh, { lower: [left, bottom], upper: [right, top] }, width, height),
  ),
);

/** The lower corner and the size of a view, where `box` is the unit square. */
export function relativeView(view: Box, box: Box): number[] {
  const sides = sidesOf(box);
  const corner = view.lower.map((at, axis) => (at - box.lower[axis]) / sides[axis]);
  return [...corner, ...sidesOf(view).map((side, axis) => side / sides[axis])];
}

/** Draws a field on a flat mesh. It sends the GPU only what has changed since the last time. */
export class Surface {
  private readonly gl: WebGL2RenderingContext;
  private readonly emulated: boolean;
  private readonly target: WebGLFramebuffer;
  private readonly textures: readonly WebGLTexture[];

  constructor(private readonly gpu: Gpu) {
    this.gl = gpu.gl;
    this.emulated = isEmulated(this.gl);
    this.target = this.gl.createFramebuffer();
    this.textures = arrays.map((name) => gpu.texture(name));
  }

  /** Throws if the mesh is more than the GPU takes. */
  draw(patch: Patch, paint: Paint, visible: Box): void {
    const { gl, gpu } = this;
    const { grid, blocks } = patch.layer.mesh;
    arrays.forEach((name, k) => gpu.bind(name, this.textures[k]));
    this.loadPaint(paint);
    if (!grid) this.locatePixels(patch, ...visible.lower, ...visible.upper, gl.canvas.width, gl.canvas.height);
    if (!grid && !paint.onCells) this.loadCells(patch.layer.mesh);
    gpu.use(grid ? coloringGrid : coloringCells);
    if (grid) {
      gl.uniform4fv(gpu.uniform('view'), relativeView(visible, patch.box));
      gl.uniform2iv(gpu.uniform('counts'), [...grid.counts]);
      gl.uniform1i(gpu.uniform('quadrilaterals'), Number(blocks[0].shape === 'quadrilateral'));
    }
    gpu.colorBy(paint.scale);
    gl.uniform1i(gpu.uniform('onCells'), Number(paint.onCells));
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }

  private readonly locatePixels = latest((patch: Patch, ...numbers: number[]) => {
    const { gl, gpu } = this;
    const { mesh } = patch.layer;
    const [left, bottom, right, top, width, height] = numbers;
    const visible = { lower: [left, bottom], upper: [right, top] };
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.target);
    this.allot(width, height);
    if (cellCount(mesh) > mostEmulated && this.emulated) {
      gpu.bind('located', this.textures[arrays.indexOf('located')]);
      gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, width, height, gl.RG_INTEGER, gl.INT, pixelsOf(mesh)(...numbers));
    } else {
      this.loadCells(mesh);
      this.loadPoints(patch);
      gl.clearBufferiv(gl.COLOR, 0, [0, 0, 0, 0]);
      gpu.use(locating);
      gl.uniform4fv(gpu.uniform('view'), relativeView(visible, patch.box));
      const starts = blockStarts(mesh);
      mesh.blocks.forEach(({ shape }, b) => {
        const perCell = shape === 'quadrilateral' ? 6 : 3;
        gl.uniform1i(gpu.uniform('quadrilaterals'), Number(perCell === 6));
        gl.drawArrays(gl.TRIANGLES, starts[b] * perCell, (starts[b + 1] - starts[b]) * perCell);
      });
    }
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
  });

  private readonly allot = latest((width: number, height: number) => {
    const { gl } = this;
    const located = this.textures[arrays.indexOf('located')];
    this.gpu.bind('located', located);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RG32I, width, height, 0, gl.RG_INTEGER, gl.INT, null);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, located, 0);
  });

  /** Points go into the unit square while they are still double, so a tiny or distant region loses nothing. */
  private readonly loadPoints = latest(({ layer: { mesh }, box }: Patch) => {
    const { gl } = this;
    const sides = sidesOf(box);
    const points = new Float32Array(mesh.points.length);
    for (let k = 0; k < points.length; k++) points[k] = (mesh.points[k] - box.lower[k & 1]) / sides[k & 1];
    this.load('points', points, 2, gl.RG32F, gl.RG);
  });

  private readonly loadCells = latest((mesh: FieldMesh) => {
    const { gl } = this;
    const cells = new Int32Array(4 * cellCount(mesh)).fill(-1);
    let at = 0;
    for (const { shape, vertices } of mesh.blocks) {
      const corners = referenceCells[shape].vertices.length;
      for (let start = 0; start < vertices.length; start += corners, at += 4)
        for (let k = 0; k < corners; k++) cells[at + k] = vertices[start + k];
    }
    this.load('cells', cells, 4, gl.RGBA32I, gl.RGBA_INTEGER);
  });

  private readonly loadPaint = latest(({ data, channels }: Paint) => {
    const { gl } = this;
    this.load('values', data, channels, channels === 2 ? gl.RG32F : gl.R32F, channels === 2 ? gl.RG : gl.RED);
  });

  private load(
    name: (typeof arrays)[number],
    data: Float32Array | Int32Array,
    channels: number,
    stored: number,
    format: number,
  ): void {
    const { gl } = this;
    const count = data.length / channels;
    const [rows, rest] = [Math.floor(count / rowLength), count % rowLength];
    if (Math.max(rows + 1, rowLength) > gl.getParameter(gl.MAX_TEXTURE_SIZE))
      throw new Error('The mesh is too large for this graphics card.');
    const type = data instanceof Int32Array ? gl.INT : gl.FLOAT;
    this.gpu.bind(name, this.textures[arrays.indexOf(name)]);
    gl.texImage2D(gl.TEXTURE_2D, 0, stored, rowLength, rows + 1, 0, format, type, null);
    if (rows > 0) gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, rowLength, rows, format, type, data);
    if (rest > 0) gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, rows, rest, 1, format, type, data, rows * rowLength * channels);
  }
}
