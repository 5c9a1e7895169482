/** Doubts about a run that is stable and solvable, and may still be far from the truth. */
import { isReaction, sameSlot, VALUE } from '../assembly/form.js';
import { Graph, type Scalar } from '../expression/graph.js';
import type { Span } from '../expression/span.js';
import { boundsOf, extentsOf } from '../mesh/domain.js';
import { initialMismatch, initialRates } from '../methods/galerkin/ritz.js';
import { isHomogenized, isSolvedAsLaw, methodOf, spacingOf } from '../methods/index.js';
import { lockingFix } from '../methods/lod/fixes.js';
import { isGeneral } from '../methods/lod/general/design.js';
import { type Finding, finding, type Fix } from '../problem/finding.js';
import { lameOf, sampledRange } from '../problem/medium.js';
import { type Problem, timeOrder, usedMeasures } from '../problem/problem.js';
import { choiceOption, methodEdit, numberOption, optionEdit } from '../problem/selection.js';
import { drivingFrequency, phaseError, speedRange, stiffnessExtremes } from '../problem/waves.js';
import { figure, located } from '../problem/words.js';

/** Higher degrees need fewer. */
const nodesPerWavelength = (degree: number): number => 4 + 2 / degree;
const mostPhaseError = 0.3;
/** λ/μ at a Poisson's ratio of 0.45. */
const lockingRatio = 9;

function elementsOf(problem: Problem): { spacing: readonly number[]; width: number; degree: number } {
  const [{ degree }, spacing] = [methodOf(problem.method).plan(problem, problem.method), spacingOf(problem)];
  return { spacing, width: Math.max(...spacing), degree };
}

function elementFix(problem: Problem, name: 'degree' | 'refine', value: number): Fix[] {
  const { method } = problem;
  const isLumpedSimplex =
    choiceOption(method, 'mass') === 'lumped' && methodOf(method).plan(problem, method).mesh.simplices;
  if (method.name !== 'fem' || (name === 'degree' && (value > (problem.equation.hasCurl ? 2 : 4) || isLumpedSimplex)))
    return [];
  const edit = method.written
    ? optionEdit(problem, method, name, String(value))
    : methodEdit(problem, method, `fem(${name} = ${value})`);
  return [{ title: `Set ${name} = ${value}`, edits: [edit] }];
}

/** The least higher degree and the least refinement that `suffices`. */
function finerFixes(problem: Problem, suffices: (width: number, degree: number) => boolean): Fix[] {
  const { width, degree } = elementsOf(problem);
  const higher = [2, 3, 4].find((p) => p > degree && suffices(width, p));
  const parts = Array.from({ length: 63 }, (_, k) => k + 2).find((n) => suffices(width / n, degree));
  return [
    ...(higher ? elementFix(problem, 'degree', higher) : []),
    ...(parts ? elementFix(problem, 'refine', parts * numberOption(problem.method, 'refine')) : []),
  ];
}

/** The greatest wave number: of Helmholtz' equation, or of the waves that the data in time send out. */
function waveNumberOf(problem: Problem): { k: number; span: Span } {
  const graph = Graph.of(problem.nodes);
  const { equation } = problem;
  if (timeOrder(equation) === 2)
    return { k: problem.time ? drivingFrequency(problem) / speedRange(problem)[0] : 0, span: problem.mesh.span };
  const reaction = equation.stiffness.find((term) => isReaction(term) && sameSlot(term.test, term.trial));
  const isSpectral =
    usedMeasures(problem).length > 0 && usedMeasures(problem).every(({ kind }) => kind === 'eigenvalues');
  if (!reaction || timeOrder(equation) === 1 || isSpectral) return { k: 0, span: equation.span };
  const [least] = sampledRange(problem, graph.divide(reaction.coefficient, stiffnessExtremes(problem)[0]));
  return { k: Math.sqrt(Math.max(0, -least)), span: problem.mesh.span };
}

function checkWavelength(problem: Problem): Finding[] {
  const { k, span } = waveNumberOf(problem);
  if (!(k > 0) || isHomogenized(problem) || (problem.method.name === 'lod' && isGeneral(problem, problem.method)))
    return [];
  const { width, degree } = elementsOf(problem);
  const turns = k * Math.max(...extentsOf(boundsOf(problem.domain)));
  const nodes = (h: number, p: number): number => (2 * Math.PI * p) / (k * h);
  const lag = (h: number, p: number): number => (problem.time ? 0 : turns * phaseError(k * h, p));
  const fixes = finerFixes(problem, (h, p) => nodes(h, p) >= nodesPerWavelength(p) && lag(h, p) <= mostPhaseError);
  const data = { waveNumber: k, nodesPerWavelength: nodes(width, degree) };
  const count = `${figure(nodes(width, degree), 2)} points per wavelength`;
  if (nodes(width, degree) < nodesPerWavelength(degree)) {
    const message = `The shortest wavelength is ${figure((2 * Math.PI) / k, 3)}, so the mesh has ${count}. It needs at least ${figure(nodesPerWavelength(degree), 2)}.`;
    return [finding('warning', 'resolution', span, message, { data, fixes })];
  }
  if (lag(width, degree) <= mostPhaseError) return [];
  const message = `The mesh has ${count}, but across the domain the phase drifts by about ${figure(lag(width, degree), 2)} radians: the pollution effect. A higher degree helps most.`;
  return [finding('warning', 'pollution', span, message, { data, fixes })];
}

