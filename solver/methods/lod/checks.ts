/** What `lod` refuses, and the doubts that the plan alone raises. */
import { coefficientsOf, isDiffusion, VALUE } from '../../assembly/form.js';
import { byTimeFactor } from '../../assembly/load.js';
import { Graph } from '../../expression/graph.js';
import { reaches } from '../../mesh/domain.js';
import { type Finding, finding, hasErrors, refusal } from '../../problem/finding.js';
import { idleOptions } from '../../problem/idle.js';
import { isSymmetric } from '../../problem/medium.js';
import { formsOf, type Problem, type Selection, timeOrder, usedMeasures } from '../../problem/problem.js';
import { choiceOption, numbersOption, optionFix, optionSpan } from '../../problem/selection.js';
import { counted, figure } from '../../problem/words.js';
import { adviceOn } from './advice.js';
import { costOf } from './cost.js';
import { type Design, designOf, isCorrected } from './design.js';

/** In bytes: beyond the first a run is refused, and beyond the second its size is worth a word. */
const [mostMemory, notableMemory] = [12e9, 1e9];

function checkEquation(problem: Problem, selection: Selection, design: Design): Finding[] {
  const { equation } = problem;

  if (!isSymmetric(problem, equation.stiffness.filter(isDiffusion)))
    return refusal(
      equation.origins.flux.span,
      "'lod' needs a symmetric coefficient, since its correctors minimize energy.",
    );
  const corrected = equation.load.filter((term) => isCorrected(design, term));
  const [{ terms: moving } = { terms: [] }] = byTimeFactor(Graph.of(problem.nodes), [{ terms: corrected }]).general;
  if (moving.some(({ test }) => test.axis !== VALUE))
    return refusal(
      equation.origins.flux.span,
      "For 'lod', a given part of the flux must be a sum of terms g(t)·h(x, y).",
    );
  if (moving.length === 0) return [];
  const message = 'To be corrected, a source must be a sum of terms g(t)·h(x, y).';
  return refusal(
    optionSpan(selection, 'source_correction'),
    message,
    optionFix(problem, selection, 'source_correction', 'none'),
  );
}

function checkForm(problem: Problem, selection: Selection, design: Design): Finding[] {
  const obstacle =
    (timeOrder(problem.equation) === 2 && 'its matrix is not symmetric, so waves would grow') ||
    (usedMeasures(problem).some(({ kind }) => kind === 'eigenvalues') && 'eigenvalues need a symmetric matrix') ||
    (design.moments !== undefined && 'moments have no continuous test functions') ||
    (design.hasCorrectedMass && problem.time && 'the corrected mass would not be symmetric');
  if (!design.isPetrovGalerkin || !obstacle) return [];
  const message = `The Petrov-Galerkin form does not fit here: ${obstacle}.`;
  return refusal(optionSpan(selection, 'form'), message, optionFix(problem, selection, 'form', 'galerkin'));
}

function checkMoments(
  problem: Problem,
  selection: Selection,
  { moments, coarse, refine, hasCorrectedMass, isLumped }: Design,
): Finding[] {
  if (moments === undefined) return [];
  const span = optionSpan(selection, 'moments');
  if (coarse.simplices)
    return refusal(span, "Moments need a mesh of intervals, quadrilaterals or hexahedra, as 'grid' makes.");
  if (problem.components > 1) return refusal(span, 'Moments need a scalar unknown.');
  if (!hasCorrectedMass || isLumped) {
    const fix = optionFix(problem, selection, 'mass', 'corrected');
    return refusal(
      optionSpan(selection, 'mass'),
      'With moments there are no coarse elements, so the mass is the corrected one.',
      fix,
    );
  }
  if (refine >= 2 * (moments + 1)) return [];
  const isTooFew = refine < moments + 2;
  const message = isTooFew
    ? `To carry the moments up to degree ${moments}, a coarse cell needs at least ${moments + 2} fine ones along each edge.`
    : `With fewer than ${2 * (moments + 1)} fine cells along each edge, the moments leave the correctors little room.`;
  const fixes = [optionFix(problem, selection, 'refine', 2 * (moments + 1))];
  return [
    finding(
      isTooFew ? 'error' : 'warning',
      isTooFew ? 'method' : 'resolution',
      optionSpan(selection, 'refine'),
      message,
      { fixes },
    ),
  ];
}

export function checkPatches(problem: Problem, selection: Selection): Finding[] {
  const point = numbersOption(selection, 'inspect');
  if (selection.spans.inspect && (point.length !== problem.dimension || !reaches(problem.domain, point)))
    return [finding('error', 'value', selection.spans.inspect, 'This must be a point of the domain.')];
  const correctors = choiceOption(selection, 'correctors');
  if (correctors === 'patchwise' || !selection.spans.layers) return [];
  const fix = optionFix(problem, selection, 'correctors', 'patchwise');
  return refusal(selection.spans.layers, `The correctors are ${correctors}, so they have no layers.`, fix);
}

function checkMass(problem: Problem, selection: Selection, design: Design): Finding[] {
  const inertia = formsOf(problem).flatMap(({ mass, damping }) => [...mass, ...damping]);
  if (design.isLumped && inertia.some(({ test, trial }) => test.component !== trial.component)) {
    const fix = optionFix(problem, selection, 'mass', 'coarse');
    return refusal(
      optionSpan(selection, 'mass'),
      "'lod' cannot lump a mass or a damping that couples the components.",
      fix,
    );
  }
  const hasMass =
    coefficientsOf(inertia).length > 0 || usedMeasures(problem).some(({ kind }) => kind === 'eigenvalues');
  return idleOptions(selection, hasMass ? [] : ['mass'], 'A steady problem has no mass matrix');
}

function checkCost(problem: Problem, selection: Selection, design: Design): Finding[] {
  const { unknowns, bytes, seconds } = costOf(problem, design, design.layers ?? (problem.dimension === 3 ? 1 : 2));
  if (bytes < notableMemory) return [];
  const message = `The ${counted(unknowns)} basis functions take ${design.layers ? 'about' : 'at least'} ${figure(bytes / 1e9, 2)} GB, and ${figure(seconds / 60, 2)} minutes on one thread.`;
  const data = { unknowns, bytes };
  if (bytes < mostMemory) return [finding('info', 'size', selection.span, message, { data })];
  return [
    finding(
      'error',
      'size',
      selection.span,
      `${message} The most is ${mostMemory / 1e9} GB: take fewer layers or a coarser mesh.`,
      { data },
    ),
  ];
}

export function checkLod(problem: Problem, selection: Selection): Finding[] {
  const design = designOf(problem, selection);
  const findings: Finding[] = [];
  for (const check of [checkEquation, checkMoments, checkForm, checkPatches, checkMass, checkCost, adviceOn]) {
    findings.push(...check(problem, selection, design));
    if (hasErrors(findings)) break;
  }
  return findings;
}
