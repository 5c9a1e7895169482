import type { SparseMatrix } from '../../algebra/sparse.js';
import type { FormTerm } from '../../assembly/form.js';
import { lagrangeSpace, type Space } from '../../element/space.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { boxCells } from '../../mesh/grid.js';
import { boundingBox, cellCount } from '../../mesh/mesh.js';
import { FindingError } from '../../problem/finding.js';
import { grainsOf } from '../../problem/grain.js';
import { oscillationOf } from '../../problem/medium.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { numberOption, optionFix, optionSpan } from '../../problem/selection.js';
import { figure } from '../../problem/words.js';
import type { Context } from '../context.js';
import type { CloseUp } from '../discretization.js';
import { Galerkin } from '../galerkin/galerkin.js';
import { tableBindings } from '../galerkin/solution.js';
import { hmm } from '../hmm/hmm.js';
import { type MethodEntry, referenceOptions, sampleOption, solverOption } from '../method.js';
import { volumeOf } from './boxes.js';
import { cellOptions, checkHybrid, requireTreatable } from './checks.js';
import { type Layout, layoutOf, subdivided } from './layout.js';
import { backgroundOf, blended, homogenized, tensorOf, transitionOf } from './medium.js';
import { compositeOf, patchesMesh, planOf, sharedComposite } from './meshes.js';
import { type Medium, nitscheMatrix } from './nitsche.js';
import { contrastOnRims, isSemidefinite, traceConstant } from './penalty.js';
import { penaltyForRoughness } from './roughness.js';

/** On the coarse cells a fine coefficient would alias. */
function closeUp(problem: Problem, layout: Layout, entries: readonly Scalar[]): CloseUp | undefined {
  if (!oscillationOf(problem, entries) && grainsOf(problem, entries).length === 0) return undefined;
  return { mesh: patchesMesh(layout), entries, caption: 'on the fine patches' };
}

/** The hybrid mesh, with its cells cut down to those of another mesh wherever they are larger. */
function overlays(layout: Layout, own: Space): (other: Space) => Space {
  const known = new Map<Space, Space>([[own, own]]);
  return (other) => {
    const { mesh } = other;
    const boxes = cellCount(mesh) / boxCells(mesh.blocks[0].shape).length;
    const size = (volumeOf(boundingBox(mesh)) / boxes) ** (1 / mesh.dimension);
    const space =
      known.get(other) ?? lagrangeSpace(compositeOf(subdivided(layout, size)).mesh, Math.max(own.degree, other.degree));
    known.set(other, space);
    return space;
  };
}

async function discretize(problem: Problem, selection: Selection, context: Context): Promise<Galerkin> {
  const graph = Graph.of(problem.nodes);
  const degree = numberOption(selection, 'degree');
  const layout = layoutOf(problem, selection);
  const background = backgroundOf(problem, selection);
  const { cell } = background;
  context.progress('Meshing');
  const { mesh, faces } = sharedComposite(layout);
  const space = lagrangeSpace(mesh, degree);
  const { form: outer, tables, cellProblems } = await homogenized(background, selection, layout, space, context);
  context.progress('Assembling');
  const form = blended(problem, selection, outer, transitionOf(problem, selection, layout));
  const bindings = tableBindings(tables);
  const mediumOf = (terms: readonly FormTerm[]): Medium => ({
    graph,
    space,
    bindings,
    entries: tensorOf(problem, terms),
  });
  const effective = tensorOf(problem, outer.stiffness);
  const safe = traceConstant(layout, degree) * contrastOnRims(mediumOf(form.stiffness), effective, faces);
  const penalty = numberOption(selection, 'penalty', 2 * Math.max(safe, penaltyForRoughness(layout, background)));
  const interfaces = (terms: readonly FormTerm[]): SparseMatrix => nitscheMatrix(mediumOf(terms), faces, penalty);
  const system = new Galerkin(problem, space, {
    form,
    tables,
    lumped: false,
    exactness: 2 * degree + 2,
    interfaces: layout.conforming ? undefined : interfaces,
    overlay: overlays(layout, space),
    stats: { cellProblems, patches: layout.patches.length, ...(!layout.conforming && { penalty }) },
    medium: {
      effective: background.tensorAt,
      cellAt: cell && (() => cell),
      effectiveField: { shape: [problem.dimension, problem.dimension], entries: effective },
      closeUp: (entries) => closeUp(problem, layout, entries),
    },
  });
  if (layout.conforming || penalty > safe || isSemidefinite(system.companion())) return system;
  const message = `With this penalty the equations are not positive definite. One above ${figure(safe, 3)} is safe.`;
  throw new FindingError('coercivity', optionSpan(selection, 'penalty'), message, {
    data: { safe },
    fixes: [optionFix(problem, selection, 'penalty', 2 * safe)],
  });
}

