// Draws media/icon.png: a smooth field on squares that halve toward one corner.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { interpolateViridis } from 'd3-scale-chromatic';
import { encode } from 'fast-png';
import { root } from './project.js';

const size = 256;
const samples = 4;
const levels = 4;

/**
 * The color at a point of the unit square, if it is on a tile.
 * @param {number} x
 * @param {number} y
 * @returns {string | undefined}
 */
function colorAt(x, y) {
  const level = Math.min(levels, 1 + Math.floor(-Math.log2(Math.max(x, y))));
  const side = 2 ** -level;
  const [cx, cy] = [x, y].map((coordinate) => (Math.floor(coordinate / side) + 0.5) * side);
  const radius = side / 7;
  const [dx, dy] = [x - cx, y - cy].map((offset) => Math.max(0, Math.abs(offset) - (side / 2 - 1 / 96 - radius)));
  return Math.hypot(dx, dy) <= radius ? interpolateViridis(1 - 0.78 * Math.hypot(cx, cy) ** 0.75) : undefined;
}

const data = new Uint8Array(4 * size * size);
for (let pixel = 0; pixel < size * size; pixel++) {
  const colors = Array.from({ length: samples ** 2 }, (_, k) => {
    const [across, down] = [k % samples, Math.floor(k / samples)].map((index) => (index + 0.5) / samples);
    return colorAt(1 - ((pixel % size) + across) / size, (Math.floor(pixel / size) + down) / size);
  }).filter((color) => color !== undefined);
  const channels = colors[0]?.match(/\w\w/g)?.map((digits) => parseInt(digits, 16));
  if (channels) data.set([...channels, Math.round((255 * colors.length) / samples ** 2)], 4 * pixel);
}
writeFileSync(join(root, 'media', 'icon.png'), encode({ width: size, height: size, data }));
