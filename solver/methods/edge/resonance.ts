/** How near a lossless time-harmonic problem is to a resonance of its cavity. */
import { PivotedFactorization, Singular } from '../../algebra/pivoted.js';
import { multiply, type SparseMatrix } from '../../algebra/sparse.js';
import { dot, fillRandom, scale } from '../../algebra/vector.js';
import { coefficientsOf, type FormTerm, isDiffusion, isReaction, sameSlot } from '../../assembly/form.js';
import { Graph } from '../../expression/graph.js';
import { Depends } from '../../expression/variable.js';
import { boxSides, extentsOf } from '../../mesh/domain.js';
import { type Finding, finding } from '../../problem/finding.js';
import { fieldSlots } from '../../problem/maxwell/curl.js';
import { gradientSlots, matrixOfTerms, sampledRange, valueSlots } from '../../problem/medium.js';
import { formsOf, type Problem, timeOrder, usedMeasures, type WeakForm } from '../../problem/problem.js';
import { figure } from '../../problem/words.js';
import type { Discretization } from '../discretization.js';

/** Up to here a factorization more is worth the warning. */
export const mostJudged = 30_000;

export function isCavity(problem: Problem): boolean {
  const { stiffness } = problem.equation;
  const forms = formsOf(problem);
  const reactions = stiffness.filter((term) => isReaction(term) && sameSlot(term.test, term.trial));
  const isSpectral =
    usedMeasures(problem).length > 0 && usedMeasures(problem).every(({ kind }) => kind === 'eigenvalues');
  return (
    timeOrder(problem.equation) === 0 &&
    !isSpectral &&
    !problem.equation.law &&
    !Graph.of(problem.nodes).depends(
      forms.flatMap((form) => coefficientsOf(form.stiffness)),
      Depends.imaginary,
    ) &&
    reactions.length > 0 &&
    reactions.every(({ coefficient }) => sampledRange(problem, coefficient)[1] < 0)
  );
}

/** `ratio` is the nearest eigenvalue over the square of the frequency. */
function findingFor(problem: Problem, ratio: number, isExact: boolean, mode = ''): Finding[] {
  const distance = Math.abs(1 / ratio - 1);
  // The modes of a scalar wave crowd, so that only a far closer one is worth a word.
  if (!(distance < (problem.equation.hasCurl ? 0.05 : 0.002))) return [];
  const { span } = problem.equation.origins.reaction ?? problem.equation;
  const data = { distance, ratio };
  if (isExact && distance < 1e-7)
    return [
      finding(
        'error',
        'resonance',
        span,
        `This is the resonance${mode} of the cavity, so there is no unique solution. Shift the frequency, or add loss.`,
        { data },
      ),
    ];
  const message =
    `The square of the frequency is ${figure(100 * distance, 2)}% ${ratio > 1 ? 'below' : 'above'} the resonance${mode} of the cavity${isExact ? '' : ' on this mesh'}. ` +
    `That magnifies the field, and the error of the mesh, about ${figure(1 / distance, 2)} times. Shift the frequency, or refine.`;
  return [finding('warning', 'resonance', span, message, { data })];
}

