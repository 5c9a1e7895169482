/** `quick` answers a keystroke and touches no mesh. `run` proves what a run needs. `thorough` also sharpens each figure. */
export type Effort = 'quick' | 'run' | 'thorough';

/** The operations on intervals that one question may take. */
export function budgetOf(effort: Effort): number {
  return effort === 'quick' ? 60_000 : 4_000_000;
}
