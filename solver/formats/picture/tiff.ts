import { latin1, packedSample, type Samples, type SampleType, sampleTypes, viewOf } from '../binary/samples.js';
import { DataError } from '../data-error.js';
import { type Compression, deflate, lzw, packBits, uncompressed } from './compression.js';
import { checkPictureSize, type Picture } from './picture.js';
import { type Directory, isLittleEndian, readDirectories, type Tag, tiffPart } from './tiff-directory.js';

// The package `tiff` reads signed samples as unsigned and misplaces color in tiles and planes, without an error.

const compressions: Readonly<Record<number, Compression | undefined>> = {
  1: uncompressed,
  5: lzw,
  8: deflate,
  32773: packBits,
  32946: deflate,
};
const otherCompressions: Readonly<Record<number, string>> = {
  2: 'CCITT',
  3: 'CCITT',
  4: 'CCITT',
  6: 'JPEG',
  7: 'JPEG',
};
const sampleFormats: Readonly<Record<number, string>> = { 1: 'uint', 2: 'int', 3: 'float', 4: 'uint' };
const [whiteIsZero, blackIsZero, rgb, indexed] = [0, 1, 2, 3];

/** A page is stored in blocks, which are strips or tiles, of all channels or of one plane each. */
interface Page {
  readonly name: string;
  readonly tags: Directory;
  readonly width: number;
  readonly height: number;
  readonly channels: number;
  readonly bits: number;
  readonly type: SampleType;
  readonly photometric: number;
  readonly compression: Compression;
  readonly predictor: number;
  readonly planes: number;
  readonly blockWidth: number;
  readonly blockHeight: number;
  readonly rowBytes: number;
}

export function readTiff(bytes: Uint8Array): Picture {
  const pages = readDirectories(bytes)
    .filter(({ subfileType }) => !((subfileType?.[0] ?? 0) & 5)) // Thumbnails and masks
    .map((tags, k) => pageOf(tags, `page ${k + 1}`));
  if (!pages.length) throw new DataError('The TIFF has no pages.');
  const [first] = pages;
  const { width, height, channels, type } = first;
  const palette = paletteOf(first);
  let least = 0;
  for (const page of pages) {
    if (describe(page) !== describe(first) || page.type !== type || paletteOf(page)?.join() !== palette?.join())
      throw new DataError(
        `The pages of a stack must agree in size, type and palette, but ${page.name} (${describe(page)}) ` +
          `differs from page 1 (${describe(first)}).`,
      );
    const rows = page.tags.tileWidth ? Math.ceil(height / page.blockHeight) * page.blockHeight : height;
    least += (rows * page.rowBytes * Math.ceil(width / page.blockWidth) * page.planes) / page.compression.ratio;
    checkPictureSize(page.blockWidth * page.blockHeight, channels * type.bytes);
  }
  if (least > bytes.length)
    throw new DataError(
      `The TIFF is cut short or damaged: its ${bytes.length} bytes cannot hold the ` +
        `${width} × ${height} × ${pages.length} pixels that it claims.`,
    );
  checkStack(first.tags, pages.length);
  checkPictureSize(width * height * pages.length, channels * type.bytes);
  const size = width * height * channels;
  const samples = new type.array(size * pages.length);
  pages.forEach((page, z) => readPage(bytes, page, samples.subarray(z * size, (z + 1) * size)));
  return { width, height, pages: pages.length, channels, samples, palette };
}

function describe({ width, height, channels, bits, photometric }: Page): string {
  return `${width} × ${height} pixels of ${channels} × ${bits} bits, color model ${photometric}`;
}

function pageOf(tags: Directory, name: string): Page {
  const tag = (key: Tag, otherwise: number): number => tags[key]?.[0] ?? otherwise;
  const refuse = (what: string, advice = 'Save it as a plain gray or RGB TIFF.'): DataError =>
    new DataError(`The TIFF's ${name} has ${what}, which cannot be read. ${advice}`);
  const [width, height, channels, bits] = [tag('width', 0), tag('height', 0), tag('channels', 1), tag('bits', 1)];
  const blockWidth = tag('tileWidth', width);
  const blockHeight = tags.tileWidth ? tag('tileHeight', 0) : Math.min(tag('rowsPerStrip', height), height);
  if (!(width && height && blockWidth && blockHeight)) throw new DataError(`The TIFF's ${name} gives no size.`);

  const scheme = tag('compression', 1);
  const compression = compressions[scheme];
  if (!compression)
    throw refuse(`compression ${otherCompressions[scheme] ?? scheme}`, 'Save it with LZW, Deflate, PackBits or none.');
  const format = sampleFormats[tag('sampleFormat', 1)];
  const type = sampleTypes.get(`${format}${format === 'uint' && [1, 2, 4].includes(bits) ? 8 : bits}`);
  if (!type || tags.bits?.some((other) => other !== bits))
    throw refuse(`${format ?? 'complex'} samples of ${bits} bits`);
  const photometric = tag('photometric', channels > 2 ? rgb : blackIsZero);
  const fits = photometric === rgb ? [3, 4] : photometric === indexed ? [1] : [1, 2];
  if (photometric > indexed || !fits.includes(channels))
    throw refuse(`color model ${photometric} with ${channels} channels`);
  if (photometric === indexed && (format !== 'uint' || bits > 16 || tags.colorMap?.length !== 3 * 2 ** bits))
    throw refuse('a damaged palette');
  if (tag('orientation', 1) !== 1)
    throw refuse(`orientation ${tag('orientation', 1)}`, 'Save it with its first row at the top and unmirrored.');
  const predictor = compression === lzw || compression === deflate ? tag('predictor', 1) : 1;
  if (!(predictor === 1 || (predictor === 2 && bits >= 8) || (predictor === 3 && format === 'float')))
    throw refuse(`predictor ${predictor} on ${bits} bits`);

  const planes = tag('planar', 1) === 2 ? channels : 1;
  const rowBytes = Math.ceil((blockWidth * (channels / planes) * bits) / 8);
  const layout = { planes, blockWidth, blockHeight, rowBytes };
  return { name, tags, width, height, channels, bits, type, photometric, compression, predictor, ...layout };
}

