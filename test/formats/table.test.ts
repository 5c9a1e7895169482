import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readRaster } from '../../solver/formats/raster.js';
import { decodeText } from '../../solver/formats/text.js';

function read(content, options = {}, name = 'file.txt') {
  const { shape, values } = readRaster(Buffer.from(content), name, options);
  return { shape, values: Array.from(values) };
}

describe('a table as people save it', () => {
  const clean = '1.5,-2,3\n0.004,5,1234.5\n';
  test.each([
    ['clean', clean],
    ['byte-order mark', `\ufeff${clean}`],
    ['UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le')],
    ['UTF-16, big-endian and unmarked', Buffer.from(clean, 'utf16le').swap16()],
    ['Windows code page', Buffer.from(`Perméabilité\n${clean.replace('-', '\x96')}`, 'latin1')],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['lone CR', clean.replaceAll('\n', '\r')],
    ['semicolons', '1,5;-2;3\n0,004;5;1.234,5'],
    ['tabs and decimal commas', '1,5\t-2\t3\n0,004\t5\t1\u00a0234,5'],
    ['blanks and decimal commas', '1,5 -2 3\n0,004 5 1234,5'],
    ['quotes', '"1,5","-2",3\n"0,004",5,"1234,5"'],
    ['a declared separator', 'sep=;\r\n1.5;-2;3\r\n0.004;5;1234.5'],
    ['trailing separators and empty rows', ',,,\n1.5,-2,3,\n\n,,,\n0.004,5,1234.5,\n,,,\n'],
    ['an empty first column', ',1.5,-2,3\n,0.004,5,1234.5'],
    ['Fortran', ' 1.5D0 -2.d+00 3.0+000\n 4.0D-3 +5 .12345E4'],
    ['the Unicode minus and no-break spaces', '1.5,\u00a0−2, 3\n4e−3,5\u00a0,1234.5'],
    ['comments', '# 1, 2, 3\n1.5,-2,3 # first\n% 4\n0.004,5,1234.5\n'],
    ['titles with numbers', `SPE 10, layer 3\n2024 survey of 6 cells\n\na,b,c\n${clean}`],
    ['settings above a header', `Layer,3\nDate,2024-01-01\n"a\nb",c,d\n${clean}`],
    ['pandas', ',0,1,2\n0,1.5,-2,3\n1,0.004,5,1234.5\n'],
    ['R', '"","V1","V2","V3"\n"1",1.5,-2,3\n"2",0.004,5,1234.5\n'],
    ['R with blanks', '"V1" "V2" "V3"\n"1" 1.5 -2 3\n"2" 0.004 5 1234.5\n'],
  ])('%s', (_, content) => expect(read(content)).toEqual({ shape: [3, 2], values: [1.5, -2, 3, 0.004, 5, 1234.5] }));
});

test.each([
  ['1,5\n2,5\n', { decimal: 'comma' }, [1.5, 2.5]],
  ['1,5\n2,5\n', { decimal: 'point' }, [1, 5, 2, 5]],
  ['1,5\n2,5\n', { shape: [2, 2] }, [1, 5, 2, 5]],
  ['1,5\n2\n', { shape: [2] }, [1.5, 2]],
  ['1,05\n2,5\n', {}, [1.05, 2.5]],
  ['1.234;5\n', { decimal: 'comma' }, [1234, 5]],
  ['100 200\n300 400\n', {}, [100, 200, 300, 400]],
  ['0,1,2\n7,8,9\n', { shape: [3, 1] }, [7, 8, 9]],
  ['0,1,2\n3,4,5\n', {}, [0, 1, 2, 3, 4, 5]],
  ['1 2\n3\n4 5\n6\n', { shape: [3, 2] }, [1, 2, 3, 4, 5, 6]],
  ['x,y,k (mD)\n0,0,7\n1,0,8\n', { key: 'k' }, [7, 8]],
  ['-- note\nNOECHO\nPERMX\n2*0.5 -- two\n1D1/ mD\nECHO\n', {}, [0.5, 0.5, 10]],
  ["PERMX\n1 2 /\nCOPY\n'PERMX' 'PERMY' /\n/\nMULTIPLY\nPERMY 2 /\n/\n", {}, [1, 2]],
  ['2*3 4 /\n', {}, [3, 3, 4]],
  ['Realization 1\n1 2 1 1\nvalue\n-1.5\n2\n', {}, [-1.5, 2]],
  ['\n1\nvalue\n-1.5\n2\n', {}, [-1.5, 2]],
])('%j with %o', (content, options, values) => expect(read(content, options).values).toEqual(values));

