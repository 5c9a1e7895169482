/** Where a method refuses an equation, the others are asked, so that the message names those that take it. */
import { methods } from '../methods/index.js';
import type { MethodEntry } from '../methods/method.js';
import { type Finding, hasErrors } from '../problem/finding.js';
import type { Problem } from '../problem/problem.js';
import { defaultSelection } from '../problem/select.js';
import { methodEdit } from '../problem/selection.js';
import { listed } from '../problem/words.js';

/** The problem with a method at its defaults, and a scheme that goes with that method whatever the equation. */
function trialWith(problem: Problem, entry: MethodEntry): Problem {
  const { method, time } = problem;
  const name = entry.judgeStep ? 'euler' : 'crank_nicolson';
  return {
    ...problem,
    references: [],
    method: defaultSelection(entry, method.span),
    time: time && { ...time, name, options: { end: time.options.end }, spans: {} },
  };
}

function adviceOf({ domain }: Problem, fitting: readonly string[]): string {
  if (fitting.length > 0) return ` This problem can be solved with ${listed(fitting)}.`;
  return domain.kind === 'implicit' ? ' Use fem, on a domain that can be meshed.' : '';
}

/** `judge` gives the findings of a problem with any method, and builds no mesh. */
export function withFittingMethods(
  problem: Problem,
  findings: readonly Finding[],
  judge: (problem: Problem) => readonly Finding[],
): readonly Finding[] {
  const refusal = findings.find(({ code, severity }) => code === 'method' && severity === 'error');
  if (!refusal) return findings;
  const { method } = problem;
  const fitting = methods
    .filter(({ parameters = [], checkAsCell }) => !checkAsCell && !parameters.some(({ required }) => required))
    .filter((entry) => !hasErrors(judge(trialWith(problem, entry))))
    .map(({ name }) => name);
  // If the method itself would do, an option or the scheme is at fault.
  if (fitting.includes(method.name)) return findings;
  const { message, data, fixes = [] } = refusal;
  const switches = fitting.map((name) => ({
    title: `Switch to ${name}`,
    edits: [methodEdit(problem, method, `${name}()`)],
  }));
  const advised = {
    ...refusal,
    message: message + adviceOf(problem, fitting),
    data: { ...data, methods: fitting },
    fixes: fixes.length > 0 ? fixes : switches,
  };
  return findings.map((each) => (each === refusal ? advised : each));
}
