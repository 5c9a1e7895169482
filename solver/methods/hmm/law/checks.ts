/** What `hmm` asks of a law, and what the linearized scheme does. */
import { leastEigenvalue } from '../../../algebra/small-matrix.js';
import { isDiffusion, VALUE } from '../../../assembly/form.js';
import { Graph, type Scalar } from '../../../expression/graph.js';
import type { Span } from '../../../expression/span.js';
import { derivativesBy, leavesOf, liftedNorms, secantsOf } from '../../../expression/tangent.js';
import { Depends } from '../../../expression/variable.js';
import { boundsOf, extentsOf } from '../../../mesh/domain.js';
import { cellCount } from '../../../mesh/mesh.js';
import { type Finding, finding, FindingError, replacement } from '../../../problem/finding.js';
import { idleOptions } from '../../../problem/idle.js';
import { LawSampler } from '../../../problem/law-samples.js';
import { fluxOf, hasLaw, lawOf, unknownAt } from '../../../problem/law.js';
import type { MeshPlan } from '../../../problem/library/meshes.js';
import { gradientSlots, oscillationOf } from '../../../problem/medium.js';
import { type Problem, type Selection, timeOrder, usedMeasures } from '../../../problem/problem.js';
import { reachOf } from '../../../problem/reach.js';
import { choiceOption, numberOption, optionFix, optionSpan, selectionOption } from '../../../problem/selection.js';
import { schemeCall } from '../../../problem/steps.js';
import { figure } from '../../../problem/words.js';
import { type Cell, unknownsOf } from '../../cell/cell.js';
import { withHoles } from '../meshed-cell.js';
import { linearFluxFor } from './options.js';
import { factorsOf, isFine } from './split.js';

/** Of what the cells keep between their solves. */
const mostBytes = 4e9;

export function checkLawOptions(problem: Problem, selection: Selection): Finding[] {
  const isLinearized = choiceOption(selection, 'nonlinear') === 'linearized';
  if (choiceOption(selection, 'start') === 'plain' && !isLinearized) {
    const fixes = [optionFix(problem, selection, 'nonlinear', 'linearized')];
    throw new FindingError('method', optionSpan(selection, 'start'), 'Only nonlinear = linearized has this start.', {
      fixes,
    });
  }
  return idleOptions(selection, isLinearized && !hasLaw(problem) ? ['nonlinear'] : [], 'The problem is linear');
}

/** Throws what `hmm` cannot solve. */
export function requireLawSolvable(problem: Problem, selection: Selection, cell: Cell, mesh: MeshPlan): void {
  const graph = Graph.of(problem.nodes);
  const { equation } = problem;
  const refuse = (what: string, span: Span = selection.span, option?: readonly [string, string]): never => {
    const fixes = option && [optionFix(problem, selection, ...option)];
    throw new FindingError(
      'method',
      span,
      `In a nonlinear problem, '${selection.name}' cannot ${what}.${option ? '' : " Use 'fem' on a mesh that resolves the medium."}`,
      { fixes },
    );
  };
  const refuseOption = (name: string, instead: string, more = ''): never =>
    refuse(`take this '${name}'${more}`, optionSpan(selection, name), [name, instead]);
  const macro = choiceOption(selection, 'macro');
  if (problem.components > 1) refuse('solve for a vector');
  if (selection.options.adapt) refuse('adapt the mesh', optionSpan(selection, 'adapt'));
  if (macro !== 'conforming' && macro !== 'crouzeix_raviart') refuseOption('macro', 'conforming');
  if (
    macro !== 'conforming' &&
    problem.boundaries.some(({ conditions }) => conditions.some(({ kind }) => kind === 'periodic'))
  )
    refuseOption('macro', 'conforming', ' with periodic sides');
  if (choiceOption(selection, 'average') === 'inner') refuseOption('average', 'whole');
  const flux = fluxOf(problem);
  if (withHoles(graph, flux).some((scalar, k) => scalar !== flux[k])) refuse('solve a cell with holes');
  const { storage, terms } = lawOf(graph, equation);
  for (const { test, coefficient } of [...storage, ...terms]) {
    if (test.axis !== VALUE || !isFine(problem, coefficient)) continue;
    const products = factorsOf(problem, coefficient);
    const states = products
      ? [...products].flatMap(([state, medium]) => (isFine(problem, medium) ? state : []))
      : [coefficient];
    if (graph.depends(states, Depends.gradient))
      refuse(
        'average an oscillating term with the gradient outside the flux',
        (equation.origins.advection ?? equation).span,
      );
    if (!products && leavesOf(graph, states).some(({ rate }) => rate > 0))
      refuse('average this term. Write it as dt(theta(u)), or', (equation.origins.damping ?? equation).span);
  }
  const pointless = usedMeasures(problem).find((measure) => measure.kind === 'effective' && !measure.point);
  if (pointless)
    throw new FindingError(
      'value',
      pointless.span,
      'The effective tensor varies with the solution. Give a point, as in effective(0.5, 0.5).',
    );
  const linear = linearFluxFor(problem, selection);
  if (choiceOption(selection, 'coupling') === 'neumann' && !(linear?.drifts.size === 0))
    refuseOption('coupling', 'periodic', ' with this flux');
  if (linear) return;
  const more = ' unless the medium is only a factor of the flux';
  if (numberOption(selection, 'degree') > 1) refuseOption('degree', '1', more);
  if ((selectionOption(selection, 'tensor')?.name ?? 'direct') !== 'direct') refuseOption('tensor', 'direct', more);
  const bytes = 8 * mesh.cells * (problem.dimension + 1) * (cell.mesh ? cellCount(cell.mesh) : unknownsOf(cell));
  if (bytes > mostBytes) {
    const message = `Each cell keeps its solution, which makes ${figure(bytes / 1e9, 2)} GB; the most is ${mostBytes / 1e9}. Coarsen the mesh or the cells.`;
    throw new FindingError('size', optionSpan(selection, 'micro'), message);
  }
}

