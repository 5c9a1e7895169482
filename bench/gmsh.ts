import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cost, measure, type Measurement, msc, printTable, sideBySide } from './measure.js';

const square = `Point(1) = {0, 0, 0}; Extrude {1, 0, 0} { Point{1}; Layers{N}; } Extrude {0, 1, 0} { Curve{1}; Layers{N}; }`;

/** Each has just over a million cells. */
const geometries = {
  triangles: `N = 708; ${square} Physical Surface("body") = {5}; Physical Curve("held") = {1};`,
  tetrahedra: `N = 56; ${square} Extrude {0, 0, 1} { Surface{5}; Layers{N}; }
    Physical Volume("body") = {1}; Physical Surface("held") = {5};`,
};

const formats = {
  '4.1 ASCII': ['-format', 'msh41'],
  '4.1 binary': ['-format', 'msh41', '-bin'],
  '2.2 ASCII': ['-format', 'msh22'],
  '2.2 binary': ['-format', 'msh22', '-bin'],
};

const spec = 'domain gmsh("mesh.msh") unknown u equation -laplace(u) = 1 boundary held: u = 0';

/** All of `msc check`, which also pairs the facets and vets each cell, beside meshio, which only reads. Needs Gmsh. */
export function benchGmsh(rounds: number): void {
  if (spawnSync('gmsh', ['--version']).status !== 0)
    return console.error('Gmsh is missing, so its files are not timed.');
  const python = ['python3', '/usr/bin/python3'].find((name) => spawnSync(name, ['-c', 'import meshio']).status === 0);
  const folder = mkdtempSync(join(tmpdir(), 'msc-bench-'));
  const [geometry, mesh, path] = ['mesh.geo', 'mesh.msh', 'mesh.msc'].map((name) => join(folder, name));
  const peer = (): Measurement =>
    python
      ? measure([python, '-c', 'import meshio, sys; meshio.read(sys.argv[1], "gmsh")', mesh])
      : measure(['gmsh', mesh, '-parse_and_exit', '-v', '0']);
  try {
    writeFileSync(path, spec);
    const rows = Object.entries(geometries).flatMap(([cells, text]) =>
      Object.entries(formats).map(([format, flags]) => {
        console.error(`Timing ${cells} in ${format}…`);
        writeFileSync(geometry, `${text}\n`);
        measure(['gmsh', geometry, '-3', '-v', '0', ...flags, '-o', mesh]);
        const [ours, theirs] = sideBySide(rounds, [() => msc('check', path), peer]);
        const size = `${(statSync(mesh).size / 1e6).toFixed(0)} MB`;
        return [cells, format, size, cost(ours), cost(theirs), (theirs.seconds / ours.seconds).toFixed(1)];
      }),
    );
    printTable(['A million', 'Format', 'File', 'msc check', python ? 'meshio' : 'Gmsh', 'Times as fast'], rows);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
