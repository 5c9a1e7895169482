import { describe, expect, test } from 'vitest';
import { DataError } from '../../solver/formats/data-error.js';
import { readGmsh } from '../../solver/formats/gmsh/gmsh.js';
import { beside, expectClose, findingOf, outputsOf } from '../support.js';
import { boxMesh, formats, gmshFile } from './gmsh-files.js';

const read = (content) => readGmsh(Buffer.from(content), 'key');
const textOf = (mesh, version = 2.2) => gmshFile(mesh, { version }).toString();
const square = boxMesh([2, 3], 2, ([x, y]) => [x / 3, y / 1000, 0]);

/** Two layers in series. The solution is linear in each, so every element has it exactly. */
const layers = `
domain gmsh("a.msh")
coefficient a = if soft then 1 else 3
unknown u
equation -div(a*grad(u)) = 0
boundary west: u = 0
boundary east: u = 1
output current = integral(flux, east)
output share = integral(1, hard)
output middle = maximum(u, soft)`;

describe.each([...formats, { version: 4.1, binary: true, bigEndian: true }])('%j', (format) => {
  test.each([[[1]], [[8]], [[2]], [[3]], [[2, 3, 3]], [[9, 16, 10]], [[4]], [[11]], [[5]], [[17]], [[12]]])(
    'element types %j, with gaps in the numbering and inverted cells',
    async (types) => {
      const outputs = await outputsOf(layers, beside({ 'a.msh': gmshFile(boxMesh(types, 2), format) }));
      expectClose(Object.values(outputs), [1.5, 0.5, 0.75]);
    },
  );

  test('a cell or facet in several groups counts once in each', async () => {
    const mesh = boxMesh([2, 3], 2);
    for (const element of mesh.elements) element.groups = [...element.groups, 7];
    const more = 'output both = [integral(1), integral(1, region_7), integral(1, side_7), integral(1, all)]';
    const { both, current } = await outputsOf(`${layers}\n${more}`, beside({ 'a.msh': gmshFile(mesh, format) }));
    expectClose([both, current], [1, 1, 2, 4, 1.5]);
  });

  test('a file that is cut anywhere is refused', () => {
    const bytes = gmshFile(square, format);
    for (let end = 0; end < bytes.length - 1; end++) expect(() => read(bytes.subarray(0, end))).toThrow(DataError);
  });

  test('altered bytes give a sound mesh or a DataError', () => {
    let state = 12345;
    const below = (n) => (state = (state * 48271) % 2147483647) % n;
    let refused = 0;
    for (const mesh of [square, boxMesh([11], 1), boxMesh([17], 1)]) {
      const bytes = gmshFile(mesh, format);
      for (let trial = 0; trial < 500; trial++) {
        const at = below(bytes.length);
        const put = [
          Buffer.of(below(256)),
          Buffer.from('0123456789 -.\n$e'[below(16)]),
          Buffer.from('9'.repeat(below(20))),
        ];
        const altered = Buffer.concat([bytes.subarray(0, at), put[below(3)], bytes.subarray(at + below(3))]);
        let domain;
        try {
          domain = read(altered);
        } catch (error) {
          expect(error).toBeInstanceOf(DataError);
          expect(error.message).not.toMatch(/undefined|\{\}/);
          refused++;
          continue;
        }
        const { points, blocks, dimension } = domain.mesh;
        expect(points.every(Number.isFinite)).toBe(true);
        expect(blocks.every(({ vertices }) => vertices.every((v) => v >= 0 && v < points.length / dimension))).toBe(
          true,
        );
      }
    }
    expect(refused).toBeGreaterThan(500);
  });
});

describe.each([2.2, 4.1])('text of the format %s, as people save it', (version) => {
  const mesh = { ...square, names: [...square.names, [1, 1, 'entrée nord']] };
  const clean = textOf(mesh, version);
  const wide = (text) => Buffer.from(text, 'utf16le');
  test.each([
    ['a byte-order mark', `\ufeff${clean}`],
    ['UTF-16', wide(`\ufeff${clean}`)],
    ['UTF-16 without a mark', wide(clean)],
    ['big-endian UTF-16', wide(`\ufeff${clean}`).swap16()],
    ['the Windows code page', Buffer.from(clean, 'latin1')],
    ['decomposed accents', clean.normalize('NFD')],
    ['Windows line ends', clean.replaceAll('\n', '\r\n')],
    ['carriage returns', clean.replaceAll('\n', '\r')],
    ['blank lines and padding', `\n${clean.replaceAll('\n', ' \t\n\n  ')}`],
    ['no last line end', clean.trimEnd()],
    ['Fortran exponents', clean.replaceAll(' 0.001', ' 1.0D-3').replaceAll(' 0.0005', ' +.5d-003')],
    ['other sections', `$Comments\n$Nodes\n$EndComments\n${clean}$NodeData\n1\nNaN\n$EndNodeData\n`],
  ])('%s', (_, content) => expect(read(content)).toEqual(read(clean)));
});

