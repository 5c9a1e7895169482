import fc from 'fast-check';
import { expect, test } from 'vitest';
import { base64 } from '../../../solver/formats/export/bytes.js';
import { csv } from '../../../solver/formats/export/csv.js';
import { distinct, fileStem } from '../../../solver/formats/export/names.js';
import { vtkOrder } from '../../../solver/formats/export/vtk-cells.js';
import { latticePoints } from '../../../solver/mesh/lattice.js';

const holds = (arbitrary, check) =>
  fc.assert(
    fc.property(arbitrary, (value) => void check(value)),
    { seed: 1 },
  );

test("base64 is Node's", () =>
  holds(fc.uint8Array(), (bytes) =>
    expect(Buffer.from(base64(bytes)).toString()).toBe(Buffer.from(bytes).toString('base64')),
  ));

test('names come out different, and one that was alone stays', () =>
  holds(fc.array(fc.constantFrom('a', 'a (2)', 'a (3)', 'a (2) (2)', 'b')), (names) => {
    const texts = distinct(names.map((name) => ({ name })));
    expect(new Set(texts).size).toBe(names.length);
    for (const name of names) expect(texts[names.indexOf(name)]).toBe(name);
  }));

test('a stem is short and has nothing that a path or a shell would read', () =>
  holds(fc.string({ unit: 'binary', maxLength: 300, size: 'max' }), (name) => {
    expect(fileStem(name)).toMatch(/^[^-\s\\/:*?"<>|.$][^\s\\/:*?"<>|.$]*$/);
    expect(Buffer.byteLength(fileStem(name))).toBeLessThan(240);
  }));

test('no cell of a table starts a formula, but a negative number stays one', () => {
  const columns = ['+a', '-a', ' =a', 'a;=b', 'ü'].map((name) => ({ name, values: [-0.1] }));
  expect(csv(columns)).toEqual([`\uFEFF'+a,'-a,' =a,"a;'=b",ü\n-0.1,-0.1,-0.1,-0.1,-0.1\n`]);
});

// The parametric coordinates that VTK gives its cells, times the degree.
test.each([
  ['interval', 3, '0 3 1 2'],
  ['triangle', 4, '00 40 04 10 20 30 31 22 13 03 02 01 11 21 12'],
  ['quadrilateral', 3, '00 30 33 03 10 20 31 32 13 23 01 02 11 21 12 22'],
  ['tetrahedron', 2, '000 200 020 002 100 110 010 001 101 011'],
  [
    'hexahedron',
    2,
    '000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021 011 211 101 121 110 112 111',
  ],
])("the nodes of a %s of degree %i are in VTK's order", (shape, degree, nodes) => {
  const lattice = latticePoints(shape, degree);
  expect(
    vtkOrder(shape, degree)
      .map((k) => lattice[k].join(''))
      .join(' '),
  ).toBe(nodes);
});
