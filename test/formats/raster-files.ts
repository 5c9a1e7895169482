/** Small files of each binary format, written from the formats' definitions. */
import { crc32, deflateSync } from 'node:zlib';

export const text = (content) => Buffer.from(content);

const widths = { Uint8: 1, Int8: 1, Uint16: 2, Int16: 2, Uint32: 4, Int32: 4, Float32: 4, Float64: 8 };

export function packed(values, type = 'Uint8', little = true) {
  const size = widths[type] ?? 8;
  const view = new DataView(new ArrayBuffer(values.length * size));
  values.forEach((value, k) => view[`set${type}`](k * size, type.startsWith('Big') ? BigInt(value) : value, little));
  return Buffer.from(view.buffer);
}

function bitRow(values, bits) {
  const digits = values.map((value, k) => value.toString(2).padStart(bits[k] ?? bits, '0')).join('');
  return Buffer.from((digits.match(/.{1,8}/g) ?? []).map((byte) => parseInt(byte.padEnd(8, '0'), 2)));
}

export function npy(descr, axes, data, { fortran = false, version = 1 } = {}) {
  const header = `{'descr': '${descr}', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${axes.map((n) => `${n}, `).join('')}), }\n`;
  const length = packed([header.length], version === 1 ? 'Uint16' : 'Uint32');
  return Buffer.concat([Buffer.from('\x93NUMPY', 'latin1'), Buffer.of(version, 0), length, text(header), data]);
}

function chunk(name, data) {
  const body = Buffer.concat([text(name), data]);
  return Buffer.concat([packed([data.length], 'Uint32', false), body, packed([crc32(body)], 'Uint32', false)]);
}

const interlacing = ['16462646', '77777777', '56565656', '77777777', '36463646', '77777777', '56565656', '77777777'];

/** `rows` run from the top; a pixel is a number or a list of samples. `claim` is the size in the header. */
export function png(rows, { depth = 8, color = 0, interlaced = false, palette, claim, data } = {}) {
  const lines = [...(interlaced ? '1234567' : '0')].flatMap((pass) =>
    rows
      .map((row, y) => row.filter((_, x) => !interlaced || interlacing[y % 8][x % 8] === pass))
      .filter((row) => row.length)
      .map((row) => Buffer.concat([Buffer.of(0), bitRow(row.flat(), depth)])),
  );
  const size = packed(claim ?? [rows[0].length, rows.length], 'Uint32', false);
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', Buffer.concat([size, Buffer.of(depth, color, 0, 0, Number(interlaced))])),
    ...(palette ? [chunk('PLTE', Buffer.from(palette.flat()))] : []),
    chunk('IDAT', deflateSync(data ?? Buffer.concat(lines))),
    chunk('IEND', Buffer.of()),
  ]);
}

function lzw(bytes) {
  const [codes, bits] = [[256], [9]];
  let [table, word] = [new Map(), `${bytes[0]}`];
  const emit = (code) => {
    codes.push(code);
    bits.push(Math.floor(Math.log2(258 + table.size)) + 1);
  };
  for (const byte of bytes.subarray(1)) {
    const longer = `${word},${byte}`;
    if (table.has(longer)) word = longer;
    else {
      emit(table.get(word) ?? Number(word));
      table.set(longer, 258 + table.size);
      if (258 + table.size === 4094) {
        emit(256);
        table = new Map();
      }
      word = `${byte}`;
    }
  }
  emit(table.get(word) ?? Number(word));
  return bitRow(codes, bits);
}

const compressors = {
  1: (bytes) => bytes,
  5: lzw,
  8: deflateSync,
  32773: (bytes) => Buffer.from([...bytes].flatMap((byte) => [0, byte])),
};