/** For constant, diagonal tensors on a box whose sides all have a value, or none: the nearest eigenvalue and its orders. */
function nearestInBox(problem: Problem): { ratio: number; orders: number[] } | undefined {
  const graph = Graph.of(problem.nodes);
  const { domain, dimension: d, equation, boundaries } = problem;
  const { hasCurl, stiffness } = equation;
  if (
    domain.kind !== 'box' ||
    (!hasCurl && problem.components > 1) ||
    !stiffness.every((term) => isDiffusion(term) || isReaction(term))
  )
    return undefined;
  const [flux, reaction] = [
    hasCurl ? fieldSlots(problem).derivatives : gradientSlots(problem),
    valueSlots(problem),
  ].map((slots) => {
    const entries = matrixOfTerms(graph, stiffness, slots).map((entry) => graph.value(entry) ?? NaN);
    return entries.some((entry, k) => k % (slots.length + 1) !== 0 && entry !== 0)
      ? [NaN]
      : entries.filter((_, k) => k % (slots.length + 1) === 0);
  });
  const sides = boxSides[d].map((name) => {
    const own = graph.variable({ kind: 'side', name });
    const line =
      boundaries.findLast((each) => each.sides.some(({ indicator }) => indicator === own)) ??
      boundaries.findLast((each) => each.sides.some(({ all }) => all));
    return line?.conditions[0].kind === 'value';
  });
  const isPlain = boundaries.every(
    ({ sides: named, conditions }) =>
      named.every(({ indicator }) => graph.nodes[indicator].variable) &&
      conditions.every((each) => each.kind === 'value' || (each.kind === 'flux' && each.form.stiffness.length === 0)),
  );
  const isIsotropic = [flux, reaction].every((entries) => entries.every((entry) => entry === entries[0]));
  if (
    !isPlain ||
    [...flux, ...reaction].some(Number.isNaN) ||
    sides.includes(!sides[0]) ||
    (hasCurl && d === 3 && !isIsotropic)
  )
    return undefined;
  const weights = extentsOf(domain).map(
    (length, axis) =>
      (Math.PI / length) ** 2 * (hasCurl ? flux[0] / -reaction[d - 1 - axis] : flux[axis] / -reaction[0]),
  );
  const most = weights.map((weight) => Math.ceil(Math.sqrt(1.1 / weight)) + 1);
  if (!(most.reduce((a, b) => a * b) < 1e6)) return undefined;
  const leastMoving = hasCurl ? (sides[0] ? d - 1 : 2) : sides[0] ? d : 1;
  let best = { ratio: Infinity, orders: [0] };
  for (let k = 0, count = most.reduce((a, b) => a * b); k < count; k++) {
    const orders = most.map((n, axis) => Math.floor(k / most.slice(0, axis).reduce((a, b) => a * b, 1)) % n);
    const ratio = orders.reduce((sum, order, axis) => sum + weights[axis] * order * order, 0);
    if (orders.filter(Boolean).length >= leastMoving && Math.abs(ratio - 1) < Math.abs(best.ratio - 1))
      best = { ratio, orders };
  }
  return best;
}

export function checkResonance(problem: Problem): Finding[] {
  const nearest = isCavity(problem) ? nearestInBox(problem) : undefined;
  return nearest ? findingFor(problem, nearest.ratio, true, ` (${nearest.orders.join(', ')})`) : [];
}

/** Where there is no closed form: by inverse iteration with the matrix itself. */
export function judgeCavity(
  problem: Problem,
  system: Discretization,
  matrixOf: (part: (form: WeakForm) => FormTerm[]) => SparseMatrix,
): Finding[] {
  const { size, stiffness, symmetric, structure } = system;
  if (size === 0 || size > mostJudged || !symmetric || !isCavity(problem) || nearestInBox(problem)) return [];
  const reaction = matrixOf((form) =>
    form.stiffness.filter((term) => isReaction(term) && form.stiffness.some(isDiffusion)),
  );
  const factors = new PivotedFactorization(stiffness, { symmetric: true, complex: false }, structure.positions);
  const [x, image] = [new Float64Array(size), new Float64Array(size)];
  try {
    factors.factor(stiffness.values);
    fillRandom(x);
    let quotient = 0;
    for (let k = 0; k < 12; k++) {
      multiply(reaction, x, image);
      const [size, load] = [dot(x, image), image.slice()];
      factors.solve(image, { refine: false });
      quotient = -dot(load, image) / size;
      x.set(image);
      scale(x, 1 / Math.sqrt(dot(x, x)));
    }
    return findingFor(problem, 1 + 1 / quotient, false);
  } catch (error) {
    if (error instanceof Singular) return findingFor(problem, 1, true);
    throw error;
  }
}
