import { elementOptions, planElements } from '../fem/fem.js';
import { checkResolution } from '../fem/resolution.js';
import { massOption, type MethodEntry, referenceOptions, sampleOption, solverOption } from '../method.js';
import { checkCut } from './checks.js';
import { judgedSystem, usualPenalties, usualThresholds } from './judged.js';

const plan: MethodEntry['plan'] = (problem, selection) => ({ mesh: planElements(problem, selection).mesh, degree: 1 });

export const cut: MethodEntry = {
  name: 'cut',
  category: 'method',
  summary:
    'Linear elements on a mesh that the boundary of an `implicit` domain cuts freely. Small cut cells have no unknowns of ' +
    'their own, so they do not shorten the time step.',
  example: 'cut()',
  paper: {
    authors: 'E. Burman, P. Hansbo and M. G. Larson',
    title: 'Explicit time stepping for the wave equation using CutFEM with discrete extension',
    year: 2022,
  },
  homogenizes: false,
  isUnfitted: true,
  parameters: [
    {
      name: 'penalty',
      summary: "Nitsche's penalty on the sides with a value, against the coefficient over the width of a cell.",
      otherwise: `${usualPenalties[0]}, doubled until the equations are coercive`,
      type: { kind: 'number', above: 0 },
    },
    {
      name: 'threshold',
      summary:
        'The share of a cell that must lie in the domain for its vertices to have unknowns. The paper computes with 1.',
      otherwise: `${usualThresholds[0]}, lowered until the lumped masses are positive`,
      type: { kind: 'number', above: 0, maximum: 1 },
    },
    {
      name: 'weights',
      summary: 'How a vertex without an unknown gets its value.',
      default: 'average',
      type: {
        kind: 'choice',
        values: {
          average: 'From all cut cells at it, each of which extrapolates from the nearest whole cell.',
          single: 'From the first of those, as in the paper. A mass may then be negative.',
        },
      },
    },
    { ...massOption, default: 'lumped' },
    ...elementOptions.filter(({ name }) => name === 'refine'),
    sampleOption,
    solverOption,
    ...referenceOptions,
  ],
  plan,
  check: (problem, selection) => [
    ...checkCut(problem, selection),
    ...checkResolution(problem, selection, plan(problem, selection).mesh, 1),
  ],
  hasMatrixChecks: (problem) => plan(problem, problem.method).mesh.vertices < [1e6, 3e5, 5e4][problem.dimension - 1],
  discretize: async (problem, selection, context) => {
    context.progress('Assembling');
    return judgedSystem(problem, selection, plan(problem, selection).mesh);
  },
};
