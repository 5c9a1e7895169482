import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { FindingCode } from '../../solver/problem/finding.js';

/** The page ships beside the bundles' folder, so it opens offline. */
export const findingsPage: string = join(import.meta.dirname, '..', 'docs', 'findings.md');

/** The address of the manual's section on a code. */
export function helpOn(code: FindingCode): string {
  return `${pathToFileURL(findingsPage).href}#${code}`;
}