export const hybrid: MethodEntry = {
  name: 'hybrid',
  category: 'method',
  summary:
    'Resolves the medium on fine patches around defects and homogenizes it elsewhere, in one solve. `u` is the fine ' +
    'solution in the defects, and the homogenized one outside their buffers.',
  example: 'hybrid(defect = abs(x - 0.5) < 0.05 and abs(y - 0.5) < 0.05, buffer = 0.05, fine = 1/512)',
  paper: {
    authors: 'P. Ming and S. Song',
    title: 'A Nitsche hybrid multiscale method with non-matching grids',
    year: 2021,
  },
  homogenizes: true,
  parameters: [
    {
      name: 'defect',
      summary:
        'The region where the fine solution is wanted. Each separate part gets a patch that follows its shape, with a buffer.',
      required: true,
      type: { kind: 'place' },
    },
    {
      name: 'buffer',
      summary: 'The width of the layer in which the medium passes into the homogenized one.',
      otherwise:
        'half a defect’s width, and at least an eighth of its length and two periods; less if that does not fit',
      type: { kind: 'number', above: 0 },
    },
    {
      name: 'fine',
      summary: 'The largest side of a cell in the patches.',
      otherwise: 'a tenth of the period, and at most 1/16 of the buffer and of a defect’s length',
      type: { kind: 'number', above: 0 },
    },
    {
      name: 'penalty',
      summary: "Nitsche's γ, which weighs the jump between the grids. It has the units of the coefficient.",
      otherwise: 'twice the value that is proved stable',
      type: { kind: 'number' },
    },
    {
      name: 'transition',
      summary: 'How the share of the fine medium falls from 1 to 0 across the buffer.',
      default: 'linear',
      type: { kind: 'choice', values: { linear: 'Linearly.', cosine: 'Along half a cosine wave, without kinks.' } },
    },
    {
      name: 'weight',
      summary: 'The share of the fine medium as a formula: 1 in the defect, and 0 on the rim of the patch.',
      otherwise: 'that of `transition`',
      type: { kind: 'expression' },
    },
    {
      name: 'effective',
      summary: 'The homogenized coefficient as a formula, a number or a matrix, where it is known.',
      otherwise: 'from cell problems, as in `hmm`',
      type: { kind: 'expression' },
    },
    {
      name: 'interface',
      summary: 'How the patches join the coarse grid.',
      default: 'nitsche',
      type: {
        kind: 'choice',
        values: {
          nitsche: "The grids need not match, and Nitsche's terms tie them.",
          conforming: 'The fine lines run on through the domain, so that there is one mesh. It has more unknowns.',
        },
      },
    },
    {
      name: 'degree',
      summary: 'The degree of the elements on both grids.',
      default: 1,
      type: { kind: 'number', integer: true, minimum: 1, maximum: 4 },
    },
    ...(hmm.parameters ?? []).filter(({ name }) => cellOptions.includes(name)),
    sampleOption,
    solverOption,
    ...referenceOptions,
  ],
  plan: (problem, selection) => {
    requireTreatable(problem, selection);
    return { mesh: planOf(layoutOf(problem, selection)), degree: numberOption(selection, 'degree') };
  },
  check: (problem, selection) =>
    checkHybrid(problem, selection, layoutOf(problem, selection), backgroundOf(problem, selection)),
  fineScale: () => "is not made by 'hybrid', whose solution is itself the fine one in the defects",
  discretize,
};
