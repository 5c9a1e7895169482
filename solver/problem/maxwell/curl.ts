/** Forms that see the gradient of a vector only through its curl. */
import {
  coefficientsOf,
  type FormTerm,
  isDiffusion,
  type LoadTerm,
  sameSlot,
  type Slot,
  VALUE,
} from '../../assembly/form.js';
import { Graph } from '../../expression/graph.js';
import { agree, coefficientOf } from '../medium.js';
import type { Equation, Problem, WeakForm } from '../problem.js';

/** For each component of the curl, the entry of the gradient that it has with a plus. */
export function curlSlots(dimension: number): Slot[] {
  return (dimension === 2 ? [0] : [1, 2, 0]).map((axis) => ({ component: (axis + 1) % dimension, axis }));
}

export function mirrored({ component, axis }: Slot): Slot {
  return { component: axis, axis: component };
}

export function hasOnlyCurl(
  setting: Pick<Problem, 'nodes' | 'domain' | 'dimension' | 'components'>,
  { stiffness, load }: WeakForm,
): boolean {
  const graph = Graph.of(setting.nodes);
  if (setting.dimension === 1 || setting.components !== setting.dimension || !stiffness.some(isDiffusion)) return false;
  if (stiffness.some(({ coefficient }) => !Number.isFinite(graph.value(coefficient) ?? 0))) return false;
  const source = (slot: Slot): number => load.find(({ test }) => sameSlot(test, slot))?.coefficient ?? graph.zero;
  const opposite = <Term extends LoadTerm>(terms: readonly Term[], partner: (term: Term) => number): boolean =>
    // Sources may vary in time, and are compared at one that has nothing special about it.
    agree(
      setting,
      ...([coefficientsOf(terms), terms.map((term) => graph.negate(partner(term)))].map((scalars) =>
        graph.substitute(scalars, ({ kind }) => (kind === 'time' ? graph.constant(0.377) : undefined)),
      ) as [number[], number[]]),
    );
  const having = (slot: 'test' | 'trial'): FormTerm[] => stiffness.filter((term) => term[slot].axis !== VALUE);
  return (
    opposite(having('trial'), ({ test, trial }) => coefficientOf(graph, stiffness, test, mirrored(trial))) &&
    opposite(having('test'), ({ test, trial }) => coefficientOf(graph, stiffness, mirrored(test), trial)) &&
    opposite(
      load.filter(({ test }) => test.axis !== VALUE),
      ({ test }) => source(mirrored(test)),
    )
  );
}

/** The slots between which the flux tensor stands, and those of the values, for the field that the elements hold. */
export function fieldSlots({ equation, dimension }: Pick<Problem, 'dimension'> & { equation: Equation }): {
  derivatives: Slot[];
  values: Slot[];
} {
  const count = equation.system?.electric.length ?? dimension;
  const values = Array.from({ length: count }, (_, component) => ({ component, axis: VALUE }));
  return { values, derivatives: count === 1 ? [0, 1].map((axis) => ({ component: 0, axis })) : curlSlots(dimension) };
}
