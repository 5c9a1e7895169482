/** The runs of a sweep, away from the thread that gathers them. */
import { type Executor, inline } from '../../solver/methods/context.js';
import type { Spec } from '../../solver/problem/spec.js';
import { planRuns } from '../../solver/run/analyze.js';
import type { RunOptions } from '../../solver/run/result.js';
import { admit, settle, type Settled } from '../../solver/run/settle.js';
import { Cache, type CacheOptions } from './cache/cache.js';
import { filesAt, type Whereabouts } from './files.js';

/** All that it takes to do any run of a spec, as plain data. */
export interface Order {
  readonly spec: Spec;
  readonly options: Omit<RunOptions, 'files'> & Whereabouts & { readonly cache?: CacheOptions };
}

export function runnerOf(
  { spec, options }: Order,
  executor: Executor = inline,
): (index: number, fields: boolean) => Promise<Settled> {
  const own = { ...options, files: filesAt(options) };
  const { runs } = planRuns(spec, own);
  const context = {
    executor,
    store: options.cache && new Cache(options.cache),
    recent: new Map(),
    progress: (): void => undefined,
  };
  return (index, fields) =>
    settle(admit(spec, runs[index], own), { ...own, fields }, context, { keeps: runs.length > 1 });
}
