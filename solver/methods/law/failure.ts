/** Says where and why an iteration failed. */
import { NotFinite } from '../../assembly/sampler.js';
import { FindingError } from '../../problem/finding.js';
import type { Problem } from '../../problem/problem.js';
import { figure, located } from '../../problem/words.js';
import type { Outcome } from './newton.js';
import type { Evaluation, LawSystem, Stage } from './system.js';

function undefinedTerm(system: LawSystem, nodal: Float64Array, stage: Stage): NotFinite | undefined {
  try {
    system.equations?.requireFinite(nodal, stage);
    return undefined;
  } catch (error) {
    if (error instanceof NotFinite) return error;
    throw error;
  }
}

/** `setting` is the start of a sentence. */
export function failureOf(
  problem: Problem,
  system: LawSystem,
  { last, history, undefinedAt }: Outcome<Evaluation>,
  stage: Stage,
  setting: string,
): FindingError {
  const { equation, unknowns } = problem;
  const [{ name }] = unknowns;
  const time = problem.time ? stage.time : undefined;
  const term = undefinedAt && undefinedTerm(system, undefinedAt, stage);
  if (term) {
    const isStart = history.length === 1 && !(history[0] < Infinity);
    const advice =
      isStart && !problem.time ? ` Give a first guess at which it has one, with 'initial ${name} = …'.` : '';
    const message = `${setting}: this term has no value at ${located(term.point)} for the ${name} that ${isStart ? 'it starts from' : 'the solution tends to'}.${advice}`;
    return new FindingError('solver', term.origin ?? equation.span, message, { data: { point: term.point, time } });
  }
  const { residual, nodal } = last;
  const worst = residual.reduce((best, entry, k) => (Math.abs(entry) > Math.abs(residual[best]) ? k : best), 0);
  const entry = system.numbering.index.indexOf(worst);
  const [point, share] = [system.pointOf(entry), history[history.length - 1]];
  const cause = problem.time
    ? 'The solution may blow up there, or the law may stop being monotone.'
    : `There may be no solution, as when a source outgrows what the flux can carry. Else a first guess helps: 'initial ${name} = …'.`;
  const message =
    `${setting}. After ${history.length - 1} iterations the residual is still ${figure(share, 2)} of its terms. ` +
    `It is largest at ${located(point)}, where ${name} = ${figure(nodal[entry])}. ${cause}`;
  return new FindingError('solver', equation.span, message, {
    data: { point, time, iterations: history.length - 1, residual: share },
  });
}
