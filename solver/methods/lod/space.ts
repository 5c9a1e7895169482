/** The offline stage: from a problem to its corrected functions. */
import { type FormTerm, isDiffusion, type LoadTerm, VALUE } from '../../assembly/form.js';
import type { Integral } from '../../assembly/matrix.js';
import type { Nesting } from '../../element/nesting.js';
import { Graph } from '../../expression/graph.js';
import { unitMassTerms } from '../../problem/medium.js';
import type { Problem, Selection, WeakForm } from '../../problem/problem.js';
import { timeOrder, usedMeasures } from '../../problem/problem.js';
import type { Context } from '../context.js';
import { Condensation } from '../correctors/condensation.js';
import { CorrectedFunctions } from '../correctors/corrected-functions.js';
import { chooseLayers, type LayerChoice } from '../correctors/decay.js';
import { PatchSolver } from '../correctors/patch-solver.js';
import { sampledForm } from '../galerkin/centers.js';
import { Constraints } from '../galerkin/constraints.js';
import { freeMotions } from '../galerkin/free-modes.js';
import { integralsOf, placeConditions, type PlacedCondition } from '../galerkin/sides.js';
import { CoarseSpace } from './coarse-space.js';
import { affordableLayers, costOf } from './cost.js';
import { DataFunctions } from './data.js';
import { type Design, isCorrected, splitStiffness } from './design.js';
import { elementMeshOf } from './elements.js';
import { LocalAssembly } from './local-assembly.js';
import { nestingOf } from './meshes.js';

export interface MultiscaleSpace {
  readonly design: Design;
  /** The equation as it is sampled. */
  readonly form: WeakForm;
  readonly conditions: readonly PlacedCondition[];
  readonly constraints: Constraints;
  readonly coarse: CoarseSpace;
  readonly data: DataFunctions;
  readonly functions: CorrectedFunctions;
  /** For each order of the derivative in time, the numbers of the elements' forms that add up to its operator. */
  readonly formsByOrder: readonly (readonly number[])[];
  readonly layers: number;
  /** Set where the layers were chosen. */
  readonly choice?: LayerChoice & { readonly tolerance: number };
  readonly patchProblems: number;
}

/** Below this many seconds of work, other threads would start too late to help. */
const worthThreads = 0.25;

/** Fine functions that the quasi-interpolation takes to 0 vanish beyond one layer around the elements that are cut. */
function activeElements({ nesting: { cells }, neighborhood }: CoarseSpace, { correctors }: Design): Uint8Array {
  const active = new Uint8Array(cells.length).fill(Number(correctors === 'global'));
  const cut = [...cells.keys()].filter((element) => cells[element].cells.length > 1);
  for (const element of neighborhood.rings(cut, 1).flat()) active[element] = 1;
  return active;
}

function mayFloat(
  problem: Problem,
  { fine }: Nesting,
  conditions: readonly PlacedCondition[],
  constraints: Constraints,
): boolean {
  const bare = {
    ...problem,
    equation: { ...problem.equation, stiffness: problem.equation.stiffness.filter(isDiffusion) },
  };
  const holding = conditions.filter(({ condition }) => condition.kind !== 'flux');
  return (fine.mesh.pieces ?? 1) > 1 || freeMotions(bare, fine, holding, constraints).length > 0;
}

/** The error of localization should stay below that of the ideal method, which falls with the mesh and with the moments. */
function toleranceOf({ relativeSize, moments }: Design): number {
  return moments === undefined ? 0.7 * relativeSize ** 1.5 : 0.8 * relativeSize ** 2 * 0.15 ** moments;
}

export async function multiscaleSpace(
  problem: Problem,
  selection: Selection,
  design: Design,
  context: Context,
): Promise<MultiscaleSpace> {
  context.progress('Meshing');
  if (costOf(problem, design).seconds > worthThreads) context.executor.warm?.();
  const nesting = nestingOf(problem, selection, design);
  const { conditions } = placeConditions(problem, nesting.fine);
  const constraints = new Constraints(problem, nesting.fine, conditions);
  const coarse = new CoarseSpace(nesting, problem.components, constraints, design.moments);

  context.progress('Assembling');
  const form = sampledForm(problem, selection);
  const needsUnitMass = timeOrder(form) === 0 && usedMeasures(problem).some(({ kind }) => kind === 'eigenvalues');
  const parts: ((form: WeakForm) => readonly FormTerm[])[] = [
    ({ stiffness }) => splitStiffness(problem, stiffness)[0],
    ({ stiffness }) => splitStiffness(problem, stiffness)[1],
    ({ damping }) => damping,
    (own) => (own === form && needsUnitMass ? unitMassTerms(problem) : own.mass),
  ];
  const forms: Integral<FormTerm>[][] = [];
  const [definite, rest, damping, mass] = parts.map((part) => {
    const integrals = integralsOf(form, conditions, part);
    return integrals.length > 0 ? [forms.push(integrals) - 1] : [];
  });
  const rowsOf = (cell: Nesting['cells'][number]): number => coarse.functionals.countOn(cell) * problem.components;
  const assembly = new LocalAssembly(Graph.of(problem.nodes), nesting, problem.components, rowsOf);
  const floats = mayFloat(problem, nesting, conditions, constraints);
  const mesh = elementMeshOf(coarse, assembly, forms, constraints.numbering, floats);
  // With plain test functions, a steady run comes back only to the elements that its outputs look at.
  const keeps = !design.isPetrovGalerkin || timeOrder(form) > 0 || design.sourceCorrection === 'all';
  const condensation = new Condensation(mesh, keeps, (fraction) =>
    context.progress('Condensing the elements', fraction),
  );

  const isPartly = (term: LoadTerm): boolean => design.sourceCorrection === 'boundary' && term.test.axis === VALUE;
  const data = new DataFunctions({
    problem,
    space: coarse,
    assembly,
    condensation,
    conditions,
    constraints,
    loads: integralsOf(form, conditions, (own) =>
      own === form ? own.load.filter((term) => isCorrected(design, term) && !isPartly(term)) : own.load,
    ),
    nearBoundary: integralsOf(form, [], ({ load }) => load.filter(isPartly)),
  });
  const ofBasis = nesting.cells.map((_, element) => [coarse.seedsOn(element)]);
  const seeds = ofBasis.map((own, element) => [...own, ...data.seeds[element]]);

  const solver = new PatchSolver(condensation, context);
  const active = activeElements(coarse, design);
  const search = {
    tolerance: toleranceOf(design),
    most: affordableLayers(problem, design),
    samples: [32, 16, 4][problem.dimension - 1],
  };
  const choice =
    design.layers === undefined
      ? { ...search, ...(await chooseLayers(solver, coarse.neighborhood, active, ofBasis, search)) }
      : undefined;
  const layers = choice?.layers ?? (design.layers as number);
  const before = solver.problems;
  const solved = await solver.solve(coarse.neighborhood.patches(layers, active), seeds, 'Solving patch problems');
  context.progress('Assembling the coarse problem');
  return {
    design,
    form,
    conditions,
    constraints,
    coarse,
    data,
    functions: new CorrectedFunctions(condensation, data.count, seeds, solved),
    formsByOrder: [[...definite, ...rest], damping, mass],
    layers,
    choice,
    patchProblems: solver.problems - before,
  };
}
