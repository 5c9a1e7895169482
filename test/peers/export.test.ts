/** Others read what we export: Debian's python3-meshio and python3-vtk9. */
import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { exported, workplace } from '../cli/exported.js';
import { expectClose } from '../support.js';

const python = (...args) => spawnSync('/usr/bin/python3', args, { encoding: 'utf8', maxBuffer: 1e9 });

function read(script, path) {
  const { stdout, stderr, status } = python('-c', `import json, sys\n${script}`, path);
  expect([status, stderr]).toEqual([0, '']);
  return JSON.parse(stdout);
}

const meshio = `import meshio, numpy
m = meshio.read(sys.argv[1])
print(json.dumps(dict(
  points=m.points.tolist(), types=[block.type for block in m.cells],
  cells=[cell for block in m.cells for cell in block.data.tolist()],
  point={name: values.tolist() for name, values in m.point_data.items()},
  cell={name: numpy.concatenate(values).tolist() for name, values in m.cell_data.items()},
  field={name: values.tolist() for name, values in m.field_data.items()})))`;

/** For each cell, VTK's own interpolation at an inner point, and whether the cell is right-handed there. */
const vtk = `from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
from vtkmodules.vtkCommonCore import reference
import numpy
reader = vtkXMLUnstructuredGridReader(); reader.SetFileName(sys.argv[1]); reader.Update()
grid = reader.GetOutput(); u = grid.GetPointData().GetArray('u'); rows = []
for k in range(grid.GetNumberOfCells()):
  cell = grid.GetCell(k); d = cell.GetCellDimension(); weights = [0.0] * cell.GetNumberOfPoints()
  def at(local):
    x = [0.0] * 3; cell.EvaluateLocation(reference(0), list(local), x, weights); return numpy.array(x)
  local = numpy.array([0.13, 0.22, 0.41])
  jacobian = numpy.array([(at(local + 1e-3 * e) - at(local - 1e-3 * e))[:d] / 2e-3 for e in numpy.eye(3)[:d]])
  x = at(local)
  rows.append(dict(x=x.tolist(), volume=numpy.linalg.det(jacobian), u=sum(w * u.GetValue(cell.GetPointId(i)) for i, w in enumerate(weights))))
print(json.dumps(rows))`;

const centerOf = ({ points }, cell) =>
  [0, 1, 2].map((a) => cell.reduce((sum, k) => sum + points[k][a], 0) / cell.length);

const shapes = [
  ['grid', 1, ['line', 'line3', 'VTK_LAGRANGE_CURVE']],
  ['simplex', 2, ['triangle', 'triangle6', 'VTK_LAGRANGE_TRIANGLE']],
  ['grid', 2, ['quad', 'quad9', 'VTK_LAGRANGE_QUADRILATERAL']],
  ['simplex', 3, ['tetra', 'tetra10', 'VTK_LAGRANGE_TETRAHEDRON']],
  ['grid', 3, ['hexahedron', 'hexahedron27', 'VTK_LAGRANGE_HEXAHEDRON']],
];

describe.each(shapes)('a polynomial on a %s in %iD', (mesh, d, types) => {
  test.each([1, 2, 3, 4])('of degree %i', (degree) => {
    const exact = ([x, y, z]) => (1 + x / 3 + y / 5 + z / 7) ** degree;
    const { at } = exported(`domain box(${Array(d).fill('0..1')}) mesh ${mesh}(2) unknown u
      let known = (1 + ${['x/3', 'y/5', 'z/7'].slice(0, d).join(' + ')})^${degree}
      equation -laplace(u) = -laplace(known) boundary all: u = known method fem(degree = ${degree})`);
    const file = read(meshio, at('out/solution.vtu'));
    expect(file.types).toEqual([types[Math.min(degree, 3) - 1]]);
    expectClose(file.point.u, file.points.map(exact), 1e-11);
    const inside = read(vtk, at('out/solution.vtu'));
    expectClose(
      inside.map(({ u }) => u),
      inside.map(({ x }) => exact(x)),
      1e-11,
    );
    // Only with its nodes in VTK's order and equally spaced is a cell's map affine.
    expectClose(
      inside.map(({ volume }) => volume),
      inside.map(() => 0.5 ** d),
      1e-9,
    );
    const array = read('import numpy; print(json.dumps(numpy.load(sys.argv[1]).ravel().tolist()))', at('out/u.npy'));
    const n = 2 * degree + 1;
    expectClose(
      array,
      Array.from({ length: n ** d }, (_, k) => exact([1, n, n * n].map((s) => (Math.floor(k / s) % n) / (n - 1)))),
      1e-11,
    );
  });
});

test('curved cells have their nodes on the circle', () => {
  const { at } = exported(`domain disc([0, 0], 1) mesh delaunay(size = 0.5) unknown u
    equation -laplace(u) = 0 boundary all: u = x + 2*y method fem(degree = 2)`);
  const { points, cells, point } = read(meshio, at('out/solution.vtu'));
  const middles = cells.flatMap((cell) => cell.slice(3));
  const outer = middles.filter((k) => middles.indexOf(k) === middles.lastIndexOf(k));
  expect(outer.length).toBeGreaterThan(5);
  expectClose(
    outer.map((k) => Math.hypot(...points[k])),
    outer.map(() => 1),
  );
  expectClose(
    point.u,
    points.map(([x, y]) => x + 2 * y),
  );
});

