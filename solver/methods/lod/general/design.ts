/** What a call of `lod` means for a problem that is complex or has a curl. */
import { maximumNorm } from '../../../algebra/vector.js';
import { coefficientsOf, isDiffusion, isReaction, sameSlot, VALUE } from '../../../assembly/form.js';
import { Points } from '../../../assembly/points.js';
import { hierarchicalSpace } from '../../../element/hierarchical/space.js';
import { gaussRule } from '../../../element/quadrature.js';
import { splitComplex } from '../../../expression/complex.js';
import { canJump, Graph } from '../../../expression/graph.js';
import { boundsOf, extentsOf } from '../../../mesh/domain.js';
import type { Parameter } from '../../../problem/entry.js';
import { planMesh } from '../../../problem/library/meshes.js';
import { oscillationOf, sampledRange } from '../../../problem/medium.js';
import type { Problem, Selection } from '../../../problem/problem.js';
import { defaultSelection } from '../../../problem/select.js';
import { choiceOption, numberOption, numbersOption, selectionOption } from '../../../problem/selection.js';
import { hmm } from '../../hmm/hmm.js';
import { waveNumberOf } from '../../hmm/resonant/checks.js';
import { inclusionsOf } from '../../hmm/resonant/inclusions.js';

export const generalOptions: readonly Parameter[] = [
  {
    name: 'projection',
    summary:
      'For a steady scalar: the projection onto the coarse elements, which gives `coarse(u)` and vanishes on the correctors.',
    default: 'averaged',
    type: {
      kind: 'choice',
      values: {
        averaged: 'In L2 on each coarse cell, and then averaged at the vertices.',
        patch: 'At each vertex, in L2 on the cells around it. Where those are of one size, that is the same.',
        global: 'In L2 on the whole domain.',
      },
    },
  },
  {
    name: 'boundary_rows',
    summary: 'With a curl and a conducting side: whether the projection keeps its rows for the edges on it.',
    otherwise: '`commuting`, or `drop` on a mesh so coarse that a patch spans the domain, where that is more accurate',
    type: {
      kind: 'choice',
      values: {
        commuting: 'No, and its other rows respect the side. Only so do the correctors decay as fast as away from it.',
        drop: 'No, as in the last figure of Henning and Persson. It is exact with global correctors of all sources.',
        keep: 'Yes, as Henning and Persson propose. An error remains.',
      },
    },
  },
  {
    name: 'micro',
    summary:
      'For inclusions whose coefficient goes with the square of the period: the mesh of the cells that homogenize them first.',
    otherwise: 'simplex(64), or simplex(16) with `micro_refine`, unless `refine` resolves the inclusions',
    type: { kind: 'entry', category: 'mesh' },
  },
  {
    name: 'micro_refine',
    summary:
      'For such inclusions: above 1, the cells are solved by `lod` too, as in the paper. `micro` is then their coarse mesh, and each of its edges is cut into so many parts.',
    default: 1,
    type: { kind: 'number', integer: true, minimum: 1 },
  },
  {
    name: 'micro_layers',
    summary: 'With `micro_refine`: the layers of a patch within a cell.',
    default: 2,
    type: { kind: 'number', integer: true, minimum: 1 },
  },
  {
    name: 'inclusion_layers',
    summary: 'With `micro_refine`: the layers of a patch within an inclusion.',
    otherwise: '`micro_layers`',
    type: { kind: 'number', integer: true, minimum: 1 },
  },
  {
    name: 'corrector_form',
    summary: 'For such inclusions: the form that defines the correctors.',
    default: 'effective',
    type: {
      kind: 'choice',
      values: {
        effective: 'That of the effective medium.',
        decoupled: 'That of the mean coefficient and the plain reaction, as in the paper.',
      },
    },
  },
];

/** The fine mesh of cells that are solved by `lod`. */
function refined({ dimension }: Problem, selection: Selection, refine: number): Selection {
  const { span } = selection;
  const usual = {
    name: 'simplex',
    span,
    written: false,
    options: { n: [dimension === 3 ? 4 : 16] },
    spans: { n: span },
  };
  const micro = selectionOption(selection, 'micro') ?? usual;
  if (!('n' in micro.options)) return micro;
  return { ...micro, options: { ...micro.options, n: numbersOption(micro, 'n').map((count) => count * refine) } };
}

