/** The balance of what a law conserves. */
import type { BalanceQuantity } from '../problem/problem.js';
import { figure } from '../problem/words.js';
import type { Balance } from '../time/law/integration.js';
import type { Run } from './result.js';

export function balanceFigure(balance: Balance, quantity: BalanceQuantity): number {
  const { stored, inflow, outflow, source } = balance;
  if (quantity !== 'error') return balance[quantity];
  const miss = Math.abs(stored - (inflow - outflow + source));
  return miss === 0 ? 0 : miss / Math.max(Math.abs(stored), inflow, outflow, Math.abs(source));
}

/** Undefined for a run that keeps none. */
export function describeBalance(stats: Run['stats']): string | undefined {
  if (!('balanceError' in stats)) return undefined;
  const parts = ['inflow', 'outflow', 'source', 'stored'].flatMap((key) =>
    key in stats ? `${key} ${figure(Number(stats[key]), 6)}` : [],
  );
  return `Balance: ${parts.join(', ')}; off by ${figure(Number(stats.balanceError), 2)} of the largest`;
}
