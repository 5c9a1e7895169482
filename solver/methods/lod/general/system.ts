/**
 * `lod` for Maxwell's equations, after Henning and Persson, 2020, and for Helmholtz' equation, after Ohlberger and
 * Verfürth, 2016.
 */
import { VALUE } from '../../../assembly/form.js';
import { valueSlotsOf } from '../../../assembly/points.js';
import { functionsOnFacets, hierarchicalSpace } from '../../../element/hierarchical/space.js';
import { cellCount } from '../../../mesh/mesh.js';
import { planMesh } from '../../../problem/library/meshes.js';
import type { Problem, Selection, WeakForm } from '../../../problem/problem.js';
import { choiceOption } from '../../../problem/selection.js';
import type { Context } from '../../context.js';
import { Neighborhood } from '../../correctors/patches.js';
import type { Discretization, Solution } from '../../discretization.js';
import { TraceConstraints } from '../../edge/constraints.js';
import { Display } from '../../edge/display.js';
import { Forms } from '../../edge/forms.js';
import { structureOf } from '../../edge/galerkin.js';
import { sampledForm } from '../../galerkin/centers.js';
import { nodalSolution } from '../../galerkin/solution.js';
import { resonantMedium } from '../../hmm/resonant/medium.js';
import { inspectedPoint } from '../basis-view.js';
import { generalBasisView } from './basis-view.js';
import { localizedCells } from './cells.js';
import { coarseProblem, vectorTimes } from './coarse-problem.js';
import { correct, type CorrectorProblem } from './correctors.js';
import { cellsOf, generalDesignOf } from './design.js';
import { falkWinther } from './falk-winther.js';
import { coefficientsOf, keptRows, projectionOf } from './projection.js';
import { nested, verticesOf } from './transfer.js';

