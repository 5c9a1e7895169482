/** Where the patches lie, and the lines of their grids and of the coarse one. Nothing large is allocated here. */
import { Graph } from '../../expression/graph.js';
import { contains, type DrawnDomain, extentsOf } from '../../mesh/domain.js';
import { bricksOf, centerOf } from '../../mesh/geometry/bricks.js';
import { frameOf, shapesOf } from '../../mesh/geometry/shapes.js';
import type { GridCells } from '../../mesh/grid.js';
import type { Box } from '../../mesh/mesh.js';
import { FindingError, type Fix } from '../../problem/finding.js';
import { planMesh } from '../../problem/library/meshes.js';
import { materialOf, oscillationOf } from '../../problem/medium.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { choiceOption, fieldOption, numberOption, optionEdit, optionSpan } from '../../problem/selection.js';
import { figure, located } from '../../problem/words.js';
import { boxesAround, combinations, touch } from './defects.js';

/** A stretch of an axis, in equal cells. */
export interface Segment {
  readonly from: number;
  readonly to: number;
  readonly count: number;
}

/** A grid of boxes: the segments of each axis. */
export type Ruling = readonly (readonly Segment[])[];

/** K₁ of the paper. */
export interface Patch extends Box {
  /** K₀, on which the medium is taken as it is. */
  readonly core: Box;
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
}

const mostPatches = 100;

export function widthOf({ from, to, count }: Segment): number {
  return (to - from) / count;
}

export function optionFix(problem: Problem, selection: Selection, name: string, value: number | string): Fix {
  const text = typeof value === 'number' ? String(Number(value.toPrecision(3))) : value;
  return { title: `Set ${name} to ${text}`, edits: [optionEdit(problem, selection, name, text)] };
}

function cellsAcross(length: number, size: number): number {
  return Math.max(1, Math.ceil(length / size - 1e-6));
}

function segmentsBetween(stops: readonly number[], countOf: (from: number, to: number) => number): Segment[] {
  const sorted = [...new Set(stops)].sort((a, b) => a - b);
  return sorted.slice(1).map((to, k) => ({ from: sorted[k], to, count: countOf(sorted[k], to) }));
}

/** The same patches with other fine cells, beside the coarse grid and not continued through it. */
export function withFine(layout: Layout, fine: number): Layout {
  return ruled({ ...layout, fine, conforming: false }, layout.patches);
}

