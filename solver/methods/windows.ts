/** Grids over boxes, on which outputs and plots see what the mesh of a method is too coarse for. */
import { Graph, type Scalar } from '../expression/graph.js';
import { Depends } from '../expression/variable.js';
import { boundsOf, extentsOf, interiorPoint } from '../mesh/domain.js';
import type { Grid } from '../mesh/mesh.js';
import { holdsBox } from '../mesh/scatter.js';
import { FindingError } from '../problem/finding.js';
import { type Measure, type Problem, usedMeasures, variantsOf, type Window } from '../problem/problem.js';
import { counted } from '../problem/words.js';
import { isHomogenized, methodOf } from './index.js';
import { type FineScale, leastWindowCells } from './method.js';

const mostCells = 4e6;
/** Of the window that is drawn, by dimension. */
const [drawnPeriods, drawnCells] = [
  [8, 4, 2],
  [4096, 512, 64],
];

/** The fine scale of each solution whose fine view is among the expressions, or else why there is none. */
export function fineScalesIn(problem: Problem, scalars: readonly Scalar[]): (FineScale | string)[] {
  const variables = Graph.of(problem.nodes).variables(scalars);
  const solutions = new Set(variables.flatMap((v) => (v.kind === 'unknown' && v.fine ? v.solution : [])));
  return [...solutions].flatMap((solution) => {
    const variant = variantsOf(problem)[solution];
    return (
      methodOf(variant.method).fineScale?.(variant, variant.method) ??
      (isHomogenized(variant) ? `is not given by '${variant.method.name}'` : [])
    );
  });
}

function gridOver(window: Window, spacing: readonly number[]): Grid {
  return {
    ...window,
    counts: extentsOf(window).map((extent, axis) =>
      Math.max(leastWindowCells, Math.ceil(extent / spacing[axis] - 1e-6)),
    ),
  };
}

/** Undefined where the mesh of a solution serves. Throws a FindingError where no grid can. */
export function windowFor(problem: Problem, measure: Measure): Grid | undefined {
  if (!('place' in measure)) return undefined;
  const graph = Graph.of(problem.nodes);
  const { entries, place, span } = measure;
  const scales = fineScalesIn(problem, entries).filter((scale) => typeof scale !== 'string');
  const solutions = graph
    .variables(entries)
    .flatMap((v) => (v.kind === 'unknown' ? variantsOf(problem)[v.solution] : []));
  const isResolved = scales.length === 0 || !solutions.every(isHomogenized);
  if (isResolved && !measure.window) return undefined;
  const advice = 'Give a small box as the place, as in maximum(fine(u), box(0.5..0.501, 0.5..0.501)).';
  if (!measure.window && (problem.domain.kind !== 'box' || graph.depends(place, Depends.side)))
    throw new FindingError('method', span, `The mesh is too coarse to measure the fine view on. ${advice}`);
  const spacings = [problem, ...solutions].map((variant) => {
    const { mesh, degree } = methodOf(variant.method).plan(variant, variant.method);
    return (mesh.finest ?? mesh.spacing).map((width) => width / (2 * degree));
  });
  spacings.push(...scales.map(({ spacing }) => [...spacing]));
  const finest = spacings[0].map((_, axis) => Math.min(...spacings.map((spacing) => spacing[axis])));
  const grid = gridOver(measure.window ?? boundsOf(problem.domain), finest);
  const cells = grid.counts.reduce((product, count) => product * count);
  if (cells <= mostCells) return grid;
  throw new FindingError(
    'size',
    span,
    `To resolve this place takes ${counted(cells)} cells, and the most is ${counted(mostCells)}. ${advice}`,
  );
}

/** Where a fine view is drawn: in the first box that an output measures one on, or else on a few periods. */
export function drawnWindow(problem: Problem, scalars: readonly Scalar[]): Grid | undefined {
  const [scale] = fineScalesIn(problem, scalars);
  if (!scale || typeof scale === 'string') return undefined;
  const { dimension, domain } = problem;
  const [measured] = usedMeasures(problem).flatMap((measure) =>
    'place' in measure && measure.window && fineScalesIn(problem, measure.entries).length > 0 ? measure.window : [],
  );
  const [center, bounds] = [interiorPoint(domain), boundsOf(domain)];
  const reach = (drawnPeriods[dimension - 1] * scale.period) / 2;
  const around = {
    lower: center.map((x, axis) => Math.max(bounds.lower[axis], x - reach)),
    upper: center.map((x, axis) => Math.min(bounds.upper[axis], x + reach)),
  };
  const window = [measured, around].find((box) => box && holdsBox(domain, box));
  const grid = window && gridOver(window, scale.spacing);
  // Fewer cells than the micro mesh has would draw a pattern that is not there.
  if (!grid || grid.counts.every((count) => count <= drawnCells[dimension - 1])) return grid;
  return holdsBox(domain, around)
    ? gridOver(
        around,
        scale.spacing.map((width) => Math.max(width, (2 * reach) / drawnCells[dimension - 1])),
      )
    : undefined;
}
