import { batchesOf } from '../../assembly/batch.js';
import { isDiffusion } from '../../assembly/form.js';
import { NoTwin, rimFaces } from '../../assembly/periodic.js';
import { gaussRule } from '../../element/quadrature.js';
import type { Space } from '../../element/space.js';
import { Graph } from '../../expression/graph.js';
import { Depends } from '../../expression/variable.js';
import { boundingBox } from '../../mesh/mesh.js';
import { type Finding, finding, FindingError } from '../../problem/finding.js';
import { hasCellProblem } from '../../problem/medium.js';
import { type Problem, scalarsOfMeasure, type Selection, usedMeasures } from '../../problem/problem.js';
import { choiceOption, optionEdit, optionSpan } from '../../problem/selection.js';
import { located } from '../../problem/words.js';
import { CellProblem, type Coupling } from '../cell/cell-problem.js';

/** Throws what `homogenize` cannot do, and warns of what it leaves out. */
export function checkRequest(problem: Problem, selection: Selection): Finding[] {
  const graph = Graph.of(problem.nodes);
  const { equation, time, references, boundaries } = problem;
  const refuse = (message: string, span = selection.span): never => {
    throw new FindingError('method', span, `'homogenize' ${message}`);
  };
  if (problem.complex) refuse('takes only real media.');
  if (!hasCellProblem(problem)) refuse('takes a scalar unknown, or a displacement with a symmetric stiffness.');
  if (time) refuse("takes no steps. Remove the 'time' line, or use 'hmm'.", time.span);
  if (references.length > 0) refuse('has no solution to compare with a reference.', references[0].method.span);
  if (!equation.stiffness.every(isDiffusion)) {
    const { advection, reaction, flux } = equation.origins;
    refuse('takes only the flux term. Remove this one.', (advection ?? reaction ?? flux).span);
  }
  const ofSolution = usedMeasures(problem).find(
    (measure) =>
      !['effective', 'integral', 'maximum', 'minimum', 'probe'].includes(measure.kind) ||
      graph.depends(scalarsOfMeasure(measure), Depends.unknown | Depends.flux | Depends.stress),
  );
  if (ofSolution) refuse("gives 'effective' and its bounds, and no solution to measure.", ofSolution.span);
  return boundaries.map(({ span }) =>
    finding(
      'warning',
      'boundary',
      span,
      "'homogenize' does not use this line. Its option 'coupling' sets the conditions.",
    ),
  );
}

function rimArea(space: Space, facets: Int32Array): number {
  let area = 0;
  for (const batch of batchesOf(space, (shape) => gaussRule(shape, 1), facets))
    area += batch
      .weights()
      .subarray(0, batch.count * batch.size)
      .reduce((sum, weight) => sum + weight, 0);
  return area;
}

/** Throws a FindingError where the coupling does not fit the mesh. */
export function cellProblemOn(problem: Problem, space: Space): CellProblem {
  const { method, components } = problem;
  const coupling = choiceOption(method, 'coupling') as Coupling;
  const span = optionSpan(method, 'coupling');
  const change = (to: Coupling): Pick<Finding, 'fixes'> => ({
    fixes: [{ title: `Set the coupling to ${to}`, edits: [optionEdit(problem, method, 'coupling', to)] }],
  });
  const faces = rimFaces(space);
  if (faces.some((facets) => facets.length === 0)) {
    const message =
      "The cell is the domain's bounding box, and the domain lacks one of its faces. Use a box, with or without holes.";
    throw new FindingError('method', method.span, message);
  }
  if (coupling === 'neumann') {
    const { lower, upper } = boundingBox(space.mesh);
    const extents = upper.map((end, axis) => end - lower[axis]);
    const whole = extents.reduce((sum, extent) => sum + (2 * extents.reduce((a, b) => a * b)) / extent, 0);
    if (rimArea(space, Int32Array.from(faces.flat())) < whole * (1 - 1e-6))
      throw new FindingError(
        'boundary',
        span,
        'A hole cuts the rim of the cell, so no uniform flux can enter it.',
        change('dirichlet'),
      );
  }
  try {
    return new CellProblem(space, components, coupling);
  } catch (error) {
    if (!(error instanceof NoTwin)) throw error;
    const message = `The node at ${located(error.point)} has no twin on the opposite face. Mesh opposite faces alike, or use another coupling.`;
    throw new FindingError('boundary', span, message, { data: { point: error.point }, ...change('dirichlet') });
  }
}
