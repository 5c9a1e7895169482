/**
 * A flux a ∇u - g whose g oscillates, as with a thermal strain or with gravity in Darcy's law. Its effective g is not the
 * mean of g but that of g·∇wᵢ, with the solutions wᵢ of the cell problems, provided that a is symmetric.
 */
import { coefficientsOf, type LoadTerm, VALUE } from '../../assembly/form.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { separateScales } from '../../expression/scales.js';
import { separate, separateTime } from '../../expression/separation.js';
import { Depends, position } from '../../expression/variable.js';
import { FindingError } from '../../problem/finding.js';
import { grainsOf } from '../../problem/grain.js';
import { termAt } from '../../problem/law.js';
import { agree, entriesOfSlot, macroSlots, oscillationOf } from '../../problem/medium.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { choiceOption } from '../../problem/selection.js';
import type { Cell } from '../cell/cell-solver.js';
import { samplingOf } from './cell.js';
import { seenBy } from './law/options.js';

/** g as Σ s h, where s is smooth or a function of time, and h is of the medium. */
export interface FluxSources {
  /** The problem without g. */
  readonly rest: Problem;
  /** Each h as a cell sees it, by the rows of the effective tensor. */
  readonly drifts: readonly (readonly Scalar[])[];
  /** The effective g, from the effective value of each h. */
  loadOf(effective: readonly (readonly Scalar[])[]): LoadTerm[];
}

const distributive = ['add', 'subtract', 'multiply', 'negate'];

/** Whether expressions vary within a cell: on a `scale`, or as data with features that are smaller than it. */
export function variesInCell(problem: Problem, { size }: Cell, scalars: readonly Scalar[]): boolean {
  return (
    oscillationOf(problem, scalars) !== undefined || grainsOf(problem, scalars).some(({ length }) => length < size)
  );
}

function obstacleTo(
  problem: Problem,
  selection: Selection,
  cell: Cell,
  terms: readonly LoadTerm[],
): string | undefined {
  const graph = Graph.of(problem.nodes);
  const scalars = coefficientsOf(terms);
  if (choiceOption(selection, 'macro') !== 'conforming') return "'macro = conforming'";
  if (cell.inner) return "'average = whole'";
  if (!cell.symmetric) return 'a symmetric coefficient of the gradient';
  if (samplingOf(problem) === 'frozen' && !separateScales(graph, scalars).separable)
    return 'that term to split into slow and fast coordinates';
  const mirrored = ({ test }: LoadTerm): Scalar => termAt(graph, terms, { component: test.axis, axis: test.component });
  if (problem.components > 1 && !agree(problem, scalars, terms.map(mirrored))) return 'that term to be symmetric';
  return undefined;
}

/** Undefined if g does not vary within a cell. Throws what cannot be homogenized. */
export function fluxSourcesOf(problem: Problem, selection: Selection, cell: Cell): FluxSources | undefined {
  const graph = Graph.of(problem.nodes);
  const { equation, components } = problem;
  const terms = equation.load.filter(({ test }) => test.axis !== VALUE);
  if (!variesInCell(problem, cell, coefficientsOf(terms))) return undefined;
  const refusal = (need: string): FindingError =>
    new FindingError(
      'method',
      equation.origins.flux.span,
      `The flux has an oscillating term without the unknown. For that, '${selection.name}' needs ${need}.`,
    );
  const obstacle = obstacleTo(problem, selection, cell, terms);
  if (obstacle) throw refusal(obstacle);

  // Smooth factors stay outside the cells, so that those which are alike are still solved once.
  const isSlow = (scalar: Scalar): boolean =>
    !graph.depends(scalar, position) ||
    (!graph.depends(scalar, Depends.scale) && !variesInCell(problem, cell, [scalar]));
  const mixed = new Set<Scalar>();
  for (const scalar of graph.reachable(coefficientsOf(terms))) {
    const { operation, operands } = graph.nodes[scalar];
    const isFactor = graph.depends(scalar, Depends.time) || (graph.depends(scalar, position) && isSlow(scalar));
    if (isFactor || (distributive.includes(operation) && operands.some((each) => mixed.has(each)))) mixed.add(scalar);
  }
  const slots = macroSlots(problem);
  const shapes = new Map<Scalar, Scalar[]>();
  slots.forEach((slot, row) => {
    const entry = termAt(graph, terms, slot);
    const parts = separate(graph, entry, isSlow, (scalar) => !mixed.has(scalar)) ?? separateTime(graph, entry);
    if (!parts) throw refusal('that term to be a sum of products of the medium and functions of time');
    for (const [factor, shape] of parts)
      shapes.set(factor, (shapes.get(factor) ?? slots.map(() => graph.zero)).with(row, shape));
  });
  const factors = [...shapes.keys()];
  return {
    rest: { ...problem, equation: { ...equation, load: equation.load.filter((term) => !terms.includes(term)) } },
    drifts: [...shapes.values()].map((shape) => seenBy(problem, selection, cell, shape)),
    loadOf: (effective) =>
      slots.flatMap((slot, row) => {
        const coefficient = graph.sum(factors.map((factor, k) => graph.multiply(factor, effective[k][row])));
        return entriesOfSlot(slot, components).map((test) => ({ test, coefficient }));
      }),
  };
}
