/** Puts a judged step into words, with its fixes. */
import { diagonal } from '../../algebra/sparse.js';
import { Graph } from '../../expression/graph.js';
import { position } from '../../expression/variable.js';
import { contains, interiorPoint } from '../../mesh/domain.js';
import type { Discretization } from '../../methods/discretization.js';
import { methodOf } from '../../methods/index.js';
import { gradingFix } from '../../methods/lod/fixes.js';
import type { Stability } from '../../methods/method.js';
import { type Finding, finding, type Fix, type Note, replacement } from '../../problem/finding.js';
import { sampledRange } from '../../problem/medium.js';
import { hasDamping, type Problem, type Selection, timeOrder } from '../../problem/problem.js';
import { choiceOption, numberOption, optionEdit, optionSpan } from '../../problem/selection.js';
import { givenStep, schemeCall } from '../../problem/steps.js';
import { mobilityExtremes } from '../../problem/waves.js';
import { figure, located } from '../../problem/words.js';
import { schemeOf } from '../../time/index.js';
import type { StepVerdict } from '../../time/integrate.js';
import { polynomials } from '../../time/modified-equation/table.js';
import { inertiaOf } from '../../time/operators.js';
import { longestStep, type StabilityRegion } from '../../time/scheme.js';
import { neighborsOf, valuesAt } from '../bounds/points.js';
import { checkChosenSteps } from '../time.js';

export type { Stability };

export interface Judgment extends Stability {
  readonly verdict: StepVerdict;
  /** The largest eigenvalue of the stiffness against the mass: an estimate, and a proved bound from above. */
  readonly eigenvalue: number;
  readonly bound: number;
  /** A sentence on what else than that eigenvalue has a say. */
  readonly remark?: string;
  /** Set in the first answer to a keystroke, whose limit may still fall. */
  readonly provisional?: boolean;
  /** Set where it comes from a bound alone, so that the true limit may be far longer. */
  readonly isBound?: true;
}

/** Three digits, rounded down. */
function tidy(step: number): string {
  const unit = 10 ** (Math.floor(Math.log10(step)) - 2);
  return figure(Math.floor(step / unit) * unit, 3);
}

/** The unknown with the highest stiffness for its mass is where the fastest mode lives. */
export function originOf(problem: Problem, system: Discretization): string {
  const { positions } = system.structure;
  const masses = diagonal(inertiaOf(system));
  const ratios = diagonal(system.stiffness).map((entry, k) => entry / masses[k]);
  const worst = ratios.reduce((best, ratio, k) => (ratio > ratios[best] * (1 + 1e-9) ? k : best), 0);
  const point = [...(positions?.points.subarray(worst * system.dimension, (worst + 1) * system.dimension) ?? [])];
  const widths = positions && system.cellWidths?.(point);
  if (!widths) return '';
  const isEvenMesh = widths.most < 1.01 * widths.least;
  const cells = `cells ${figure(widths.here, 3)} wide${!isEvenMesh && widths.here < Math.min(2 * widths.least, 0.7 * widths.most) ? ' (the smallest)' : ''}`;
  const { homogenizes, stiffer } = methodOf(problem.method);
  if (stiffer) return `It comes from coarse ${cells} and their corrected basis near ${located(point)}.`;
  if (homogenizes) return `It comes from ${cells} and the effective medium near ${located(point)}.`;
  const [, mobility] = mobilityExtremes(problem);
  const around = [
    point,
    ...neighborsOf(
      point,
      point.map(() => widths.here / 3),
    ),
  ].filter((each) => contains(problem.domain, each));
  const local = Math.max(...around.map((each) => valuesAt(problem, [mobility], each)[0]).filter(Number.isFinite));
  const isEvenMedium = !Graph.of(problem.nodes).depends(mobility, position);
  const rank = !isEvenMedium && local > 0.9 * sampledRange(problem, mobility)[1] ? ' (the highest)' : '';
  const medium =
    timeOrder(problem.equation) === 2
      ? `the wave speed ${figure(Math.sqrt(local), 3)}`
      : `the diffusivity ${figure(local, 3)}`;
  return `It comes from ${cells} and ${medium}${rank}${isEvenMesh && isEvenMedium ? '' : ` near ${located(point)}`}.`;
}

/** An explicit scheme whose limit admits the step as it is. */
function longerStepFixes(problem: Problem, time: Selection, step: number, bound: number): Fix[] {
  const fits = (region: Pick<StabilityRegion, 'power' | 'bound'>): boolean => step <= 0.98 * longestStep(region, bound);
  const switchTo = (name: string, ...options: string[]): Fix[] => [
    replacement(
      `Switch to ${name}${options.length > 0 ? `(${options.join(', ')})` : ''}, which takes this step`,
      time.span,
      schemeCall(problem, time, name, ...options),
    ),
  ];
  if (timeOrder(problem.equation) === 1) return fits({ power: 1, bound: 2.785 }) ? switchTo('rk4') : [];
  if (hasDamping(problem))
    return time.name !== 'damped4' && choiceOption(problem.method, 'mass') === 'lumped' && fits({ power: 2, bound: 12 })
      ? switchTo('damped4')
      : [];
  const isOwn = time.name === 'modified_equation';
  const extra = polynomials[isOwn ? numberOption(time, 'order') / 2 - 1 : 1].findIndex(({ limit }) =>
    fits({ power: 2, bound: limit }),
  );
  if (extra < 0) return [];
  if (isOwn)
    return [
      {
        title: `Set extra = ${extra}, which takes this step`,
        edits: [optionEdit(problem, time, 'extra', String(extra))],
      },
    ];
  return extra > 0 ? switchTo('modified_equation', `extra = ${extra}`) : switchTo('modified_equation');
}

