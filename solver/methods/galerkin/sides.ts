/** Which condition holds on which boundary facet. */
import { facetsWhere } from '../../assembly/facets.js';
import type { Integral } from '../../assembly/matrix.js';
import type { Space } from '../../element/space.js';
import { Graph } from '../../expression/graph.js';
import { type Finding, finding } from '../../problem/finding.js';
import type { Boundary, Condition, Problem, WeakForm } from '../../problem/problem.js';

export interface PlacedCondition {
  readonly boundary: Boundary;
  readonly condition: Condition;
  /** Never empty. */
  readonly facets: Int32Array;
}

export interface Placement {
  /** Those on `all` first, and then in the order of the text, so that the last one at a node holds. */
  readonly conditions: readonly PlacedCondition[];
  readonly findings: readonly Finding[];
}

/**
 * On a facet, each component has one condition. A named side overrides a line on `all` that concerns any of the same
 * components; among named sides, or among lines on `all`, the later line holds.
 */
export function placeConditions(problem: Problem, space: Space): Placement {
  const graph = Graph.of(problem.nodes);
  const findings: Finding[] = [];
  const isOnAll = ({ sides }: Boundary): boolean => sides.some(({ all }) => all);
  const lines = [...problem.boundaries.filter(isOnAll), ...problem.boundaries.filter((line) => !isOnAll(line))];
  const owners = Array.from({ length: problem.components }, () =>
    new Int32Array(space.mesh.boundary.cells.length).fill(-1),
  );
  lines.forEach((line, k) => {
    let overlaps = false;
    for (const side of line.sides) {
      const facets = facetsWhere(graph, space, side.indicator);
      if (facets.length === 0) {
        const message = 'No part of the boundary of this mesh is on this side. A facet counts if its center does.';
        findings.push(finding('error', 'boundary', side.span, message));
      }
      for (const { component } of line.conditions) {
        for (let f = 0, owned = owners[component]; f < facets.length; f++) {
          const facet = facets[f];
          const before = owned[facet];
          if (before >= 0 && before !== k && isOnAll(lines[before]) === isOnAll(line)) overlaps = true;
          else if (before >= 0 && before !== k)
            for (const owner of owners) if (owner[facet] === before) owner[facet] = -1;
          owned[facet] = k;
        }
      }
    }
    if (overlaps) {
      findings.push(
        finding(
          'warning',
          'boundary',
          line.span,
          'This overlaps an earlier condition. Where they meet, this one holds.',
        ),
      );
    }
  });
  const conditions = lines.flatMap((boundary, k) =>
    boundary.conditions.flatMap((condition) => {
      const owner = owners[condition.component];
      const facets: number[] = [];
      for (let facet = 0; facet < owner.length; facet++) if (owner[facet] === k) facets.push(facet);
      return facets.length > 0 ? { boundary, condition, facets: Int32Array.from(facets) } : [];
    }),
  );
  return { conditions, findings };
}

/** The facets on which a component has a condition of one of these kinds. */
export function facetsWith(
  conditions: readonly PlacedCondition[],
  component: number,
  ...kinds: Condition['kind'][]
): Int32Array {
  const chosen = conditions.filter(
    ({ condition }) => condition.component === component && kinds.includes(condition.kind),
  );
  return Int32Array.from(chosen.flatMap(({ facets }) => [...facets]));
}

/** One part of the weak form, in the domain and on the sides with a flux condition. */
export function integralsOf<Term>(
  form: WeakForm,
  conditions: readonly PlacedCondition[],
  part: (form: WeakForm) => readonly Term[],
): Integral<Term>[] {
  const onSides = conditions.flatMap(({ condition, facets }) =>
    condition.kind === 'flux' ? { terms: part(condition.form), facets } : [],
  );
  return [{ terms: part(form) }, ...onSides].filter(({ terms }) => terms.length > 0);
}
