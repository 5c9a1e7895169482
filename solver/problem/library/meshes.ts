import { carvedGrid, solidFraction } from '../../mesh/carve.js';
import { cutMesh } from '../../mesh/cut.js';
import { delaunayMesh } from '../../mesh/delaunay/delaunay.js';
import { estimateDelaunay } from '../../mesh/delaunay/estimate.js';
import { boundsOf, dimensionOf, type Domain, type DrawnDomain, extentsOf } from '../../mesh/domain.js';
import { frameOf } from '../../mesh/geometry/shapes.js';
import { Grading, reentrantCorners } from '../../mesh/grading.js';
import { type GridCells, gridMesh } from '../../mesh/grid.js';
import type { ImplicitDomain } from '../../mesh/implicit.js';
import type { ImportedDomain } from '../../mesh/imported.js';
import { type Box, cellCount, type Mesh, vertexCount } from '../../mesh/mesh.js';
import { refineUniformly } from '../../mesh/refine.js';
import type { Entry, Parameter } from '../entry.js';
import { FindingError, replacement } from '../finding.js';
import type { Selection } from '../problem.js';
import { numberOption, numbersOption, optionSpan } from '../selection.js';
import { operand } from './call.js';
import { drawn, requireSound } from './domains.js';
import { requireFit } from './grid-fit.js';

/** A mesh that is not built yet, so that it can be judged before anything is allocated. */
export interface MeshPlan {
  readonly simplices: boolean;
  readonly isFullGrid?: boolean;
  /** Exact for a full grid, and otherwise estimated. */
  readonly cells: number;
  readonly vertices: number;
  /** The width of the large cells along each axis. */
  readonly spacing: readonly number[];
  /** That of the small cells, where there are patches of them. */
  readonly finest?: readonly number[];
  /** The mesh may be shared with other callers, so its arrays must not be changed or transferred. */
  build(): Mesh;
}

export interface MeshEntry extends Entry {
  /** Throws a FindingError if the mesh does not fit the domain. `refine` cuts each edge into that many parts. */
  plan(domain: DrawnDomain, selection: Selection, refine: number): MeshPlan;
}

/** The checks and the run ask for the same meshes. The most recently used comes last. */
const recent = new Map<string, Mesh>();
const keptMeshes = 4;
const keptCells = 4_000_000;

export function remembered(description: readonly unknown[], build: () => Mesh): Mesh {
  const key = JSON.stringify(description);
  const mesh = recent.get(key) ?? build();
  recent.delete(key);
  for (const [oldest] of recent) {
    const cells = [mesh, ...recent.values()].reduce((sum, kept) => sum + cellCount(kept), 0);
    if (recent.size >= keptMeshes || cells > keptCells) recent.delete(oldest);
  }
  recent.set(key, mesh);
  return mesh;
}

/** Triangles, about so many and with so many boundary edges before each edge is cut into `refine` parts. */
function trianglePlan(
  description: readonly unknown[],
  coarse: { cells: number; facets: number; spacing: readonly number[]; build(): Mesh },
  refine: number,
): MeshPlan {
  const cells = coarse.cells * refine ** 2;
  const build = (): Mesh => remembered(description, coarse.build);
  return {
    simplices: true,
    cells,
    // Euler's formula.
    vertices: Math.ceil((cells + coarse.facets * refine) / 2) + 1,
    spacing: coarse.spacing.map((width) => width / refine),
    build: refine === 1 ? build : () => remembered([description, refine], () => refineUniformly(build(), refine).mesh),
  };
}

function gridPlan(domain: DrawnDomain, frame: Box, counts: readonly number[], cells: GridCells, share = 1): MeshPlan {
  const grid = { ...frame, counts };
  return {
    simplices: cells === 'simplex' && counts.length > 1,
    isFullGrid: domain.kind === 'box',
    cells: Math.round(counts.reduce((product, n, axis) => product * n * (cells === 'simplex' ? axis + 1 : 1), share)),
    vertices: Math.ceil(counts.reduce((product, n) => product * (n + 1), share)),
    spacing: extentsOf(frame).map((extent, axis) => extent / counts[axis]),
    build: () =>
      remembered([domain, grid, cells], () =>
        domain.kind === 'box' ? gridMesh(grid, cells) : carvedGrid(domain, grid, cells),
      ),
  };
}

