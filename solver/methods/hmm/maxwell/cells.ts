/** The two cell problems of Ciarlet, Fliss and Stohrer, 2017: one for the tensor of the curl, and one for that of the field. */
import { type FormTerm, isReaction, VALUE } from '../../../assembly/form.js';
import { Graph, type Scalar } from '../../../expression/graph.js';
import { inverse } from '../../../expression/tensor.js';
import { Depends } from '../../../expression/variable.js';
import type { Parameter } from '../../../problem/entry.js';
import { fieldSlots } from '../../../problem/maxwell/curl.js';
import { matrixOfTerms, sampledRange } from '../../../problem/medium.js';
import type { EffectiveTerm, MaxwellSystem, Problem, Selection } from '../../../problem/problem.js';
import { choiceOption } from '../../../problem/selection.js';
import type { Cell } from '../../cell/cell.js';
import { firstCell } from '../adaptive/options.js';
import { seenBy } from '../law/options.js';

export const harmonicOptions: readonly Parameter[] = [
  {
    name: 'curl_cell',
    summary: 'The cell problem for the tensor of a curl.',
    default: 'edge',
    type: {
      kind: 'choice',
      values: {
        edge: 'With edge elements. The tensor is too large by the error of the cell.',
        mixed: 'With edge elements and a multiplier, as in the paper. It takes longer, and gives the same tensor.',
        dual: 'The inverse of the effective tensor of the inverse. It is cheaper, and too small.',
      },
    },
  },
  {
    name: 'quadrature',
    summary: 'For one equation with a curl: the degree to which the rule is exact at whose points the cells lie.',
    otherwise: 'twice the degree of the elements',
    type: { kind: 'number', integer: true, minimum: 1, maximum: 8 },
  },
];

export const memoryOptions: readonly Parameter[] = [
  {
    name: 'memory',
    summary: "In Maxwell's equations in time: whether the correctors evolve.",
    default: 'on',
    type: {
      kind: 'choice',
      values: { on: 'They do, which gives the medium a memory.', off: 'They are the static ones.' },
    },
  },
  {
    name: 'initial_layer',
    summary: 'What the initial field is within a cell.',
    default: 'on',
    type: {
      kind: 'choice',
      values: { on: 'It is uniform, and relaxes from there.', off: 'It has its static corrector already.' },
    },
  },
  {
    name: 'polarization',
    summary: 'The shapes that a polarization or a magnetization may take within a cell.',
    default: 'full',
    type: {
      kind: 'choice',
      values: {
        full: 'Any.',
        gradient: 'A constant and a gradient, as in the paper. That is wrong where its data oscillate.',
      },
    },
  },
];

/** The variables of the system that go with the electric and with the magnetic field, each after its field. */
export function groupsOf({ electric, magnetic, isMagnetic }: MaxwellSystem): number[][] {
  const others = [...isMagnetic.keys()].filter((k) => !electric.includes(k) && !magnetic.includes(k));
  return [electric, magnetic].map((field, g) => [...field, ...others.filter((k) => Number(isMagnetic[k]) === g)]);
}

/** The tensor of the field itself, made positive, and the part of the equation that it is. */
export function fieldTensorOf(problem: Problem): { term: EffectiveTerm; sign: number; matrix: Scalar[] } {
  const graph = Graph.of(problem.nodes);
  const { mass, damping, stiffness } = problem.equation;
  const [term, terms] =
    mass.length > 0
      ? (['mass', mass] as const)
      : damping.length > 0
        ? (['damping', damping] as const)
        : (['reaction', stiffness.filter(isReaction)] as const);
  const matrix = matrixOfTerms(graph, terms, fieldSlots(problem).values);
  const sign = sampledRange(problem, matrix[0])[0] < 0 ? -1 : 1;
  return { term, sign, matrix: matrix.map((entry) => graph.times(sign, entry)) };
}

export function curlTensorOf(problem: Problem): Scalar[] {
  return matrixOfTerms(Graph.of(problem.nodes), problem.equation.stiffness, fieldSlots(problem).derivatives);
}

function termsOfTensor(matrix: readonly Scalar[]): FormTerm[] {
  const n = Math.sqrt(matrix.length);
  return matrix.map((coefficient, k) => ({
    test: { component: 0, axis: Math.floor(k / n) },
    trial: { component: 0, axis: k % n },
    coefficient,
  }));
}

/** A scalar problem in the same medium, for what asks only how that varies. */
export function scalarProblemOf(problem: Problem): Problem {
  const graph = Graph.of(problem.nodes);
  const { equation, dimension: d } = problem;
  const { system } = equation;
  const slot = { component: 0, axis: VALUE };
  const [field, curl] = [fieldTensorOf(problem).matrix, curlTensorOf(problem)];
  const matrix =
    [field, curl].find((each) => each.length === d * d && each[0] !== graph.zero) ??
    Array.from({ length: d * d }, (_, k) => graph.constant(Number(k % (d + 1) === 0)));
  const others = new Set([...field, ...curl, ...(system ? [...system.mass, ...system.reaction] : [])]);
  const mass = [...others].map((coefficient) => ({ test: slot, trial: slot, coefficient }));
  const stiffness = termsOfTensor(matrix).filter(({ coefficient }) => coefficient !== graph.zero);
  return {
    ...problem,
    components: 1,
    equation: { span: equation.span, origins: equation.origins, stiffness, mass, damping: [], load: [] },
  };
}

/** The cell of the field's tensor. Along an axis on which the medium does not vary, a grid needs but one element. */
export function fieldCellOf(problem: Problem, selection: Selection): Cell {
  const graph = Graph.of(problem.nodes);
  const scalar = scalarProblemOf(problem);
  const cell = { ...firstCell(scalar, selection), inner: false, solid: undefined };
  if (selection.options.micro || cell.mesh) return cell;
  const medium = seenBy(
    scalar,
    selection,
    cell,
    scalar.equation.mass.map(({ coefficient }) => coefficient),
  );
  const axes = graph.variables(medium).flatMap((v) => (v.kind === 'fast' ? v.axis : []));
  if (!problem.equation.system) return { ...cell, counts: cell.counts.map(() => (problem.dimension === 3 ? 8 : 16)) };
  return { ...cell, cells: 'tensor', counts: cell.counts.map((_, axis) => (axes.includes(axis) ? 16 : 1)) };
}

/** `isInverse` says that what it gives is to be inverted, and `averaged` that it has no corrector. */
export function curlCellOf(
  problem: Problem,
  selection: Selection,
  cell: Cell,
): { cell: Cell; isInverse: boolean; averaged?: Scalar[] } {
  const graph = Graph.of(problem.nodes);
  const entries = seenBy(scalarProblemOf(problem), selection, cell, curlTensorOf(problem));
  const n = Math.sqrt(entries.length);
  if (!graph.depends(entries, Depends.fast)) return { cell, isInverse: false, averaged: entries };
  const curl = choiceOption(selection, 'curl_cell');
  if (curl === 'edge' || curl === 'mixed')
    return { cell: { ...cell, curl, terms: termsOfTensor(entries) }, isInverse: false };
  const inverses = [...inverse(graph, { shape: [n, n], entries }).entries];
  return n === 1
    ? { cell, isInverse: true, averaged: inverses }
    : { cell: { ...cell, terms: termsOfTensor(inverses) }, isInverse: true };
}