function ruled(settings: Omit<Layout, 'ruling' | 'patches'>, places: readonly Omit<Patch, 'ruling'>[]): Layout {
  const { domain, fine, coarse, conforming } = settings;
  const stopsOf = ({ lower, upper, core }: Omit<Patch, 'ruling'>, axis: number): number[] => [
    lower[axis],
    upper[axis],
    core.lower[axis],
    core.upper[axis],
  ];
  const patches = places.map((place) => ({
    ...place,
    ruling: coarse.map((_, axis) => segmentsBetween(stopsOf(place, axis), (a, b) => cellsAcross(b - a, fine))),
  }));
  const ruling = planesOf(domain).map((planes, axis) =>
    segmentsBetween([...planes, ...places.flatMap((p) => stopsOf(p, axis).slice(0, conforming ? 4 : 2))], (a, b) => {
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

function planesOf(domain: DrawnDomain): readonly (readonly number[])[] {
  return domain.kind === 'box' ? domain.lower.map((x, axis) => [x, domain.upper[axis]]) : bricksOf(domain).planes;
}

function widened({ lower, upper }: Box, by: number): Box {
  return { lower: lower.map((x) => x - by), upper: upper.map((x) => x + by) };
}

/** The domain is made of bricks, so one point in each brick that the box meets decides. */
function encloses(domain: DrawnDomain, { lower, upper }: Box): boolean {
  const middles = planesOf(domain).map((planes, axis) =>
    segmentsBetween([lower[axis], upper[axis], ...planes.filter((x) => lower[axis] < x && x < upper[axis])], () => 1),
  );
  return combinations(middles).every((brick) =>
    contains(
      domain,
      brick.map(({ from, to }) => (from + to) / 2),
    ),
  );
}

/** A rim is moved onto a line that it nearly meets, which would otherwise leave slivers in the coarse grid. */
function placed(domain: DrawnDomain, cores: readonly Box[], buffer: number): Omit<Patch, 'ruling'>[] {
  const lines = planesOf(domain).map((planes) => [...planes]);
  const snapped = ({ lower, upper }: Box, reach: number): Box => {
    const snap = (x: number, axis: number): number =>
      lines[axis].find((line) => Math.abs(line - x) < reach) ?? lines[axis][lines[axis].push(x) - 1];
    return { lower: lower.map(snap), upper: upper.map(snap) };
  };
  return cores.map((core) => ({
    ...snapped(widened(core, buffer), buffer / 200),
    core: snapped(core, 1e-6 * Math.min(buffer, ...extentsOf(core))),
  }));
}

function obstacleTo(domain: DrawnDomain, cores: readonly Box[], buffer: number): string | undefined {
  // A coarse cell has to fit between a patch and the boundary, or another patch.
  const boxes = cores.map((core) => widened(core, 1.01 * buffer));
  const outside = boxes.find((box) => !encloses(domain, box));
  if (outside)
    return `With its buffer, the box around the defect at ${located(centerOf(outside))} reaches the boundary.`;
  const crowded = boxes.find((box, k) => boxes.slice(k + 1).some((other) => touch(box, other)));
  return crowded && `The buffer of the defect at ${located(centerOf(crowded))} meets that of another.`;
}

function domainOf({ domain, mesh }: Problem, selection: Selection): DrawnDomain {
  if (domain.kind === 'imported' || shapesOf(domain).some(({ kind }) => kind === 'slit')) {
    const message = "'hybrid' makes its own grids, so it takes no Gmsh mesh and no slit. Use 'hmm' or 'fem'.";
    throw new FindingError('method', selection.span, message);
  }
  if (mesh.name === 'delaunay' || numberOption(mesh, 'grading', 1) < 1)
    throw new FindingError('method', mesh.span, "'hybrid' needs a plain grid(n) or simplex(n) as its coarse mesh.");
  return domain;
}

function coresOf(problem: Problem, selection: Selection, domain: DrawnDomain): Box[] {
  const [defect] = fieldOption(selection, 'defect')?.entries ?? [];
  const cores = boxesAround(Graph.of(problem.nodes), defect, frameOf(domain)).filter(
    (core) => Math.min(...extentsOf(core)) > 1e-10 * Math.max(...extentsOf(frameOf(domain))),
  );
  if (cores.length > 0 && cores.length <= mostPatches) return cores;
  const message =
    cores.length === 0
      ? 'This region has no part inside the domain.'
      : `This region has ${cores.length} separate parts; the most is ${mostPatches}. Take one region around them.`;
  throw new FindingError('value', optionSpan(selection, 'defect'), message);
}

function makeLayout(problem: Problem, selection: Selection): Layout {
  const domain = domainOf(problem, selection);
  const coarse = planMesh(domain, problem.mesh).spacing;
  const cores = coresOf(problem, selection, domain);
  const period = oscillationOf(problem, materialOf(problem.equation))?.scale.value;
  const narrowest = Math.min(...cores.flatMap(extentsOf));
  const shortest = Math.min(...cores.map((core) => Math.max(...extentsOf(core))));
  const fitting = (start: number): number | undefined =>
    Array.from({ length: 8 }, (_, k) => start / 2 ** k).find((width) => !obstacleTo(domain, cores, width));
  const usual = Math.max(narrowest / 2, shortest / 8, 2 * (period ?? 0));
  const buffer = numberOption(selection, 'buffer', fitting(usual) ?? usual);
  const obstacle = obstacleTo(domain, cores, buffer);
  if (obstacle) {
    const width = fitting(buffer / 2);
    const advice = width
      ? `Narrow the buffer from ${figure(buffer)}, or change the region.`
      : "'hybrid' needs coarse cells all around each defect.";
    throw new FindingError('method', optionSpan(selection, width ? 'buffer' : 'defect'), `${obstacle} ${advice}`, {
      fixes: width ? [optionFix(problem, selection, 'buffer', width)] : [],
    });
  }
  const fine = numberOption(
    selection,
    'fine',
    Math.min(buffer / 16, shortest / 16, (period ?? Infinity) / 10, ...coarse),
  );
  const cells = problem.mesh.name === 'grid' ? 'tensor' : 'simplex';
  const conforming = choiceOption(selection, 'interface') === 'conforming';
  return ruled({ domain, cells, buffer, fine, coarse, conforming }, placed(domain, cores, buffer));
}

const layouts = new WeakMap<Selection, Layout>();

/** Throws a FindingError where the patches do not fit. */
export function layoutOf(problem: Problem, selection: Selection): Layout {
  const layout = layouts.get(selection) ?? makeLayout(problem, selection);
  layouts.set(selection, layout);
  return layout;
}