const gradingOption: Parameter = {
  name: 'grading',
  summary:
    'Below 1, cells shrink towards re-entrant corners and the tips of slits, like the distance to the power ' +
    '`1 - grading`. Elements of degree p keep their full order at an angle ω if it is below π/(ω p): ' +
    '2/(3 p) for an L-shape, 1/(2 p) for a slit.',
  default: 1,
  type: { kind: 'number', minimum: 0.1, maximum: 1 },
};

/** From the option `grading` of a mesh or a method. */
export function gradingOf(domain: DrawnDomain, selection: Selection, size: number): Grading | undefined {
  const exponent = numberOption(selection, 'grading', 1);
  if (exponent === 1) return undefined;
  if (reentrantCorners(domain).length > 0) return new Grading(domain, size, exponent);
  const message =
    dimensionOf(domain) === 2
      ? 'This domain has no re-entrant corner or slit to grade the mesh towards.'
      : `Meshes are graded only in 2D, and this domain is ${dimensionOf(domain)}D.`;
  throw new FindingError('method', optionSpan(selection, 'grading'), message);
}

function gridEntry(name: string, cells: GridCells, summary: string, options: readonly Parameter[] = []): MeshEntry {
  const count = operand('n', 'The number of cells across the whole first box: one for all axes, or one for each.', {
    kind: 'number',
    integer: true,
    minimum: 1,
  });
  return {
    name,
    category: 'mesh',
    summary: `${summary} The boundary of the domain must follow the lines of the grid.`,
    parameters: [{ ...count, repeated: true }, ...options],
    example: `${name}(32)`,
    plan: (domain, selection, refine) => {
      const dimension = dimensionOf(domain);
      const given = numbersOption(selection, 'n');
      if (given.length !== 1 && given.length !== dimension) {
        const takes = dimension === 1 ? 'one count' : `one count or ${dimension}`;
        throw new FindingError('shape', optionSpan(selection, 'n'), `In ${dimension}D, '${name}' takes ${takes}.`);
      }
      if (domain.kind !== 'box') requireFit(domain, selection, given);
      const frame = frameOf(domain);
      const counts = frame.lower.map((_, axis) => given[axis] ?? given[0]);
      const share = domain.kind === 'box' ? 1 : solidFraction(domain);
      const uniform = (parts: number): MeshPlan =>
        gridPlan(
          domain,
          frame,
          counts.map((n) => n * parts),
          cells,
          share,
        );
      const coarse = uniform(1);
      const { spacing } = coarse;
      const grading = gradingOf(domain, selection, Math.max(...spacing));
      if (!grading) return uniform(refine);
      const graded = {
        cells: coarse.cells + Math.ceil((2 * grading.addedArea()) / (spacing[0] * spacing[1])),
        facets: 2 * (counts[0] + counts[1]),
        spacing,
        build: () => grading.refine(coarse.build()).mesh,
      };
      return trianglePlan([domain, counts, grading.exponent], graded, refine);
    },
  };
}

