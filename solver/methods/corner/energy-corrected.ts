import { combine } from '../../algebra/sparse.js';
import { lagrangeSpace, type Space } from '../../element/space.js';
import { Graph } from '../../expression/graph.js';
import { cornersOf } from '../../mesh/corners.js';
import { FindingError } from '../../problem/finding.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { choiceOption, numberOption } from '../../problem/selection.js';
import { located } from '../../problem/words.js';
import type { Solution, State } from '../discretization.js';
import { checkCurves, elementOptions } from '../fem/fem.js';
import { checkResolution } from '../fem/resolution.js';
import { sampledForm } from '../galerkin/centers.js';
import { Galerkin } from '../galerkin/galerkin.js';
import { facetsWith, placeConditions } from '../galerkin/sides.js';
import { type MethodEntry, type Reconstruction, referenceOptions, sampleOption, solverOption } from '../method.js';
import { parametersOf } from './calibration.js';
import { checkPlainNorms, checkSetting, givenParameters } from './checks.js';
import { correctionsOf, type Variant } from './correction.js';
import { type CorrectedCorner, intensityOf, singularPartsOf } from './intensity.js';
import { checkCorners } from './patch-checks.js';
import { patchedPlan } from './patches.js';
import { conductivityOf, cornerMeant, reachOf, sourceOf } from './setting.js';

function correctedCorners(problem: Problem, selection: Selection, space: Space): CorrectedCorner[] {
  const variant = choiceOption(selection, 'variant') as Variant;
  const corners = cornersOf(problem.domain, space.mesh);
  const held = new Set(facetsWith(placeConditions(problem, space).conditions, 0, 'value'));
  return corners.map((corner) => {
    const gamma = givenParameters(selection) ?? parametersOf(corner, space.degree, variant);
    if (!gamma) {
      const message = `No correction was found for the cells at ${located(corner.point)}. Try the other variant, or cells of a better shape.`;
      throw new FindingError('solver', selection.span, message, { data: { point: corner.point } });
    }
    const matrices = correctionsOf(space, corner, variant, gamma.length);
    const correction = matrices.reduce((sum, each, j) => combine(Number(j > 0), sum, -gamma[j], each), matrices[0]);
    return { ...corner, gamma, correction, reach: reachOf(space.mesh, corner, corners, held) };
  });
}

class CorrectedGalerkin extends Galerkin {
  constructor(
    private readonly whole: Problem,
    space: Space,
    private readonly corners: readonly CorrectedCorner[],
  ) {
    const conductivity = conductivityOf(whole) as number;
    super(whole, space, {
      form: sampledForm(whole, whole.method),
      lumped: false,
      interfaces: () =>
        corners.reduce(
          (sum, { correction }, k) => combine(Number(k > 0), sum, conductivity, correction),
          corners[0].correction,
        ),
      stats: { corners: corners.length },
    });
  }

  override solution(state: State): Solution {
    const { whole, corners } = this;
    const plain = super.solution(state);
    const intensity = (corner: CorrectedCorner, order: number): number =>
      intensityOf(Graph.of(whole.nodes), sourceOf(whole), plain.space, corner, plain.nodal(0, false), order);
    let parts: Reconstruction | undefined;
    return {
      ...plain,
      fine: () => (parts ??= singularPartsOf(plain.space, corners, intensity)),
      atCorner: (measure) => {
        const corner = cornerMeant(corners, measure);
        return measure.quantity === 'correction' ? corner.gamma[measure.order - 1] : intensity(corner, measure.order);
      },
    };
  }
}

const plan: MethodEntry['plan'] = (problem, selection) => ({
  mesh: patchedPlan(problem, selection),
  degree: numberOption(selection, 'degree'),
});

export const energyCorrected: MethodEntry = {
  name: 'energy_corrected',
  category: 'method',
  summary:
    "For Poisson's equation at re-entrant corners and slits. Softening a few cells at each keeps the full order of the " +
    'elements away from it, on a uniform mesh. `fine(u)` restores the singular part too.',
  example: 'energy_corrected(degree = 2)',
  paper: {
    authors: 'T. Horger, P. Pustejovska and B. Wohlmuth',
    title: 'Higher order energy-corrected finite element methods',
    year: 2017,
  },
  homogenizes: false,
  parameters: [
    ...elementOptions,
    {
      name: 'variant',
      summary: 'Where the stiffness is changed.',
      default: 'layer',
      type: {
        kind: 'choice',
        values: {
          layer: 'By one factor in each of the first layers of cells around a corner.',
          function: 'In the first layer alone, by a polynomial in the distance.',
        } satisfies Record<Variant, string>,
      },
    },
    {
      name: 'patch',
      summary: 'The cells around a corner.',
      default: 'automatic',
      type: {
        kind: 'choice',
        values: {
          automatic:
            'Those of the mesh if they are symmetric enough. Else `simplex` gets its diagonals turned, and `delaunay` a fan.',
          own: 'Those of the mesh, whatever they are. A Gmsh mesh always keeps its own.',
        },
      },
    },
    {
      name: 'gamma',
      summary: 'The parameters of the correction.',
      otherwise: 'computed for the patch of each corner',
      type: { kind: 'array' },
    },
    sampleOption,
    solverOption,
    ...referenceOptions,
  ],
  plan,
  check: (problem, selection) => {
    const { mesh, degree } = plan(problem, selection);
    return [
      ...checkSetting(problem, selection),
      ...checkCurves(problem, selection),
      ...checkResolution(problem, selection, mesh, degree),
      ...checkPlainNorms(problem),
    ];
  },
  checkOnMesh: checkCorners,
  discretize: async (problem, selection, context) => {
    context.progress('Meshing');
    const { mesh, degree } = plan(problem, selection);
    const space = lagrangeSpace(mesh.build(), degree);
    context.progress('Finding the corrections');
    return new CorrectedGalerkin(problem, space, correctedCorners(problem, selection, space));
  },
};