function paletteOf({ tags: { colorMap }, photometric }: Page): Uint8Array | undefined {
  if (photometric !== indexed || !colorMap) return undefined;
  const count = colorMap.length / 3;
  // The standard has 16 bits an entry, but some programs write 8.
  const shift = colorMap.some((entry) => entry > 255) ? 8 : 0;
  return Uint8Array.from({ length: 4 * count }, (_, k) =>
    k % 4 === 3 ? 255 : colorMap[(k % 4) * count + (k >> 2)] >> shift,
  );
}

/** ImageJ and OME keep channels and times as further pages, which must not pass for slices. */
function checkStack({ description }: Directory, pages: number): void {
  const text = description instanceof Uint8Array ? latin1(description, 0, 65536) : '';
  const count = (pattern: RegExp): number => Number(pattern.exec(text)?.[1] ?? 1);
  const slices = count(/(?:^slices=|\bSizeZ=")(\d+)/m);
  const frames = count(/(?:^frames=|\bSizeT=")(\d+)/m);
  const channels = count(/(?:^channels=|\bSizeC=")(\d+)/m);
  const axes = [slices, frames, channels].filter((length) => length > 1);
  if (axes.length > 1 && pages === slices * frames * channels)
    throw new DataError(
      `The TIFF mixes ${slices} slices, ${frames} frames and ${channels} channels. Save one channel of one frame.`,
    );
  if (text.startsWith('ImageJ=') && count(/^images=(\d+)/m) > pages)
    throw new DataError(`The TIFF's description counts ${count(/^images=(\d+)/m)} images, but it has ${pages} pages.`);
}

function readPage(bytes: Uint8Array, page: Page, samples: Samples): void {
  const { name, tags, width, height, channels, bits, type, planes, blockWidth, blockHeight, rowBytes } = page;
  const [across, down] = [Math.ceil(width / blockWidth), Math.ceil(height / blockHeight)];
  const blocks = across * down * planes;
  if (tags.offsets?.length !== blocks)
    throw new DataError(`The TIFF's ${name} needs ${blocks} strips or tiles, but lists ${tags.offsets?.length ?? 0}.`);
  const perPixel = channels / planes;
  const little = isLittleEndian(bytes);
  const invert = bits === 1 && page.photometric === whiteIsZero ? 1 : 0;

  for (let block = 0; block < blocks; block++) {
    const [x, y] = [(block % across) * blockWidth, (Math.floor(block / across) % down) * blockHeight];
    const plane = Math.floor(block / (across * down));
    const [columns, rows] = [Math.min(blockWidth, width - x), Math.min(blockHeight, height - y)];
    const start = tags.offsets[block];
    let stored = tiffPart(bytes, start, tags.byteCounts?.[block] ?? rows * rowBytes, name);
    if (tags.fillOrder?.[0] === 2) stored = Uint8Array.from(stored, reverseBits);
    const data = page.compression.expand(stored, blockHeight * rowBytes);
    if (!data || data.length < rows * rowBytes || start === 0)
      throw new DataError(`The TIFF's ${name} is damaged: the data at byte ${start} do not unpack to ${rows} rows.`);
    const view = viewOf(data);
    for (let row = 0; row < rows; row++) {
      const from = row * rowBytes;
      if (page.predictor === 2) sumSamples(data.subarray(from, from + rowBytes), perPixel, type.bytes, little);
      if (page.predictor === 3) sumFloats(data.subarray(from, from + rowBytes), perPixel, type.bytes, little);
      const at = ((y + row) * width + x) * channels + plane;
      for (let k = 0; k < columns * perPixel; k++)
        samples[at + k * planes] =
          bits < 8 ? packedSample(data, from, k, bits) ^ invert : type.read(view, from + k * type.bytes, little);
    }
  }
}

function reverseBits(byte: number): number {
  let reversed = 0;
  for (let bit = 0; bit < 8; bit++) reversed = (reversed << 1) | ((byte >> bit) & 1);
  return reversed;
}

/** Undoes differences between neighboring pixels, as integers of `size` bytes that wrap around. */
function sumSamples(row: Uint8Array, perPixel: number, size: number, little: boolean): void {
  const step = perPixel * size;
  for (let at = step; at < row.length; at += size)
    for (let k = 0, carry = 0; k < size; k++, carry >>= 8) {
      const byte = at + (little ? k : size - 1 - k);
      row[byte] = carry += row[byte] + row[byte - step];
    }
}

/** The floating-point predictor sorts a row's bytes by significance, the highest first, and stores their differences. */
function sumFloats(row: Uint8Array, perPixel: number, size: number, little: boolean): void {
  sumSamples(row, perPixel, 1, little);
  const [sorted, count] = [Uint8Array.from(row), row.length / size];
  for (let k = 0; k < count; k++)
    for (let byte = 0; byte < size; byte++)
      row[k * size + (little ? size - 1 - byte : byte)] = sorted[byte * count + k];
}