/** Each page is rows from the top. `tile` is a side; `tags` override or add entries. */
export function tiff(pages, { type = 'Uint8', bits, little = true, compression = 1, tile, strip, tags, loop } = {}) {
  const number = (values, kind) => packed(values, kind, little);
  let file = Buffer.concat([text(little ? 'II' : 'MM'), number([42], 'Uint16'), number([0], 'Uint32')]);
  const append = (bytes) => (file = Buffer.concat([file, bytes])).length - bytes.length;
  let [link, directory] = [4, 0];
  for (const rows of pages) {
    const [width, height, channels] = [rows[0].length, rows.length, rows[0][0].length ?? 1];
    const [across, down] = [tile ?? width, tile ?? strip ?? height];
    const blocks = [];
    for (let y = 0; y < height; y += down)
      for (let x = 0; x < width; x += across) {
        const lines = Array.from({ length: tile ?? Math.min(down, height - y) }, (_, j) =>
          Array.from({ length: across }, (_, i) => rows[y + j]?.[x + i] ?? Array(channels).fill(0)).flat(),
        );
        blocks.push(
          compressors[compression](Buffer.concat(lines.map((l) => (bits ? bitRow(l, bits) : number(l, type))))),
        );
      }
    const [offsets, counts] = [blocks.map(append), blocks.map(({ length }) => length)];
    const entries = Object.entries({
      256: width,
      257: height,
      258: Array(channels).fill(bits ?? 8 * widths[type]),
      259: compression,
      262: channels > 2 ? 2 : 1,
      277: channels,
      339: { U: 1, I: 2, F: 3 }[type[0]],
      ...(tile ? { 322: tile, 323: tile, 324: offsets, 325: counts } : { 273: offsets, 278: down, 279: counts }),
      ...tags,
    }).map(([tag, value]) => {
      const ascii = typeof value === 'string';
      const data = ascii ? text(value) : number([value].flat(), 'Uint32');
      return Buffer.concat([
        number([Number(tag), ascii ? 2 : 4], 'Uint16'),
        number([data.length / (ascii ? 1 : 4)], 'Uint32'),
        data.length > 4 ? number([append(data)], 'Uint32') : data,
      ]);
    });
    directory = append(Buffer.concat([number([entries.length], 'Uint16'), ...entries, Buffer.alloc(4)]));
    file.set(number([directory], 'Uint32'), link);
    link = file.length - 4;
  }
  if (loop) file.set(number([directory], 'Uint32'), link);
  return file;
}

/** Two cells wide and three high. From the bottom left, with x fastest, its values are 1 to 6. */
export const picture = [
  [5, 6],
  [3, 4],
  [1, 2],
];
export const six = [1, 2, 3, 4, 5, 6];
const pixels = (pixel) => picture.map((row) => row.map(pixel));
const shape = [2, 3];

/** That raster in each format, with the options that it needs. */
export const rasterFiles = [
  ['gray.png', png(picture), {}],
  ['deep.png', png(picture, { depth: 16 }), {}],
  ['interlaced.png', png(picture, { depth: 4, interlaced: true }), {}],
  [
    'rgba.png',
    png(
      pixels((v) => [v, v, v, 255]),
      { color: 6 },
    ),
    {},
  ],
  [
    'palette.png',
    png(
      pixels((v) => 6 - v),
      { color: 3, palette: six.map((v) => [7 - v, 7 - v, 7 - v]) },
    ),
    {},
  ],
  ['plain.tif', tiff([picture]), {}],
  ['lzw.tif', tiff([picture], { type: 'Uint16', little: false, compression: 5, strip: 2 }), {}],
  ['tiled.tif', tiff([pixels((v) => [v, v, v])], { compression: 8, tile: 16 }), {}],
  ['packbits.tif', tiff([picture], { type: 'Float32', compression: 32773 }), {}],
  ['bytes.raw', packed(six), { shape }],
  ['floats.raw', packed(six, 'Float32'), { shape, type: 'float32' }],
  ['c.npy', npy('<f8', [3, 2], packed(six, 'Float64')), {}],
  ['fortran.npy', npy('>i2', [3, 2], packed([1, 3, 5, 2, 4, 6], 'Int16', false), { fortran: true, version: 3 }), {}],
  ['table.csv', text('1.0,2.0\n3.0,4.0\n5.0,6.0\n'), {}],
  ['german.csv', text('"a";"b"\r\n1,0;2,0\r\n3,0;4,0\r\n5,0;6,0\r\n'), {}],
  ['list.txt', text('1 2 3 4\n5 6\n'), { shape }],
  ['deck.grdecl', text('DIMENS\n2 3 1 /\nPORO\n6*0.5 /\nPERMX -- mD\n1 2 3\n4 5 1*6 /\n'), { key: 'PERMX', shape }],
  ['field.gslib', text('field (2x3)\n2\nporosity\nk\n0 1\n0 2\n0 3\n0 4\n0 5\n0 6\n'), { key: 'k' }],
];
