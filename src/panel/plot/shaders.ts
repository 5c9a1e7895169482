/**
 * A field is drawn in two passes. The first notes, for each pixel, its cell and its place in that cell; it runs when
 * the view changes. The second colors the pixels, so a new frame costs no more on a large mesh than on a small one.
 * Arrays are textures, in rows of `rowLength`.
 */
export const rowLength = 4096;

/** Stands for a missing value, since GPUs need not keep NaN. */
export const missing = -1e30;

const preamble = `#version 300 es
precision highp float;
precision highp int;
precision highp sampler2D;
precision highp isampler2D;
#define ITEM(array, k) texelFetch(array, ivec2((k) & ${rowLength - 1}, (k) >> ${Math.log2(rowLength)}), 0)
uniform isampler2D cells;
`;

export const locating = {
  vertex: `${preamble}
uniform sampler2D points;
uniform vec4 view;
uniform bool quadrilaterals;
flat out int cell;
out vec2 place;
void main() {
  cell = quadrilaterals ? gl_VertexID / 6 : gl_VertexID / 3;
  int k = gl_VertexID - cell * (quadrilaterals ? 6 : 3);
  int corner = k < 3 ? k : k - 2;
  place = vec2(corner & 1, corner >> 1);
  int point = ITEM(cells, cell)[corner];
  gl_Position = vec4(2.0 * (ITEM(points, point).xy - view.xy) / view.zw - 1.0, 0, 1);
}`,
  fragment: `${preamble}
flat in int cell;
in vec2 place;
out ivec2 located;
void main() {
  located = ivec2(cell + 1, packUnorm2x16(place));
}`,
};

export const coloring = {
  vertex: `${preamble}
void main() {
  gl_Position = vec4(4 * (gl_VertexID & 1) - 1, 2 * (gl_VertexID & 2) - 1, 0, 1);
}`,
  fragment: `${preamble}
uniform isampler2D located;
uniform sampler2D values;
uniform sampler2D palette;
uniform bool onCells;
uniform bool phase;
out vec4 color;
void main() {
  color = vec4(0);
  ivec2 pixel = texelFetch(located, ivec2(gl_FragCoord.xy), 0).xy;
  int cell = pixel.x - 1;
  if (cell < 0) return;
  ivec4 corners = onCells ? ivec4(cell) : ITEM(cells, cell);
  vec2 a = ITEM(values, corners.x).xy, b = ITEM(values, corners.y).xy, c = ITEM(values, corners.z).xy;
  vec2 d = corners.w < 0 ? b + c - a : ITEM(values, corners.w).xy;
  if (min(min(a.x, b.x), min(c.x, d.x)) < ${missing / 2}) return;
  vec2 place = unpackUnorm2x16(uint(pixel.y));
  vec2 value = mix(mix(a, b, place.x), mix(c, d, place.x), place.y);
  float fraction = !phase ? value.x : value == vec2(0) ? 0.5 : atan(value.y, value.x) / ${2 * Math.PI} + 0.5;
  color = texture(palette, vec2((fraction * 255.0 + 0.5) / 256.0, 0.5));
}`,
};
