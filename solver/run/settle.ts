/** One run of a spec, from its checks to its outcome. Any thread or machine can do it. */
import type { Context } from '../methods/context.js';
import type { Store } from '../methods/store.js';
import type { Files, OpenFile } from '../problem/files.js';
import { type Finding, hasErrors } from '../problem/finding.js';
import type { Problem } from '../problem/problem.js';
import type { Spec } from '../problem/spec.js';
import { checkedProblem } from './check.js';
import { Checkpoints } from './checkpoints.js';
import { fieldBytes } from './kept.js';
import type { RunOptions } from './result.js';
import { forced, type Outcome, solve } from './solve.js';
import type { Watcher } from './watcher.js';

export interface Admitted {
  readonly findings: readonly Finding[];
  /** Absent if the run is refused. */
  readonly problem?: Problem;
  /** By the paths that the spec gives. */
  readonly inputs: ReadonlyMap<string, OpenFile>;
}

/** Plain data. Its findings are those of the checks too. */
export interface Settled extends Outcome {
  readonly inputs: readonly string[];
}

/** Fields beyond this would push too much else out of a store. */
const mostKeptBytes = 64e6;

const digests = new Map<string, string>();

export function admit(spec: Spec, params: ReadonlyMap<string, number>, options: RunOptions): Admitted {
  const { files, force, memory } = options;
  const inputs = new Map<string, OpenFile>();
  const noting: Files | undefined = files && {
    ...files,
    open: (path) => inputs.set(path, files.open(path)).get(path) as OpenFile,
  };
  const { findings, problem } = checkedProblem(spec, params, 'run', { files: noting, memory });
  const shown = force ? findings.map(forced) : findings;

  return { findings: shown, inputs, problem: hasErrors(shown) ? undefined : problem };
}

export function digestsOf(inputs: Admitted['inputs'], store: Pick<Store, 'digest'>): string[] {
  return Array.from(inputs.values(), ({ identity, read }) => {
    if (!digests.has(identity)) digests.set(identity, store.digest(read()));
    return digests.get(identity) as string;
  });
}

/** With `keeps`, a run that was solved before is not solved again, and so nothing watches it. */
export async function settle(
  { findings, problem, inputs }: Admitted,
  options: RunOptions,
  context: Context,
  { keeps, watcher }: { readonly keeps: boolean; readonly watcher?: Watcher },
): Promise<Settled> {
  const settled = (outcome: Outcome): Settled => ({
    ...outcome,
    findings: [...findings, ...outcome.findings],
    inputs: [...inputs.keys()],
  });
  if (!problem) return settled({ status: 'refused', findings: [] });
  const { store } = context;
  if (!store || (!keeps && !problem.time)) return settled(await solve(problem, options, context, watcher));
  const content = [
    problem.text,
    problem.params,
    digestsOf(inputs, store),
    Boolean(options.force),
    Boolean(options.fields),
  ];
  const key = store.digest(['run', content]);
  const known = keeps ? store.read<Outcome>(key) : undefined;
  if (known?.run) return settled({ ...known, run: { ...known.run, stats: { ...known.run.stats, recalled: 1 } } });
  const checkpoints = new Checkpoints(store, store.digest(['steps', content]));
  const outcome = await solve(problem, options, context, watcher, checkpoints);
  if (keeps && outcome.status === 'solved' && outcome.run && fieldBytes(outcome.run) <= mostKeptBytes)
    store.write([[key, outcome]]);
  if (problem.time) checkpoints.clear();
  return settled(outcome);
}
