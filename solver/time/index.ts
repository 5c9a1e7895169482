import type { Selection } from '../problem/problem.js';
import { leapfrog } from './leapfrog.js';
import type { SchemeEntry } from './scheme.js';

export const schemes: readonly SchemeEntry[] = [leapfrog];

export function schemeOf(selection: Selection): SchemeEntry {
  return schemes.find(({ name }) => name === selection.name) as SchemeEntry;
}
