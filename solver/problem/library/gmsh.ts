/** Domains from Gmsh files, and the names that they bring along. */
import type { Graph, Scalar } from '../../expression/graph.js';
import type { Span } from '../../expression/span.js';
import type { RegionTable } from '../../expression/tables/region.js';
import { readGmsh } from '../../formats/gmsh/gmsh.js';
import { namesInHead } from '../../formats/gmsh/sections.js';
import { groupNames, type ImportedDomain } from '../../mesh/imported.js';
import { blockSize, boundingBox } from '../../mesh/mesh.js';
import { type Seam, seamOf } from '../../mesh/pieces.js';
import type { CellShape } from '../../mesh/shape.js';
import { unknownName } from '../arguments.js';
import { type Finding, finding, FindingError } from '../finding.js';
import { Skipped } from '../skipped.js';
import type { Name } from '../spec.js';
import type { Value } from '../value.js';
import { counted, listed, located, written } from '../words.js';
import { type Call, type LibraryEntry, operand } from './call.js';

const plurals: Readonly<Record<CellShape, string>> = {
  interval: 'intervals',
  triangle: 'triangles',
  quadrilateral: 'quadrilaterals',
  tetrahedron: 'tetrahedra',
  hexahedron: 'hexahedra',
};

const shownNames = 12;

/** A group's name as it must be typed. */
export function writtenGroup(name: string): string {
  return name === 'all' ? '`all`' : written(name);
}

/** A sentence on the names that a mesh gives. */
export function describeGroups(domain: ImportedDomain): string {
  const parts = (['side', 'region'] as const).flatMap((kind) => {
    const names = groupNames(domain, kind).map(writtenGroup);
    const shown =
      names.length > shownNames ? [...names.slice(0, shownNames), `${names.length - shownNames} more`] : names;
    return names.length > 0 ? `the ${kind}${names.length > 1 ? 's' : ''} ${listed(shown, 'and')}` : [];
  });
  return parts.length > 0
    ? `The mesh has ${parts.join(', and ')}.`
    : "The mesh names no sides or regions; 'side' and 'region' can.";
}

/** The condition that a group of the mesh stands for, if it has one of this name. */
export function groupValue(graph: Graph, domain: ImportedDomain, name: string, span: Span): Value | undefined {
  const group = domain.groups.get(name.normalize());
  if (!group) return undefined;
  if (group.kind === 'unusable') throw new FindingError('name', span, `In the mesh, '${name}' ${group.flaw}`);
  if (group.kind === 'side') return { kind: 'condition', scalar: graph.variable({ kind: 'side', name: group.side }) };

  const center = domain.spacing.map((_, axis) => graph.variable({ kind: 'center', axis }));
  return inRegion(graph, regionTable(domain, group.zones), center);
}

function regionTable({ mesh, key }: ImportedDomain, zones: Int32Array): RegionTable {
  return { kind: 'region', key: `${key} zones ${zones.join()}`, mesh, zones };
}

function inRegion(graph: Graph, table: RegionTable, point: readonly Scalar[]): Value {
  return { kind: 'condition', scalar: graph.apply('less', graph.constant(0.5), graph.lookup(table, point)) };
}

/** `cell.fiber`, where `cell` is a mesh. */
export function regionOfCell(domain: ImportedDomain, member: Name): Value {
  const group = domain.groups.get(member.text.normalize());
  if (group?.kind !== 'region')
    throw unknownName(
      member,
      `The mesh has no region '${member.text}'.`,
      groupNames(domain, 'region'),
      describeGroups(domain),
    );
  const source = { table: regionTable(domain, group.zones), description: 'a region of a cell' };
  return { kind: 'table', source, advice: 'Call it with a point of the cell, such as (x/eps, y/eps).' };
}

/** As for a raster that is called, the mesh covers the unit box and repeats. */
export function regionOfCellAt(graph: Graph, table: RegionTable, point: readonly Scalar[], span: Span): Value {
  const { lower, upper } = boundingBox(table.mesh);
  if (point.length !== lower.length)
    throw new FindingError(
      'shape',
      span,
      `A point of this cell has ${lower.length} coordinates, and here it has ${point.length}.`,
    );
  const inMesh = point.map((x, axis) =>
    graph.add(graph.constant(lower[axis]), graph.times(upper[axis] - lower[axis], graph.apply('frac', x))),
  );
  return inRegion(graph, table, inMesh);
}

function seamFinding({ point, separates }: Seam, span: Span): Finding {
  const fact = separates
    ? `Two pieces of this mesh touch at ${located(point)} but share no node, so nothing passes between them.`
    : `This mesh has two nodes at ${located(point)}, so it has a crack there, whose faces are boundary.`;
  const message = `${fact} If that is not meant, join them with Coherence or BooleanFragments in Gmsh.`;
  return finding(separates ? 'warning' : 'info', 'data', span, message, { data: { point } });
}

function read(call: Call): { domain: ImportedDomain; seam?: Seam } {
  const { evaluator } = call;
  evaluator.unreadGroups = [];
  try {
    return call.file('file', 'mesh', (bytes, key) => {
      const domain = readGmsh(bytes, key);
      return { domain, seam: seamOf(domain.mesh, 1e-8 * Math.min(...domain.spacing)) };
    });
  } catch (error) {
    if (error instanceof Skipped)
      evaluator.unreadGroups = namesInHead(call.head('file', 65_536)).map(({ name }) => name);
    throw error;
  }
}

export const gmsh: LibraryEntry = {
  name: 'gmsh',
  category: 'domain',
  summary:
    'The domain that a Gmsh file meshes, in the format 2.2 or 4.1. It needs no `mesh` line, and its physical groups ' +
    'are sides and regions under their own names.',
  parameters: [
    operand('file', 'The path of the mesh, from the folder of the spec.', { kind: 'path', endings: ['msh'] }),
  ],
  example: 'gmsh("part.msh")',
  apply: (call) => {
    const { domain, seam } = read(call);
    const { blocks, pieces = 1, dimension } = domain.mesh;
    const cells = listed(
      blocks.map((block) => `${counted(blockSize(block))} ${plurals[block.shape]}`),
      'and',
    );
    const curved = blocks.some(({ bends }) => bends) ? ', some of them curved' : '';
    const apart = pieces > 1 ? `, in ${pieces} separate pieces` : '';
    call.note(cells, `A ${dimension}D mesh of ${cells}${curved}${apart}. ${describeGroups(domain)}`);
    if (seam) call.evaluator.report(seamFinding(seam, call.span));
    return { kind: 'domain', domain };
  },
};