const delaunay: MeshEntry = {
  name: 'delaunay',
  category: 'mesh',
  summary:
    'Well-shaped triangles on any domain in the plane, or equal intervals in 1D. Triangles get smaller at small ' +
    'holes and narrow gaps.',
  parameters: [
    { name: 'size', summary: 'The usual length of an edge.', required: true, type: { kind: 'number', above: 0 } },
    gradingOption,
  ],
  example: 'delaunay(size = 0.05)',
  plan: (domain, selection, refine) => {
    const size = numberOption(selection, 'size');
    if (dimensionOf(domain) === 3) {
      const counts = extentsOf(frameOf(domain)).map((extent) => Math.ceil(extent / size));
      throw new FindingError(
        'method',
        selection.span,
        "'delaunay' meshes only 1D and 2D domains. In 3D, use 'simplex' or 'grid'.",
        {
          fixes: [replacement('Switch to simplex', selection.span, `simplex(${counts.join(', ')})`)],
        },
      );
    }
    const grading = gradingOf(domain, selection, size);
    if (dimensionOf(domain) === 1) {
      const counts = extentsOf(boundsOf(domain)).map((length) => Math.max(1, Math.ceil(length / size - 1e-6)) * refine);
      return gridPlan(domain, boundsOf(domain), counts, 'simplex');
    }
    const coarse = {
      ...estimateDelaunay(domain, size, grading),
      spacing: extentsOf(boundsOf(domain)).map((extent) => Math.min(size, extent)),
      build: () => drawn(selection.span, () => delaunayMesh(domain, size, grading)),
    };
    return trianglePlan([domain, size, grading?.exponent], coarse, refine);
  },
};

export const meshes: readonly MeshEntry[] = [
  gridEntry('grid', 'tensor', 'A uniform grid of intervals, quadrilaterals or hexahedra.'),
  gridEntry(
    'simplex',
    'simplex',
    'A uniform grid, cut along the diagonal from the lowest corner to the highest into 2 triangles or 6 tetrahedra.',
    [gradingOption],
  ),
  delaunay,
];

function importedPlan({ key, mesh, spacing }: ImportedDomain, selection: Selection, refine: number): MeshPlan {
  if (selection.written) {
    const message = "A Gmsh domain is its own mesh, and takes no other. For a finer one, write 'fem(refine = 2)'.";
    throw new FindingError('method', selection.span, message);
  }
  const children = refine ** mesh.dimension;
  return {
    simplices: mesh.blocks.some(({ shape }) => shape === 'triangle' || shape === 'tetrahedron'),
    cells: cellCount(mesh) * children,
    vertices: vertexCount(mesh) * children,
    spacing: spacing.map((width) => width / refine),
    build: () => (refine === 1 ? mesh : remembered([key, refine], () => refineUniformly(mesh, refine).mesh)),
  };
}

/** The part of the box's mesh that lies in the domain. */
function implicitPlan(domain: ImplicitDomain, selection: Selection, refine: number): MeshPlan {
  const { frame, share } = domain;
  const extents = extentsOf(frame);
  if (selection.name !== 'simplex' && extents.length > 1) {
    const counts =
      'size' in selection.options
        ? extents.map((extent) => Math.ceil(extent / numberOption(selection, 'size')))
        : undefined;
    const edit = counts
      ? replacement('Switch to simplex', selection.span, `simplex(${counts.join(', ')})`)
      : replacement(
          'Switch to simplex',
          { ...selection.span, end: selection.span.start + selection.name.length },
          'simplex',
        );
    throw new FindingError('method', selection.span, "An implicit domain is cut out of a 'simplex' mesh of its box.", {
      fixes: [edit],
    });
  }
  const { simplices, cells, vertices, spacing } = planMesh({ kind: 'box', ...frame }, selection, refine);
  const counts = extents.map((extent, axis) => Math.round(extent / spacing[axis]));
  // The whole box is searched, however little of it is kept.
  const kept = Math.max(share, 0.1);
  return {
    simplices,
    spacing,
    cells: Math.ceil(cells * kept),
    vertices: Math.ceil(vertices * kept),
    build: () => drawn(selection.span, () => cutMesh(domain, counts)),
  };
}

/** Throws a FindingError for a domain that is unsound, or that this mesh does not fit. */
export function planMesh(domain: Domain, selection: Selection, refine = 1): MeshPlan {
  if (domain.kind === 'imported') return importedPlan(domain, selection, refine);
  if (domain.kind === 'implicit') return implicitPlan(domain, selection, refine);
  requireSound(domain, selection.span);
  const entry = meshes.find(({ name }) => name === selection.name) as MeshEntry;
  return drawn(selection.span, () => entry.plan(domain, selection, refine));
}
