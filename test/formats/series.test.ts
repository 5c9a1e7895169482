import { expect, test } from 'vitest';
import { readSeries } from '../../solver/formats/series.js';
import { npy, packed } from './raster-files.js';

function read(content, options = {}) {
  const { xs, ys } = readSeries(Buffer.from(content), 'file', options);
  return [[...xs], [...ys]];
}

test.each([
  ['0,5\n2,7\n', {}],
  ['t;rain\n0;5,0\n2;7,0\n', {}],
  ['2 7\n0 5\n', {}],
  ['```csv\nt,rain\n,-\n0,5\n2,7\n```\n', {}],
  ['rain,day\nmm,-\n5,31 Jan 2024\n7,2 Feb 2024\n', {}],
  ['Gauge 7, Leeds, daily, raw\n0,5\n2,7\n', {}],
  ['2024-01-01 06:00:00,5\n2024-01-03 06:00:00,7\n', {}],
  ['site,t,rain,remark\nA,0,5,\nA,2,7,late\n', { along: 't', column: 'rain' }],
  ['rain,t\n5,0\n7,2\n', { along: 't' }],
  ['Gauge 12\nt,note,Rain (mm)\ns,,mm\n0,"wet, cold",5\n2,,7\n', { column: 'rain' }],
  ['t,other,rain,remark\n0,NaN,5,\n2,,7,late\n', { column: 3 }],
  ['# t other rain\n0 1 5\n2 1 7\n', { column: 'rain' }],
  [',t,rain\n0,0,5\n1,2,7\n', {}],
  ['0,1\n0.0,5.0\n2.0,7.0\n', {}],
  ['date,rain\n2024-02-28,5\n2024-3-1,7\n', {}],
  ['2024-02-28 06:00 5\n2024-03-01 06:00 7\n', {}],
  ['2024-03-30T12:00+01:00,5\n2024-04-01T11:00:00Z,7\n', {}],
  ['31.12.2023;5\n02.01.2024;7\n', {}],
  ['date,10,20\n2024-01-01,1,5\n2024-01-03,1,7\n', { column: '20' }],
  [npy('<f4', [2, 2], packed([0, 5, 2, 7], 'Float32')), {}],
])('%j with %o', (content, options) =>
  expect(read(content, options)).toEqual([
    [0, 2],
    [5, 7],
  ]),
);

test('a repeated point is a jump, and a flat array counts from 0', () => {
  expect(read('0 1\n1 1\n1 3\n')).toEqual([
    [0, 1, 1],
    [1, 1, 3],
  ]);
  expect(read(npy('|u1', [2], packed([5, 7])))).toEqual([
    [0, 1],
    [5, 7],
  ]);
});

test.each([
  ['t,a,b\n0,1,2\n', {}, /3 columns: 1 "t", 2 "a", 3 "b".*`column`/],
  ['id,time,b\n1,5,2\n', { column: 'b' }, /`along`/],
  ['t,a\n0,1\n', { column: 'b' }, /"b" is no column/],
  ['t,a\n0,1\n', { column: 0 }, /0 is no column/],
  ['t,a,a\n0,1,2\n', { column: 'a' }, /more than one/],
  ['1\n2\n', {}, /one column/],
  ['0,1\n2,1\n1,1\n', {}, /"1" at line 3, column 1 is out of order/],
  ['t,a\n0,\n1,2\n2,3\n', {}, /line 2 is empty/],
  ['t,a\n0,1\n1,2,5\n2,3\n', {}, /Line 3 has 3 cells/],
  ['01/02/2024,1\n02/02/2024,2\n', {}, /"01\/02\/2024" at line 1, column 1 may have the day or the month first/],
  ['2023-02-28,1\n2023-02-29,2\n', {}, /line 2, column 1 is no valid date/],
  ['2024-01-01T00:00Z,1\n2024-01-02T00:00,2\n', {}, /time zone/],
  ['20240131,1\n20240201,2\n', {}, /dates or numbers/],
])('%j with %o is refused', (content, options, message) => expect(() => read(content, options)).toThrow(message));