function fixesOf(problem: Problem, time: Selection, step: number, { safeStep, bound, remark }: Judgment): Fix[] {
  // The last 1% below the limit of 'modified_equation' draws a warning of its own.
  const safe = tidy(safeStep * (time.name === 'modified_equation' ? 0.98 : 1));
  const implicit = timeOrder(problem.equation) === 2 ? 'newmark' : 'bdf2';
  return [
    ...(safeStep > 0 ? [replacement(`Use the stable step ${safe}`, optionSpan(time, 'step'), safe)] : []),
    replacement(
      `Switch to the implicit ${implicit}, which is stable at any step`,
      time.span,
      schemeCall(problem, time, implicit),
    ),
    ...(remark ? [] : longerStepFixes(problem, time, step, bound)),
    ...gradingFix(problem, 'Switch to lod, whose step is that of the large cells'),
  ];
}

/** The cells of a graded mesh that are this many times narrower than its large ones are worth hiding from the step. */
const notableGrading = 8;

/** For an explicit scheme on a graded mesh. */
export function gradingHints(problem: Problem, system: Discretization): Finding[] {
  const fixes = problem.method.name === 'fem' ? gradingFix(problem, 'Switch to lod') : [];
  const widths = fixes.length > 0 ? system.cellWidths?.(interiorPoint(problem.domain)) : undefined;
  const ratio = widths ? widths.most / widths.least : 1;
  if (!(ratio > notableGrading)) return [];
  const gain = ratio ** (timeOrder(problem.equation) === 2 ? 1 : 2);
  const message = `The smallest cells set the step. With 'lod' the large ones would, and it could be about ${figure(gain, 2)} times as long.`;
  return [finding('hint', 'cfl', optionSpan(problem.mesh, 'grading'), message, { data: { gain }, fixes })];
}

export function findingsOf(problem: Problem, judgment: Judgment, origin: () => string): Finding[] {
  const time = problem.time as Selection;
  const step = givenStep(time);
  const { limit, safeStep, eigenvalue, verdict, remark, provisional } = judgment;
  if (step === undefined) return judgment.isBound ? [] : checkChosenSteps(time, limit);
  const region = schemeOf(time).region(problem, time);
  const isTight = time.name === 'modified_equation' && step !== undefined && step > 0.99 * limit;
  if (!region || (verdict === 'stable' && !isTight) || (provisional && verdict !== 'unstable')) return [];
  if (judgment.isBound) {
    const message =
      `A bound from the stiffest part of the medium shows only steps up to ${figure(safeStep)} to be stable. ` +
      'The true limit may be several times as long, and is known once the correctors are.';
    const details = { data: { step, limit, safeStep }, fixes: fixesOf(problem, time, step, judgment).slice(0, 2) };
    return verdict === 'stable' ? [] : [finding('warning', 'cfl', optionSpan(time, 'step'), message, details)];
  }
  const digits = Math.abs(step / limit - 1) < 1e-3 ? 7 : 4;
  const written = numberOption(time, 'step');
  const subject = `The step ${figure(written, digits)}${Math.abs(written / step - 1) > 1e-6 ? `, shortened to ${figure(step, digits)} to divide the end,` : ''}`;
  const state = { stable: 'is within 1% of being unstable', doubtful: 'is not proved stable', unstable: 'is unstable' }[
    verdict
  ];
  const power = region.power === 2 ? 'step²' : 'step';
  const inequality =
    `'${time.name}' needs ${power} · λ ≤ ${figure(region.bound)}, where λ = ${figure(eigenvalue)} is the largest eigenvalue ` +
    `of the stiffness against the mass, and here ${power} · λ = ${figure(step ** region.power * eigenvalue, digits)}.`;
  const message = [
    `${subject} ${state}: the limit is ${provisional ? 'at most ' : ''}${figure(limit, digits)}.`,
    origin(),
    inequality,
    remark,
  ]
    .filter(Boolean)
    .join(' ');
  const details = { data: { step, limit, safeStep }, fixes: fixesOf(problem, time, step, judgment) };
  return [finding(verdict === 'unstable' ? 'error' : 'warning', 'cfl', optionSpan(time, 'step'), message, details)];
}

export function noteOf(time: Selection, { limit, safeStep, provisional, isBound }: Judgment, origin: string): Note {
  const step = givenStep(time);
  if (isBound) {
    const detail = `By a bound, steps up to ${figure(safeStep)} are stable. The true limit is known once the correctors are.`;
    return { span: optionSpan(time, 'step'), label: `stable up to at least ${tidy(safeStep)}`, detail };
  }
  const about = provisional ? 'about ' : '';
  const proof = safeStep > 0 ? `, and ${tidy(safeStep)} is proved stable` : '';
  return {
    span: optionSpan(time, 'step'),
    label:
      step === undefined
        ? `step limit ${about}${figure(limit, 3)}`
        : `uses ${about}${figure((100 * step) / limit, step < 0.095 * limit ? 1 : step < 0.99 * limit ? 2 : 3)}% of the limit`,
    detail: `The step limit is ${about}${figure(limit)}${proof}. ${origin}`.trim(),
  };
}
