import { type ColorScale, type Palette, paletteBytes } from './colors.js';
import { remembered } from './memo.js';
import { logSpan } from './paint.js';
import type { Shaders } from './shaders.js';

const textures = ['cells', 'points', 'located', 'values', 'palette'] as const;
export type TextureName = (typeof textures)[number];

/** What all that is drawn on one canvas shares. */
export class Gpu {
  private readonly programs = new Map<Shaders, WebGLProgram>();
  private readonly palettes = new Map<Palette, WebGLTexture>();
  private program?: WebGLProgram;

  constructor(readonly gl: WebGL2RenderingContext) {}

  use(shaders: Shaders): void {
    this.gl.useProgram((this.program = remembered(this.programs, shaders, () => this.link(shaders))));
  }

  /** Of the program in use. */
  uniform(name: string): WebGLUniformLocation | null {
    return this.program ? this.gl.getUniformLocation(this.program, name) : null;
  }

  /** Tells the program in use how values become colors. */
  colorBy(scale: ColorScale): void {
    const { gl } = this;
    const palette = remembered(this.palettes, scale.palette, () => {
      const texture = this.texture('palette', gl.LINEAR);
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 256, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, paletteBytes(scale.palette));
      return texture;
    });
    this.bind('palette', palette);
    gl.uniform1i(this.uniform('phase'), Number(scale.palette === 'cyclic'));
    gl.uniform1f(this.uniform('logSpan'), logSpan(scale));
  }

  texture(name: TextureName, filter: number = this.gl.NEAREST): WebGLTexture {
    const { gl } = this;
    const texture = gl.createTexture();
    this.bind(name, texture);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, filter);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, filter);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
    return texture;
  }

  bind(name: TextureName, texture: WebGLTexture): void {
    this.gl.activeTexture(this.gl.TEXTURE0 + textures.indexOf(name));
    this.gl.bindTexture(this.gl.TEXTURE_2D, texture);
  }

  private link({ vertex, fragment }: Shaders): WebGLProgram {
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
