import { lagrangeSpace } from '../../element/space.js';
import type { Grid } from '../../mesh/mesh.js';
import { planMesh } from '../../problem/library/meshes.js';
import { choiceOption } from '../../problem/selection.js';
import { type MethodEntry, referenceOptions } from '../method.js';
import { checkFiniteDifferences, judgeStep } from './checks.js';
import { cellOptions, cellsOf } from './options.js';
import { partsOf } from './parts.js';
import { finiteDifferences } from './system.js';

export const fdHmm: MethodEntry = {
  name: 'fd_hmm',
  category: 'method',
  summary:
    "The finite difference heterogeneous multiscale method, for Richards' equation in an unsaturated soil. At each step, a " +
    'cell on each edge of a coarse grid gives the flux along it. The update is explicit: use it with `time euler(…)`.',
  example: 'fd_hmm(micro = grid(8))',
  paper: {
    authors: 'F. Chen and L. Ren',
    title: "Application of the finite difference heterogeneous multiscale method to the Richards' equation",
    year: 2008,
  },
  homogenizes: false,
  parameters: [...cellOptions, ...referenceOptions],
  plan: ({ domain, mesh }) => ({ mesh: planMesh(domain, mesh), degree: 1 }),
  check: checkFiniteDifferences,
  judgeStep,
  discretizeLaw: async (problem, selection, context) => {
    const mesh = planMesh(problem.domain, problem.mesh).build();
    const isPeriodic = choiceOption(selection, 'coupling') === 'periodic';
    const work = {
      nodes: problem.nodes,
      parts: partsOf(problem),
      grid: mesh.grid as Grid,
      isPeriodic,
      ...cellsOf(problem, selection),
    };
    return finiteDifferences(problem, lagrangeSpace(mesh, 1), work, context.executor);
  },
};