/** For resonant inclusions that the fine mesh leaves to cells: the call of `hmm` that gives those. */
export function cellsOf(problem: Problem, selection: Selection): Selection | undefined {
  const inclusions = inclusionsOf(problem);
  if (!inclusions || Math.abs(inclusions.order - 2) > 0.01) return undefined;
  const period = oscillationOf(problem, coefficientsOf(problem.equation.stiffness))?.scale.value ?? 0;
  const width = Math.max(...planMesh(problem.domain, problem.mesh).spacing) / numberOption(selection, 'refine', 1e-9);
  const refine = numberOption(selection, 'micro_refine');
  if (!selection.options.micro && refine === 1 && 4 * width <= period * (1 + 1e-9)) return undefined;
  const usual = defaultSelection(hmm, selection.span);
  const micro = refine > 1 ? refined(problem, selection, refine) : selection.options.micro;
  return {
    ...selection,
    options: { ...usual.options, ...(micro && { micro }) },
    spans: selection.spans.micro ? { micro: selection.spans.micro } : {},
  };
}

export function isGeneral(problem: Problem, selection: Selection): boolean {
  return (
    problem.complex ||
    problem.equation.hasCurl === true ||
    choiceOption(selection, 'form') === 'corrected_test' ||
    choiceOption(selection, 'projection') !== 'averaged' ||
    cellsOf(problem, selection) !== undefined
  );
}

export function contrastOf(problem: Problem): number {
  const graph = Graph.of(problem.nodes);
  const diagonal = problem.equation.stiffness.filter(
    (term) => sameSlot(term.test, term.trial) && (isDiffusion(term) || isReaction(term)),
  );
  return Math.max(
    ...coefficientsOf(diagonal).map((scalar) =>
      sampledRange(problem, graph.apply('abs', scalar)).reduce((least, most) => most / least),
    ),
  );
}

/** With a curl, the table of Henning and Persson; else the logarithm of the wave number. */
export function usualLayersOf(problem: Problem): number {
  const extents = extentsOf(boundsOf(problem.domain));
  if (!problem.equation.hasCurl)
    return Math.max(2, Math.ceil(Math.log2(waveNumberOf(problem) * Math.hypot(...extents))) - 3);
  const halvings = Math.ceil(
    Math.log2(Math.max(...extents) / Math.max(...planMesh(problem.domain, problem.mesh).spacing)) - 1e-9,
  );
  return [1, 1, 2, 2][Math.max(0, halvings)] ?? halvings - 1;
}

/** Why the source needs correctors of its own, if it does: it is not in H(div), or has a normal trace. */
export function roughSourceOf(problem: Problem): 'jumps' | 'trace' | undefined {
  const graph = Graph.of(problem.nodes);
  const terms = problem.equation.load.filter(({ test }) => test.axis === VALUE);
  if (!problem.equation.hasCurl || terms.length === 0) return undefined;
  if (graph.reachable(coefficientsOf(terms)).some((scalar) => canJump(graph.nodes[scalar]))) return 'jumps';
  const space = hierarchicalSpace(planMesh(problem.domain, problem.mesh).build(), 1, ['scalar']);
  const sizeOn = (scalars: readonly number[], facets?: Int32Array): number =>
    Math.max(
      ...new Points(space, (shape) => gaussRule(shape, 5), facets)
        .sample(graph, splitComplex(graph, scalars).flat())
        .map(maximumNorm),
    );
  const normal = graph.sum(
    terms.map(({ test, coefficient }) =>
      graph.multiply(coefficient, graph.variable({ kind: 'normal', axis: test.component })),
    ),
  );
  return sizeOn([normal], Int32Array.from(space.mesh.boundary.cells.keys())) > 1e-8 * sizeOn(coefficientsOf(terms))
    ? 'trace'
    : undefined;
}

export interface GeneralDesign {
  readonly layers: number;
  readonly sourceCorrection: string;
  readonly boundaryRows: string;
  /** Whether a patch can reach from side to side, so that nothing depends on a decay. */
  readonly spans: boolean;
}

export function generalDesignOf(problem: Problem, selection: Selection): GeneralDesign {
  const usual = usualLayersOf(problem) + Number(problem.equation.hasCurl === true && contrastOf(problem) >= 100);
  const layers =
    choiceOption(selection, 'correctors') === 'patchwise' ? numberOption(selection, 'layers', usual) : Infinity;
  const { spacing } = planMesh(problem.domain, problem.mesh);
  const spans = extentsOf(boundsOf(problem.domain)).every((extent, axis) => (2 * layers + 1) * spacing[axis] >= extent);
  return {
    layers,
    spans,
    boundaryRows: choiceOption(selection, 'boundary_rows') ?? (spans ? 'drop' : 'commuting'),
    sourceCorrection: choiceOption(selection, 'source_correction') ?? (roughSourceOf(problem) ? 'all' : 'none'),
  };
}