test.each([
  ['1,234\n5,678\n', {}, /"1,234" on line 1 may be one number or two/],
  ['1,234\t5\n', {}, /"1,234" at line 1, column 1 may have a decimal mark/],
  ['1,5;2.5\n', {}, /"2.5" at line 1, column 5 has a decimal point/],
  ['1,2,3\n4,5\n7,8,9\n', {}, /Line 2 has 2 cells, but the table has 3/],
  ['1,2\n4,5,6\n7,8,9\n', {}, /Line 1 has 2 cells, but the table has 3/],
  ['1,2,3\n4,,6\n', {}, /line 2, column 3 is empty/],
  [',2,3\n4,5,6\n', {}, /line 1, column 1 is empty/],
  ['1,2,3\r\n4,NaN,6\r\n', {}, /"NaN" at line 2, column 3 is a missing/],
  ['nan\n1\n2\n', {}, /"nan" at line 1/],
  ['1\n#N/A\n2\n', {}, /"#N\/A" at line 2/],
  ['1\n""\n2\n', {}, /line 2.* is empty/],
  ['oops,2,3\n4,5,6\n', {}, /"oops" at line 1, column 1 is not a number/],
  ['1.5 mD\n2\n3\n', {}, /"mD" at line 1/],
  ['a,b,c\n1.5,2,\n3,4,\n', {}, /Cell 3 of line 2 is empty/],
  ['Run 2024\n1,2\n3,4\n', {}, /one number or two/],
  ['1.234,5\n2,5\n', {}, /one number or two/],
  ['1.O\n2\n3\n', {}, /"1.O" at line 1/],
  ['1\n2\nthree\n4\n', {}, /"three" at line 3/],
  ['1 0x10\n2 3\n', {}, /"0x10"/],
  ['1 1e999\n', {}, /too large/],
  ['1 2 3\n4 5 6\n', { shape: [2, 3] }, /own shape is \[3, 2\]/],
  ['1\n2\n3\n', { shape: [2, 2] }, /holds 3 values, but shape = \[2, 2\] needs 4/],
  ['0,1,2\n7,8,9\n', {}, /may be a header or data/],
  ['x,y,k\n0,0,7\n1,0,8\n', {}, /`key`/],
  ['only words\n', {}, /no rows of numbers/],
  ['ncols 1\nnrows 2\n1\n2\n', {}, /Esri/],
  ['PERMX\n1 /\nPORO\n2 /\n', {}, /2 keywords: 1 "PERMX", 2 "PORO".*`key`/],
  ['PERMX\n1 2 3\n', {}, /no closing \//],
  ['PERMX\n1 2\nPORO\n3 4 /\n', {}, /"PORO" at line 3.*\/ before it is missing/],
  ['PERMX\n999999999*1 /\n', {}, /limit/],
  ['PERMX\n3* /\n', {}, /default/],
  ['PERMX\n1 2 /\nMULTIPLY\nPERMX 2 /\n/\n', {}, /changed by MULTIPLY on line 3/],
  ['SPECGRID\n2 2 1 1 F /\nPERMX\n3*1 /\n', {}, /3 values, but SPECGRID gives \[2, 2, 1\]/],
  ['grid (2x2x1)\n1\nk\n1\n2\n3\n', {}, /needs 4 values, but the file holds 3/],
  ['grid\n1\nk\n1\n-999\n', {}, /-999 at line 5, column 1 marks a missing value/],
  ['grid\n2\na\nb\n1 2\n3\n', { key: 'a' }, /Line 6 has 1 cell/],
])('%j with %o is refused', (content, options, message) => expect(() => read(content, options)).toThrow(message));

test('every double comes back exactly', () => {
  const double = fc.double({ noNaN: true, noDefaultInfinity: true });
  const short = fc.tuple(fc.integer(), fc.nat(9)).map(([digits, places]) => (digits / 10 ** places).toFixed(places));
  fc.assert(
    fc.property(fc.array(fc.oneof(double.map(String), short), { minLength: 1 }), (words) => {
      expect(read(words.join('\n')).values).toEqual(words.map(Number));
      expect(read(words.join('\n').replaceAll('.', ','), { decimal: 'comma' }).values).toEqual(words.map(Number));
    }),
    { seed: 5 },
  );
});

test('the Windows code page has its quotes and euro sign', () => {
  expect(decodeText(Uint8Array.of(0x93, 0x80, 0xb5, 0x94))).toBe('“€µ”');
});
