import fc from 'fast-check';
import { encode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { DataError } from '../../solver/formats/data-error.js';
import { readRaster } from '../../solver/formats/raster.js';
import { readSeries } from '../../solver/formats/series.js';
import { beside, outputsOf } from '../support.js';
import { npy, packed, picture, png, rasterFiles, six, text, tiff } from './raster-files.js';

function read(bytes, options = {}, name = 'file') {
  const { shape, values } = readRaster(bytes, name, options);
  return { shape, values: Array.from(values) };
}
const upright = (rows) => rows.toReversed().flat();
const noise = (width, height, levels) => {
  const values = fc.sample(fc.noBias(fc.nat(levels - 1)), { seed: 1, numRuns: width * height });
  return Array.from({ length: height }, (_, y) => values.slice(y * width, (y + 1) * width));
};

test.each(rasterFiles)('%s lands the right way round, whatever its name', (name, bytes, options) => {
  expect(read(bytes, options, name)).toEqual({ shape: [2, 3], values: six });
  expect(read(bytes, options)).toEqual({ shape: [2, 3], values: six });
  expect(read(bytes, { ...options, shape: [2, 1, 3] }, name).shape).toEqual([2, 1, 3]);
});

test.each(rasterFiles)('%s covers the domain of a spec', async (name, bytes, options) => {
  const given = Object.entries(options).map(
    ([label, value]) => `, ${label} = ${label === 'type' ? value : JSON.stringify(value)}`,
  );
  const spec = `
    domain box(0..2, 0..3)
    mesh grid(2, 3)
    let a = data("${name}"${given.join('')})
    unknown u
    equation u - laplace(u) = 1
    ${six.map((k) => `output cell${k} = integral(if floor(x) + 2*floor(y) == ${k - 1} then a else 0)`).join('\n')}`;
  const outputs = await outputsOf(spec, beside({ [name]: bytes }));
  expect(Object.values(outputs)).toEqual(six.map((value) => expect.closeTo(value, 12)));
});

describe('pictures', () => {
  test.each([1, 2, 4, 8, 16])('PNG of %i bits, plain and interlaced', (depth) => {
    const rows = noise(11, 9, 2 ** depth);
    for (const interlaced of [false, true])
      expect(read(png(rows, { depth, interlaced })).values).toEqual(upright(rows));
  });

  test('PNG from another encoder', () => {
    const rows = noise(7, 5, 65536);
    const bytes = encode({ width: 7, height: 5, depth: 16, channels: 1, data: Uint16Array.from(rows.flat()) });
    expect(read(bytes).values).toEqual(upright(rows));
  });

  test('PNG filters: left, up, average and Paeth', () => {
    const data = Buffer.of(1, 10, 5, 2, 1, 255, 3, 5, 0, 4, 10, 1);
    expect(read(png([], { claim: [2, 4], data })).values).toEqual([20, 21, 10, 12, 11, 14, 10, 15]);
  });

  test('a channel, or the index of a palette', () => {
    expect(read(png([[[1, 2, 3, 4]]], { color: 6 }), { channel: 'blue' }).values).toEqual([3]);
    expect(read(png([[[1, 4]]], { color: 4 }), { channel: 'alpha' }).values).toEqual([4]);
    const labels = png([[1, 0]], {
      color: 3,
      palette: [
        [255, 0, 0],
        [0, 9, 0],
      ],
    });
    expect(read(labels, { channel: 'index' }).values).toEqual([1, 0]);
    expect(read(labels, { channel: 'green' }).values).toEqual([9, 0]);
    expect(() => read(labels)).toThrow(/in color.*index/);
  });

  test('the first page of a stack is the lowest', () => {
    const upper = picture.map((row) => row.map((value) => -value));
    expect(read(tiff([picture, upper], { type: 'Int32' }))).toEqual({
      shape: [2, 3, 2],
      values: [...six, ...six.map((value) => -value)],
    });
  });

  test.each([{ compression: 5 }, { compression: 8, tile: 32 }, { bits: 4, strip: 7 }])(
    'a larger TIFF with %o',
    (options) => {
      const rows = noise(131, 90, 16);
      expect(read(tiff([rows], options)).values).toEqual(upright(rows));
    },
  );

  test('TIFF differences wrap around, and black is 0 at one bit', () => {
    const differences = tiff([[[255, 1, 65535]]], { type: 'Uint16', compression: 8, tags: { 317: 2 } });
    expect(read(differences).values).toEqual([255, 256, 255]);
    expect(read(tiff([[[1, 0, 0]]], { bits: 1, tags: { 262: 0 } })).values).toEqual([0, 1, 1]);
  });
});

describe('arrays and voxels', () => {
  test('NumPy types', () => {
    expect(read(npy('|b1', [2], packed([1, 0]))).values).toEqual([1, 0]);
    expect(read(npy('>i8', [2], packed([-3, 2 ** 40], 'BigInt64', false), { version: 2 })).values).toEqual([
      -3,
      2 ** 40,
    ]);
    expect(read(npy('<f2', [3], packed([0x3e00, 0xc000, 1], 'Uint16'))).values).toEqual([1.5, -2, 2 ** -24]);
  });

  test('Fortran order in three axes', () => {
    const stored = [0, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11];
    expect(read(npy('|u1', [2, 3, 2], packed(stored), { fortran: true })).values).toEqual([...stored.keys()]);
  });

  test('raw voxels with a header, and labels that look like digits', () => {
    const bytes = Buffer.concat([text('head'), packed([-2, 300], 'Int16', false)]);
    expect(read(bytes, { shape: [2], type: 'int16', byteOrder: 'big', header: 4 }).values).toEqual([-2, 300]);
    expect(read(text('1212'), { shape: [2, 2] }, 'a.raw').values).toEqual([49, 50, 49, 50]);
  });
});

test.each([
  [png(picture), { shape: [3, 2] }, /own shape is \[2, 3\].*x comes first/],
  [png(picture), { byteOrder: 'big' }, /`byte_order` does not apply to a picture/],
  [
    png(
      [
        [
          [1, 1, 1],
          [1, 2, 1],
        ],
      ],
      { color: 2 },
    ),
    {},
    /column 2, row 1 from the top is \(1, 2, 1\).*channel/,
  ],
  [
    png(
      [
        [
          [0, 255],
          [0, 0],
        ],
      ],
      { color: 4 },
    ),
    {},
    /transparency varies/,
  ],
  [png(picture, { claim: [60000, 60000] }), {}, /cannot hold the 60000 × 60000/],
  [png(picture, { data: Buffer.alloc(2e6) }), {}, /do not unpack/],
  [png(picture, { data: Buffer.alloc(8) }), {}, /do not unpack/],
  [png(picture).subarray(0, 50), {}, /cut short.*byte 50/],
  [tiff([picture], { loop: true }), {}, /loop/],
  [tiff([picture], { tags: { 256: 9000, 257: 9000 } }), {}, /cannot hold/],
  [tiff([picture], { tags: { 259: 7 } }), {}, /JPEG/],
  [tiff([picture, [[1]]]), {}, /page 2/],
  [tiff(Array(4).fill(picture), { tags: { 270: 'ImageJ=1\nchannels=2\nslices=2\n' } }), {}, /2 channels/],
  [tiff([[[1, NaN]]], { type: 'Float32' }), {}, /column 2, row 1 from the top is NaN/],
  [npy('<f8', [1e5, 1e5], packed(six)), {}, /needs 80000000000 bytes.*cut short/],
  [npy('<f4', [2, 1], packed([1, NaN], 'Float32')), {}, /index \[1, 0\] is NaN/],
  [npy('<c8', [1], packed([1, 0], 'Float32')), {}, /not real numbers/],
  [npy('<i8', [1], packed([2n ** 60n + 1n], 'BigInt64')), {}, /too large/],
  [packed(six), {}, /Give shape/],
  [packed(six), { shape: [3] }, /fits `type` = uint16 or int16/],
  [packed(six), { shape: [2.5] }, /whole numbers/],
  [text('1 2 3'), { type: 'uint8' }, /`type` does not apply to a text file/],
  [text('PK\x03\x04abc'), {}, /ZIP/],
  [text(''), {}, /empty/],
])('refusal %#', (bytes, options, message) => {
  expect(() => read(bytes, options)).toThrow(DataError);
  expect(() => read(bytes, options)).toThrow(message);
});

describe('damaged files give an error or a sound result', () => {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 255, ...text('\n ,;"/*-.e19#')));
  const damage = fc.tuple(fc.array(fc.tuple(fc.nat(), byte), { maxLength: 4 }), fc.option(fc.nat(), { freq: 2 }));
  function holds(bytes, check) {
    const property = fc.property(fc.noBias(damage), ([changes, cut]) => {
      const altered = Uint8Array.from(bytes);
      for (const [at, value] of changes) altered[at % bytes.length] = value;
      try {
        check(altered.subarray(0, cut === null ? undefined : cut % bytes.length));
      } catch (error) {
        if (!(error instanceof DataError)) throw error;
        expect(error.message).not.toMatch(/undefined|line NaN|column NaN/);
      }
    });
    fc.assert(property, { seed: 5, numRuns: 250 });
  }

  test.each(rasterFiles)('%s', (name, bytes, options) =>
    holds(bytes, (altered) => {
      const { shape, values } = read(altered, options, name);
      expect(values.length).toBe(shape.reduce((a, b) => a * b));
      expect(values.length > 0 && values.every(Number.isFinite)).toBe(true);
    }),
  );

  test.each([
    ['numbers', text('t,rain\n0,1.5\n1,2.5\n2,0\n')],
    ['dates', text('date;"rain"\n2024-01-01 06:00;1,5\n2024-01-02 06:00;2,5\n')],
    ['an array', npy('|u1', [3, 2], packed(six))],
  ])('a series of %s', (name, bytes) =>
    holds(bytes, (altered) => {
      const { xs, ys } = readSeries(altered, name, {});
      expect(ys.length).toBe(xs.length);
      expect(xs.length > 0 && [...xs, ...ys].every(Number.isFinite)).toBe(true);
      expect(xs).toEqual(xs.toSorted());
    }),
  );
});
