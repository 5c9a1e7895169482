/** What Corollary 2 of Ming and Song asks for where the homogenized solution is not smooth. */
import { canJump, Graph } from '../../expression/graph.js';
import { Depends } from '../../expression/variable.js';
import { bricksOf, centerOf } from '../../mesh/geometry/bricks.js';
import { type Finding, finding } from '../../problem/finding.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { optionFix, optionSpan } from '../../problem/selection.js';
import { located } from '../../problem/words.js';
import { type Layout, type Patch, widthOf, withFine } from './layout.js';
import type { Background } from './medium.js';

/** What makes it rough, in words. */
export function roughnessOf({ domain }: Layout, { problem, cell, entries }: Background): string | undefined {
  if (problem.dimension === 1) return undefined;
  if (domain.kind !== 'box' && bricksOf(domain).solid.includes(0)) return 'a re-entrant corner';
  const graph = Graph.of(problem.nodes);
  // Cells average out the jumps on the fine scale.
  const hasJump = graph.reachable(entries).some((scalar) => {
    const node = graph.nodes[scalar];
    const isAveraged = cell && (node.table || graph.depends(scalar, Depends.scale));
    return canJump(node) && graph.depends(scalar, Depends.coordinate | Depends.center) && !isAveraged;
  });
  return hasJump ? 'a jump in the homogenized coefficient' : undefined;
}

/** γ > (H + h)/h. */
export function penaltyForRoughness(layout: Layout, background: Background): number {
  return roughnessOf(layout, background) ? (Math.max(...layout.coarse) + layout.fine) / layout.fine : 0;
}

/** A patch whose fine lines miss a coarse one. */
function loosePatch({ patches, ruling, fine }: Layout): Patch | undefined {
  return patches.find((patch) =>
    ruling.some((segments, axis) =>
      segments
        .flatMap((s) => Array.from({ length: s.count }, (_, k) => s.from + k * widthOf(s)))
        .some((x) => {
          const own = patch.ruling[axis].find(({ from, to }) => from < x && x < to);
          const cells = own ? (x - own.from) / widthOf(own) : 0;
          return own && Math.abs(cells - Math.round(cells)) * widthOf(own) > 1e-6 * fine;
        }),
    ),
  );
}

/** Assumption B of the paper. */
export function checkNesting(
  problem: Problem,
  selection: Selection,
  layout: Layout,
  background: Background,
): Finding[] {
  const roughness = layout.conforming ? undefined : roughnessOf(layout, background);
  const loose = roughness && loosePatch(layout);
  if (!loose) return [];
  const least = Math.ceil(1 / layout.fine);
  const parts = Array.from({ length: Math.min(least, 256) }, (_, k) => least + k * Math.ceil(least / 256)).find(
    (n) => !loosePatch(withFine(layout, 1 / n)),
  );
  const fixes = parts ? [optionFix(problem, selection, 'fine', `1/${parts}`)] : [];
  const message = `With ${roughness}, the error bound asks for fine edges that subdivide the coarse ones, and around ${located(centerOf(loose))} they do not. Make the patch a whole number of coarse cells wide, and those a whole number of fine ones.`;
  return [finding('hint', 'resolution', optionSpan(selection, 'fine'), message, { fixes })];
}