/** The a of a flux a ∇u, by rows. */
function coefficientOf(problem: Problem): Scalar[] | undefined {
  const graph = Graph.of(problem.nodes);
  const secants = secantsOf(graph, liftedNorms(graph, fluxOf(problem)));
  if (secants.some(({ rest }) => rest !== graph.zero)) return undefined;
  return secants.flatMap(({ coefficients }) =>
    gradientSlots(problem).map((slot) => coefficients.get(graph.variable(unknownAt(slot))) ?? graph.zero),
  );
}

/** The constants λ and Lₐ of the paper, by sampling; how a grows; and by what the lagged cells multiply their error. */
function constantsOf(
  problem: Problem,
  a: readonly Scalar[],
): Record<'least' | 'atRest' | 'lipschitz' | 'growth' | 'contraction', number> {
  const graph = Graph.of(problem.nodes);
  const slots = gradientSlots(problem);
  const sampler = new LawSampler(
    problem,
    [...a, ...slots.flatMap((slot) => derivativesBy(graph, a, unknownAt(slot)))],
    100,
  );
  const { certain, gradient } = reachOf(problem);
  const directions = [
    ...slots.map((_, i) => slots.map((_, j) => Number(i === j))),
    slots.map(() => slots.length ** -0.5),
  ];
  const found = { least: Infinity, atRest: Infinity, lipschitz: 0, growth: 0, contraction: 0 };
  const unit = gradient || 1;
  const sizes = [0, ...Array.from({ length: 33 }, (_, k) => unit * 10 ** (k / 4 - 4))];
  for (const size of sizes) {
    for (const direction of directions) {
      const samples = sampler.at({
        value: (certain[0] + certain[1]) / 2,
        gradient: direction.map((entry) => size * entry),
      });
      for (let p = 0; p < samples[0].length; p++) {
        const [values, ...slopes] = [0, ...slots.map((_, k) => k + 1)].map((k) =>
          samples.slice(k * a.length, (k + 1) * a.length).map((row) => row[p]),
        );
        const least = leastEigenvalue(values);
        if (size === 0) found.atRest = Math.min(found.atRest, least);
        if (size === 0) continue;
        // s μ′/μ along the gradient.
        const along = (matrix: readonly number[]): number =>
          matrix.reduce(
            (sum, entry, k) => sum + entry * direction[k % slots.length] * direction[Math.floor(k / slots.length)],
            0,
          );
        const rate = (size * slopes.reduce((sum, slope, k) => sum + direction[k] * along(slope), 0)) / along(values);
        found.least = Math.min(found.least, least);
        found.lipschitz = Math.max(found.lipschitz, (1 + size) * Math.hypot(...slopes.flat()));
        found.contraction = Math.max(found.contraction, size <= 30 * unit ? Math.abs(rate) || 0 : 0);
        if (size === sizes[sizes.length - 1]) found.growth = Math.max(found.growth, rate || 0);
      }
    }
  }
  return found;
}

