import type { Parameter } from '../../problem/entry.js';
import type { Finding } from '../../problem/finding.js';
import type { Problem, Selection } from '../../problem/problem.js';
import type { Context } from '../context.js';
import type { Discretization } from '../discretization.js';
import { twoScaleFieldOf } from '../hmm/resonant/medium.js';
import { type MethodEntry, referenceOptions, sampleOption } from '../method.js';
import { checkLod } from './checks.js';
import { costOf } from './cost.js';
import { designOf } from './design.js';
import { checkGeneral, checkIdleOptions, generalCostOf } from './general/checks.js';
import { cellsOf, generalOptions, isGeneral } from './general/design.js';
import { generalSystem } from './general/system.js';
import { finePlan } from './meshes.js';
import { sharedSpace } from './sharing.js';
import { MultiscaleSystem } from './system.js';

const parameters: readonly Parameter[] = [
  {
    name: 'refine',
    summary: 'The number of parts that each edge of the coarse mesh is cut into, to make the fine mesh.',
    otherwise: 'what gives 8 fine cells to a period and one to each cell of a raster; at least 4, or 1 with `grading`',
    type: { kind: 'number', integer: true, minimum: 1 },
  },
  {
    name: 'layers',
    summary:
      'The layers of coarse cells around each one that its correctors live on. The error falls exponentially with them.',
    otherwise: 'chosen from the measured decay of the correctors',
    type: { kind: 'number', integer: true, minimum: 1 },
  },
  {
    name: 'form',
    summary: 'The test functions.',
    default: 'galerkin',
    type: {
      kind: 'choice',
      values: {
        galerkin: 'The corrected ones: symmetric, and stable with any number of layers.',
        petrov_galerkin: 'The plain coarse ones: a sparser matrix that is not symmetric, so not for waves.',
        corrected_test:
          'The corrected ones, with the plain ones as trial functions, for a steady problem. `coarse(u)` is what is solved for.',
      },
    },
  },
  {
    name: 'source_correction',
    summary: 'Where the source gets correctors of its own. Boundary data always do.',
    otherwise: '`none`, but `all` for a curl whose source jumps or has a normal trace',
    type: {
      kind: 'choice',
      values: {
        none: 'Nowhere. The error is then of the order of the coarse mesh.',
        boundary: 'On the coarse cells that touch the boundary.',
        all: 'Everywhere. For a steady problem, only the error of the layers remains.',
      },
    },
  },
  {
    name: 'moments',
    summary:
      'The space of higher order: each coarse cell of a grid has the moments up to this degree as its unknowns. ' +
      'After F. Krumbiegel and R. Maier, "A higher-order multiscale method for the wave equation", 2023.',
    otherwise: 'the unknowns lie at the coarse vertices',
    type: { kind: 'number', integer: true, minimum: 0, maximum: 4 },
  },
  {
    name: 'mass',
    summary: 'The mass matrix of a problem in time.',
    otherwise: '`coarse`, or `corrected` with `moments`',
    type: {
      kind: 'choice',
      values: {
        coarse: 'That of the plain coarse elements, which makes the cheapest solve.',
        corrected: 'That of the corrected functions, which gives the best frequencies.',
        lumped:
          'The sums of the rows of `coarse`, or with `grading` of `corrected`. For a medium that is nearly uniform.',
      },
    },
  },
  {
    name: 'grading',
    summary:
      'Below 1, the fine mesh is graded towards re-entrant corners as by the `grading` of a mesh, while the coarse one still sets the time step. ' +
      'After D. Peterseim and M. Schedensack, "Relaxing the CFL condition for the wave equation on adaptive meshes", 2017.',
    default: 1,
    type: { kind: 'number', minimum: 0.1, maximum: 1 },
  },
  {
    name: 'correctors',
    summary: 'Where the correctors live.',
    default: 'patchwise',
    type: {
      kind: 'choice',
      values: {
        patchwise: 'Each on a patch of `layers` layers.',
        local: 'On the coarse cells that the fine mesh cuts, and one layer around them. That is exact.',
        global: 'On the whole domain: the ideal method, whose matrices are dense.',
      },
    },
  },
  {
    name: 'inspect',
    summary:
      'A point: the basis function nearest to it is drawn with its patch and its decay, and `localization` measures it.',
    otherwise: 'a point well inside the domain',
    type: { kind: 'array' },
  },
];

function check(problem: Problem, selection: Selection): Finding[] {
  const own = isGeneral(problem, selection)
    ? checkGeneral(problem, selection, designOf(problem, selection).refine)
    : checkLod(problem, selection);
  return [...own, ...checkIdleOptions(problem, selection)];
}

async function discretize(problem: Problem, selection: Selection, context: Context): Promise<Discretization> {
  const design = designOf(problem, selection);
  if (isGeneral(problem, selection)) return generalSystem(problem, selection, design.refine, context);
  return new MultiscaleSystem(problem, selection, await sharedSpace(problem, selection, design, context));
}

export const lod: MethodEntry = {
  name: 'lod',
  category: 'method',
  summary:
    'The localized orthogonal decomposition, for rough media with no period and no separation of scales. It corrects the ' +
    'coarse basis on a fine mesh once; the unknowns and the time step are then those of the coarse mesh.',
  example: 'lod(refine = 8, layers = 2)',
  paper: {
    authors: 'R. Maier and D. Peterseim',
    title: 'Explicit computational wave propagation in micro-heterogeneous media',
    year: 2019,
  },
  homogenizes: false,
  hasOfflineStage: () => true,
  parameters: [...parameters, ...generalOptions, sampleOption, ...referenceOptions],
  plan: (problem, selection) => {
    const design = designOf(problem, selection);
    const coarse = design.coarse.spacing.map((width) => width / ((design.moments ?? 0) + 1));
    return { mesh: finePlan(problem, selection, design), degree: 1, coarse };
  },
  check,
  edges: { check, discretize },
  homogenizesFor: (problem) => cellsOf(problem, problem.method) !== undefined,
  fineScale: (problem, selection) => {
    const cells = cellsOf(problem, selection);
    return cells && twoScaleFieldOf(problem, cells);
  },
  cost: (problem, selection) => {
    const design = designOf(problem, selection);
    return isGeneral(problem, selection) ? generalCostOf(problem, selection, design.refine) : costOf(problem, design);
  },
  stiffer: (problem) => {
    const { coarse, moments } = designOf(problem, problem.method);
    // With moments λ H² stays below 16 d (p + 1)², a fit to computed values; bilinear elements have 12 d.
    return { mesh: coarse, factor: moments === undefined ? 1 : (4 / 3) * (moments + 1) ** 2 };
  },
  discretize,
};
