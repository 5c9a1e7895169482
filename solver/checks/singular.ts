/** A steady problem that can shift freely has a solution only if its loads balance. */
import { dot } from '../algebra/vector.js';
import { coefficientsOf, type LoadTerm, VALUE } from '../assembly/form.js';
import { LoadAssembler } from '../assembly/load.js';
import type { Integral } from '../assembly/matrix.js';
import { gaussRule } from '../element/quadrature.js';
import type { Space } from '../element/space.js';
import { lagrangeSpace } from '../element/space.js';
import { canJump, Graph } from '../expression/graph.js';
import { cellCount, isCurved } from '../mesh/mesh.js';
import { Constraints } from '../methods/galerkin/constraints.js';
import { freeMotions, loosePiece } from '../methods/galerkin/free-modes.js';
import { partsOf } from '../methods/galerkin/operator.js';
import type { PlacedCondition } from '../methods/galerkin/sides.js';
import { integralsOf } from '../methods/galerkin/sides.js';
import { type Finding, finding } from '../problem/finding.js';
import type { Problem } from '../problem/problem.js';
import { timeOrder } from '../problem/problem.js';
import { figure, located } from '../problem/words.js';
import { nameMotions } from './rigid.js';

interface Balance {
  /** The work of the loads on the motion. */
  readonly net: number;
  /** The same with every part counted as positive. */
  readonly gross: number;
  /** How much of `net` the error of quadrature could explain. */
  readonly doubt: number;
}

function balancesOf(
  problem: Problem,
  space: Space,
  integrals: readonly Integral<LoadTerm>[],
  motions: readonly Float64Array[],
): Balance[] {
  const graph = Graph.of(problem.nodes);
  const cells = cellCount(space.mesh);
  const assemble = (degree: number): Float64Array[] =>
    integrals.map((integral) =>
      new LoadAssembler(graph, space, problem.components, integral, (shape) => gaussRule(shape, degree)).addTo(
        new Float64Array(motions[0].length),
      ),
    );
  const [rough, fine] = (cells > 20_000 ? [2, 3 + Number(space.mesh.grid !== undefined)] : [5, 8]).map(assemble);
  // A jump close to a cell's border escapes both rules.
  const mayJump = integrals.some(({ terms }) =>
    graph.reachable(coefficientsOf(terms)).some((s) => canJump(graph.nodes[s])),
  );
  const unseen = mayJump ? 0.2 / cells ** (1 / problem.dimension) : 1e-9;
  return motions.map((motion) => {
    const sizes = motion.map(Math.abs);
    const total = (part: (load: Float64Array, k: number) => number): number =>
      fine.reduce((sum, load, k) => sum + part(load, k), 0);
    const gross = total((load) => dot(load.map(Math.abs), sizes));
    const disagreement = total((load, k) =>
      dot(
        load.map((entry, i) => Math.abs(entry - rough[k][i])),
        sizes,
      ),
    );
    return { net: total((load) => dot(load, motion)), gross, doubt: 3 * disagreement + unseen * gross };
  });
}

/** The means and balances below are those of one body, so where there are several, each has to be held. */
export function checkPieces(
  problem: Problem,
  space: Space,
  conditions: readonly PlacedCondition[],
  constraints: Constraints,
): Finding[] {
  const point = problem.time ? undefined : loosePiece(problem, space, conditions, constraints);
  if (!point) return [];
  const [{ name, span }] = problem.unknowns;
  const message =
    `The mesh falls into ${space.mesh.pieces} separate pieces, and no condition holds the one at ${located(point)}. ` +
    `Prescribe '${name}' on each piece, or join the pieces in the mesh.`;
  return [finding('error', 'singular', span, message, { data: { point } })];
}

/** An initial value from a steady solve needs the supports that a steady problem does. */
export function checkEquilibrium(
  problem: Problem,
  space: Space,
  conditions: readonly PlacedCondition[],
  constraints: Constraints,
): Finding[] {
  const initial = problem.initials.find(({ isLoad }) => isLoad);
  if (!initial || freeMotions(problem, space, conditions, constraints).length === 0) return [];
  const message = `Nothing holds '${problem.unknowns[0].name}', so it has no single equilibrium. Prescribe it on a side.`;
  return [finding('error', 'singular', initial.span, message)];
}

export function checkSolvable(
  problem: Problem,
  space: Space,
  conditions: readonly PlacedCondition[],
  constraints: Constraints,
): Finding[] {
  // With advection the balance has weights that only the run can find.
  const advects = problem.equation.stiffness.some(({ test, trial }) => test.axis === VALUE && trial.axis !== VALUE);
  const motions =
    timeOrder(problem.equation) > 0 || advects ? [] : freeMotions(problem, space, conditions, constraints);
  if (motions.length === 0) return [];
  const { equation } = problem;
  const loads = partsOf(
    Graph.of(problem.nodes),
    integralsOf(equation, conditions, (form) => form.load),
  );
  const balanceOn = (on: Space, free: readonly Float64Array[]): Balance[] =>
    loads.flatMap((integrals) => balancesOf(problem, on, integrals, free));
  let balances = balanceOn(space, motions);
  if (isCurved(space.mesh) && balances.some(({ net, gross }) => Math.abs(net) > 1e-9 * gross)) {
    // The chords of a circle upset a balance that the circle keeps. Curved cells show how much of it is theirs.
    const curved = lagrangeSpace(space.mesh, 2);
    const exact = balanceOn(
      curved,
      freeMotions(problem, curved, conditions, new Constraints(problem, curved, conditions)),
    );
    const size = (list: readonly Balance[]): number => Math.hypot(...list.map(({ net }) => net));
    if (size(exact) < 0.2 * size(balances)) balances = [];
  }
  const certain = balances.find(({ net, doubt }) => Math.abs(net) > doubt);
  const { net } = certain ?? balances.find(({ net, gross }) => Math.abs(net) > 1e-3 * gross) ?? {};
  const [{ name, span }] = problem.unknowns;
  const freedom =
    problem.components > 1 ? `The supports leave '${name}' free to make ${nameMotions(problem, space, motions)}.` : '';
  if (net === undefined) {
    const isSupported = conditions.some(({ condition }) => condition.kind === 'value');
    const message = `${freedom} The loads balance, and the result is the solution without any such rigid motion.`;
    return freedom ? [finding(isSupported ? 'warning' : 'info', 'singular', span, message)] : [];
  }
  const reason = freedom
    ? `${freedom} The loads must balance in force and moment, but they do the work ${figure(Math.abs(net))} on such a rigid motion.`
    : `Nothing fixes the level of '${name}', so the source and the flux through the boundary must add up to 0, but they give ${figure(net)}.`;
  const message = certain
    ? `The problem has no solution. ${reason} Prescribe '${name}' on a side, or balance the data.`
    : `${reason} That may be the error of integrating on this mesh; the run spreads it evenly over the domain.`;
  return [
    finding(certain ? 'error' : 'warning', 'singular', (equation.origins.source ?? equation).span, message, {
      data: { imbalance: net },
    }),
  ];
}
