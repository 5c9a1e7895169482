import { checkFinite, type Samples } from '../binary/samples.js';
import { DataError } from '../data-error.js';
import type { Raster, RasterOptions } from '../raster.js';
import { checkSize, maxValues, ownShape } from '../shape.js';

export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly pages: number;
  /** Gray or an index; gray and alpha; red, green and blue; or those and alpha. */
  readonly channels: number;
  /** Pixel by pixel, from the top row of the first page. */
  readonly samples: Samples;
  /** Red, green, blue and alpha for each index. */
  readonly palette?: Uint8Array;
}

/** Refuses a picture that is too large, before its samples are allocated. */
export function checkPictureSize(pixels: number, bytesPerPixel: number): void {
  checkSize(pixels, Math.min(maxValues, Math.floor(2 ** 30 / bytesPerPixel)));
}

/** One number for each pixel, with the top row last. */
export function pictureRaster(picture: Picture, { shape: wanted, channel }: RasterOptions): Raster {
  const { width, height, pages, samples, palette } = picture;
  const shape = ownShape(pages > 1 ? [width, height, pages] : [width, height], wanted);
  const place = (k: number): string =>
    `column ${(k % width) + 1}, row ${(Math.floor(k / width) % height) + 1} from the top` +
    (pages > 1 ? ` of page ${Math.floor(k / (width * height)) + 1}` : '');
  checkFinite(samples, (k) => place(Math.floor(k / picture.channels)));

  if (channel === 'index' && !palette)
    throw new DataError('channel = index needs a palette, and the picture has none.');
  const colors = channel === 'index' ? undefined : palette;
  const channels = colors ? 4 : picture.channels;
  const [hasColor, hasAlpha] = [channels > 2, channels % 2 === 0];
  if (channel === 'alpha' && !hasAlpha) throw new DataError('The picture has no alpha channel. Leave `channel` out.');
  const offset = channel === 'alpha' ? channels - 1 : hasColor ? Math.max(0, rgb.indexOf(channel ?? '')) : 0;
  const source = colors ?? samples;
  const firstAlpha = source[(colors ? 4 * samples[0] : 0) + channels - 1];

  const values = new (source.constructor as new (length: number) => Samples)(width * height * pages);
  for (let row = 0, k = 0; row < height * pages; row++) {
    const target = (row + height - 1 - 2 * (row % height)) * width;
    for (let x = 0; x < width; x++, k++) {
      const at = channels * (colors ? samples[k] : k);
      if (at >= source.length)
        throw new DataError(`The pixel at ${place(k)} has index ${samples[k]}, beyond the palette.`);
      if (!channel && hasColor && (source[at] !== source[at + 1] || source[at] !== source[at + 2]))
        throw new DataError(
          `The picture is in color: the pixel at ${place(k)} is (${source.subarray(at, at + 3).join(', ')}). ` +
            `Choose channel = red, green or blue${palette ? ', or index for the position in its palette' : ''}.`,
        );
      if (!channel && hasAlpha && source[at + channels - 1] !== firstAlpha)
        throw new DataError(
          `The picture's transparency varies: alpha is ${source[at + channels - 1]} at ${place(k)}, and ${firstAlpha} ` +
            'at the first pixel. Choose channel = alpha, or channel = red for the gray level.',
        );
      values[target + x] = source[at + offset];
    }
  }
  return { shape, values };
}

const rgb = ['red', 'green', 'blue'];
