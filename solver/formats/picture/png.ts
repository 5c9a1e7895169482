import { latin1, packedSample, startsWith, viewOf } from '../binary/samples.js';
import { quote } from '../choice.js';
import { DataError } from '../data-error.js';
import { deflate } from './compression.js';
import { checkPictureSize, type Picture } from './picture.js';

// fast-png's decoder misplaces interlaced pixels of under 8 bits, fills a short last row with zeros and inflates
// without bound.

const colorTypes: Readonly<Record<number, { channels: number; depths: readonly number[] } | undefined>> = {
  0: { channels: 1, depths: [1, 2, 4, 8, 16] },
  2: { channels: 3, depths: [8, 16] },
  3: { channels: 1, depths: [1, 2, 4, 8] },
  4: { channels: 2, depths: [8, 16] },
  6: { channels: 4, depths: [8, 16] },
};

/** The first column and row of each interlaced pass, and its steps. */
const adam7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

const crcTable = Int32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

export function isPng(bytes: Uint8Array): boolean {
  return startsWith(bytes, '\x89PNG\r\n\x1a\n');
}

export function readPng(bytes: Uint8Array): Picture {
  const { chunks, stream } = readChunks(bytes);
  const header = chunks.get('IHDR');
  if (header?.length !== 13) throw new DataError('The PNG header at byte 8 is missing or damaged.');
  if (chunks.has('acTL')) throw new DataError('The PNG is animated. Save one frame, or a TIFF stack.');
  const [width, height] = [viewOf(header).getUint32(0), viewOf(header).getUint32(4)];
  const [depth, colorType, method, filtering, interlace] = header.subarray(8);
  const type = colorTypes[colorType];
  if (!type?.depths.includes(depth) || method || filtering || interlace > 1)
    throw new DataError(`The PNG header at byte 8 is invalid (color type ${colorType}, ${depth} bits).`);
  const { channels } = type;

  const passes = (interlace ? adam7 : [[0, 0, 1, 1]])
    .map(([x, y, dx, dy]) => {
      const columns = Math.ceil((width - x) / dx);
      const stride = 1 + Math.ceil((columns * channels * depth) / 8);
      return { x, y, dx, dy, columns, rows: Math.ceil((height - y) / dy), stride };
    })
    .filter(({ columns, rows }) => columns > 0 && rows > 0);
  const size = passes.reduce((sum, { rows, stride }) => sum + rows * stride, 0);
  const claim = `the ${width} × ${height} pixels that its header claims`;
  if (size > stream.length * deflate.ratio)
    throw new DataError(`The PNG's ${stream.length} bytes of data cannot hold ${claim}.`);
  checkPictureSize(width * height, channels * Math.ceil(depth / 8));
  const data = deflate.expand(stream, size);
  if (data?.length !== size) throw new DataError(`The PNG's data are damaged: they do not unpack to ${claim}.`);

  const samples = new (depth === 16 ? Uint16Array : Uint8Array)(width * height * channels);
  let start = 0;
  for (const { x, y, dx, dy, columns, rows, stride } of passes) {
    let above: Uint8Array = new Uint8Array(stride - 1);
    for (let row = 0; row < rows; row++, start += stride) {
      const line = data.subarray(start + 1, start + stride);
      if (data[start] > 4) throw new DataError(`Row ${y + row * dy + 1} has the unknown PNG filter ${data[start]}.`);
      if (data[start]) unfilter(data[start], line, above, Math.ceil((channels * depth) / 8));
      above = line;
      let at = ((y + row * dy) * width + x) * channels;
      for (let column = 0, k = 0; column < columns; column++, at += dx * channels)
        for (let c = 0; c < channels; c++, k++)
          samples[at + c] =
            depth === 8
              ? line[k]
              : depth === 16
                ? 256 * line[2 * k] + line[2 * k + 1]
                : packedSample(line, 0, k, depth);
    }
  }
  return { width, height, pages: 1, channels, samples, palette: colorType === 3 ? paletteOf(chunks) : undefined };
}

/** The chunks by name, and the pixel data joined into one stream. */
function readChunks(bytes: Uint8Array): { chunks: Map<string, Uint8Array>; stream: Uint8Array } {
  const view = viewOf(bytes);
  const chunks = new Map<string, Uint8Array>();
  const stream = new Uint8Array(bytes.length);
  let length = 0;
  for (let at = 8; !chunks.has('IEND');) {
    const end = at + 12 > bytes.length ? Infinity : at + 8 + view.getUint32(at);
    if (end + 4 > bytes.length)
      throw new DataError(`The PNG is cut short: it ends at byte ${bytes.length}, inside the chunk at byte ${at}.`);
    const name = latin1(bytes, at + 4, 4);
    let crc = -1;
    for (let k = at + 4; k < end; k++) crc = crcTable[(crc ^ bytes[k]) & 255] ^ (crc >>> 8);
    if (~crc !== view.getInt32(end))
      throw new DataError(`The PNG is damaged: the chunk ${quote(name)} at byte ${at} fails its checksum.`);
    const data = bytes.subarray(at + 8, end);
    if (name === 'IDAT') {
      stream.set(data, length);
      length += data.length;
    } else chunks.set(name, data);
    at = end + 4;
  }
  return { chunks, stream: stream.subarray(0, length) };
}

function paletteOf(chunks: ReadonlyMap<string, Uint8Array>): Uint8Array {
  const [colors, alphas] = [chunks.get('PLTE'), chunks.get('tRNS')];
  if (!colors || colors.length % 3 || colors.length > 768)
    throw new DataError("The PNG's palette is missing or damaged.");
  return Uint8Array.from({ length: (colors.length / 3) * 4 }, (_, k) =>
    k % 4 === 3 ? (alphas?.[k >> 2] ?? 255) : colors[3 * (k >> 2) + (k % 4)],
  );
}

function unfilter(filter: number, line: Uint8Array, above: Uint8Array, step: number): void {
  for (let k = 0; k < line.length; k++) {
    const left = k < step ? 0 : line[k - step];
    if (filter === 1) line[k] += left;
    else if (filter === 2) line[k] += above[k];
    else if (filter === 3) line[k] += (left + above[k]) >> 1;
    else line[k] += paeth(left, above[k], k < step ? 0 : above[k - step]);
  }
}

/** The neighbor nearest to left + up − corner. */
function paeth(left: number, up: number, corner: number): number {
  const toLeft = Math.abs(up - corner);
  const toUp = Math.abs(left - corner);
  const toCorner = Math.abs(left + up - 2 * corner);
  return toLeft <= toUp && toLeft <= toCorner ? left : toUp <= toCorner ? up : corner;
}
