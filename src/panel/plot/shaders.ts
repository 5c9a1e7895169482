/**
 * A flat field is drawn in two passes. The first notes, for each pixel, its cell and its place in that cell; it runs
 * when the view changes, and a uniform grid needs none. The second colors the pixels, so a new frame costs no more on a
 * large mesh than on a small one. Arrays are textures, in rows of `rowLength`.
 */
export const rowLength = 4096;

/** Stands for a missing value, since GPUs need not keep NaN. */
export const missing = -1e30;

export interface Shaders {
  readonly vertex: string;
  readonly fragment: string;
}

const preamble = `#version 300 es
precision highp float;
precision highp int;
precision highp sampler2D;
precision highp isampler2D;
#define ITEM(array, k) texelFetch(array, ivec2((k) & ${rowLength - 1}, (k) >> ${Math.log2(rowLength)}), 0)
`;

/** A phase and a logarithm are taken after interpolating; the first would run through every color where it passes π. */
const palette = `
uniform sampler2D palette;
uniform bool phase;
uniform float logSpan;
vec3 colorOf(vec2 value) {
  float fraction = value.x;
  if (phase) fraction = value == vec2(0) ? 0.5 : atan(value.y, value.x) / ${2 * Math.PI} + 0.5;
  else if (logSpan > 0.0) fraction = 1.0 + log(max(abs(value.x), 1e-37)) / logSpan;
  return textureLod(palette, vec2((clamp(fraction, 0.0, 1.0) * 255.0 + 0.5) / 256.0, 0.5), 0.0).rgb;
}`;

export const locating: Shaders = {
  vertex: `${preamble}
uniform isampler2D cells;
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

/** `locate` finds the pixel's `cell`, its `corners` with -1 for a triangle's fourth, and its `place`. */
function coloring(uniforms: string, locate: string): Shaders {
  return {
    vertex: `${preamble}
out vec2 screen;
void main() {
  screen = vec2(2 * (gl_VertexID & 1), gl_VertexID & 2);
  gl_Position = vec4(2.0 * screen - 1.0, 0, 1);
}`,
    fragment: `${preamble}${palette}
${uniforms}
uniform sampler2D values;
uniform bool onCells;
in vec2 screen;
out vec4 color;
void main() {
  ${locate}
  if (onCells) corners = ivec4(cell);
  vec2 a = ITEM(values, corners.x).xy, b = ITEM(values, corners.y).xy, c = ITEM(values, corners.z).xy;
  vec2 d = corners.w < 0 ? a : ITEM(values, corners.w).xy;
  if (min(min(a.x, b.x), min(c.x, d.x)) < ${missing / 2}) discard;
  if (corners.w < 0) d = b + c - a;
  color = vec4(colorOf(mix(mix(a, b, place.x), mix(c, d, place.x), place.y)), 1);
}`,
  };
}

export const coloringCells = coloring(
  'uniform isampler2D cells, located;',
  `ivec2 pixel = texelFetch(located, ivec2(gl_FragCoord.xy), 0).xy;
  int cell = pixel.x - 1;
  if (cell < 0) discard;
  ivec4 corners = ITEM(cells, cell);
  vec2 place = unpackUnorm2x16(uint(pixel.y));`,
);

export const coloringGrid = coloring(
  'uniform vec4 view; uniform ivec2 counts; uniform bool quadrilaterals;',
  `vec2 place = (view.xy + screen * view.zw) * vec2(counts);
  ivec2 box = ivec2(floor(place));
  if (any(lessThan(box, ivec2(0))) || any(greaterThanEqual(box, counts))) discard;
  place -= vec2(box);
  int cell = box.x + counts.x * box.y;
  ivec4 corners = cell + box.y + ivec4(0, 1, counts.x + 1, counts.x + 2);
  if (!quadrilaterals) {
    bool upper = place.y > place.x;
    cell = 2 * cell + int(upper);
    corners = ivec4(corners.x, upper ? corners.z : corners.y, corners.w, -1);
    place = vec2(abs(place.x - place.y), min(place.x, place.y));
  }`,
);

export const inks = ['palette', 'contrast', 'text', 'mesh'] as const;

/**
 * Lines, and triangles in space. `contrast` is white or black, whichever shows on the value's color. That switch would
 * draw a false contour through a `mesh`, which keeps its `tone` and grows stronger where the color comes close to it.
 */
export const shading: Shaders = {
  vertex: `${preamble}
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 value;
uniform mat4 projection;
uniform vec3 shift;
out vec3 at, facing;
out vec2 shown;
void main() {
  at = position;
  facing = normal;
  shown = value;
  gl_Position = projection * vec4(position, 1) + vec4(shift, 0);
}`,
  fragment: `${preamble}${palette}
uniform int ink;
uniform vec3 text, light, eye, apex, octant;
uniform float opacity, shade, tone;
in vec3 at, facing;
in vec2 shown;
out vec4 color;
void main() {
  if (octant != vec3(0) && all(greaterThanEqual(octant * (at - apex), vec3(0)))) discard;
  vec3 rgb = ink == 2 ? text : colorOf(shown);
  float alpha = opacity, brightness = dot(rgb, vec3(0.3, 0.59, 0.11));
  if (ink == 1) rgb = vec3(brightness < 0.42 ? 1.0 : 0.0);
  if (ink == 3) {
    rgb = vec3(tone);
    alpha = min(1.0, alpha * (1.0 + 4.0 * pow(1.0 - abs(brightness - tone), 3.0)));
  }
  if (shade > 0.0) {
    vec3 normal = facing / max(length(facing), 1e-20);
    rgb *= 1.0 - shade * (1.0 - max(0.0, sign(dot(normal, eye)) * dot(normal, light)));
  }
  color = vec4(rgb, 1) * alpha;
}`,
};
