import assert from 'node:assert/strict';
import { decode } from 'fast-png';
import type { Locator } from 'playwright-core';
import { eventually } from '../eventually.js';

type Color = number[];
/** Fractions of the plot's frame, from its lower left corner. */
type Place = [number, number];

export function channels(color: string): Color {
  const hex = color.startsWith('#');
  return color.match(hex ? /\w\w/g : /\d+/g)!.map((channel) => parseInt(channel, hex ? 16 : 10));
}

/** Checks pixels of a screenshot, so that it judges what is on the screen and not what was sent to it. */
export function assertColors(plot: Locator, places: Place[], expected: (x: number, y: number) => string, within = 6) {
  return eventually(async () => {
    const { width, height, data, channels: depth } = decode(await plot.locator('.area').screenshot());
    for (const place of places) {
      const [column, row] = [Math.floor(place[0] * width), Math.floor((1 - place[1]) * height)];
      const start = depth * (row * width + column);
      const seen = Array.from(data.subarray(start, start + 3));
      const wanted = channels(expected((column + 0.5) / width, 1 - (row + 0.5) / height));
      assert.ok(
        seen.every((channel, k) => Math.abs(channel - wanted[k]) <= within),
        `At (${place.join(', ')}) the color is ${seen.join(' ')}, not ${wanted.join(' ')}.`,
      );
    }
  });
}

/** Places that no symmetry of the square maps onto each other. */
export const scattered: Place[] = [
  [0.13, 0.21],
  [0.83, 0.34],
  [0.41, 0.58],
  [0.29, 0.9],
  [0.69, 0.79],
  [0.57, 0.08],
];

/** Points at a place, and returns the numbers of the readout: the value, then the coordinates. */
export async function probe(plot: Locator, [x, y]: Place): Promise<number[]> {
  const area = plot.locator('.area');
  const { width, height } = (await area.boundingBox())!;
  await area.hover({ position: { x: x * width, y: (1 - y) * height } });
  await plot.locator('.readout strong').waitFor();
  return numbersIn(await plot.locator('.readout').innerText());
}

export function numbersIn(readout: string): number[] {
  return [...readout.matchAll(/= ([^\s,]+)/g)].map((match) => Number(match[1]));
}

export function assertClose(actual: number, expected: number, within: number) {
  assert.ok(Math.abs(actual - expected) <= within, `${actual} is not within ${within} of ${expected}.`);
}
