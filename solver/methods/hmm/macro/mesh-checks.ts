/** Hints on the macro mesh, for all solvers. */
import { inverted } from '../../../algebra/small-matrix.js';
import { batchesOf } from '../../../assembly/batch.js';
import { gaussRule } from '../../../element/quadrature.js';
import { lagrangeSpace } from '../../../element/space.js';
import { boundsOf, extentsOf } from '../../../mesh/domain.js';
import { type Finding, finding, type Fix, replacement } from '../../../problem/finding.js';
import type { MeshPlan } from '../../../problem/library/meshes.js';
import { materialOf, oscillationOf } from '../../../problem/medium.js';
import type { Problem, Selection } from '../../../problem/problem.js';
import { choiceOption, numberOption } from '../../../problem/selection.js';
import { figure, located } from '../../../problem/words.js';
import type { Cell } from '../../cell/cell-solver.js';

/** The error of the mesh is a few times H^(r+1), and the oscillation a few tenths of ε. */
const margin = 10;
/** Of a cell's length to its width, and of the widest cell to the narrowest. */
const [mostStretch, mostGrading] = [20, 100];
/** Larger meshes from files are not searched. */
const searchedCells = 200_000;

/** The fix that gives the grid these counts. A count that a `param` or a sweep sets is left alone. */
export function regridded({ text, mesh, domain }: Problem, counts: readonly number[]): Fix[] {
  const isPlain = /^(grid|simplex)\([\d\s,]+\)$/.test(text.slice(mesh.span.start, mesh.span.end));
  const call = `${mesh.name}(${new Set(counts).size === 1 ? counts[0] : counts.join(', ')})`;
  return isPlain && domain.kind === 'box' ? [replacement(`Use ${call}`, mesh.span, call)] : [];
}

/** The bound on the error in l2 against the oscillating solution is ε + H^(r+1): (3.7) and (3.12) of Chen, 2009. */
function checkFineness(problem: Problem, selection: Selection, cell: Cell, mesh: MeshPlan): Finding[] {
  const scale = oscillationOf(problem, materialOf(problem.equation))?.scale;
  const [extents, spacing] = [extentsOf(boundsOf(problem.domain)), Math.max(...mesh.spacing)];
  // A cell that is larger than the mesh's has a warning already.
  if (!scale || selection.spans.adapt || cell.size > spacing * (1 + 1e-9)) return [];
  const degree = numberOption(selection, 'degree');
  const order = ['mixed', 'covolume'].includes(choiceOption(selection, 'macro') ?? '')
    ? Math.max(1, degree)
    : degree + 1;
  const length = Math.max(...extents);
  if (scale.value / length <= margin * (spacing / length) ** order) return [];
  const enough = length * (scale.value / length / margin) ** (1 / order);
  const message =
    `In l2, the homogenized solution is off the true one by the order of ${scale.name}, which is more than the error ` +
    `of this mesh. Cells of ${figure(enough, 2)} would do as well, unless it is the homogenized solution that you want.`;
  const fixes = regridded(
    problem,
    extents.map((extent) => Math.max(1, Math.floor(extent / enough))),
  );
  return [finding('hint', 'resolution', problem.mesh.span, message, { fixes })];
}

/** The most stretched cell, by the condition number of its map, and the ratio of the widths of all. */
function surveyed(plan: MeshPlan): { stretch: number; point: number[]; grading: number } {
  const space = lagrangeSpace(plan.build(), 1);
  const d = space.mesh.dimension;
  let [stretch, point, least, most] = [0, [0], Infinity, 0];
  for (const batch of batchesOf(space, (shape) => gaussRule(shape, 0))) {
    for (let c = 0; c < batch.count; c++) {
      const inverse = batch.inverses().subarray(c * d * d, (c + 1) * d * d);
      const condition = Math.hypot(...inverse) * Math.hypot(...inverted(inverse, d));
      const width = batch.weights()[c] ** (1 / d);
      [least, most] = [Math.min(least, width), Math.max(most, width)];
      if (condition > stretch) [stretch, point] = [condition, plan.spacing.map((_, axis) => batch.centers(axis)[c])];
    }
  }
  return { stretch, point, grading: most / least };
}

/** The meshes that we make ourselves are sound, unless the counts of a grid stretch it. */
function checkShapes(problem: Problem, mesh: MeshPlan): Finding[] {
  const hint = (fault: string, extras: Pick<Finding, 'data' | 'fixes'> = {}): Finding[] => {
    const message = `${fault} The error bounds of 'hmm' assume well-shaped cells of like size.`;
    return [finding('hint', 'resolution', problem.mesh.span, message, extras)];
  };
  if (problem.domain.kind === 'imported') {
    if (mesh.cells > searchedCells) return [];
    const { stretch, point, grading } = surveyed(mesh);
    if (stretch > mostStretch)
      return hint(`The cell at ${located(point)} is about ${figure(stretch, 2)} times as long as wide.`, {
        data: { point },
      });
    return grading > mostGrading
      ? hint(`The widest cell is ${figure(grading, 2)} times as wide as the narrowest.`)
      : [];
  }
  const stretch = Math.max(...mesh.spacing) / Math.min(...mesh.spacing);
  if (stretch <= mostStretch * (1 + 1e-9) || problem.mesh.name === 'delaunay') return [];
  const even = mesh.spacing.reduce((product, width) => product * width) ** (1 / problem.dimension);
  const counts = extentsOf(boundsOf(problem.domain)).map((extent) => Math.max(1, Math.round(extent / even)));
  return hint(`The cells are ${figure(stretch, 2)} times as long as wide.`, { fixes: regridded(problem, counts) });
}

export function checkMacroMesh(problem: Problem, selection: Selection, cell: Cell, mesh: MeshPlan): Finding[] {
  return [...checkFineness(problem, selection, cell, mesh), ...checkShapes(problem, mesh)];
}
