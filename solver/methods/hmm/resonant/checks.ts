/** What the cells ask of a complex Helmholtz equation, and of inclusions that resonate. */
import { coefficientsOf, isDiffusion, isReaction, sameSlot } from '../../../assembly/form.js';
import { splitComplex } from '../../../expression/complex.js';
import { Graph } from '../../../expression/graph.js';
import { separateScales } from '../../../expression/scales.js';
import { boundsOf, extentsOf } from '../../../mesh/domain.js';
import { type Finding, finding, FindingError } from '../../../problem/finding.js';
import type { MeshPlan } from '../../../problem/library/meshes.js';
import { oscillationOf, sampledRange } from '../../../problem/medium.js';
import { formsOf, type Problem, type Selection } from '../../../problem/problem.js';
import {
  choiceOption,
  methodEdit,
  numberOption,
  optionFix,
  optionSpan,
  selectionOption,
} from '../../../problem/selection.js';
import { phaseError } from '../../../problem/waves.js';
import { figure, located } from '../../../problem/words.js';
import { regridded } from '../../cell/cell.js';
import { checkScales, requireSolvable } from '../checks.js';
import { variesInCell } from '../flux-sources.js';
import { firstOrderOf } from '../porous.js';
import { type Inclusions, inclusionsOf, matrixCellOf, realProblemOf, sampledPairs } from './inclusions.js';
import { inclusionCellOf } from './medium.js';

/** In the medium around the inclusions. */
export function waveNumberOf(problem: Problem): number {
  const graph = Graph.of(problem.nodes);
  const { stiffness } = problem.equation;
  const [flux] = coefficientsOf(stiffness.filter((term) => isDiffusion(term) && sameSlot(term.test, term.trial)));
  const reaction = graph.sum(coefficientsOf(stiffness.filter(isReaction)));
  const [least, most] = sampledRange(problem, graph.divide(graph.negate(reaction), graph.apply('abs', flux)));
  return Math.sqrt(Math.max(0, inclusionsOf(problem) ? least : most));
}

function checkInclusions(
  problem: Problem,
  selection: Selection,
  { coefficient, samples, within }: Inclusions,
): Finding[] {
  const graph = Graph.of(problem.nodes);
  const { origins } = problem.equation;
  const { span } = problem.coefficients[origins.flux.coefficients.at(-1) ?? -1] ?? origins.flux;
  const [re, im] = sampledPairs(graph, splitComplex(graph, [coefficient])[0], samples);
  const point = samples.slice(0, problem.dimension).map((axis) => axis[within[0]]);
  // The sign of the loss is that with which the sides absorb.
  const absorbing = formsOf(problem)
    .slice(1)
    .flatMap(({ stiffness }) => coefficientsOf(stiffness));
  const sign = Math.sign(graph.value(splitComplex(graph, [absorbing[0] ?? graph.zero])[0][1]) ?? 0);
  if (within.some((p) => sign * im[p] < 0))
    return [
      finding(
        'error',
        'coercivity',
        span,
        'The inclusions have gain, where the sides absorb. With flux - 1i*k*u, the permittivity under eps^2 has a positive imaginary part.',
      ),
    ];
  const findings = within.some((p) => re[p] <= 0)
    ? [
        finding(
          'warning',
          'coercivity',
          span,
          'The real part of the coefficient of the inclusions is not positive, which the theory needs.',
        ),
      ]
    : [];
  const cell = matrixCellOf(problem, selection);
  const coarse = cell.mesh
    ? cell
    : regridded(cell, Math.min(1, (problem.dimension === 3 ? 12 : 32) / Math.max(...cell.counts)));
  const ratio = inclusionCellOf(problem, selection, coarse)
    .solver.resonancesAt(point)
    .find((each) => Math.abs(1 / each - 1) < 0.1);
  if (!ratio) return findings;
  const isLossless = within.every((p) => im[p] === 0);
  const message =
    `At ${located(point)}, the square of the wave number in the inclusions is about ${figure(1 / ratio, 3)} of a resonance of theirs. ` +
    `The effective reaction changes fast there${isLossless ? ', and without loss has a pole' : ''}, and needs a fine 'micro'. effective(x, y, term = reaction) shows it.`;
  return [...findings, finding(isLossless ? 'warning' : 'hint', 'resonance', span, message, { data: { ratio } })];
}