export async function generalSystem(
  problem: Problem,
  selection: Selection,
  refine: number,
  context: Context,
): Promise<Discretization> {
  context.progress('Meshing');
  const { hasCurl } = problem.equation;
  const [coarse, fine] = [1, refine].map((parts) =>
    hierarchicalSpace(planMesh(problem.domain, problem.mesh, parts).build(), 1, [hasCurl ? 'edge' : 'scalar']),
  );
  const { layers, sourceCorrection, boundaryRows } = generalDesignOf(problem, selection);
  const cells = cellsOf(problem, selection);
  const resonant =
    cells && (await resonantMedium(problem, cells, fine.geometry, context, localizedCells(problem, selection)));
  const medium = resonant ?? { form: sampledForm(problem, selection), tables: [] };
  context.progress('Assembling');
  const [held, constraints] = [coarse, fine].map((space) => new TraceConstraints(problem, space));
  const forms = new Forms(problem, fine, constraints.conditions, medium);
  const stiffnessOf = ({ stiffness }: WeakForm): WeakForm['stiffness'] => stiffness;
  const whole = forms.sampled(stiffnessOf);
  const matrices = forms.matricesOf(whole);
  const form =
    resonant && choiceOption(selection, 'corrector_form') === 'decoupled'
      ? forms.sampled(stiffnessOf, undefined, resonant.decoupled)
      : whole;

  const pair = nested(coarse, fine);
  const neighborhood = new Neighborhood(coarse.bases.map((_, cell) => verticesOf(coarse, cell)));
  const rows = hasCurl && boundaryRows;
  const projection = hasCurl
    ? falkWinther(pair, neighborhood, rows === 'commuting' ? held.prescribed : undefined)
    : projectionOf(pair, neighborhood, choiceOption(selection, 'projection'));
  const rim = functionsOnFacets(hierarchicalSpace(coarse.mesh, 1, ['scalar']), coarse.mesh.boundary.cells.keys());
  const lift = [false, true].map((imaginary) => constraints.prescribe(new Float64Array(fine.size), 0, 0, imaginary));
  const loads = forms.loadParts().flatMap((integrals, part) =>
    integrals.flatMap(({ terms, facets }) =>
      [true, false].map((isSource) => ({
        part,
        ...forms.sampledLoad({
          facets,
          terms: terms.filter(({ test }) => (!facets && test.axis === VALUE) === isSource),
        }),
        isCorrected: (cell: number): boolean =>
          !isSource ||
          sourceCorrection === 'all' ||
          (sourceCorrection === 'boundary' && verticesOf(coarse, cell).some((vertex) => rim[vertex])),
      })),
    ),
  );

  const correctors: CorrectorProblem = {
    nested: pair,
    neighborhood,
    layers,
    prescribed: constraints.prescribed,
    unknownOf: held.numbering.index,
    constraints: keptRows(projection, (row) => rows === 'keep' || !held.prescribed[row]),
    form,
    matrices: form === whole ? matrices : forms.matricesOf(form),
    lift,
    loads,
  };
  const corrected = await correct(correctors, context);
  const { basis, plain, problems } = corrected;
  const {
    stiffness: [stiffness, imaginaryStiffness],
    load,
    fieldOf,
    residualOf,
  } = coarseProblem(choiceOption(selection, 'form'), { ...correctors, matrices }, corrected);
  const { size } = held.numbering;
  const display = hasCurl && new Display(problem, fine);
  const shown = (field: Float64Array): Float64Array =>
    display ? display.write(field, valueSlotsOf(fine, 0), valueSlotsOf(fine, 0)) : field;
  const solution = ({ value = new Float64Array(2 * size) }: { value?: Float64Array }): Solution => {
    const unknowns = [value.subarray(0, size), problem.complex ? value.subarray(size) : new Float64Array(size)];
    const field = fieldOf(unknowns);
    const nodal = (_: number, imaginary: boolean): Float64Array => shown(field[Number(imaginary)]);
    const reactions = (imaginary: boolean): Float64Array => residualOf(field)[Number(imaginary)].map((entry) => -entry);
    const own = display
      ? display.solution(medium, 0, nodal)
      : nodalSolution({
          ...medium,
          problem,
          space: fine.geometry,
          conditions: constraints.conditions,
          time: 0,
          nodal,
          reactions,
        });
    const rims = vectorTimes(
      [pair.prolongation],
      [false, true].map((imaginary) => held.prescribe(new Float64Array(coarse.size), 0, 0, imaginary)),
    );
    const coarseParts = (): Float64Array[] => {
      const inner = field.map((part, j) => part.map((entry, k) => entry - rims[j][k]));
      const projected = vectorTimes([keptRows(projection, (row) => !held.prescribed[row])], inner);
      if (!hasCurl && choiceOption(selection, 'projection') === 'global')
        coefficientsOf(projection, pair, held.prescribed, projected);
      return vectorTimes([plain], projected).map((part, j) => shown(part.map((entry, k) => entry + rims[j][k])));
    };
    let known: Float64Array[] | undefined;
    return {
      ...own,
      coarse: () => ({ space: own.space, nodal: (_, imaginary) => (known ??= coarseParts())[Number(imaginary)] }),
    };
  };
  const none = new Float64Array(size);
  return {
    size,
    stiffness,
    imaginaryStiffness,
    solution,
    dimension: problem.dimension,
    complex: problem.complex,
    symmetric: false,
    structure: structureOf(coarse, held),
    solver: 'direct',
    freeModes: [],
    loadVaries: false,
    medium: {
      ...resonant?.view,
      basis: (near = inspectedPoint(problem, selection)) => generalBasisView(correctors, basis, shown, near),
    },
    stats: {
      unknowns: size,
      cells: cellCount(coarse.mesh),
      fineUnknowns: constraints.numbering.size,
      fineCells: cellCount(fine.mesh),
      parts: refine,
      ...(layers < Infinity && { layers }),
      patchProblems: problems,
      ...(resonant && { cellProblems: resonant.cellProblems }),
    },
    load: () => Float64Array.from(load.slice(0, problem.complex ? 2 : 1).flatMap((part) => [...part])),
    initial: () => ({ value: none, rate: none }),
    mode: (vector) => shown(vectorTimes([basis[0]], [vector])[0]),
    unitMass: () => stiffness,
    companion: () => stiffness,
  };
}
