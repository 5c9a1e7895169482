/**
 * `lod` for Maxwell's equations, after Henning and Persson, 2020, and for Helmholtz' equation, after Ohlberger and
 * Verfürth, 2016. The forms are symmetric, so nothing is conjugated.
 */
import { product, type Rectangular, transpose } from '../../../algebra/rectangular.js';
import { diagonalMatrix, multiply, type SparseMatrix } from '../../../algebra/sparse.js';
import { addScaled } from '../../../algebra/vector.js';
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
import { correct } from './correctors.js';
import { cellsOf, generalDesignOf } from './design.js';
import { falkWinther } from './falk-winther.js';
import { nested, quasiInterpolation, verticesOf } from './transfer.js';

/** The parts of the product of two complex things, from the product of real ones. */
function complexProduct<A, B, C>(
  a: readonly A[],
  b: readonly B[],
  times: (a: A, b: B) => C,
  add: (sum: C, sign: number, term: C) => void,
): C[] {
  const parts: C[] = [];
  a.forEach((left, i) =>
    b.forEach((right, j) => {
      if (parts[(i + j) % 2]) add(parts[(i + j) % 2], i + j === 2 ? -1 : 1, times(left, right));
      else parts[(i + j) % 2] = times(left, right);
    }),
  );
  return parts;
}

function matrixTimes(a: readonly SparseMatrix[], b: readonly Rectangular[]): Rectangular[] {
  return complexProduct(a, b, product, (sum, sign, term) => addScaled(sum.values, sign, term.values));
}

function vectorTimes(a: readonly SparseMatrix[], b: readonly Float64Array[]): Float64Array[] {
  const times = (matrix: SparseMatrix, x: Float64Array): Float64Array => {
    const y = new Float64Array(matrix.size);
    multiply(matrix, x, y);
    return y;
  };
  return complexProduct(a, b, times, addScaled);
}

function keptRows(matrix: Rectangular, keeps: (row: number) => boolean): Rectangular {
  const chosen = Int32Array.from({ length: matrix.size }, (_, row) => row).filter(keeps);
  return product({ ...diagonalMatrix(new Float64Array(chosen.length).fill(1)), columns: chosen }, matrix);
}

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
  const resonant = cells && (await resonantMedium(problem, cells, fine.geometry, context));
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
    : quasiInterpolation(pair);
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

  const { basis, plain, data, problems } = await correct(
    {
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
    },
    context,
  );

  const name = choiceOption(selection, 'form');
  const tests = (name === 'petrov_galerkin' ? [plain] : basis).map(transpose);
  const [stiffness, imaginaryStiffness] = matrixTimes(
    tests,
    matrixTimes(matrices, name === 'corrected_test' ? [plain] : basis),
  );
  const total = [0, 1].map((part) =>
    loads.reduce(
      (sum, load) => (load.part === part ? load.points.integrate(load.samples, sum) : sum),
      new Float64Array(fine.size) as Float64Array,
    ),
  );
  const residualOf = (field: readonly Float64Array[]): Float64Array[] =>
    vectorTimes(matrices, field).map((image, part) => image.map((entry, k) => total[part][k] - entry));
  const load = vectorTimes(tests, residualOf(name === 'corrected_test' ? lift : data)).slice(
    0,
    problem.complex ? 2 : 1,
  );
  const { size } = held.numbering;
  const display = hasCurl && new Display(problem, fine);
  const shown = (field: Float64Array): Float64Array =>
    display ? display.write(field, valueSlotsOf(fine, 0), valueSlotsOf(fine, 0)) : field;
  const solution = ({ value = new Float64Array(2 * size) }: { value?: Float64Array }): Solution => {
    const unknowns = [value.subarray(0, size), problem.complex ? value.subarray(size) : new Float64Array(size)];
    const field = vectorTimes(basis, unknowns).map((part, j) => part.map((entry, k) => entry + data[j][k]));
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
    medium: resonant?.view ?? {},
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
    load: () => Float64Array.from(load.flatMap((part) => [...part])),
    initial: () => ({ value: none, rate: none }),
    mode: (vector) => shown(vectorTimes([basis[0]], [vector])[0]),
    unitMass: () => stiffness,
    companion: () => stiffness,
  };
}