export function checkTwoScale(problem: Problem, selection: Selection, mesh: MeshPlan): Finding[] {
  const graph = Graph.of(problem.nodes);
  const { equation } = problem;
  const inclusions = inclusionsOf(problem);
  const refuse = (span: Finding['span'], message: string, option?: readonly [string, string]): never => {
    throw new FindingError('method', span, message, { fixes: option && [optionFix(problem, selection, ...option)] });
  };
  if (problem.components > 1 || problem.time)
    refuse(selection.span, `'${selection.name}' solves complex problems only for a steady scalar.`);
  if (inclusions && Math.abs(inclusions.order - 2) > 0.01)
    refuse(
      equation.origins.flux.span,
      `The coefficient of the inclusions goes with the period to the power ${figure(inclusions.order, 2)}. They resonate, and are homogenized, only at the power 2.`,
    );
  const unfit: [string, boolean, string][] = [
    ['macro', choiceOption(selection, 'macro') !== 'conforming', 'conforming'],
    ['coupling', choiceOption(selection, 'coupling') !== 'periodic', 'periodic'],
    ['collocation', choiceOption(selection, 'collocation') === 'off', 'on'],
    ['micro_degree', numberOption(selection, 'micro_degree') > 2, '2'],
    ['tensor', (selectionOption(selection, 'tensor')?.name ?? 'direct') !== 'direct', 'direct'],
  ];
  for (const [name, isUnfit, instead] of unfit)
    if (isUnfit)
      refuse(optionSpan(selection, name), `A complex or resonant medium cannot take this '${name}'.`, [name, instead]);
  if (selection.options.adapt)
    refuse(optionSpan(selection, 'adapt'), 'The mesh of a complex or resonant medium cannot adapt.');
  const diffusion = equation.stiffness.filter(isDiffusion);
  const imaginary = splitComplex(graph, separateScales(graph, coefficientsOf(diffusion)).scalars).map(
    ([, part]) => part,
  );
  const around =
    inclusions &&
    sampledPairs(
      graph,
      imaginary.map((part) => graph.apply('select', inclusions.inside, graph.zero, part)),
      inclusions.samples,
    );
  if (around ? around.some((values) => values.some(Boolean)) : imaginary.some((part) => part !== graph.zero))
    refuse(
      equation.origins.flux.span,
      `The cells of '${selection.name}' need a real coefficient of the flux, but in inclusions where it goes with eps^2. Use 'fem' or 'lod' on a mesh that resolves the medium.`,
    );
  if (
    inclusions &&
    diffusion.some(({ test, trial, coefficient }) => !sameSlot(test, trial) || coefficient !== diffusion[0].coefficient)
  )
    refuse(equation.origins.flux.span, 'With resonant inclusions, the coefficient of the flux must be a number.');
  const [real, cell] = [realProblemOf(problem), matrixCellOf(problem, selection)];
  if (variesInCell(problem, cell, firstOrderOf(problem)))
    refuse(
      (equation.origins.advection ?? equation.origins.flux).span,
      "A complex or resonant medium cannot take an oscillating term that has just one derivative. Use 'fem' on a mesh that resolves the medium.",
    );
  requireSolvable(real, selection, cell);
  const findings = [
    ...checkScales(real, selection, { ...cell, solid: inclusions ? undefined : cell.solid }, mesh),
    ...(inclusions ? checkInclusions(problem, selection, inclusions) : []),
  ];
  if (oscillationOf(problem, coefficientsOf(equation.load)))
    findings.push(
      finding(
        'warning',
        'resolution',
        (equation.origins.source ?? equation).span,
        'In a complex or resonant medium, a source is not averaged over the cells.',
      ),
    );
  const k = waveNumberOf(problem);
  if (k * cell.size > 0.5)
    findings.push(
      finding(
        'warning',
        'cell',
        selection.span,
        `The wave number times the period is ${figure(k * cell.size, 2)}. Homogenization needs it well below 1, so resolve the medium.`,
      ),
    );
  const [width, length] = [Math.max(...mesh.spacing), Math.max(...extentsOf(boundsOf(problem.domain)))];
  const drift = k * length * phaseError(k * width, numberOption(selection, 'degree'));
  if (selection.name === 'hmm' && drift > 0.3) {
    const fixes = inclusions
      ? [{ title: 'Switch to lod', edits: [methodEdit(problem, selection, 'lod(form = petrov_galerkin)')] }]
      : [];
    const message = `Across the domain the phase drifts by about ${figure(drift, 2)} radians: the pollution effect. Raise the degree${inclusions ? ", or use 'lod'" : ''}.`;
    findings.push(finding('warning', 'pollution', problem.mesh.span, message, { fixes, data: { waveNumber: k } }));
  }
  return findings;
}
