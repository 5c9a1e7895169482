/** The sizes of a run, and the lines of the patches' grids and of the coarse one. Nothing large is allocated here. */
import { Graph } from '../../expression/graph.js';
import { type DrawnDomain, extentsOf } from '../../mesh/domain.js';
import { frameOf, shapesOf } from '../../mesh/geometry/shapes.js';
import type { GridCells } from '../../mesh/grid.js';
import type { Box } from '../../mesh/mesh.js';
import { FindingError, type Fix } from '../../problem/finding.js';
import { planMesh } from '../../problem/library/meshes.js';
import { materialOf, oscillationOf } from '../../problem/medium.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { choiceOption, fieldOption, numberOption, optionEdit, optionFix, optionSpan } from '../../problem/selection.js';
import { figure, located } from '../../problem/words.js';
import { ascending, common } from './boxes.js';
import { chainAlong } from './chain.js';
import { type Defect, defectsOf } from './defects.js';
import { type Chain, obstacleTo, type Place, placed, planesOf } from './places.js';

/** A stretch of an axis, in equal cells. */
export interface Segment {
  readonly from: number;
  readonly to: number;
  readonly count: number;
}

/** A grid of boxes: the segments of each axis. */
export type Ruling = readonly (readonly Segment[])[];

export interface Patch extends Place {
  /** Of the box around it. */
  readonly ruling: Ruling;
}

export interface Layout {
  readonly domain: DrawnDomain;
  readonly cells: GridCells;
  readonly buffer: number;
  /** The sizes that were asked for, h and H. */
  readonly fine: number;
  readonly coarse: readonly number[];
  /** Whether the fine lines run on through the domain, so that there is one mesh. */
  readonly conforming: boolean;
  readonly ruling: Ruling;
  readonly patches: readonly Patch[];
  /** Whether the patches would have room with another buffer. */
  fits(buffer: number): boolean;
}

const mostPatches = 100;

export function widthOf({ from, to, count }: Segment): number {
  return (to - from) / count;
}

export function middleOf({ from, to }: Segment): number {
  return (from + to) / 2;
}

function cellsAcross(length: number, size: number): number {
  return Math.max(1, Math.ceil(length / size - 1e-6));
}

function segmentsBetween(stops: readonly number[], countOf: (from: number, to: number) => number): Segment[] {
  const sorted = ascending(stops);
  return sorted.slice(1).map((to, k) => ({ from: sorted[k], to, count: countOf(sorted[k], to) }));
}

/** The same patches with other fine cells, beside the coarse grid and not continued through it. */
export function withFine(layout: Layout, fine: number): Layout {
  return ruled({ ...layout, fine, conforming: false }, layout.patches);
}

function ruled(settings: Omit<Layout, 'ruling' | 'patches'>, places: readonly Place[]): Layout {
  const { domain, fine, coarse, conforming } = settings;
  const patches = places.map((place) => ({
    ...place,
    ruling: coarse.map((_, axis) => segmentsBetween(place.stops[axis], (a, b) => cellsAcross(b - a, fine))),
  }));
  const ruling = planesOf(domain).map((planes, axis) =>
    segmentsBetween([...planes, ...places.flatMap((p) => (conforming ? p.stops : p.rims)[axis])], (a, b) => {
      const isAlongPatch = places.some(({ lower, upper }) => lower[axis] <= a && b <= upper[axis]);
      if (isAlongPatch) return cellsAcross(b - a, conforming ? fine : coarse[axis]);
      return Math.max(1, Math.round((b - a) / coarse[axis]));
    }),
  );
  return { ...settings, ruling, patches };
}

/** Each cell cut into whole parts of about this size. */
export function subdivided(layout: Layout, size: number): Layout {
  const cut = (ruling: Ruling): Ruling =>
    ruling.map((axis) => axis.map((s) => ({ ...s, count: s.count * Math.max(1, Math.round(widthOf(s) / size)) })));
  const patches = layout.patches.map((patch) => ({ ...patch, ruling: cut(patch.ruling) }));
  return { ...layout, ruling: cut(layout.ruling), patches };
}

function domainOf({ domain, mesh }: Problem, selection: Selection): DrawnDomain {
  if (
    domain.kind === 'imported' ||
    domain.kind === 'implicit' ||
    shapesOf(domain).some(({ kind }) => kind === 'slit')
  ) {
    const message = "'hybrid' makes its own grids, so it takes no Gmsh mesh and no slit.";
    throw new FindingError('method', selection.span, message);
  }
  if (mesh.name === 'delaunay' || numberOption(mesh, 'grading', 1) < 1)
    throw new FindingError('method', mesh.span, "'hybrid' needs a plain grid(n) or simplex(n) as its coarse mesh.");
  return domain;
}