test.each([1, 2])('vectors, tensors and a stress that jumps, at degree %i', (degree) => {
  const { at } = exported(`domain box(0..1, 0..1) mesh simplex(2) unknown u: vector
    coefficient mu = if x < 0.5 then 1 else 3
    coefficient \`a "<b>" & ü\` = [[x, 2], [3, y]]
    equation -div(2*mu*sym(grad(u))) = 0 boundary all: u = [0, y/3] method fem(degree = ${degree})`);
  for (const name of degree > 1 ? ['solution', 'solution-subcells'] : ['solution']) {
    const file = read(meshio, at(`out/${name}.vtu`));
    const centers = file.cells.map((cell) => centerOf(file, cell));
    expectClose(
      file.point.u,
      file.points.map(([, y]) => [0, y / 3, 0]),
      1e-13,
    );
    expectClose(
      file.cell.stress,
      centers.map(([x]) => [0, 0, 0, 0, x < 0.5 ? 2 / 3 : 2, 0, 0, 0, 0]),
      1e-13,
    );
    expectClose(
      file.cell['a "<b>" & ü'],
      centers.map(([x, y]) => [x, 2, 0, 3, y, 0, 0, 0, 0]),
      1e-15,
    );
  }
});

test('real and imaginary parts, and a reference on its own mesh', () => {
  const { at } = exported(`domain box(0..1) mesh grid(2) unknown u equation -laplace(u) = 0
    boundary all: u = (1 + 2i)*x reference finer = fem(refine = 2)`);
  const xs = [0, 0.5, 1];
  expectClose(Object.values(read(meshio, at('out/solution.vtu')).point), [xs, [0, 1, 2]]);
  const { points, point } = read(meshio, at('out/finer.vtu'));
  expect(points).toHaveLength(5);
  expectClose(
    [point.finer_real, point.finer_imag],
    [1, 2].map((factor) => points.map(([x]) => factor * x)),
  );
  expectClose(
    read('import numpy; a = numpy.load(sys.argv[1]); print(json.dumps([list(a.real), list(a.imag)]))', at('out/u.npy')),
    [xs, [0, 1, 2]],
  );
});

test("HMM's cell and its effective tensor", () => {
  const { at } = exported(`scale eps = 1e-3 domain box(0..1) mesh grid(2) unknown u
    coefficient a = 2 + sin(2*pi*x/eps) equation -div(a*grad(u)) = 1 boundary all: u = 0 method hmm(micro = grid(64))`);
  const cell = read(meshio, at('out/a.vtu'));
  expectClose(
    cell.cell.a,
    cell.cells.map((nodes) => 2 + Math.sin(2000 * Math.PI * centerOf(cell, nodes)[0])),
  );
  expectClose(read(meshio, at('out/solution.vtu')).cell.effective, [Math.sqrt(3), Math.sqrt(3)], 1e-3);
});

test('a frame has its time', () => {
  const { at } = exported(`domain box(0..1) mesh grid(2) unknown u equation dt(u) - laplace(u) = 1/3
    time backward_euler(end = 1, step = 0.25)`);
  const { field, point } = read(meshio, at('out/frames/solution-0001.vtu'));
  expectClose([field.TimeValue, point.u], [0.25, 1 / 12, 1 / 12, 1 / 12], 1e-14);
});

test.each([1, 2, 3])('triangles beside a quadrilateral, at degree %i', (degree) => {
  const nodes = ['0 0', '1 0', '1.2 1', '0 1', '2 0', '2 1'].map((xy, k) => `${k + 1} ${xy} 0`);
  const cells = ['1 2 2 1 1 2 5 6', '2 3 2 1 1 1 4 3 2', '3 2 2 1 1 2 3 6'];
  const lines = [
    '$MeshFormat',
    '2.2 0 8',
    '$EndMeshFormat',
    '$Nodes',
    6,
    ...nodes,
    '$EndNodes',
    '$Elements',
    3,
    ...cells,
    '$EndElements',
    '',
  ];
  const { run, at } = workplace({ 'part.msh': lines.join('\n') });
  const { status, stderr } = run(`domain gmsh("part.msh") unknown u coefficient a = 1 + x
    equation -laplace(u) = 0 boundary all: u = x + 2*y method fem(degree = ${degree})`);
  expect(status, stderr).toBe(0);
  const file = read(meshio, at('out/solution.vtu'));
  expect(file.types).toHaveLength(2);
  expectClose(
    file.cell.a,
    file.cells.map((cell) => 1 + centerOf(file, cell)[0]),
  );
  const inside = read(vtk, at('out/solution.vtu'));
  expectClose(
    inside.map(({ u }) => u),
    inside.map(({ x: [x, y] }) => x + 2 * y),
  );
  expect(Math.min(...inside.map(({ volume }) => volume))).toBeGreaterThan(0);
});
