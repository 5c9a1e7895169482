/** What the editor can say of a spec without any numerics. */
import type { FileUse } from '../problem/files.js';
import type { Finding } from '../problem/finding.js';
import type { Problem } from '../problem/problem.js';

export interface Outline {
  /** Mistakes in names, shapes, options and the form of the equation. `check` reports these too. */
  readonly findings: readonly Finding[];
  /** That of the first run; absent while there is an error. */
  readonly problem?: Problem;
  /** Absent while the domain is missing or wrong. */
  readonly dimension?: number;
  /** Whether the domain is a mesh file, so that its sides and regions are the groups of that. */
  readonly imported?: boolean;
  /** The sides that the domain itself names. */
  readonly sides: readonly string[];
  /** The same for regions. Both have every group of a mesh file that is too large to read here. */
  readonly regions: readonly string[];
  /** The regions of each mesh that has a name of its own. */
  readonly cells?: ReadonlyMap<string, readonly string[]>;
  /** Plain text for each of `Spec.declarations` that could be worked out, as in "a number, 0.015625". */
  readonly descriptions: readonly (string | undefined)[];
  readonly fileUses: readonly FileUse[];
}
