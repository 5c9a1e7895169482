/** The first pass of `shaders.ts` without the GPU, for one that is emulated: it takes seconds for a million cells. */
import type { Box } from '../../../solver/mesh/mesh.js';
import { referenceCells } from '../../../solver/mesh/shape.js';
import type { FieldMesh } from '../../../solver/run/result.js';
import { sidesOf } from './elements.js';

export function isEmulated(gl: WebGL2RenderingContext): boolean {
  const about = gl.getExtension('WEBGL_debug_renderer_info');
  return /swiftshader|llvmpipe|software|basic render/i.test(
    String(gl.getParameter(about?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER)),
  );
}

/** For each pixel, from the lower left: its cell plus one, and its place in that cell as two shares of 65,535. */
export function rasterized({ points, blocks }: FieldMesh, view: Box, width: number, height: number): Int32Array {
  const pixels = new Int32Array(2 * width * height);
  const [[left, bottom], [across, up]] = [view.lower, sidesOf(view)];
  // The centers of the pixels get whole coordinates.
  const at = new Float64Array(points.length);
  for (let k = 0; k < points.length; k += 2) {
    at[k] = ((points[k] - left) * width) / across - 0.5;
    at[k + 1] = ((points[k + 1] - bottom) * height) / up - 0.5;
  }
  /** The second half of a quadrilateral counts back from its last corner. */
  const fill = (cell: number, a: number, b: number, c: number, back: boolean): void => {
    const x = at[2 * a];
    const x1 = at[2 * b] - x;
    const x2 = at[2 * c] - x;
    const first = Math.max(0, Math.ceil(x + Math.min(0, x1, x2) - 1e-9));
    const last = Math.min(width - 1, x + Math.max(0, x1, x2) + 1e-9);
    if (first > last) return;
    const y = at[2 * a + 1];
    const y1 = at[2 * b + 1] - y;
    const y2 = at[2 * c + 1] - y;
    const top = Math.min(height - 1, y + Math.max(0, y1, y2) + 1e-9);
    const area = x1 * y2 - x2 * y1;
    for (let row = Math.max(0, Math.ceil(y + Math.min(0, y1, y2) - 1e-9)); row <= top; row++) {
      for (let column = first; column <= last; column++) {
        const s = ((column - x) * y2 - (row - y) * x2) / area;
        const t = ((row - y) * x1 - (column - x) * y1) / area;
        if (!(s >= -1e-9 && t >= -1e-9 && s + t <= 1 + 1e-9)) continue;
        const pixel = 2 * (row * width + column);
        pixels[pixel] = cell + 1;
        pixels[pixel + 1] = (65535 * (back ? 1 - s : s) + 0.5) | ((65535 * (back ? 1 - t : t) + 0.5) << 16);
      }
    }
  };
  let cell = 0;
  for (const { shape, vertices } of blocks) {
    const corners = referenceCells[shape].vertices.length;
    for (let k = 0; k < vertices.length; k += corners, cell++) {
      fill(cell, vertices[k], vertices[k + 1], vertices[k + 2], false);
      if (corners === 4) fill(cell, vertices[k + 3], vertices[k + 2], vertices[k + 1], true);
    }
  }
  return pixels;
}
