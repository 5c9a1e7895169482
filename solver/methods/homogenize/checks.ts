import { isDiffusion, isReaction } from '../../assembly/form.js';
import { NoTwin, rimFaces } from '../../assembly/periodic.js';
import { lagrangeSpace, type Space } from '../../element/space.js';
import { Graph } from '../../expression/graph.js';
import { Depends } from '../../expression/variable.js';
import { boundsOf, extentsOf } from '../../mesh/domain.js';
import { type Finding, finding, FindingError } from '../../problem/finding.js';
import { planMesh } from '../../problem/library/meshes.js';
import { hasCellProblem, isSymmetric } from '../../problem/medium.js';
import { type Problem, scalarsOfMeasure, type Selection, usedMeasures } from '../../problem/problem.js';
import { choiceOption, numberOption, optionEdit, optionSpan } from '../../problem/selection.js';
import { located } from '../../problem/words.js';
import { type Coupling, requireRim } from '../cell/cell-problem.js';
import { measureOf } from '../cell/measure.js';
import { fieldTensorOf } from '../hmm/maxwell/cells.js';

/** Throws what `homogenize` cannot do, and warns of what it leaves out. */
export function checkRequest(problem: Problem, selection: Selection): Finding[] {
  const graph = Graph.of(problem.nodes);
  const { equation, time, references, boundaries } = problem;
  const refuse = (message: string, span = selection.span): never => {
    throw new FindingError('method', span, `'homogenize' ${message}`);
  };
  if (problem.complex) refuse('takes only real media.');
  if (equation.system) refuse("takes one equation. 'hmm' gives the effective medium of a system, with its memory.");
  if (equation.hasCurl && (choiceOption(selection, 'coupling') !== 'periodic' || numberOption(selection, 'degree') > 2))
    refuse('takes a curl only with periodic coupling, and up to degree 2.');
  if (equation.hasCurl && !isSymmetric(problem, equation.stiffness))
    refuse('takes a curl only with symmetric tensors.');
  if (!equation.hasCurl && !hasCellProblem(problem))
    refuse('takes a scalar unknown, or a displacement with a symmetric stiffness.');
  if (time) refuse("takes no steps. For the effective medium, remove the 'time' line.", time.span);
  if (references.length > 0) refuse('has no solution to compare with a reference.', references[0].method.span);
  if (!equation.stiffness.every((term) => isDiffusion(term) || (equation.hasCurl && isReaction(term)))) {
    const { advection, reaction, flux } = equation.origins;
    refuse('takes only the flux term. Remove this one.', (advection ?? reaction ?? flux).span);
  }
  const ofSolution = usedMeasures(problem).find(
    (measure) =>
      !['effective', 'integral', 'maximum', 'minimum', 'probe'].includes(measure.kind) ||
      graph.depends(scalarsOfMeasure(measure), Depends.unknown | Depends.flux | Depends.stress),
  );
  const unfit = usedMeasures(problem).find(
    (each) =>
      each.kind === 'effective' &&
      (equation.hasCurl ? each.bound || (each.term && each.term !== fieldTensorOf(problem).term) : each.term),
  );
  if (unfit)
    refuse(
      equation.hasCurl
        ? 'gives the tensor of the curl and that of the field, and no bounds.'
        : 'gives only the tensor of the flux.',
      unfit.span,
    );
  if (
    equation.hasCurl &&
    !(
      Math.abs(
        measureOf(lagrangeSpace(planMesh(problem.domain, problem.mesh).build(), 1)) /
          extentsOf(boundsOf(problem.domain)).reduce((a, b) => a * b) -
          1,
      ) < 1e-9
    )
  )
    refuse('takes a curl only in a cell without holes.');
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

/** Throws where the coupling does not fit the mesh. */
export function checkCoupling(problem: Problem, space: Space): void {
  const { method } = problem;
  const coupling = choiceOption(method, 'coupling') as Coupling;
  const span = optionSpan(method, 'coupling');
  const faces = rimFaces(space);
  if (faces.some((facets) => facets.length === 0)) {
    const message =
      "The cell is the domain's bounding box, and the domain lacks one of its faces. Use a box, with or without holes.";
    throw new FindingError('method', method.span, message);
  }
  try {
    requireRim(space, coupling, faces);
  } catch (error) {
    if (!(error instanceof NoTwin)) throw error;
    const message = `The node at ${located(error.point)} has no twin on the opposite face. Mesh opposite faces alike, or use another coupling.`;
    const fixes = [
      { title: 'Set the coupling to dirichlet', edits: [optionEdit(problem, method, 'coupling', 'dirichlet')] },
    ];
    throw new FindingError('boundary', span, message, { data: { point: error.point }, fixes });
  }
}
