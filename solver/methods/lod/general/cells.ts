/** The two cell problems of resonant inclusions by `lod` itself, as in Section 3.4 of Ohlberger and Verfürth, 2016. */
import { LinearSolver } from '../../../algebra/linear-solver.js';
import { numberUnknowns } from '../../../assembly/numbering.js';
import { rimFaces } from '../../../assembly/periodic.js';
import { Points } from '../../../assembly/points.js';
import { type HierarchicalSpace, hierarchicalSpace } from '../../../element/hierarchical/space.js';
import { refuse } from '../../../problem/finding.js';
import type { Problem, Selection } from '../../../problem/problem.js';
import { choiceOption, numberOption, optionSpan } from '../../../problem/selection.js';
import { spaceOf } from '../../cell/cell-solver.js';
import { regridded } from '../../cell/cell.js';
import type { PartProblem, SolverOn } from '../../cell/inclusion-cell.js';
import { Neighborhood } from '../../correctors/patches.js';
import { twinsOf } from '../../edge/constraints.js';
import { matrixCellOf } from '../../hmm/resonant/inclusions.js';
import { coarseProblem, vectorTimes } from './coarse-problem.js';
import { correctHere, type CorrectorProblem } from './correctors.js';
import { cellsOf } from './design.js';
import { keptRows, projectionOf } from './projection.js';
import { type Nested, nested } from './transfer.js';

export const unfittedCell = "The coarse mesh of a cell, 'micro', must follow the rim of the inclusions.";

/** The same space on the torus: each cell names the lowest of the twins, and the others lie idle. */
function onTorus(space: HierarchicalSpace): HierarchicalSpace & { readonly twins: Int32Array } {
  const twins = twinsOf(space, rimFaces(space.geometry).flat());
  const lists = space.bases.map((_, cell) => space.functionsOn(cell).map((k) => twins[k]));
  return { ...space, twins, functionsOn: (cell) => lists[cell] };
}

/** 1 for the functions that are no unknowns of a part: those outside it and, if it is held, those on its rim. */
function heldOn(space: HierarchicalSpace, isWithin: (cell: number) => boolean, isHeld: boolean): Uint8Array {
  const held = new Uint8Array(space.size).fill(1);
  for (const wanted of isHeld ? [true, false] : [true])
    for (const cell of space.bases.keys())
      if (isWithin(cell) === wanted) for (const k of space.functionsOn(cell)) held[k] = Number(!wanted);
  return held;
}

function correctorsOn(whole: Nested, points: Points, part: PartProblem, selection: Selection): CorrectorProblem {
  const { coarse, fine, parents } = whole;
  const isWithin = (cell: number): boolean => part.within[points.pieces[cell].start] !== 0;
  const children = whole.children.map((cells) => cells.filter(isWithin));
  if (parents.some((parent, cell) => !isWithin(cell) && children[parent].length > 0))
    refuse(optionSpan(selection, 'micro'), unfittedCell);
  const pair = { ...whole, children };
  const neighborhood = new Neighborhood(
    children.map(({ length }, cell) => (length > 0 ? coarse.functionsOn(cell) : [])),
  );
  const held = heldOn(coarse, (cell) => children[cell].length > 0, part.isHeld);
  const layers = numberOption(selection, 'micro_layers', 2);
  const isCorrected = choiceOption(selection, 'form') !== 'corrected_test';
  return {
    nested: pair,
    neighborhood,
    layers: part.isHeld ? numberOption(selection, 'inclusion_layers', layers) : layers,
    prescribed: heldOn(fine, isWithin, part.isHeld),
    unknownOf: numberUnknowns(held).index,
    constraints: keptRows(projectionOf(pair, neighborhood, choiceOption(selection, 'projection')), (row) => !held[row]),
    form: part.form.map((terms) => [{ points, terms }]),
    matrices: part.form.map((terms) => points.addMatrix(terms)),
    lift: [0, 1].map(() => new Float64Array(fine.size)),
    loads: part.load.map((samples, k) => ({ part: k, points, samples, isCorrected: () => isCorrected })),
  };
}

/** Undefined where the cells are left to plain elements. */
export function localizedCells(problem: Problem, selection: Selection): SolverOn | undefined {
  const [cells, refine] = [cellsOf(problem, selection), numberOption(selection, 'micro_refine')];
  if (!cells || refine === 1) return undefined;
  const form = choiceOption(selection, 'form');
  return (plain) => {
    const { mesh } = spaceOf(regridded(matrixCellOf(problem, cells), 1 / refine));
    const [coarse, fine] = [hierarchicalSpace(mesh, 1, ['scalar']), plain.space].map(onTorus);
    const [pair, points] = [nested(coarse, fine), new Points(fine, () => plain.pieces[0].batch.rule)];
    return (part) => {
      const correctors = correctorsOn(pair, points, part, selection);
      const corrected = correctHere(correctors);
      const {
        stiffness: [real, imaginary],
        load,
        fieldOf,
      } = coarseProblem(form, correctors, corrected);
      const solution = Float64Array.from(load.flatMap((each) => [...each]));
      const system = { real, imaginary, symmetric: false, dimension: mesh.dimension, structure: {} };
      if (real.size > 0)
        new LinearSolver(system, 'direct').solve(imaginary ? solution : solution.subarray(0, real.size));
      const unknowns = [solution.subarray(0, real.size), solution.subarray(real.size)];
      const field = form === 'corrected_test' ? vectorTimes([corrected.plain], unknowns) : fieldOf(unknowns);
      return field.map((values) => values.map((_, k) => values[fine.twins[k]]));
    };
  };
}