function checkPeclet(problem: Problem): Finding[] {
  const graph = Graph.of(problem.nodes);
  const { stiffness, origins } = problem.equation;
  const { spacing, width, degree } = elementsOf(problem);
  const numbers = stiffness.flatMap(({ test, trial, coefficient }): Scalar[] => {
    const axis = Math.max(test.axis, trial.axis);
    if ((test.axis === VALUE) === (trial.axis === VALUE) || test.component !== trial.component) return [];
    const slot = { component: test.component, axis };
    const diffusion =
      stiffness.find((term) => sameSlot(term.test, slot) && sameSlot(term.trial, slot))?.coefficient ?? graph.zero;
    return [graph.apply('abs', graph.divide(graph.times(spacing[axis] / (2 * degree), coefficient), diffusion))];
  });
  const peclet = Math.max(0, ...numbers.map((scalar) => sampledRange(problem, scalar)[1]));
  if (peclet <= 1 + 1e-9) return [];
  const message = `The Péclet number of a cell, |b| h/(2 a) for the distance h between nodes, reaches ${figure(peclet, 3)}. Above 1 the solution oscillates wherever it has a layer.`;
  const fixes = finerFixes(problem, (h, p) => (peclet * (h / width) * degree) / p <= 1 + 1e-9);
  return [finding('warning', 'peclet', (origins.advection ?? origins.flux).span, message, { data: { peclet }, fixes })];
}

function checkLocking(problem: Problem): Finding[] {
  // 'hmm' and 'lod' judge their two meshes themselves.
  const lame =
    elementsOf(problem).degree === 1 && !['hmm', 'lod'].includes(problem.method.name) ? lameOf(problem) : undefined;
  const ratio = lame ? sampledRange(problem, Graph.of(problem.nodes).divide(lame.lambda, lame.mu))[1] : 0;
  if (!(ratio > lockingRatio * (1 - 1e-9))) return [];
  const poisson = ratio / (2 * (ratio + 1));
  const message = `With λ/μ = ${figure(ratio, 3)}, a Poisson's ratio of ${figure(poisson, 6)}, elements of degree 1 lock: they come out far too stiff.`;
  const span = problem.method.written ? problem.method.span : problem.mesh.span;
  return [
    finding('warning', 'locking', span, message, {
      data: { poisson },
      fixes: [...elementFix(problem, 'degree', 2), ...lockingFix(problem)],
    }),
  ];
}

export function checkAccuracy(problem: Problem): Finding[] {
  return [
    ...checkWavelength(problem),
    ...(problem.equation.hasCurl ? [] : checkPeclet(problem)),
    ...checkLocking(problem),
  ];
}

/** Against the size of an implicit domain, about how far its cut mesh lies from its contour. */
function contourGap(problem: Problem): number {
  const { domain, dimension } = problem;
  if (domain.kind !== 'implicit') return 0;
  const size = Math.min(...extentsOf(domain.frame)) * domain.share ** (1 / dimension);
  return Math.min(0.1, 8 * (Math.max(...spacingOf(problem)) / size) ** 2);
}

export function checkInitialValues(problem: Problem): Finding[] {
  const { time, initials, unknowns } = problem;
  const order = time ? timeOrder(problem.equation) : 0;
  if (initials.some(({ isLoad }) => isLoad) || problem.equation.hasCurl) return [];
  // A boundary that starts to move against a body at rest is usual, so a rate is compared only where one is written.
  const rates = order === 0 ? [] : initialRates(problem, initials.some(({ rate }) => rate === 1) ? 2 : 1);
  // Wetting a soil at once is the usual experiment, and the steps of a law adapt to it.
  const isUsual = order === 1 && isSolvedAsLaw(problem);
  const mismatch = rates.length > 0 ? initialMismatch(problem, rates, Math.max(1e-3, contourGap(problem))) : undefined;
  if (!mismatch) return [];
  const { rate, component, point, inside, boundary, span } = mismatch;
  const name = rate === 0 ? unknowns[0].name : `dt(${unknowns[0].name})`;
  const effect =
    order === 2
      ? 'The jump travels inward as a wave that no mesh resolves.'
      : 'The boundary holds, and the jump costs accuracy in the first steps.';
  const message = `At ${located(point)}, ${name} starts at ${figure(inside)}, but the boundary makes it ${figure(boundary)}. ${effect}`;
  const written = initials.find((initial) => initial.rate === rate && initial.component === component);
  return [
    finding(isUsual ? 'hint' : written || order === 2 ? 'warning' : 'info', 'initial', written?.span ?? span, message, {
      data: { point },
    }),
  ];
}