test('coordinates keep every digit', () => {
  const xs = Array.from({ length: 41 }, (_, k) => Math.exp(k - 25));
  const { mesh } = read(textOf(boxMesh([1], 40, ([x]) => [xs[Math.round(40 * x)], 0, 0])));
  expect([...mesh.points]).toEqual(xs);
});

const plain = `$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
5
1 0 0 0
2 1 0 0
3 0 1 0
4 1 1 0
9000000000 0.1 0.1 0
$EndNodes
$Elements
2
7 2 2 1 1 1 2 3
8 2 2 1 1 2 4 3
$EndElements
`;

test('nodes that no cell uses are left out, wherever they are', () => {
  expect([...read(plain.replace('0.1 0.1 0', '5 5 5')).mesh.points]).toEqual([0, 0, 1, 0, 0, 1, 1, 1]);
});

test.each([
  ['2 1 0 0', '2 NaN 0 0', "Line 7, in $Nodes: 'NaN' is not a finite number."],
  ['2 1 0 0', '2 1e999 0 0', 'Line 7, in $Nodes: Infinity is not a finite number.'],
  ['2 1 0 0', '2 1,5 0 0', "Line 7, in $Nodes: '1,5' is not a number. Decimals take a point"],
  ['2 1 0 0', '2 1 0', 'Line 7, in $Nodes: this line has the wrong count of numbers'],
  ['2 1 0 0', '2 1 0 0 77', 'Line 7, in $Nodes: this line has the wrong count of numbers'],
  ['2 1 0 0', '1 1 0 0', 'Line 7, in $Nodes: node 1 is defined twice.'],
  ['\n5\n', '\n4\n', 'Line 10, in $Nodes: $EndNodes should stand here.'],
  ['\n5\n', '\n6\n', 'Line 11, in $Nodes: the section ends here, and holds less than its count says.'],
  ['\n5\n', '\n4000000000000\n', 'Line 5, in $Nodes: the header claims 4000000000000 nodes, but only'],
  ['2 4 3', '2 6 3', 'Line 15, in $Elements: element 8 has the node 6'],
  ['$EndElements\n', '', 'Line 16, in $Elements: the file ends here. It is cut short.'],
  ['2 4 3', '2 4 4', 'Element 8 has no area.'],
  ['2 4 3', '2 9000000000 3', 'Elements 7 and 8 lie on the same side of the facet that they share'],
  ['8 2 2 1 1 2 4 3', '8 3 2 1 1 1 2 3 4', 'Element 8 is not convex, or its nodes are in the wrong order.'],
  ['8 2 2', '8 6 2', 'Line 15, in $Elements: the mesh has prisms'],
  ['8 2 2', '8 7 2', 'the mesh has pyramids'],
  ['8 2 2', '8 21 2', 'the mesh is of third or higher order'],
  ['4 1 1 0', '4 1 1 0.5', 'plane of constant z, but node 1 has z = 0 and node 4 has z = 0.5.'],
  ['2.2 0 8', '4 0 8', 'the format 4 cannot be read. Save it in the format 4.1 or 2.2'],
  ['2.2 0 8', '2.2 1 8', 'the file says that it is binary'],
  [plain, 'Point(1) = {0, 0, 0};', 'This is not a Gmsh mesh'],
  [plain, '', 'The file is empty.'],
])('%j as %j is a data error on the path', async (good, bad, message) => {
  const found = await findingOf(layers, beside({ 'a.msh': plain.replace(good, () => bad) }));
  expect(found).toMatchObject({ code: 'data', severity: 'error', marked: '"a.msh"' });
  expect(found.message).toContain(message);
});

test('a NaN and a false count in binary are named by their byte', () => {
  const bytes = gmshFile(square, { binary: true });
  const header = bytes.indexOf('$Nodes\n') + 7;
  const [claiming, spoiled] = [Buffer.from(bytes), Buffer.from(bytes)];
  claiming.writeBigUInt64LE(2n ** 40n, header + 8);
  expect(() => read(claiming)).toThrow(`Byte ${header + 8}, in $Nodes: the header claims ${2 ** 40} nodes`);
  const last = bytes.indexOf('\n$EndNodes') - 8;
  spoiled.writeDoubleLE(NaN, last);
  expect(() => read(spoiled)).toThrow(`Byte ${last}, in $Nodes: NaN is not a finite number.`);
});