function checkLagging(problem: Problem, selection: Selection, a: readonly Scalar[]): Finding[] {
  const span = optionSpan(selection, 'nonlinear');
  const { least, atRest, lipschitz, growth, contraction } = constantsOf(problem, a);
  const details = {
    fixes: [optionFix(problem, selection, 'nonlinear', 'newton')],
    data: { least, lipschitz, contraction },
  };
  if (contraction > 0.99) {
    const fails = contraction > 1.01;
    const message =
      `The coefficient goes as the gradient to the power ${figure(contraction, 3)} or its inverse, and the lagged cells multiply their error by that ` +
      `at each step, however short. So they ${fails ? 'diverge' : 'may stick at a wrong tensor'}; a p-Laplacian needs p < 3.`;
    return [finding(fails ? 'error' : 'warning', 'method', span, message, details)];
  }
  if (!(atRest > 1e-12 * lipschitz) || !(atRest < 1e12 * least) || growth > 0.01) {
    const message =
      `The coefficient ${growth > 0.01 && atRest > 1e-12 * lipschitz ? 'grows without bound' : 'vanishes or is infinite where the gradient is 0'}, and the linearized scheme is ` +
      'proved only for one between two positive bounds. In the place of abs(grad(u)), sqrt(dot(grad(u), grad(u)) + 1e-10) keeps it from 0.';
    return [finding('warning', 'coercivity', problem.equation.origins.flux.span, message, details)];
  }
  if (lipschitz < least / Math.sqrt(8)) return [];
  const message =
    `The coefficient is at least ${figure(least, 3)}, and (1 + |ξ|) times its derivative by the gradient ξ reaches ${figure(lipschitz, 3)}. Convergence is proved ` +
    `below ${figure(least / Math.sqrt(8), 3)}${lipschitz < least ? '' : `, and monotonicity follows below ${figure(least, 3)}`}; it is usual well beyond.`;
  return [finding('hint', 'method', span, message, details)];
}

/** Equation (78): the three parts of the error in l2 fall together. */
function checkBalance(problem: Problem, time: Selection, cell: Cell, mesh: MeshPlan): Finding[] {
  const scale =
    oscillationOf(
      problem,
      problem.equation.stiffness.filter(isDiffusion).map(({ coefficient }) => coefficient),
    )?.scale.value ?? cell.size;
  const parts = {
    'the step': numberOption(time, 'step') / numberOption(time, 'end'),
    'the mesh': (Math.max(...mesh.spacing) / Math.max(...extentsOf(boundsOf(problem.domain)))) ** 2,
    "the cell's mesh": (cell.size / scale / Math.min(...cell.counts)) ** (2 * cell.degree),
  };
  const sorted = Object.entries(parts).sort(([, p], [, q]) => p - q);
  if (!time.spans.step || sorted[2][1] <= 10 * sorted[0][1]) return [];
  const message = `In l2 the error goes as step + H² + (h/ε)², and the part of ${sorted[2][0]} is ${figure(sorted[2][1] / sorted[0][1], 2)} times that of ${sorted[0][0]}. Refine it first.`;
  return [finding('hint', 'resolution', time.span, message)];
}

function checkLinearized(problem: Problem, selection: Selection, cell: Cell, mesh: MeshPlan): Finding[] {
  const { time, equation } = problem;
  const fixes = [optionFix(problem, selection, 'nonlinear', 'newton')];
  const refusal = (span: Span, message: string, others: Finding['fixes'] = []): Finding[] => [
    finding('error', 'method', span, message, { fixes: [...others, ...fixes] }),
  ];
  const a = coefficientOf(problem);
  if (!time || timeOrder(equation) !== 1)
    return refusal(
      optionSpan(selection, 'nonlinear'),
      "The linearized scheme lags by a step, so it needs an equation with 'dt' and no 'dtt'.",
    );
  if (!a)
    return refusal(
      equation.origins.flux.span,
      'The linearized scheme needs a flux that is written as a coefficient times the gradient.',
    );
  if (time.name !== 'backward_euler' || time.spans.tolerance) {
    const fix = replacement('Switch to backward_euler', time.span, schemeCall(problem, time, 'backward_euler'));
    return refusal(time.span, "The linearized scheme is 'backward_euler' with steps of one length.", [fix]);
  }
  const findings = [...checkLagging(problem, selection, a), ...checkBalance(problem, time, cell, mesh)];
  if (choiceOption(selection, 'start') === 'plain') {
    const message = 'This start adds a term √step to the error bound, which a first step by Newton does not.';
    findings.push(
      finding('hint', 'method', optionSpan(selection, 'start'), message, {
        fixes: [optionFix(problem, selection, 'start', 'nonlinear')],
      }),
    );
  }
  if (problem.domain.kind === 'difference')
    findings.push(
      finding(
        'hint',
        'method',
        selection.span,
        'The orders of the linearized scheme are proved on convex domains, and this one is not.',
      ),
    );
  return findings;
}

export function checkLawScales(problem: Problem, selection: Selection, cell: Cell, mesh: MeshPlan): Finding[] {
  if (choiceOption(selection, 'nonlinear') === 'linearized') return checkLinearized(problem, selection, cell, mesh);
  // Theorem 10.2 of Chen, 2009, with lengths against the domain.
  const length = Math.max(...extentsOf(boundsOf(problem.domain)));
  const product = (cell.size / length) * Math.abs(Math.log(Math.max(...mesh.spacing) / length));
  if (problem.time || product <= 0.1 || cell.size > Math.max(...mesh.spacing)) return [];
  const message = `For a nonlinear problem the error bound needs ε |log H| to be small, and it is ${figure(product, 2)}. Coarsen the mesh, or use 'fem'.`;
  return [finding('warning', 'cell', selection.span, message, { data: { product } })];
}