function defectsIn(problem: Problem, selection: Selection, domain: DrawnDomain): Defect[] {
  const [region] = fieldOption(selection, 'defect')?.entries ?? [];
  const defects = defectsOf(Graph.of(problem.nodes), region, frameOf(domain)).filter(
    ({ box }) => Math.min(...extentsOf(box)) > 1e-10 * Math.max(...extentsOf(frameOf(domain))),
  );
  if (defects.length > 0 && defects.length <= mostPatches) return defects;
  const message =
    defects.length === 0
      ? 'This region has no part inside the domain.'
      : `This region has ${defects.length} separate parts; the most is ${mostPatches}. Take one region around them.`;
  throw new FindingError('value', optionSpan(selection, 'defect'), message);
}

function chainOf(defect: Defect, buffer: number): Chain {
  const cores = chainAlong(defect, buffer);
  const { lower, upper } = defect.box;
  return { cores, faces: cores.length > 1 ? defect.faces() : lower.map((x, axis) => [x, upper[axis]]) };
}

/** Adds the gap between two defects to the region. */
function mergeFix(problem: Problem, selection: Selection, pair: readonly [Box, Box], buffer: number): Fix {
  const { lower, upper } = common(...pair);
  const digits = Math.max(0, Math.ceil(-Math.log10(buffer / 100)));
  const ranges = lower.map((x, axis) => {
    const ends = [Math.min(x, upper[axis]) - buffer / 10, Math.max(x, upper[axis]) + buffer / 10];
    return ends.map((end) => Number(end.toFixed(digits))).join(` < ${'xyz'[axis]} < `);
  });
  const { start, end } = optionSpan(selection, 'defect');
  const text = `(${ranges.join(' and ')}) or ${problem.text.slice(start, end)}`;
  return { title: 'Merge the two defects', edits: [optionEdit(problem, selection, 'defect', text)] };
}

function makeLayout(problem: Problem, selection: Selection): Layout {
  const domain = domainOf(problem, selection);
  const coarse = planMesh(domain, problem.mesh).spacing;
  const defects = defectsIn(problem, selection, domain);
  const shortest = Math.min(...defects.map(({ box }) => Math.max(...extentsOf(box))));
  const chains = defects.map((defect) => chainOf(defect, numberOption(selection, 'buffer', shortest / 16)));
  const period = oscillationOf(problem, materialOf(problem.equation))?.scale.value;
  const widths = chains.map(({ cores }) => Math.max(...cores.map((core) => Math.min(...extentsOf(core)))));
  const fits = (width: number): boolean => !obstacleTo(domain, chains, width);
  const fitting = (start: number): number | undefined => Array.from({ length: 8 }, (_, k) => start / 2 ** k).find(fits);
  const usual = Math.max(Math.min(...widths) / 2, shortest / 8, 2 * (period ?? 0));
  const buffer = numberOption(selection, 'buffer', fitting(usual) ?? usual);
  const obstacle = obstacleTo(domain, chains, buffer);
  if (obstacle) {
    const { point, pair } = obstacle;
    const fault = pair
      ? `The buffer of the defect at ${located(point)} meets that of another.`
      : `With its buffer, the box around the defect at ${located(point)} reaches the boundary.`;
    const width = fitting(buffer / 2);
    const advice = width
      ? `Narrow the buffer from ${figure(buffer)}, or change the region.`
      : "'hybrid' needs coarse cells all around each defect.";
    throw new FindingError('method', optionSpan(selection, width ? 'buffer' : 'defect'), `${fault} ${advice}`, {
      fixes: [
        ...(width ? [optionFix(problem, selection, 'buffer', width)] : []),
        ...(pair ? [mergeFix(problem, selection, pair, buffer)] : []),
      ],
    });
  }
  const fine = numberOption(
    selection,
    'fine',
    Math.min(buffer / 16, shortest / 16, (period ?? Infinity) / 10, ...coarse),
  );
  const cells = problem.mesh.name === 'grid' ? 'tensor' : 'simplex';
  const conforming = choiceOption(selection, 'interface') === 'conforming';
  return ruled({ domain, cells, buffer, fine, coarse, conforming, fits }, placed(domain, chains, buffer));
}

const layouts = new WeakMap<Selection, Layout>();

/** Throws a FindingError where the patches do not fit. */
export function layoutOf(problem: Problem, selection: Selection): Layout {
  const layout = layouts.get(selection) ?? makeLayout(problem, selection);
  layouts.set(selection, layout);
  return layout;
}
